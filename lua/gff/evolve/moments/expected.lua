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
local SLIGHT_OF_WIDTH = 0.01 -- the tails weigh more in it. By taste
-- Of the mean squared. The moments have nine digits, so a smaller difference has under two.
local LEAST_VARIANCE = 1e-7
local POINT = 1e-3 -- of a bin: a width that is only how a grid holds an atom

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
      local variance = second and second - mean ^ 2
      local is_known = variance and math.abs(variance) >= LEAST_VARIANCE * mean ^ 2
      summaries[name] = { mean = mean, variance = is_known and variance or nil }
    end
    return summaries
  end)
end

---@param edges number[]
---@param column Column
---@param right {mean: number, variance: number?}
---@return {name: string, own: number, right: number, off: number, slight: number}[] its mean and
---perhaps its width, each with how far off it is, in widths
local function compared(edges, column, right)
  local own = binned.summary(edges, column)
  local width, least = math.sqrt(math.abs(own.variance)), binned.width_at(edges, own.mean)
  -- A long tail can make the width far larger than the mean.
  local scale = math.max(edges[1] >= 0 and math.min(width, own.mean) or width, least)
  local items = { { name = "mean", own = own.mean, right = right.mean, slight = SLIGHT,
    off = math.abs(own.mean - right.mean) / scale } }
  if right.variance and column.spreads then
    local wanted = math.sqrt(math.max(0, right.variance))
    items[2] = { name = "standard deviation", own = width, right = wanted, slight = SLIGHT_OF_WIDTH,
      off = wanted == math.huge and 1
        or math.abs(width - wanted) / math.max(width, wanted, POINT * least) }
  end
  return items
end

---@param leg Leg
---@param state SetState
---@return Summaries[]? summaries with the variances, if the set knows them within its bins
local function all_known(leg, state)
  local fits, summaries = true, nil
  if state.columns.g.spreads then
    fits, summaries = pcall(expected.of, leg, state, state.columns, 2)
  end
  if fits and summaries then return summaries end
  summaries = expected.of(leg, state, state.columns, 1)
  for _, by_parton in ipairs(not fits and summaries or {}) do
    for _, summary in pairs(by_parton) do summary.variance = math.huge end -- it has overflowed
  end
  return summaries
end

---Warns where a result's mean or width is not that of the equations; a wrong mean also raises the
---numerical error. A start is held only to those that it knows within its bins.
---@param leg Leg
---@param state SetState
---@param results Evolved[] by segment
function expected.check(leg, state, results)
  local summaries = state.columns.g.means and leg[1].theory == "lo" and all_known(leg, state)
  local worst = { excess = 1 }
  for i, result in ipairs(summaries and results or {}) do
    local claimed = REACH * result.numerical_error
    for _, name in ipairs(partons.all(state.nf)) do
      for _, item in ipairs(compared(result.edges, result.columns[name], summaries[i][name])) do
        local excess = item.off / (claimed + item.slight)
        if excess > 1 and item.name == "mean" then
          result.numerical_error = math.max(result.numerical_error, math.min(1, item.off / REACH))
        end
        if excess > worst.excess then
          worst = { item.name, name, report.energy(leg[i].to), report.number(item.own, 4),
            report.number(item.right, 4), excess = excess }
        end
      end
    end
  end
  if worst[1] then
    report.warn("the %s of %s at %s comes out as %s, but the moment equations give %s: the grid "
      .. "misses something, such as a far tail; take moments from evolve_moments",
      table.unpack(worst))
  end
end

return expected
