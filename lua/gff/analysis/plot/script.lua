-- Panels as a gnuplot script.
local arrays = require "gff.base.arrays"
local density = require "gff.analysis.plot.density"
local system = require "gff.core.system"

local script = {}

-- All of these, and the sizes of fonts, lines and margins further down, were chosen by eye.
-- With fewer bins in view distributions are drawn as steps; with more, through their middles.
local MAX_STEPS = 20
local PIXELS_PER_CM = { png = 100, svg = 50 }
local DASHES = { solid = "solid", dashed = "(12,10)", dotted = "(1,7)", dashdot = "(14,8,1,8)" }
local MARKERS = { 7, 5, 9, 11, 13 } -- gnuplot's filled circle, square, triangles and diamond
-- A PNG has twice the pixels of an SVG, and its letters and lines are scaled to look the same.
local PNG_SCALES = "fontscale 1.76 linewidth 1.76 pointscale 1.76"
-- In characters: the margins that line a frame up with its ratio.
local SHARED_MARGINS = "set lmargin 9; set rmargin 2"
local GLYPHS = { "*", "o", "+", "x", "#", "@", "%", "=" }

local number = system.format_number

---@param text string
---@return string valid UTF-8, with no control characters but line breaks
local function printable(text)
  local _, bad = utf8.len(text)
  while bad do
    text = text:sub(1, bad - 1) .. "?" .. text:sub(bad + 1)
    _, bad = utf8.len(text, bad)
  end
  text = text:gsub("\r\n", "\n"):gsub("[\0-\9\11-\31\127]", " "):gsub("\xc2[\x80-\x9f]", " ")
  return (text:gsub("\xef\xbf[\xbe\xbf]", "?"))
end

---Every byte is written as an octal escape, which gnuplot decodes only after it has looked for
---quotes, backticks and macros; `noenhanced` then keeps _, ^, @ and braces from being markup.
---@param text string
---@return string
local function literal(text)
  local function escape(byte) return ("\\%03o"):format(byte:byte()) end
  return '"' .. printable(text):gsub(".", escape) .. '" noenhanced'
end

---@param page Page
---@return string
local function terminal(page)
  local width, height = page.width * page.columns, page.height * page.rows
  if page.format == "pdf" then
    return ("pdfcairo size %scm,%scm font 'sans,12' round"):format(number(width), number(height))
  end
  local scale = PIXELS_PER_CM[page.format] or 1
  local size = ("size %d,%d"):format(math.floor(width * scale), math.floor(height * scale))
  if page.format == "text" then
    return ("dumb %s noenhanced %s"):format(size, page.coloured and "ansi256" or "mono")
  end
  return page.format == "svg" and "svg " .. size .. " font 'sans,15' background 'white' round"
    or "pngcairo " .. size .. " font 'sans,12' round " .. PNG_SCALES
end

---@param panel Panel
---@return boolean
local function has_few_bins(panel)
  for _, curve in ipairs(panel.curves) do
    local edges, low, high = curve.edges or {}, table.unpack(panel.xrange)
    local in_view = arrays.first_at_least(edges, high) - arrays.first_at_least(edges, low)
    if in_view * (curve.merged or 1) >= MAX_STEPS then return false end
  end
  return true
end

---@param curve PlotCurve
---@param panel Panel
---@return PlotCurve outline with two points to a bin, where bins are few or one holds a spike
local function outline(curve, panel)
  local edges = curve.edges
  if not edges or curve.line == "points" then return curve end
  local first, last = density.bins_reaching(curve.probabilities, 0.05, 0.95)
  if last > first and not (curve.coarse or has_few_bins(panel)) then return curve end
  local beyond = (curve.coarse or curve.floating) and 0 / 0 or 0
  local steps = { x = {}, y = {}, low = {}, high = {} }
  for i, edge in ipairs(edges) do
    for bin = i - 1, i do
      table.insert(steps.x, panel.logx and math.max(edge, panel.xrange[1] / 10) or edge)
      for _, key in ipairs { "y", "low", "high" } do
        table.insert(steps[key], (curve[key] or curve.y)[bin] or beyond)
      end
    end
  end
  return steps
end

---@param name string
---@param curve PlotCurve
---@param panel Panel
---@return string block of x, y, low, high, left and right; a NaN breaks the line
local function data_block(name, curve, panel)
  -- A logarithmic axis would break the curve at a zero, rather than let it leave the frame.
  local floor = panel.logy and panel.yrange[1] / 10 or -math.huge
  local wall = panel.logx and panel.xrange[1] / 10 or -math.huge
  local rows = arrays.map(curve.x, function(x, i)
    local y = curve.y[i]
    if y ~= y then return "" end
    local left = curve.left and math.max(wall, curve.left[i])
    return table.concat(arrays.map({ x, math.max(floor, y),
      math.max(floor, curve.low and curve.low[i] or y),
      math.max(floor, curve.high and curve.high[i] or y), left or x,
      curve.right and curve.right[i] or x }, function(cell) return number(cell, 12) end), " ")
  end)
  return ("%s << END\n%s\nEND"):format(name, table.concat(rows, "\n"))
