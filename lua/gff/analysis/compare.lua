-- gff.compare: a prediction against data, on the data's bins or at its points.
--     pull = (data - prediction) / sqrt(data's error^2 + prediction's error^2)
--     chi2 = sum of pull^2
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local histogram = require "gff.set.histogram"
local options = require "gff.base.options"
local Points = require("gff.set.histogram.points").class
local report = require "gff.base.report"
local statistics = require "gff.set.statistics"

local Histogram = histogram.class

---@class Side one side of a comparison; each array has an item for each bin or point
---@field values number[]
---@field errors number[]? statistical
---@field least number[]? with `greatest`, its band
---@field greatest number[]?
---@field shape_errors number[]? how far the shape within the start's bins may move it

---@class ComparisonState
---@field prediction table as it was given: a histogram, points or numbers
---@field data table
---@field predicted Side
---@field measured Side
---@field lows number[] of the bins or points
---@field highs number[]
---@field pulls number[] NaN where a bin is left out
---@field chi2 number
---@field ndf integer

local Comparison = class.define "comparison"
local compare = { class = Comparison }

-- More of a prediction than this outside the data's bins is worth a word; by taste.
local OUTSIDE = 0.01
-- Edges and points are the same within this share of a width: the rounding of printed numbers.
local SAME_PLACE = 1e-3

---@param data HistogramState
---@param slots number[] on its edges
---@return number total over the bins that it has measured
local function measured_total(data, slots)
  local total = 0
  for slot = 2, #slots - 1 do
    if not (data.missing and data.missing[slot]) then total = total + slots[slot] end
  end
  return total
end

