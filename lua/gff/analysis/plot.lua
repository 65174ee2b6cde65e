-- gff.plot: what the user asks for becomes panels of curves, which gnuplot draws.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local class = require "gff.base.class"
local Comparison = require("gff.analysis.compare").class
local curves = require "gff.analysis.plot.curves"
local files = require "gff.base.files"
local frame = require "gff.analysis.plot.frame"
local gnuplot = require "gff.analysis.plot.gnuplot"
local options = require "gff.base.options"
local report = require "gff.base.report"
local script = require "gff.analysis.plot.script"
local style = require "gff.analysis.plot.style"

local plot = {}

---@class Item one thing to draw, with the options of the tables around it
---@field kind "set"|"histogram"|"points"|"roc"|"numbers" where an envelope counts as a set
---@field is_data boolean? for a side of a comparison
---@field source table?

---@param read Reader
---@return Reader read takes one item, or a list of them
local function one_or_more(read)
  return function(value, what)
    if type(value) ~= "table" then return { read(value, what) } end
    return options.list_of(read)(value, what)
  end
end

local ITEM_READERS = {
  label = options.string,
  partons = one_or_more(options.any),
  colour = style.read_colour,
  line = style.read_line,
  band = options.boolean,
  merge = bin_options.readers.bins,
  to = options.energy,
  theory = options.one_of("lo", "nlo"),
  scale_factor = options.positive,
  x = options.numbers,
  y = options.numbers,
  low = options.numbers,
  high = options.numbers,
}

local PANEL_READERS = arrays.merged(ITEM_READERS, {
  title = options.string,
  xlabel = options.string,
  ylabel = options.string,
  xrange = bin_options.readers.range,
  yrange = bin_options.readers.range,
  logx = options.boolean,
  logy = options.boolean,
  legend = options.boolean,
  ratio = options.boolean,
  ratio_range = bin_options.readers.range,
  moments = one_or_more(options.integer(1, 100)),
})

-- The last of these has every option, and is the one that the manual's test sees.
local read_item_options = options.define("gff.plot", ITEM_READERS)
local read_panel_options = options.define("gff.plot", PANEL_READERS)
local read_options = options.define("gff.plot", arrays.merged(PANEL_READERS, {
  file = files.read_path,
  size = options.list_of(options.positive),
  panels = options.list_of(options.table),
  columns = options.integer(1, 10),
}))

local KINDS = { set = "set", envelope = "set", roc = "roc", histogram = "histogram",
  points = "points" }
local MAX_DEPTH = 8 -- deeper than any picture needs; it stops a list that holds itself

---@param given table
---@param read fun(named: table): table
---@return any[] listed the items
---@return table chosen the options
local function split(given, read)
  if class.name_of(given) then return { given }, {} end
  local listed, named, count = {}, {}, 0
  for key, value in pairs(given) do
    if math.type(key) == "integer" and key > 0 then
      listed[key], count = value, count + 1
    else
      named[key] = value
    end
  end
  for i = 1, count do
    if listed[i] == nil then report.fail("gff.plot: item %d is nil", i) end
  end
  return listed, read(named)
end

---The data come once, however many predictions were compared with them. A label or style is for
---the prediction.
---@param items Item[] is added to
---@param state ComparisonState
---@param chosen table
local function gather_comparison(items, state, chosen)
  local kind, known = class.name_of(state.prediction), false
  for _, item in ipairs(items) do known = known or item.source == state.data end
  if not known then
    items[#items + 1] = { kind = class.name_of(state.data), source = state.data, is_data = true }
  end
  items[#items + 1] = arrays.merged({ is_data = false }, kind
    and { kind = kind, source = state.prediction }
    or { kind = "numbers", x = state.data:x(), y = state.prediction, label = "Prediction" }, chosen)
  items.compared = true
end

---@param items Item[] is added to
---@param listed any[]
---@param chosen table the options that apply to them
---@param depth integer
local function gather(items, listed, chosen, depth)
  if depth > MAX_DEPTH then report.fail("gff.plot: lists are nested over %d deep", MAX_DEPTH) end
  if #listed == 0 and (chosen.x or chosen.y) then
    items[#items + 1] = arrays.merged(chosen, { kind = "numbers" })
  end
  for _, value in ipairs(listed) do
    local name = class.name_of(value)
    if KINDS[name] then
      items[#items + 1] = arrays.merged(chosen, { kind = KINDS[name], source = value })
    elseif name == "comparison" then
      gather_comparison(items, Comparison.state(value), chosen)
    elseif type(value) == "table" and not name then
      local inner, own = split(value, read_item_options)
      gather(items, inner, arrays.merged(chosen, own), depth + 1)
    else
      report.fail("gff.plot draws sets, envelopes, histograms, points, comparisons, ROC curves and "
        .. "{x = ..., y = ...}, not %s%s", report.show(value),
        name == "observable" and "; extract a set from it first" or "")
    end
  end
end

---@param listed any[]
---@param chosen table
---@return Panel
local function new_panel(listed, chosen)
  local items = {}
  gather(items, listed, chosen, 1)
  if #items == 0 then report.fail("gff.plot: there is nothing to draw") end
  chosen = arrays.merged({ ratio = items.compared or chosen.ratio_range ~= nil }, chosen)
  return arrays.merged(curves.panel(items, chosen), chosen)
end

---@param listed any[]
---@param chosen table
---@return Panel[]
local function new_panels(listed, chosen)
  if not chosen.panels then return { new_panel(listed, chosen) } end
  if #listed > 0 then report.fail("gff.plot: with panels, every item belongs in one of them") end
  return arrays.map(chosen.panels, function(given)
    local inner, own = split(given, read_panel_options)
    return new_panel(inner, arrays.merged(chosen, own))
  end)
end

---@param given table items and options; or one item
---@param more table? further options
function plot.plot(given, more)
  local listed, chosen = split(type(given) == "table" and given or { given }, read_options)
  chosen = arrays.merged(chosen, read_options(more))
  local format = gnuplot.format_of(chosen.file)
  local panels = new_panels(listed, chosen)
  local page = frame.page(format, panels, chosen)
  for _, panel in ipairs(panels) do frame.fit(panel, page) end
  local picture = gnuplot.run(script.text(panels, page))
  -- gnuplot leaves '>' in text as it is, which XML forbids after "]]".
  if format == "svg" then picture = picture:gsub("%]%]>", "]]&gt;") end
  if format == "text" then picture = picture:gsub("\f", ""):gsub(" +\n", "\n"):gsub("^\n+", "") end
  files.write(chosen.file or "-", picture)
end

return plot
