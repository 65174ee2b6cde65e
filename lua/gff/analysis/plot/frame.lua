-- The size of the page, the ranges of a panel's axes, and a free corner for its legend.
local density = require "gff.analysis.plot.density"
local envelope = require "gff.analysis.envelope"
local gnuplot = require "gff.analysis.plot.gnuplot"
local ratio = require "gff.analysis.plot.ratio"
local report = require "gff.base.report"

local frame = {}

---@class Page
---@field format string "pdf", "svg", "png" or "text"
---@field rows integer of panels
---@field columns integer
---@field width number of one panel, in centimetres; as text, in characters
---@field height number
---@field coloured boolean? whether text may hold colour codes
---@field ratio_share number of a panel's height, for its ratio

-- All of these, and the margins and shares further down, were chosen by eye.
-- In centimetres: a panel, and what a ratio adds to its height.
local WIDTH, HEIGHT, RATIO_HEIGHT = 12, 9, 2.5
-- The share of a panel's height that its ratio takes, with the x axis.
local RATIO_SHARE = 0.36
-- The share of a distribution that may lie beyond either end of the x axis.
local TAIL = 0.008
-- So many bins are shown on either side of a distribution that fills only one or two.
local AROUND_SPIKE = 25
-- A bin that stands this far above all but its neighbours is a spike, and may leave the frame.
local SPIKE = 10
-- A logarithmic axis spans at most this factor.
local LOG_SPAN = 1e6
-- In centimetres: a legend's letter and row, its sample of a line, and the axes' margins.
local LETTER, ROW, SAMPLE, MARGIN = 0.19, 0.43, 1.5, 2.2

