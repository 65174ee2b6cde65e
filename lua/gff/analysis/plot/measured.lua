-- The curves of histograms and points, as the field draws them: data as points with error bars, and
-- predictions as steps in bands, on the bins of the data.
local arrays = require "gff.base.arrays"
local compare = require "gff.analysis.compare"
local density = require "gff.analysis.plot.density"
local Histogram = require("gff.set.histogram").class
local Points = require("gff.set.histogram.points").class
local style = require "gff.analysis.plot.style"
local traits = require "gff.analysis.plot.traits"

local measured = {}

---@param item Item of a histogram or points
---@return boolean data whether it is: by its place in a comparison, or else if it came from a file
function measured.is_data(item)
  if item.is_data ~= nil then return item.is_data end
  return item.kind == "points" or not Histogram.state(item.source).origin
end

---@param items Item[] of histograms
---@return HistogramState? data the first
function measured.first_data(items)
  for _, item in ipairs(items) do
    if measured.is_data(item) then return Histogram.state(item.source) end
  end
end

---@param side Side
---@param bound number[]? of its band
---@param sign -1|1
---@return number[] ends of its errors and its band in quadrature
local function ends(side, bound, sign)
  return arrays.map(side.values, function(value, i)
    return value + sign * math.sqrt((side.errors and side.errors[i] or 0) ^ 2
      + (bound and bound[i] - value or 0) ^ 2)
  end)
end

---@param item Item
---@param data HistogramState? whose bins a prediction takes
---@param logarithmic boolean?
---@return PlotCurve
local function of_histogram(item, data, logarithmic)
  local state = Histogram.state(item.source)
  local target = not measured.is_data(item) and data or state
  local side = compare.on_bins(state, target)
  local banded = item.band ~= false and (side.errors or side.least) or nil
  return arrays.merged(density.of_bins(target.edges, logarithmic, side.values,
    banded and ends(side, side.least, -1), banded and ends(side, side.greatest, 1)),
    { coarse = true, missing = target.missing })
end

---@param item Item
---@return PlotCurve
local function of_points(item)
  local state = Points.state(item.source)
  local function shifted(sizes, sign)
    return item.band ~= false and arrays.map(state.y, function(y, i) return y + sign * sizes[i] end)
      or nil
  end
  return { x = state.x, y = state.y, low = shifted(state.down, -1), high = shifted(state.up, 1),
    left = state.low, right = state.high }
end

---@param curve PlotCurve of bins
---@return PlotCurve points one for each bin that was measured, as wide as that
local function as_points(curve)
  local points = { x = {}, y = {}, left = {}, right = {}, low = curve.low and {},
    high = curve.high and {} }
  curve.left, curve.right = curve.edges, arrays.slice(curve.edges, 2)
  for i in ipairs(curve.x) do
    for key, numbers in pairs(curve.missing and curve.missing[i + 1] and {} or points) do
      numbers[#numbers + 1] = curve[key][i]
    end
  end
  points.grounded = true
  return points
end

---@param item Item
---@param alone boolean whether it is the only one of its kind, data or prediction
---@param mixtures Item[]
---@return string
local function label_of(item, alone, mixtures)
  local state = (item.kind == "points" and Points or Histogram).state(item.source)
  if item.label or state.origin then
    return item.label or traits.joined(alone and "Prediction", traits.description(item, mixtures))
  end
  return not alone and (state.name:match "%((.*)%)$" or state.name):gsub("^/.*/", "")
    or measured.is_data(item) and "Data" or "Prediction"
end

---@param items Item[] of histograms and points
---@param data HistogramState?
---@param logarithmic boolean?
---@return PlotCurve[]
function measured.curves(items, data, logarithmic)
  local mixtures, totals, counts = {}, { [true] = 0, [false] = 0 }, { [true] = 0, [false] = 0 }
  for _, item in ipairs(items) do
    totals[measured.is_data(item)] = totals[measured.is_data(item)] + 1
    if item.kind == "histogram" and Histogram.state(item.source).origin then
      mixtures[#mixtures + 1] = item
    end
  end
  return arrays.map(items, function(item)
    local is_data = measured.is_data(item)
    local curve = item.kind == "points" and of_points(item) or of_histogram(item, data, logarithmic)
    local index, line = counts[is_data] + 1, item.line or is_data and "points" or "solid"
    counts[is_data] = index
    if line == "points" and curve.edges then curve = as_points(curve) end
    return arrays.merged(curve, { is_data = is_data, line = line,
      marker = line == "points" and index or nil,
      colour = item.colour or (is_data and style.data_colour or style.prediction_colour)(index),
      label = label_of(item, totals[is_data] == 1, mixtures) })
  end)
end

return measured