---A histogram on the bins of the data, scaled to a total of 1 over those that were measured.
---@param state HistogramState
---@param data HistogramState
---@return Side
---@return number total before the scaling
function compare.on_bins(state, data)
  local function moved(column)
    local edges = column.edges or state.edges
    return edges == data.edges and column or binned.rebin(edges, column, data.edges)
  end
  local function scaled(slots, total)
    return arrays.scaled(arrays.slice(slots, 2, #slots - 1), 1 / total)
  end
  local function values(column)
    local slots = moved(column).probabilities
    return scaled(slots, measured_total(data, slots))
  end
  local centre, side = moved(state), {}
  local total = measured_total(data, centre.probabilities)
  if total <= 0 then
    report.fail("%s has no probability in the bins of %s", state.name, data.name)
  end
  side.values, side.least, side.greatest = histogram.banded(state, values)
  side.errors = state.replicas and statistics.scatter(arrays.map(state.replicas, values))
    or centre.errors and scaled(centre.errors, total)
  side.shape_errors = state.shapes and histogram.farthest(side.values, state.shapes, values)
  return side, total
end

---@param side Side
---@param index integer
---@return number error its statistical error and half the width of its band, in quadrature
function compare.error(side, index)
  local band = side.least and (side.greatest[index] - side.least[index]) / 2 or 0
  return math.sqrt((side.errors and side.errors[index] or 0) ^ 2 + band ^ 2)
end

---@param prediction HistogramState
---@param data HistogramState
---@return boolean coarser whether an edge of the data cuts a filled bin that is wider than its own
local function is_coarser(prediction, data)
  local edges = prediction.edges
  for i, edge in ipairs(data.edges) do
    local above = arrays.first_at_least(edges, edge)
    local own = math.min((data.edges[i + 1] or math.huge) - edge,
      edge - (data.edges[i - 1] or -math.huge))
    if above > 1 and above <= #edges and prediction.probabilities[above] > OUTSIDE
      and math.min(edges[above] - edge, edge - edges[above - 1]) > SAME_PLACE * own
      and edges[above] - edges[above - 1] > own / 2 then
      return true
    end
  end
  return false
end

---@param prediction HistogramState
---@param data HistogramState
---@return ComparisonState state without its pulls
local function of_histograms(prediction, data)
  local predicted, inside = compare.on_bins(prediction, data)
  local slots, own = prediction.probabilities, prediction.edges
  if math.abs(1 - inside) > OUTSIDE then
    report.note("%s%% of the prediction lies outside the data's bins; both are scaled to 1 within "
      .. "them", report.number(100 * (1 - inside), 3))
  end
  if is_coarser(prediction, data) or slots[1] > OUTSIDE and own[1] > data.edges[1]
    or slots[#slots] > OUTSIDE and own[#own] < data.edges[#data.edges] then
    report.warn("the prediction's bins do not resolve the data's, so the shape within them is "
      .. "a guess; make the set on the data's edges, or on finer ones")
  end
  return { predicted = predicted, measured = (compare.on_bins(data, data)), ndf = -1,
    lows = arrays.slice(data.edges, 1, #data.edges - 1), highs = arrays.slice(data.edges, 2) }
end

---@param prediction any points, or a number for each of the data's
---@param data PointsState
---@return ComparisonState state without its pulls
local function of_points(prediction, data)
  local own = Points.is(prediction) and Points.state(prediction)
    or { y = options.numbers(prediction, "gff.compare: the prediction for points") }
  if #own.y ~= #data.y then
    report.fail("gff.compare: there are %d predictions for %d points", #own.y, #data.y)
  end
  for i, x in ipairs(own.x or {}) do
    local slack = SAME_PLACE * math.abs(x)
    if x < data.low[i] - slack or x > data.high[i] + slack then
      report.fail("gff.compare: point %d is predicted at %s, but measured at %s", i,
        report.number(x), report.number(data.x[i]))
    end
  end
  return { predicted = { values = own.y, errors = own.errors }, ndf = 0,
    measured = { values = data.y, errors = data.errors }, lows = data.low, highs = data.high }
end

---@param state ComparisonState gets its pulls, chi2 and ndf
---@param missing table<integer, true> by slot
local function add_pulls(state, missing)
  local without_error = 0
  state.chi2, state.pulls = 0, {}
  for i, value in ipairs(state.measured.values) do
    local size = math.sqrt(compare.error(state.measured, i) ^ 2
      + compare.error(state.predicted, i) ^ 2)
    if size > 0 and not missing[i + 1] then
      state.pulls[i] = (value - state.predicted.values[i]) / size
      state.chi2, state.ndf = state.chi2 + state.pulls[i] ^ 2, state.ndf + 1
    else
      state.pulls[i], without_error = 0 / 0, without_error + (missing[i + 1] and 0 or 1)
    end
  end
  if state.ndf < 1 then
    report.fail("gff.compare: %s", without_error > 0 and "neither side has errors"
      or "one bin leaves nothing to compare, since both sides are scaled to 1")
  elseif without_error > 0 then
    report.warn("gff.compare leaves out the bins in which neither side has an error: %d",
      without_error)
  end
end

---@param state ComparisonState
local function warn_of_wide_bins(state)
  local worst, ratio, errors = nil, 1, state.measured.errors or {}
  for i, shift in ipairs(state.predicted.shape_errors or {}) do
    if (errors[i] or 0) > 0 and shift > ratio * errors[i] then
      worst, ratio = i, shift / errors[i]
    end
  end
  if worst then
    report.warn("the start's bins are wide: the unknown shape within them can move the prediction "
      .. "by %s times the data's error (from %s to %s), and chi-squared leaves that out",
      report.number(ratio, 2), report.number(state.lows[worst]), report.number(state.highs[worst]))
  end
end

local CAVEAT = "the errors are taken as uncorrelated between bins"
local caveat_given = false

---@param prediction any
---@param data any
---@return table comparison
function compare.compare(prediction, data)
  local kind, state = class.name_of(prediction), nil
  if kind == "set" or kind == "envelope" then
    report.fail("gff.compare: data are a mixture of partons, so mix the %s first, as in "
      .. "set:mix{g = 0.6, quark = 0.4}", kind)
  elseif Points.is(data) then
    state = of_points(prediction, Points.state(data))
    add_pulls(state, {})
  else
    local own = Histogram.state(data, "gff.compare: the data")
    state = of_histograms(Histogram.state(prediction, "gff.compare: the prediction"), own)
    add_pulls(state, own.missing or {})
  end
  state.prediction, state.data = kind and prediction or state.predicted.values, data
  if not caveat_given then report.note("in chi-squared, %s", CAVEAT) end
  caveat_given = true
  warn_of_wide_bins(state)
  return Comparison.wrap(state)
end

for _, name in ipairs { "chi2", "ndf" } do
  Comparison.fields[name] = function(state) return state[name] end
end

---@param state ComparisonState
---@return number[]
function Comparison.fields.pulls(state)
  return arrays.slice(state.pulls)
end

compare.headings = { "low", "high", "data", "error", "prediction", "error", "pull" }

---@param state ComparisonState
---@return number[][] rows under `compare.headings`
function compare.rows(state)
  return arrays.map(state.pulls, function(pull, i)
    return { state.lows[i], state.highs[i], state.measured.values[i],
      compare.error(state.measured, i), state.predicted.values[i],
      compare.error(state.predicted, i), pull }
  end)
end

---@param state ComparisonState
---@return string
function Comparison.describe(state)
  local row, side = " " .. (" %10s"):rep(#compare.headings), state.predicted
  local lines = { ("chi-squared %s for %d degrees of freedom"):format(report.number(state.chi2, 4),
    state.ndf), row:format(table.unpack(compare.headings)) }
  for _, numbers in ipairs(compare.rows(state)) do
    lines[#lines + 1] = row:format(table.unpack(arrays.map(numbers, function(number, column)
      return number == number and report.number(number, column == #numbers and 3 or 4) or "-"
    end)))
  end
  lines[#lines + 1] = "  " .. CAVEAT .. (side.least and "; the prediction's has half its band"
    or side.errors and "" or "; the prediction has none")
  return table.concat(lines, "\n")
end

return compare
