-- Where xhat is affine, the moment equations say exactly what a leg makes of a set's mean and
-- variance. That is a check on a grid, and a constraint on going down.
local affine = require "gff.observable.affine"
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.moments"
local observable = require "gff.observable.observable"
local partons = require "gff.qcd.partons"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"

local expected = {}

-- Misplaced probability lies within about three widths of where it should, so a mean may be off by
-- that many times the numerical error. Less than SLIGHT of a width is not worth a word.
local REACH, SLIGHT = 3, 1e-3

---@param leg Leg at leading order
---@param state SetState
---@param columns table<string, Column> on the set's edges
---@param order 1|2
---@return Summaries[]? summaries by segment; nil if the equations do not close or do not converge
function expected.of(leg, state, columns, order)
  local own, names, flat = observable.class.state(leg[1].observable), partons.all(state.nf), {}
  if not (own.affine or pcall(affine.require_affine, own)) then return nil end
  local key = "expected moments " .. order
  own.memo[key] = own.memo[key] or { pcall(core.kernels, own.recursion, order) }
  local converges, kernels = table.unpack(own.memo[key])
  if not converges then return nil end
  for _, name in ipairs(names) do
    for n = 1, order do flat[#flat + 1] = binned.moment(state.edges, columns[name], n) end
  end
  return arrays.map(leg, function(segment)
    flat = kernels:evolve(plan.for_c({ segment }, state.scheme), flat)
    local summaries = {}
    for i, name in ipairs(names) do
      local mean, second = table.unpack(flat, (i - 1) * order + 1, i * order)
      summaries[name] = { mean = mean, variance = second and second - mean ^ 2 }
    end
    return summaries
  end)
end

---@param edges number[]
---@param column Column
---@return number scale its width, or its mean where a long tail makes that the smaller
local function scale_of(edges, column)
  local own = binned.summary(edges, column)
  local mean, width = own.mean, math.sqrt(math.abs(own.variance))
  return math.max(edges[1] >= 0 and math.min(width, mean) or width, binned.width_at(edges, mean))
end

---Warns, and raises the numerical error, where a result's mean is not that of the equations. A
---start that does not know the means within its bins has no one mean to hold the result to.
---@param leg Leg upward
---@param state SetState
---@param results Evolved[] by segment
function expected.check(leg, state, results)
  local summaries = state.columns.g.means and leg[1].theory == "lo"
    and expected.of(leg, state, state.columns, 1)
  local worst = { excess = 1 }
  for i, result in ipairs(summaries and results or {}) do
    local allowed = REACH * result.numerical_error + SLIGHT
    for _, name in ipairs(partons.all(state.nf)) do
      local column, right = result.columns[name], summaries[i][name].mean
      local mean = binned.moment(result.edges, column, 1)
      local off = math.abs(mean - right) / scale_of(result.edges, column)
      if off > allowed then
        result.numerical_error = math.max(result.numerical_error, math.min(1, off / REACH))
      end
      if off / allowed > worst.excess then
        worst = { name, report.energy(leg[i].to), report.number(mean, 4), report.number(right, 4),
          excess = off / allowed }
      end
    end
  end
  if worst[1] then
    report.warn("the mean of %s at %s comes out as %s, but the moment equations give %s: the grid "
      .. "misses something, such as a far tail; take moments from evolve_moments",
      table.unpack(worst))
  end
end

return expected