---@param format string
---@param panels Panel[]
---@param chosen table
---@return Page
function frame.page(format, panels, chosen)
  local count, has_ratio = #panels, false
  for _, panel in ipairs(panels) do has_ratio = has_ratio or panel.ratio end
  local columns = math.min(count, chosen.columns or (count == 4 and 2 or 3))
  local page = { format = format, width = WIDTH, ratio_share = RATIO_SHARE,
    height = HEIGHT + (has_ratio and RATIO_HEIGHT or 0) }
  if format == "text" then
    columns, page.width, page.height, page.coloured = 1, gnuplot.screen()
  end
  local size = chosen.size or { page.width, page.height }
  local least, most = format == "text" and 12 or 4, format == "text" and 1000 or 100
  if #size ~= 2 or math.min(size[1], size[2]) < least or math.max(size[1], size[2]) > most then
    report.fail("gff.plot: size must be {width, height}, each from %d to %d %s", least, most,
      format == "text" and "characters" or "centimetres")
  end
  page.width, page.height, page.columns, page.rows = size[1], size[2], columns, -(-count // columns)
  return page
end

---@param curve PlotCurve
---@return number low
---@return number high the x between which there is something to see
local function extent(curve)
  local edges = curve.edges
  if curve.coarse then return edges[1], edges[#edges] end
  if curve.stems then
    local first, last = density.bins_reaching(curve.probabilities, TAIL, 1 - TAIL)
    return curve.x[first], curve.x[last]
  elseif not edges then
    return (select(2, envelope.spread(curve.left or curve.x))),
      select(3, envelope.spread(curve.right or curve.x))
  end
  local first, last = density.bins_reaching(curve.probabilities, TAIL, 1 - TAIL)
  local around = last - first < 3 and AROUND_SPIKE or 0
  return edges[math.max(1, first - around)], edges[math.min(#edges, last + 1 + around)]
end

---@param panel Panel
---@return number low the least positive x, or the middle of the first bin that has one
local function least_positive_x(panel)
  local least = math.huge
  for _, curve in ipairs(panel.curves) do
    for i, x in ipairs(curve.x) do
      local left = curve.left and curve.left[i] or curve.coarse and curve.edges[i] or x
      -- A wide bin that starts at 0 is shown from a quarter of its width.
      if x > 0 then least = math.min(least, left > 0 and left or x / 2) end
    end
  end
  return least < math.huge and least or report.fail("gff.plot: logx needs a positive x")
end

---@param panel Panel
---@return number[] range
local function x_range(panel)
  local low, high, binned, filled, stems = math.huge, -math.huge, false, false, false
  for _, curve in ipairs(panel.curves) do
    local from, to = extent(curve)
    low, high = math.min(low, from), math.max(high, to)
    binned, stems = binned or curve.edges and not curve.coarse, stems or curve.stems
    filled = filled or curve.line ~= "points" and not curve.marker or curve.grounded
  end
  if panel.logx then
    low = math.max(low, least_positive_x(panel))
    local margin = high <= low and 2 or filled and 1 or (high / low) ^ 0.05
    return { low / margin, math.max(low, high) * margin }
  end
  if low == high then return { low - 0.5 - math.abs(low) / 2, high + 0.5 + math.abs(high) / 2 } end
  if filled and not (binned or stems) then return { low, high } end
  local margin = 0.05 * (high - low)
  local from_zero = binned and not stems and low >= 0 and low < 4 * margin
  return { from_zero and 0 or low - margin, high + margin }
end

---@param curve PlotCurve
---@param from number
---@param to number
---@param key "low"|"high" the side of a band
---@return number[] heights of its points between these x
local function heights_between(curve, from, to, key)
  local heights, edges = {}, curve.edges
  for i, y in ipairs(curve[key] or curve.y) do
    if (edges and edges[i + 1] or (curve.right or curve.x)[i]) >= from
      and (edges or curve.left or curve.x)[i] <= to then
      heights[#heights + 1] = y
    end
  end
  return heights
end

---@param curve PlotCurve
---@param heights number[]
---@return number top the greatest height, leaving out a spike
---@return boolean? alone the curve is one bin and nothing else
local function top_of(curve, heights)
  table.sort(heights)
  local top, rest = heights[#heights] or -math.huge, heights[#heights - 2]
  local spiked = curve.edges and #heights > 20 and top > SPIKE * rest and heights[#heights // 2] > 0
  return spiked and 2 * rest or top, curve.edges and #heights > 20 and heights[#heights - 1] == 0
end

---@param panel Panel
---@return number low
---@return number high of what lies within the x range
local function y_extent(panel)
  local low, high, from, to = math.huge, -math.huge, table.unpack(panel.xrange)
  local highest_spike = -math.huge
  for _, curve in ipairs(panel.curves) do
    local top, alone = top_of(panel.logy and {} or curve, heights_between(curve, from, to, "high"))
    if alone then highest_spike = math.max(highest_spike, top) else high = math.max(high, top) end
    for _, y in ipairs(heights_between(curve, from, to, "low")) do
      if y > 0 or not panel.logy then low = math.min(low, y) end
    end
    if (curve.edges or curve.stems or curve.grounded) and not panel.logy then
      low = math.min(low, 0)
    end
  end
  if high <= 0 then high = math.max(high, highest_spike) end
  if low > high then
    report.fail("gff.plot: there is nothing %sto draw for x from %s to %s",
      panel.logy and "positive " or "", report.number(from), report.number(to))
  end
  return low, high
end

---@param logarithmic boolean?
---@return fun(value: number): number forward to a position along the axis
---@return fun(position: number): number back
local function axis_scale(logarithmic)
  local function same(value) return value end
  if not logarithmic then return same, same end
  return function(value) return math.log(math.max(value, 1e-300)) end, math.exp
end

---@param panel Panel
---@param page Page
---@return number width of the legend, as a share of the frame
---@return number height
---@return number scale of its letters, which shrink until it fits
local function legend_size(panel, page)
  local rows, letters = 0, 0
  for _, curve in ipairs(panel.curves) do
    if curve.label and curve.label ~= "" and panel.legend ~= false then
      rows, letters = rows + 1, math.max(letters, utf8.len(curve.label) or #curve.label)
    end
  end
  if rows == 0 or page.format == "text" then return 0, 0, 1 end
  local width = (letters * LETTER + SAMPLE) / (page.width - MARGIN)
  local height = (rows + 1) * ROW
    / (panel.ratio and page.height * (1 - page.ratio_share) - MARGIN / 3 or page.height - MARGIN)
  local scale = math.max(0.4, math.min(1, (panel.unit_square and 0.75 or 1) / width, 0.45 / height))
  return math.min(1, scale * width), math.min(0.6, scale * height), scale
end

---@param panel Panel
---@param width number of the legend
---@return string corner "left" or "right", whichever has the lower curves under it
---@return number top of those curves
local function free_corner(panel, width)
  local forward, back = axis_scale(panel.logx)
  local from, to = forward(panel.xrange[1]), forward(panel.xrange[2])
  local function top_between(first, last)
    local top = -math.huge
    for _, curve in ipairs(panel.curves) do
      for _, y in ipairs(heights_between(curve, back(first), back(last), "high")) do
        top = math.max(top, y)
      end
    end
    return top
  end
  local left = top_between(from, from + width * (to - from))
  local right = top_between(to - width * (to - from), to)
  return left < right and "left" or "right", math.min(left, right)
end

---@param panel Panel
---@param under_legend number the top of the curves there
---@param legend_height number
---@return number[] range that leaves the legend clear of the curves
local function y_range(panel, under_legend, legend_height)
  local forward, back = axis_scale(panel.logy)
  local low, high = y_extent(panel)
  if panel.logy then low = math.max(low, high / LOG_SPAN) end
  local grounded = not panel.logy and low > -0.01 * high and low < 0.25 * high
  low, high = grounded and 0 or forward(low), forward(high)
  local margin = high - low > 1e-9 * math.abs(high) and 0.06 * (high - low)
    or 0.1 * math.abs(high) + (high == 0 and 1 or 0)
  if not grounded then low = low - margin end
  local clear = low + (math.min(high, forward(under_legend)) - low) / (1 - legend_height)
  return { back(low), back(math.max(high + margin, clear)) }
end

---Fills in `xrange`, `yrange`, `corner`, `legend_scale` and `below`.
---@param panel Panel
---@param page Page
function frame.fit(panel, page)
  for _, axis in ipairs { "x", "y" } do
    local range, logarithmic = panel[axis .. "range"], panel["log" .. axis]
    if range and logarithmic and range[1] <= 0 then
      report.fail("gff.plot: with log%s, %srange must be positive", axis, axis)
    end
    panel[axis .. "range"] = range or panel.unit_square and { logarithmic and 1e-3 or 0, 1 }
  end
  panel.xrange = panel.xrange or x_range(panel)
  local width, height, scale = legend_size(panel, page)
  local corner, under_legend = free_corner(panel, width)
  panel.corner, panel.legend_scale = panel.unit_square and "left" or corner, scale
  panel.yrange = panel.yrange or y_range(panel, under_legend, height)
  panel.below = panel.ratio and ratio.panel(panel) or nil
end

return frame
