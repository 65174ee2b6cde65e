-- An observable can have more separate values, beside a continuum, than the table has cells for.
-- The grid blurs the others. A small shower, which draws atoms exactly, shows whether that matters.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local report = require "gff.base.report"
local shower = require "gff.evolve.shower.solver"

local guard = {}

-- Two cumulative distributions differ by LIMIT / sqrt(JETS) in one of 30,000 trials (Kolmogorov).
local JETS, LIMIT = 40000, 2.35

---@param result Evolved
---@param showered Evolved
---@return number gap the largest between their cumulative distributions, at the edges of `result`
local function largest_gap(result, showered)
  local gap = 0
  for name, column in pairs(result.columns) do
    local others, sum = binned.rebin(showered.edges, showered.columns[name], result.edges), 0
    for slot, p in ipairs(column.probabilities) do
      sum = sum + p - others.probabilities[slot]
      gap = math.max(gap, math.abs(sum))
    end
  end
  return gap
end

---@param leg Leg
---@param state SetState
---@param result Evolved at its end
---@return number? distance by which the result is seen to be off; nil if no shower can tell
local function measured_fault(leg, state, result)
  local first, last = leg[1], leg[#leg]
  if first.to < first.from or first.nf ~= last.nf or first.theory ~= "lo" then return nil end
  local ran, prepared = report.try_quietly(shower.solver.prepare,
    { arrays.merged(last, { from = first.from }) }, state, { jets = JETS })
  if not ran then error(prepared, 0) end
  local gap, noise = largest_gap(result, prepared.results[1]), LIMIT / math.sqrt(JETS)
  return gap > result.numerical_error / 2 + noise and 2 * (gap + noise) or 0
end

---Warns, and raises the numerical errors, where a grid has not done justice to the atoms.
---@param leg Leg
---@param state SetState
---@param results Evolved[] by segment
function guard.check(leg, state, results)
  if not results[1].has_more_atoms then return end
  local fault = measured_fault(leg, state, results[#results])
  if fault == 0 then return end
  for _, result in ipairs(results) do
    result.numerical_error = math.max(result.numerical_error, fault or 0)
  end
  report.warn("this observable has more separate values than the grid can keep apart from its "
    .. "continuum, and the result may be off by %s. Going up at LO, method = \"shower\" keeps them "
    .. "exactly", fault and report.number(fault, 1) or "more than its numerical_error")
end

return guard