end

---@param curve PlotCurve
---@return string
local function title_of(curve)
  if not curve.label or curve.label == "" then return "notitle" end
  return "title " .. literal((curve.label:gsub("[\r\n]+", " ")))
end

---@param curve PlotCurve
---@return string
local function pen(curve)
  local marker = ("pt %d ps 0.9"):format(MARKERS[((curve.marker or 1) - 1) % #MARKERS + 1])
  if curve.line == "points" or curve.stems then return "points " .. marker end
  return ("%s lw %d dt %s"):format(curve.marker and "linespoints " .. marker or "lines",
    curve.guide and 1 or 2, DASHES[curve.line])
end

---@param curve PlotCurve
---@return string[] clauses for what lies under its line or points: stems, error bars or a band
local function underlays(curve)
  local clauses = { curve.stems and "using 1:2 with impulses lw 2 dt " .. (DASHES[curve.line] or 1)
    or nil }
  if curve.line == "points" or curve.stems then
    clauses[#clauses + 1] = (curve.low or curve.left) and "using 1:2:5:6:3:4 with xyerrorbars pt -1"
  elseif curve.low then
    clauses[1] = "using 1:3:4 with filledcurves fs transparent solid 0.25 noborder"
  end
  return clauses
end

---@param lines string[] is added to
---@param panel Panel
local function add_curves(lines, panel)
  local bands, strokes = {}, {}
  if panel.level and panel.yrange[1] < panel.level and not panel.logy then
    bands[1] = ("%d lc rgb '#8a8a8a' lw 0.7 notitle"):format(panel.level)
  end
  for i, curve in ipairs(panel.curves) do
    local name, colour = "$curve" .. i, ("lc rgb '#%06x'"):format(curve.colour)
    lines[#lines + 1] = data_block(name, outline(curve, panel), panel)
    for _, part in ipairs(underlays(curve)) do
      bands[#bands + 1] = ("%s %s %s notitle"):format(name, part, colour)
    end
    strokes[i] = ("%s using 1:2 with %s %s %s"):format(name, pen(curve), colour, title_of(curve))
  end
  table.move(strokes, 1, #strokes, #bands + 1, bands)
  lines[#lines + 1] = "plot " .. table.concat(bands, ", ")
end

---As text, a curve is clearest as one character to a column; bands are left out.
---@param curve PlotCurve
---@param panel Panel
---@param count integer
---@return PlotCurve
local function sampled(curve, panel, count)
  if curve.line == "points" or curve.stems then return curve end
  local line, low, high = outline(curve, panel), table.unpack(panel.xrange)
  local points = { x = {}, y = {} }
  local function column_at(x)
    return count * (panel.logx and math.log(math.max(x, low / 2) / low, high / low)
      or (x - low) / (high - low))
  end
  for i = 1, #line.x do
    local from, to = column_at(line.x[math.max(1, i - 1)]), column_at(line.x[i])
    local first, last = math.ceil(math.min(from, to)), math.floor(math.max(from, to))
    for column = math.max(0, first), from == to and -1 or math.min(count, last) do
      local part, along = column / count, (column - from) / (to - from)
      table.insert(points.x, panel.logx and low * (high / low) ^ part or low + part * (high - low))
      table.insert(points.y, (1 - along) * line.y[i - 1] + along * line.y[i])
    end
  end
  return points
end

---@param lines string[] is added to
---@param panel Panel
---@param page Page
local function add_text_curves(lines, panel, page)
  local strokes, on_top, used = {}, {}, 0
  for i, curve in ipairs(panel.curves) do
    used = used + (curve.guide and 0 or 1)
    local points = sampled(curve, panel, math.floor(page.width) * (curve.guide and 1 or 3))
    lines[#lines + 1] = data_block("$curve" .. i, points, panel)
    table.insert(curve.is_data and on_top or strokes,
      ("$curve%d using 1:2 with points pt '%s' tc rgb '#%06x' %s"):format(i,
        curve.guide and "." or GLYPHS[(used - 1) % #GLYPHS + 1],
        curve.colour == 0 and 0x808080 or curve.colour, title_of(curve)))
  end
  table.move(on_top, 1, #on_top, #strokes + 1, strokes)
  lines[#lines + 1] = "plot " .. table.concat(strokes, ", ")
end

---@param range number[]
---@return number step of 1, 2 or 5 times a power of ten, that gives a low frame two to five ticks
local function tick_step(range)
  local least = (range[2] - range[1]) / 5
  local power = 10 ^ math.floor(math.log(least, 10))
  return power * (least <= 2 * power and 2 or least <= 5 * power and 5 or 10)
end

---Within two decades, the powers of ten alone are too few to read an axis by.
---@param axis "x"|"y"
---@param range number[] positive
---@return string? command that also labels 2 and 5 times each; within one decade, every digit
local function more_ticks(axis, range)
  if range[2] >= 100 * range[1] then return nil end
  local first, ticks = math.floor(math.log(range[1], 10)), {}
  for power = first, first + 2 do
    for _, digit in ipairs(range[2] < 10 * range[1] and arrays.spaced(2, 9, 7) or { 2, 5 }) do
      ticks[#ticks + 1] = number(digit * 10 ^ power, 12)
    end
  end
  return ("set %stics add (%s)"):format(axis, table.concat(ticks, ", "))
end

---@param lines string[] is added to
---@param panel Panel
---@param axis "x"|"y"
---@param as_text boolean
local function add_axis(lines, panel, axis, as_text)
  local silent = axis == "x" and panel.below -- the ratio's axis serves both
  local range, logarithmic = panel[axis .. "range"], panel["log" .. axis]
  local powers = logarithmic and not as_text and range[2] / range[1] > 1e3
  lines[#lines + 1] = "unset logscale " .. axis
  lines[#lines + 1] = ("set %srange [%s:%s]"):format(axis, number(range[1]), number(range[2]))
  lines[#lines + 1] = logarithmic and "set logscale " .. axis or ""
  lines[#lines + 1] = ("set %stics %s"):format(axis, axis == "y" and panel.is_ratio
    and number(tick_step(range)) or "autofreq")
  lines[#lines + 1] = logarithmic and not as_text and more_ticks(axis, range) or ""
  lines[#lines + 1] = ("set format %s '%s'"):format(axis,
    silent and "" or powers and "10^{%L}" or as_text and "%g" or "%h")
  if not (as_text and axis == "y") then
    lines[#lines + 1] = ("set %slabel %s"):format(axis,
      literal(silent and "" or panel[axis .. "label"]))
  end
end

---@param lines string[] is added to
---@param panel Panel
---@param page Page
local function add_panel(lines, panel, page)
  local as_text = page.format == "text"
  add_axis(lines, panel, "x", as_text)
  add_axis(lines, panel, "y", as_text)
  -- Text cannot run up the side, so there the y label joins the title.
  local title = as_text and (panel.title and panel.title .. ": " or "") .. panel.ylabel
  lines[#lines + 1] = "set title " .. literal(title or panel.title or "")
  lines[#lines + 1] = panel.legend == false and "unset key"
    or as_text and "set key below Left reverse noenhanced samplen 1"
    or ("set key top %s Left reverse noenhanced samplen 2.5 spacing 1.1 font ',%d'"):format(
      panel.corner, math.floor(panel.legend_scale * (page.format == "svg" and 15 or 12)))
  if as_text then add_text_curves(lines, panel, page) else add_curves(lines, panel) end
end

---@param lines string[] is added to
---@param page Page
---@param index integer of a panel
---@param from number with `to`, the part of its height to draw in
---@param to number
local function place(lines, page, index, from, to)
  local column, row = (index - 1) % page.columns, page.rows - 1 - (index - 1) // page.columns
  lines[#lines + 1] = ("set origin %s,%s; set size %s,%s"):format(number(column / page.columns),
    number((row + from) / page.rows), number(1 / page.columns), number((to - from) / page.rows))
end

---@param lines string[] is added to
---@param panel Panel with a ratio below it
---@param page Page
---@param index integer
local function add_with_ratio(lines, panel, page, index)
  local as_text = page.format == "text"
  lines[#lines + 1] = SHARED_MARGINS .. (as_text and "" or "; set bmargin 0.3")
  place(lines, page, index, page.ratio_share, 1)
  add_panel(lines, panel, page)
  lines[#lines + 1] = as_text and "" or "unset bmargin; set tmargin 0.3"
  place(lines, page, index, 0, page.ratio_share)
  add_panel(lines, panel.below, page)
  lines[#lines + 1] = "unset tmargin; unset lmargin; unset rmargin"
end

---@param panels Panel[]
---@param page Page
---@return string
function script.text(panels, page)
  local lines = { "set encoding utf8", "set terminal " .. terminal(page), "set clip two",
    page.format == "text" and "set tics nomirror scale 0; set border 3"
      or "set mxtics; set mytics; set tics front; set pointintervalbox 0; set errorbars small" }
  if #panels > 1 or panels[1].below then lines[#lines + 1] = "set multiplot" end
  for index, panel in ipairs(panels) do
    if panel.below then
      add_with_ratio(lines, panel, page, index)
    else
      place(lines, page, index, 0, 1)
      add_panel(lines, panel, page)
    end
  end
  lines[#lines + 1] = "unset multiplot\n"
  return table.concat(lines, "\n")
end

return script
