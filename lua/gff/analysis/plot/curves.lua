-- The curves that stand for sets, their moments, histograms, ROC curves and plain numbers.
local arrays = require "gff.base.arrays"
local density = require "gff.analysis.plot.density"
local Histogram = require("gff.set.histogram").class
local measured = require "gff.analysis.plot.measured"
local moments = require "gff.analysis.plot.moments"
local Points = require("gff.set.histogram.points").class
local report = require "gff.base.report"
local style = require "gff.analysis.plot.style"
local traits = require "gff.analysis.plot.traits"

local curves = {}

---@class PlotCurve
---@field x number[]
---@field y number[]
---@field low number[]? with `high`, a band
---@field high number[]?
---@field left number[]? with `right`, the range of x that each point is for
---@field right number[]?
---@field edges number[]? of a distribution, whose x are the middles of its bins
---@field probabilities number[]? of those bins
---@field merged integer? how many of the set's bins make one
---@field coarse boolean? its bins are drawn as steps, however many they are
---@field stems boolean? its points are atoms, each on a stem
---@field grounded boolean? the y axis starts at 0, as it does for bins and stems
---@field floating boolean? it is a ratio, which does not fall to 0 beyond its bins
---@field is_data boolean?
---@field series string? curves of one series are divided by the first of them in a ratio
---@field label string?
---@field colour integer
---@field line string
---@field marker integer? which symbol marks its points
---@field guide boolean? drawn thin, as an aid to the eye

---@class Panel curves, with the options of gff.plot that concern one frame
---@field curves PlotCurve[]
---@field unit_square boolean? both axes run from 0 to 1
---@field corner string? where the legend goes
---@field legend_scale number?
---@field level number? a y that gets a thin line across the frame
---@field below Panel? the ratio
---@field is_ratio boolean?

-- Several to a pixel; a curve from jets has a point for each.
local MAX_ROC_POINTS = 5000

