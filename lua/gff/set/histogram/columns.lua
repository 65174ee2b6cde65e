-- Which column of a plain table holds what, from the names in its header.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local cells = require "gff.set.histogram.cells"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"
local values = require "gff.set.histogram.values"

local columns = {}
local mentions = bins.mentions

---@class Columns places, from 1
---@field count integer
---@field low integer? with `high`; or else `x`
---@field high integer?
---@field x integer?
---@field value integer
---@field errors {place: integer, label: string, side: ("minus"|"plus")?}[]
---@field names string[] none without a header

---@param name string
---@return boolean
local function is_error(name)
  return mentions(name, "err", "^stat", "^sys", "^unc", " [-+]$")
end

---@param name string
---@return boolean
local function is_value(name)
  return mentions(name, "^val", "^y$", "count", "densit", "/ ?d", "prob", "sumw")
end

---@param name string
---@return boolean
local function is_centre(name)
  return mentions(name, "^x$", "cent[er]", "^x?_?mid")
end

---@param name string
---@return boolean aside whether the column says more about the bin, and holds no histogram
local function is_aside(name)
  return is_centre(name)
    or mentions(name, "^i?$", "^b?i?n?[ _]?d?x?_?width$", "sumw[2x]", "^bin$", "index$", "^unnamed")
    or mentions(name, "width$") and not values.stated(name)
end

local LOW = { "low", "^x?_?lo$", "[_ ]lo$", "min$", "^left", "^from$", "^start$" }
local HIGH = { "high", "^x?_?hi$", "[_ ]hi$", "max$", "^right", "^to$", "^end$", "upper" }
local OPPOSITES = { { "low", "high" }, { "lower", "upper" }, { "min", "max" }, { "lo", "hi" } }

---@param names string[]
---@param patterns string[]
---@return integer? place of the first name that has one of them
local function first_like(names, patterns)
  for place, name in ipairs(names) do
    if not is_error(name) and mentions(name, table.unpack(patterns)) then return place end
  end
end

---Names that differ only in their last word come first, since the variable may be called z_max.
---@param names string[]
---@return integer? low
---@return integer? high
local function edge_places(names)
  local place_of = {}
  for place = #names, 1, -1 do place_of[bins.lowered(names[place])] = place end
  for _, words in ipairs(OPPOSITES) do
    for place, name in ipairs(names) do
      local stem = bins.lowered(name):match("^(.*)" .. words[1] .. "$")
      local twin = stem and not is_error(name) and not mentions(stem, "^y_?$")
        and place_of[stem .. words[2]]
      if twin then return place, twin end
    end
  end
  local low, high = first_like(names, LOW), first_like(names, HIGH)
  if low and high and low ~= high then return low, high end
end

---@param name string
---@param stem string
---@return boolean whether `name` is `stem`, a blank or underscore, and more
local function extends(name, stem)
  return name:sub(1, #stem) == stem and name:find("^[_ ]", #stem + 1) ~= nil
end

---Counts beside their density are one histogram; "gluon" beside "quark" are two.
---@param found Columns with its edges or x
---@return integer[] places of the values of different histograms
local function value_places(found)
  local names, named, others = found.names, {}, {}
  for place, name in ipairs(names) do
    local is_x = place == found.low or place == found.high or place == found.x
      or found.low and extends(names[found.low], name) -- "PT" beside "PT LOW" is the centre
    if not (is_x or is_error(name) or is_aside(name)) then
      if not is_value(name) then
        if not first_like({ name }, LOW) and not first_like({ name }, HIGH) then
          others[#others + 1] = place
        end
      elseif not named[1] or values.stated(name) == values.stated(names[named[1]]) then
        named[#named + 1] = place
      end
    end
  end
  return named[1] and named or others
end

---@param file string
---@param names string[]
---@param candidates integer[]
---@param wanted (string|integer)?
---@return integer place
local function choose_value(file, names, candidates, wanted)
  for place, name in ipairs(names) do
    if name == wanted then return place end
  end
  local listed = bins.listed(arrays.map(candidates, function(place) return names[place] end))
  if wanted then
    return candidates[tonumber(wanted)]
      or report.fail("%s has no column %s; it has %s", file, report.show(wanted), listed)
  elseif #candidates > 1 then
    report.fail("%s has several columns of values (%s); choose one with the option name", file,
      listed)
  end
  return candidates[1]
end

---@param found Columns
---@param candidates integer[]
---@param file string
---@param wanted (string|integer)?
---@return Columns found with its value and errors
local function completed(found, candidates, file, wanted)
  found.value, found.errors = choose_value(file, found.names, candidates, wanted), {}
  local own = found.names[found.value]
  for place, name in ipairs(found.names) do
    local of_x = mentions(name, "^x_?err", "^err_?x")
    if is_error(name) and not of_x and (#candidates == 1 or extends(name, own)) then
      table.insert(found.errors, { place = place,
        label = extends(name, own) and name:sub(#own + 2) or name,
        side = mentions(name, "%+$", "plus$", "up$", "upper$", "high$", "_hi$") and "plus"
          or mentions(name, "%-$", "minus$", "down$", "dn$", "lower$", "low$", "_lo$") and "minus"
          or nil })
    end
  end
  return found
end

---@param names string[]
---@return boolean
function columns.name_edges(names)
  return edge_places(names) ~= nil
end

---@param names string[] none of which is an edge's
---@return Columns found with the first column as the centres, or the first two as the edges
local function by_position(names)
  local centred = is_centre(names[1]) and (#names == 2 or is_error(names[3]))
  if centred then return { count = #names, names = names, x = 1 } end
  return { count = #names, names = names, low = 1, high = 2 }
end

local UNNAMED_ERRORS = {
  [3] = {},
  [4] = { { place = 4, label = "" } },
  [5] = { { place = 4, label = "", side = "minus" }, { place = 5, label = "", side = "plus" } },
}

---@param line Line the first row
---@param count integer of its cells
---@param names string[] those of the line above it, if there is one
---@param wanted (string|integer)?
---@return Columns
local function unnamed_edges(line, count, names, wanted)
  local found = #names == count and by_position(names)
  local candidates = found and value_places(found) or {}
  if found and found.low then
    report.note("%s: no column is called low or high, so taking %s and %s for the edges", line.file,
      report.show(names[1]), report.show(names[2]))
  end
  if #candidates == 1 or found and wanted and candidates[1] then
    return completed(found, candidates, line.file, wanted)
  elseif wanted then
    report.fail("%s has no header, and so no column %s", line.file, report.show(wanted))
  end
  local errors = UNNAMED_ERRORS[count] or input.fail(line,
    "expected low, high, value and perhaps errors, or a header that names them, not %d columns",
    count)
  return { count = count, low = 1, high = 2, value = 3, errors = errors, names = {} }
end

---@param line Line the first row
---@param separator string
---@param above string[] the lines before it
---@param wanted (string|integer)? the name of the column of values, or its number among them
---@return Columns
function columns.choose(line, separator, above, wanted)
  local count, nearest = #cells.split(line.text, separator), nil
  for i = #above, 1, -1 do
    local names = cells.split(above[i]:gsub("^[# \t]+", ""), separator)
    local found = { count = #names, names = names }
    if #names >= count then found.low, found.high = edge_places(names) end
    local candidates = found.low and value_places(found) or {}
    if candidates[1] then return completed(found, candidates, line.file, wanted) end
    nearest = nearest or names[1] and names
  end
  return unnamed_edges(line, count, nearest or {}, wanted)
end

return columns
