-- The panel under a frame that shows each curve over a reference: the data, or else the first curve
-- of the same parton.
local arrays = require "gff.base.arrays"
local report = require "gff.base.report"

local ratio = {}

---@param curves PlotCurve[]
---@param curve PlotCurve
---@return PlotCurve
local function reference_for(curves, curve)
  for _, other in ipairs(curves) do
    if other.is_data then return other end
  end
  for _, other in ipairs(curves) do
    if (other.series == curve.series or not curve.series) and not (other.guide or other.stems) then
      return other
    end
  end
end

---@param reference PlotCurve
---@param x number
---@return number? y of its bin or point there, or between two points of a line
local function value_at(reference, x)
  local edges, points = reference.edges, reference.x
  for i, y in ipairs(reference.y) do
    local left = edges and edges[i] or reference.left and reference.left[i] or points[i]
    local right = edges and edges[i + 1] or reference.right and reference.right[i] or points[i]
    if x == points[i] or x >= left and x < right then return y end
    if reference.line ~= "points" and not edges and i > 1 and points[i - 1] < x
      and x < points[i] then
      return y + (reference.y[i - 1] - y) * (points[i] - x) / (points[i] - points[i - 1])
    end
  end
end

-- A reference below this share of its greatest value is noise, and so would the ratio be.
local NEGLIGIBLE = 1e-9

---@param curve PlotCurve
---@param reference PlotCurve
---@return PlotCurve quotient with NaN where the reference has nothing
local function divided(curve, reference)
  local greatest = 0
  for _, y in ipairs(reference.y) do greatest = math.max(greatest, math.abs(y)) end
  local divisors = arrays.map(curve.x, function(x, i)
    local y = reference.x[i] == x and reference.y[i] or value_at(reference, x) or 0
    return math.abs(y) > NEGLIGIBLE * greatest and y or 0 / 0
  end)
  local quotient = arrays.merged(curve, { floating = true, grounded = false, label = "" })
  for _, key in ipairs { "y", "low", "high" } do
    quotient[key] = curve[key] and arrays.map(curve[key], function(y, i) return y / divisors[i] end)
  end
  return quotient
end

-- The axis shows at least this much on either side of 1, and at most up to a ratio of 3. By eye.
local LEAST_REACH, MOST_REACH = 0.02, 2

---@param curves PlotCurve[]
---@param xrange number[]
---@return number[] range around 1
local function y_range(curves, xrange)
  local low, high = 1 - LEAST_REACH, 1 + LEAST_REACH
  for _, curve in ipairs(curves) do
    for i, y in ipairs(curve.y) do
      if y == y and curve.x[i] >= xrange[1] and curve.x[i] <= xrange[2] then
        local from, to = curve.low and curve.low[i] or y, curve.high and curve.high[i] or y
        low, high = math.min(low, from, to), math.max(high, from, to)
      end
    end
  end
  low, high = math.max(low, 1 - MOST_REACH / 2), math.min(high, 1 + MOST_REACH)
  return { low - (high - low) / 10, high + (high - low) / 10 }
end

---@param panel Panel that has been fitted to its frame
---@return Panel
function ratio.panel(panel)
  local curves, of_data, compared = {}, false, false
  for _, curve in ipairs(panel.curves) do
    local reference = not (curve.guide or curve.stems) and reference_for(panel.curves, curve)
    if reference then
      curves[#curves + 1] = divided(curve, reference)
      of_data, compared = reference.is_data, compared or reference ~= curve
    end
  end
  if not compared then report.fail("gff.plot: a ratio needs two things to compare") end
  return { curves = curves, xlabel = panel.xlabel, xrange = panel.xrange, logx = panel.logx,
    ylabel = of_data and "ratio to data" or "ratio", legend = false, level = 1, is_ratio = true,
    yrange = panel.ratio_range or y_range(curves, panel.xrange) }
end

return ratio