---@param items Item[]
---@return boolean
local function span_decades(items)
  local all = {}
  for _, item in ipairs(items) do
    for _, parton in ipairs(traits.partons(item)) do
      all[#all + 1] = { source = item.source, parton = parton }
    end
  end
  return density.span_decades(all)
end

---Evolution blurs a count a little, so any set of an observable speaks for the others.
---@param items Item[]
---@return table<string, "whole"> merges by the name of the variable
local function counts_among(items)
  local merges = {}
  for _, item in ipairs(items) do
    if density.is_count(item.source) then merges[traits.about(item).name] = "whole" end
  end
  return merges
end

---@param items Item[]
---@return number[] shades by item: from 0 to 1 with the scale, and at one scale with the order
local function shades(items)
  local function rank(item)
    local own = traits.about(item)
    return own.mu * (own.theory == "nlo" and 1 + 1e-9 or 1) -- just above leading order
  end
  local seen = {}
  for _, item in ipairs(items) do seen[rank(item)] = true end
  local ranks = arrays.keys(seen)
  return arrays.map(items, function(item)
    return (arrays.first_at_least(ranks, rank(item)) - 1) / math.max(1, #ranks - 1)
  end)
end

---Colour tells the parton and the scale; curves that would look the same get other dashes.
---@param items Item[]
---@param logx boolean?
---@param common table<any, number[]>? for a ratio: the edges of each parton, filled in as they come
---@return PlotCurve[]
local function distributions(items, logx, common)
  local shade, drawn, uses, merges = shades(items), {}, {}, counts_among(items)
  for i, item in ipairs(items) do
    local own, chosen = traits.about(item), traits.partons(item)
    for _, parton in ipairs(chosen) do
      local name, family = style.parton(parton, own.nf)
      local merge = item.merge or merges[own.name]
      if common then
        common[name] = common[name] or density.edges(item.source, parton, merge)
        merge = common[name]
      end
      local curve, stems = density.curve(item.source, parton, merge, logx)
      local colour = item.colour or style.shade(family, shade[i])
      uses[colour] = (uses[colour] or 0) + 1
      local look = { colour = colour, series = name, line = item.line or style.line(uses[colour]),
        label = (#chosen == 1 or item.label == "") and item.label
          or traits.joined(name, traits.description(item, items)) }
      drawn[#drawn + 1] = curve and traits.banded_as(item, arrays.merged(curve, look))
      drawn[#drawn + 1] = stems and traits.banded_as(item, arrays.merged(stems, look,
        { marker = uses[colour], label = curve and "" }))
    end
  end
  return drawn
end

---@param drawn PlotCurve[]
---@param logx boolean?
---@return string
local function density_label(drawn, logx)
  local stems = 0
  for _, curve in ipairs(drawn) do stems = stems + (curve.stems and 1 or 0) end
  if stems == #drawn then return "probability" end
  return (logx and "probability density in ln x" or "probability density")
    .. (stems > 0 and "; stems: probability" or "")
end

---@param sets Item[]
---@param histograms Item[]
---@param frame table the panel's options
---@return Panel
local function densities(sets, histograms, frame)
  local logx = frame.logx
    or frame.logx == nil and not (frame.xrange or histograms[1]) and span_decades(sets)
  local data, name = measured.first_data(histograms), traits.shared_name(sets)
  local drawn = distributions(sets, logx,
    frame.ratio and setmetatable({}, { __index = function() return data and data.edges end }))
  for i, curve in ipairs(measured.curves(histograms, data, logx)) do
    drawn[#drawn + 1] = curve
    name = name or Histogram.state(histograms[i].source).variable
  end
  return { curves = drawn, xlabel = name or "x", logx = logx, ylabel = density_label(drawn, logx),
    level = 0 }
end

---@param share number from 0 to 1
---@return string text with a decimal point in any locale
local function three_decimals(share)
  local thousandths = math.floor(1000 * share + 0.5)
  return ("%d.%03d"):format(thousandths // 1000, thousandths % 1000)
end

---@param values number[]
---@return number[] some of them, with the first and the last
local function thinned(values)
  return arrays.map(arrays.spaced(1, #values, MAX_ROC_POINTS - 1),
    function(index) return values[math.floor(index)] end)
end

---@param role any a parton, or a list of them
---@return string
local function role_name(role)
  return type(role) == "table" and table.concat(role, "+") or (style.parton(role, 6))
end

---@param items Item[]
---@return Panel
local function roc_curves(items)
  local drawn = arrays.map(items, function(item, i)
    local curve = { colour = item.colour or style.colour(i), line = item.line or style.line(i),
      label = traits.joined(traits.description(item, items),
        "AUC " .. three_decimals(item.source.auc)) }
    curve.x, curve.y, curve.low, curve.high = item.source:curve()
    if #curve.x > MAX_ROC_POINTS then curve.x, curve.y = thinned(curve.x), thinned(curve.y) end
    return traits.banded_as(item, curve)
  end)
  local diagonal = arrays.spaced(0, 1, 100)
  table.insert(drawn, 1,
    { x = diagonal, y = diagonal, colour = style.named.grey, line = "dashed", guide = true })
  local chosen = traits.about(items[1]).chosen
  return { curves = drawn, title = traits.shared_name(items), unit_square = true,
    xlabel = role_name(chosen.signal) .. " efficiency",
    ylabel = role_name(chosen.background) .. " mistag rate" }
end

---@param item Item
---@param index integer
---@return PlotCurve
local function numbers(item, index)
  if not (item.x and item.y) or (item.low == nil) ~= (item.high == nil) then
    report.fail("gff.plot: a curve needs x and y, and a band both low and high")
  end
  for _, name in ipairs { "y", "low", "high" } do
    if item[name] and #item[name] ~= #item.x then
      report.fail("gff.plot: a curve has %d x but %d %s", #item.x, #item[name], name)
    end
  end
  local colour = item.is_data == false and style.prediction_colour or style.colour
  return { x = item.x, y = item.y, low = item.low, high = item.high, label = item.label,
    colour = item.colour or colour(index),
    line = item.line or #item.x == 1 and "points" or "solid" }
end

---@param items Item[]
---@param frame table the panel's options
---@return Panel
function curves.panel(items, frame)
  local of = { set = {}, histogram = {}, points = {}, roc = {}, numbers = {} }
  for _, item in ipairs(items) do
    table.insert(of[item.kind], item)
    if item.to and not frame.moments then report.fail("gff.plot: to serves moments = {1, ...}") end
    if (item.theory or item.scale_factor) and not item.to then
      report.fail("gff.plot: theory and scale_factor serve to = ...; a set is drawn as it is")
    end
  end
  if of.roc[1] and (of.set[1] or of.histogram[1] or frame.moments) then
    report.fail("gff.plot: ROC curves cannot share a frame with sets or moments; use panels")
  elseif of.histogram[1] and frame.moments then
    report.fail("gff.plot: a histogram cannot share a frame with moments; use panels")
  end
  local first = of.points[1] and Points.state(of.points[1].source) or {}
  local panel = of.roc[1] and roc_curves(of.roc)
    or of.set[1] and frame.moments and moments.panel(of.set, frame.moments)
    or (of.set[1] or of.histogram[1]) and densities(of.set, of.histogram, frame)
    or { curves = {}, xlabel = first.variable or "x", ylabel = first.quantity or "y" }
  for i, item in ipairs(of.numbers) do table.insert(panel.curves, numbers(item, i)) end
  for _, curve in ipairs(measured.curves(of.points)) do table.insert(panel.curves, curve) end
  return panel
end

return curves
