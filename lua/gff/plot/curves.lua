-- The curves that stand for sets, their moments, ROC curves and plain numbers.
local arrays = require "gff.arrays"
local density = require "gff.plot.density"
local moments = require "gff.plot.moments"
local report = require "gff.report"
local style = require "gff.plot.style"
local traits = require "gff.plot.traits"

local curves = {}

---@class PlotCurve
---@field x number[]
---@field y number[]
---@field low number[]? with `high`, a band
---@field high number[]?
---@field edges number[]? of a distribution, whose x are the middles of its bins
---@field probabilities number[]? of those bins
---@field merged integer? how many of the set's bins make one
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

---Colour tells the parton and the scale; curves that would look the same get other dashes.
---@param items Item[]
---@param frame table the panel's options
---@return Panel
local function distributions(items, frame)
  local logx = frame.logx or frame.logx == nil and not frame.xrange and span_decades(items)
  local scales, drawn, uses, merges = traits.distinct(items, "mu"), {}, {}, counts_among(items)
  for _, item in ipairs(items) do
    local own, chosen = traits.about(item), traits.partons(item)
    local share = (arrays.first_at_least(scales, own.mu) - 1) / math.max(1, #scales - 1)
    for _, parton in ipairs(chosen) do
      local name, family = style.parton(parton, own.nf)
      local curve = density.curve(item.source, parton, item.merge or merges[own.name], logx)
      curve.colour = item.colour or style.shade(family, share)
      curve.label = (#chosen == 1 or item.label == "") and item.label
        or traits.joined(name, traits.description(item, items))
      uses[curve.colour] = (uses[curve.colour] or 0) + 1
      curve.line = item.line or style.line(uses[curve.colour])
      drawn[#drawn + 1] = traits.banded_as(item, curve)
    end
  end
  return { curves = drawn, xlabel = traits.shared_name(items) or "x", logx = logx,
    ylabel = logx and "probability density in ln x" or "probability density" }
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
    xlabel = style.parton(chosen.signal, 6) .. " efficiency",
    ylabel = style.parton(chosen.background, 6) .. " mistag rate" }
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
  return { x = item.x, y = item.y, low = item.low, high = item.high, label = item.label,
    colour = item.colour or style.colour(index),
    line = item.line or #item.x == 1 and "points" or "solid" }
end

---@param items Item[]
---@param frame table the panel's options
---@return Panel
function curves.panel(items, frame)
  local of, orders = { set = {}, roc = {}, numbers = {} }, frame.moments
  for _, item in ipairs(items) do
    table.insert(of[item.kind], item)
    if item.to and not orders then report.fail("gff.plot: to serves moments = {1, ...}") end
  end
  if #of.roc > 0 and (#of.set > 0 or orders) then
    report.fail("gff.plot: ROC curves cannot share a frame with sets or moments; use panels")
  end
  local panel = #of.roc > 0 and roc_curves(of.roc)
    or #of.set > 0 and (orders and moments.panel(of.set, orders) or distributions(of.set, frame))
    or { curves = {}, xlabel = "x", ylabel = "y" }
  for i, item in ipairs(of.numbers) do table.insert(panel.curves, numbers(item, i)) end
  return panel
end

return curves
