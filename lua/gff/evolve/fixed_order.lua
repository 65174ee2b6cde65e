-- The signs that a fixed order fails: negative probability, a negative variance, and a correction
-- that rivals the leading term. Each gives one warning, for its worst case.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

local fixed_order = {}

-- At kappa = 1/2, where NLO is known to fail, the correction to a gluon's mean from 100 GeV to
-- 4 TeV is 0.47 of the leading shift. Where NLO comes nearer to the showers it is below 0.35.
local RIVALS = 0.42
-- A correction below this share of the start's width, or without one of its mean, harms nobody.
local OF_WIDTH, OF_MEAN = 0.1, 0.05
local LEAST_NEGATIVE = 1e-4 -- the usual accuracy of an evolution

---@class Summary of one parton at one scale
---@field mean number
---@field variance number?

---@alias Summaries table<string, Summary> by parton

---@param a Summary
---@param b Summary
---@return number in_mean how far apart they are
---@return number with_width
local function shift(a, b)
  local function width(of) return math.sqrt(math.max(0, of.variance or 0)) end
  local in_mean = math.abs(a.mean - b.mean)
  return in_mean, in_mean + math.abs(width(a) - width(b))
end

---@param start Summary
---@param leading Summary
---@param next_order Summary
---@return number ratio of the correction to the leading term; 0 if it is harmless
local function ratio_of(start, leading, next_order)
  local harmless = start.variance and OF_WIDTH * math.sqrt(math.abs(start.variance))
    or OF_MEAN * math.abs(start.mean)
  local terms, corrections, ratio = { shift(start, leading) }, { shift(leading, next_order) }, 0
  for i, correction in ipairs(corrections) do
    if correction > harmless + 1e-6 * math.abs(start.mean) then
      ratio = math.max(ratio, correction / terms[i])
    end
  end
  return ratio
end

---@param scales number[]
---@param nf integer
---@param badness fun(index: integer, parton: string): number
---@return number worst
---@return string parton
---@return string scale
local function worst_case(scales, nf, badness)
  local worst, parton, scale = -math.huge, nil, nil
  for i, mu in ipairs(scales) do
    for _, name in ipairs(partons.all(nf)) do
      local value = badness(i, name)
      if value > worst then worst, parton, scale = value, name, report.energy(mu) end
    end
  end
  return worst, parton, scale
end

---@param scales number[]
---@param nf integer
---@param results Summaries[] by scale
function fixed_order.warn_of_variance(scales, nf, results)
  local worst, parton, scale = worst_case(scales, nf, function(i, name)
    local one = results[i][name]
    return one.variance and set.is_negative_variance(one.variance, one.mean) and -one.variance or 0
  end)
  if worst > 0 then
    report.warn("the variance of %s at %s is negative, %s: no distribution has these moments, and "
      .. "the evolution cannot be trusted there", parton, scale, report.number(-worst, 2))
  end
end

---@param scales number[]
---@param nf integer
---@param start Summaries
---@param leading Summaries[] by scale
---@param results Summaries[] at NLO
function fixed_order.warn_of_size(scales, nf, start, leading, results)
  local worst, parton, scale = worst_case(scales, nf,
    function(i, name) return ratio_of(start[name], leading[i][name], results[i][name]) end)
  if worst > RIVALS then
    report.warn("the NLO correction is about as large as the leading term (%s of it, for %s at "
      .. "%s), so a fixed order cannot be trusted for this observable",
      worst < 10 and report.percent(worst) or "many times all", parton, scale)
  end
end

---@param state SetState
---@return Summaries
local function summaries_of(state)
  return binned.each(state.columns, function(column) return binned.summary(state.edges, column) end)
end

---@param states SetState[]
function fixed_order.warn_of_negatives(states)
  local scales = arrays.map(states, function(state) return state.mu end)
  local worst, parton, scale = worst_case(scales, states[1].nf, function(i, name)
    local slots = states[i].columns[name].probabilities
    local negative = (arrays.sum(arrays.map(slots, math.abs)) - arrays.sum(slots)) / 2
    return negative > math.max(LEAST_NEGATIVE, (states[i].numerical_error or 0) / 2) and negative
      or 0
  end)
  if worst > 0 then
    report.warn("a fixed order gives negative bins, which are kept: for %s at %s they total %s",
      parton, scale, report.percent(-worst))
  end
  fixed_order.warn_of_variance(scales, states[1].nf, arrays.map(states, summaries_of))
end

---@param start SetState
---@param leading SetState[] by scale
---@param results SetState[] at NLO
function fixed_order.judge_sets(start, leading, results)
  fixed_order.warn_of_negatives(results)
  fixed_order.warn_of_size(arrays.map(results, function(state) return state.mu end), results[1].nf,
    summaries_of(start), arrays.map(leading, summaries_of), arrays.map(results, summaries_of))
end

return fixed_order
