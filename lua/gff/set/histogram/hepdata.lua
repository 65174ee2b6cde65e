-- A HEPData table, in whichever form it came: choosing one of its dependent variables, and making
-- bins of that. The readers of the forms hand over cells as text, so all give the same numbers.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"

local hepdata = {}

---@class HepVariable a dependent variable
---@field heading string its name, and its units in brackets
---@field qualifiers {name: string, value: string}[] such as the range of pT that it is for
---@field title string? of its table, where the file gives one
---@field axes string[] the headings of the independent variables
---@field count integer of rows
---@field row fun(index: integer): HepRow

---@class HepRow
---@field line Line
---@field places {low: string?, high: string?, value: string?}[] on each axis
---@field value string
---@field errors {label: string, minus: string, plus: string}[]

---@param text string such as "PT [GeV]"
---@return string name
---@return string? units
local function without_units(text)
  local name, units = text:match "^(.*) %[([^][]*)%]$"
  return name or text, units
end

---Units stand with a qualifier's name in one form, and with its value in another.
---@param variable HepVariable
---@return table<string, true> words that choose it
local function words_of(variable)
  local words = { [variable.heading] = true, [without_units(variable.heading)] = true,
    [variable.title or ""] = true }
  for _, qualifier in ipairs(variable.qualifiers) do
    local name, units = without_units(qualifier.name)
    for _, value in ipairs { qualifier.value, units and qualifier.value .. " " .. units
      or qualifier.value:match "^(.*%d) %a[%w/]*$" } do
      words[value], words[name .. "=" .. value] = true, true
    end
  end
  return words
end

---@param variables HepVariable[]
---@param index integer
---@return string label the heading, and what tells the variable from its neighbour of that heading
local function label_of(variables, index)
  local own, parts = variables[index], { variables[index].heading }
  local other = variables[index == 1 and 2 or index - 1]
  if other and other.title ~= own.title then table.insert(parts, 1, own.title or "") end
  if other and other.heading == own.heading then
    local shared = words_of(other)
    for _, qualifier in ipairs(own.qualifiers) do
      local word = without_units(qualifier.name) .. "=" .. qualifier.value
      if not shared[word] then parts[#parts + 1] = word end
    end
  end
  return table.concat(parts, "; ")
end

---@param variable HepVariable
---@param name string one of its words, or several with "; " between them
---@return boolean
local function answers_to(variable, name)
  local words = words_of(variable)
  if words[name] then return true end
  for part in name:gmatch "[^;]*" do
    if not words[input.trimmed(part)] then return false end
  end
  return true
end

---@param variables HepVariable[]
---@param name (string|integer)?
---@return integer[] indices of those that fit
local function fitting(variables, name)
  local found = {}
  for index, variable in ipairs(variables) do
    if not name or type(name) == "string" and answers_to(variable, name) then
      found[#found + 1] = index
    end
  end
  local number = not found[1] and math.tointeger(tonumber(name))
  return variables[number] and { number } or found
end

---@param variables HepVariable[]
---@param file string
---@param name (string|integer)?
---@return integer index
local function choose(variables, file, name)
  local found = fitting(variables, name)
  if #found == 1 then return found[1] end
  local offered = found[1] and found or fitting(variables)
  local listed = bins.listed(arrays.map(arrays.slice(offered, 1, math.min(#offered,
    bins.most_listed)), function(i) return ("%d '%s'"):format(i, label_of(variables, i)) end),
    #offered)
  if not found[1] then
    report.fail("%s has no variable %s; it has %s", file, report.show(name), listed)
  end
  report.fail("%s holds %d variables%s (%s); choose one with the option name, by those words or by "
    .. "its number", file, #found, name and " of that name" or "", listed)
end

---@param place {low: string?, high: string?, value: string?}
---@return string
local function place_text(place)
  return ("%s %s %s"):format(place.low, place.high, place.value)
end

---Other independent variables may stand beside it, as long as they are constant.
---@param rows HepRow[]
---@param axes string[]
---@param name string
---@return integer axis the one that the rows run along
local function running_axis(rows, axes, name)
  local running = {}
  for axis = 1, #axes do
    for _, row in ipairs(rows) do
      if place_text(row.places[axis]) ~= place_text(rows[1].places[axis]) then
        running[#running + 1] = axis
        break
      end
    end
  end
  if #axes == 0 or #running > 1 then
    report.fail("%s has %d independent variables%s, and gff reads tables with one", name, #running,
      #axes > 0 and (" (%s)"):format(
        bins.listed(arrays.map(running, function(axis) return axes[axis] end))) or "")
  end
  return running[1] or 1
end

local YAML_WORDS = { [".inf"] = "inf", ["+.inf"] = "inf", ["-.inf"] = "-inf", [".nan"] = "-",
  nan = "-", null = "-", ["~"] = "-", ["\u{2013}"] = "-", ["--"] = "-" }

---@param cell string
---@return string cell as the other readers spell infinite and missing numbers
local function spelled(cell)
  cell = input.trimmed(cell)
  return YAML_WORDS[bins.lowered(cell)] or cell
end

---@param row HepRow
---@param axis integer
---@return Bin
local function to_bin(row, axis)
  local line, place = row.line, row.places[axis]
  local function number(cell) return cell and bins.number(line, spelled(cell)) end
  local bin = { line = line, value = number(row.value) }
  if place.low and place.high then
    bin.low, bin.high = number(place.low), number(place.high)
  end
  bin.x = number(place.value)
  if bin.low and bin.low == bin.high then bin.x, bin.low, bin.high = bin.low, nil, nil end
  if not (bin.low or bin.x) then input.fail(line, "this row has no low and high, and no value") end
  return bins.with_errors(bin, arrays.map(row.errors, function(source)
    return { label = source.label, minus = bins.shift(line, spelled(source.minus), bin.value),
      plus = bins.shift(line, spelled(source.plus), bin.value) }
  end))
end

---@param variables HepVariable[]
---@param file string
---@param name (string|integer)?
---@return Bins
function hepdata.bins(variables, file, name)
  if #variables == 0 then report.fail("%s holds no dependent variable", file) end
  local index = choose(variables, file, name)
  local variable, rows = variables[index], {}
  local list = { name = ("%s (%s)"):format(file, label_of(variables, index)),
    ylabel = variable.heading }
  for i = 1, variable.count do
    rows[i] = variable.row(i)
    bins.check_count(rows[i].line, i)
  end
  local axis = running_axis(rows, variable.axes, list.name)
  for i, row in ipairs(rows) do list[i] = to_bin(row, axis) end
  list.xlabel, list.variable = variable.axes[axis], variable.axes[axis]
  return list
end

return hepdata
