-- HEPData's tables as CSV. Lines that start with "#:" describe the table, and then qualify the
-- block below them. A block has a header and rows: the independent variables, each as "X" or as
-- "X", "X LOW", "X HIGH"; then a dependent one, and "LABEL +", "LABEL -" for each source of its
-- error. The site gives each dependent variable a block; the "packed" form has them side by side.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local cells = require "gff.set.histogram.cells"
local columns = require "gff.set.histogram.columns"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"

local hepdata_csv = {}

---@class Block
---@field title string?
---@field remarks string[] the "#:" lines above it, without that mark
---@field separator string
---@field names string[]
---@field rows Line[]

---@param text string
---@return string? remark what follows "#:"
local function remark_of(text)
  local quote, remark = text:match '^[ \t]*("?)#:[ \t]*(.*)'
  return remark and quote .. remark
end

---@param text string
---@param separator string
---@return string[] names without the single quotes of early downloads
local function names_of(text, separator)
  return arrays.map(cells.split(text:gsub("^'.*'$", function(line) return line:gsub("'", '"') end),
    separator), function(name) return name:match "^'(.*)'$" or name end)
end

---@param text string
---@return string? separator the one with which the line is a row: a number, and cells with no words
local function row_separator(text)
  for _, separator in ipairs { "\t", ";", "," } do
    local row = cells.split(text, separator)
    if #row > 1 and cells.is_number(row[1]) and not row[2]:find "%a%a%a%a" then return separator end
  end
end

---A description may run over several lines, of which only the first has the mark.
---@param text string
---@param describing boolean whether the line before was part of one
---@return boolean
function hepdata_csv.describes(text, describing)
  local remark = remark_of(text)
  if remark then return remark:find '^"?description:' ~= nil end
  return describing and not row_separator(text)
end

---@param source Input
---@return Block[]
local function read_blocks(source)
  local blocks, open, title, remarks, loose, describing = {}, nil, nil, {}, {}, false
  for line in input.lines(source) do
    local remark, described = remark_of(line.text), describing
    describing = hepdata_csv.describes(line.text, describing)
    if remark then
      title = remark:match '^"?name: *(.*[^ \t",;])' or title
      open, loose, remarks[#remarks + 1] = nil, {}, remark
    elseif cells.is_blank(line.text) then -- luacheck: ignore 542
    elseif open and names_of(line.text, open.separator)[1] ~= open.names[1] then
      bins.check_count(line, #open.rows + 1)
      table.insert(open.rows, line)
    elseif loose[1] and row_separator(line.text) then
      local separator, header = row_separator(line.text), described and #loose or 1
      open = { title = title, remarks = remarks, separator = separator,
        names = names_of(loose[header].text, separator), rows = arrays.slice(loose, header + 1) }
      table.insert(open.rows, line)
      blocks[#blocks + 1], remarks, loose = open, {}, {}
    elseif row_separator(line.text) then
      input.fail(line, "these rows have no header")
    else
      open, loose[#loose + 1] = nil, line
    end
  end
  if loose[1] then input.fail(loose[1], "no row that starts with a number follows this header") end
  return blocks
end

---@param names string[]
---@return {name: string, low: integer?, high: integer?, value: integer?}[] axes
---@return integer place of the first column after them
local function read_axes(names)
  local last, axes, place = 1, {}, 1
  for i, name in ipairs(names) do
    if name:find " HIGH$" and names[i - 1] == name:gsub("HIGH$", "LOW") then last = i end
  end
  while place <= last and names[place] do
    local name, stem = names[place], names[place]:match "^(.*) LOW$"
    if names[place + 1] == name .. " LOW" then
      axes[#axes + 1], place = { name = name, value = place, low = place + 1, high = place + 2 },
        place + 3
    elseif stem and place < last then
      axes[#axes + 1], place = { name = stem, low = place, high = place + 1 }, place + 2
    else
      axes[#axes + 1], place = { name = name, value = place }, place + 1
    end
  end
  return axes, place
end

---@param names string[]
---@param first integer
---@return {place: integer, errors: integer[]}[] dependents with the first place of each error
local function read_dependents(names, first)
  local dependents, place = {}, first
  while names[place] do
    local label = dependents[1] and names[place]:match "^(.*)%+$"
    if label and names[place + 1] == label .. "-" then
      table.insert(dependents[#dependents].errors, place)
      place = place + 2
    else
      dependents[#dependents + 1], place = { place = place, errors = {} }, place + 1
    end
  end
  return dependents
end

---@param names string[]
---@return boolean whether every column has a place in HEPData's order
local function is_in_order(names)
  local axes, first = read_axes(names)
  local dependents, is_axis = read_dependents(names, first), {}
  for _, axis in ipairs(axes) do is_axis[axis.name] = true end
  for i, dependent in ipairs(dependents) do
    local name = names[dependent.place]
    if is_axis[name] or i > 1 and bins.mentions(name, " [-+]$", "^err", "^stat", "^sys") then
      return false
    end
  end
  return dependents[1] ~= nil and (axes[#axes].low ~= nil or not columns.name_edges(names))
end

---A table whose columns were moved or renamed is a plain one, whatever its remarks. One whose
---remarks were stripped still shows by its LOW and HIGH.
---@param above string[] the lines before the first row
---@param row string
---@return boolean
function hepdata_csv.recognises(above, row)
  local separator, remarked, header = row_separator(row), false, nil
  for _, text in ipairs(above) do
    remarked = remarked or remark_of(text) ~= nil
    if not cells.is_blank(text) then header = text end
  end
  return separator ~= nil and header ~= nil
    and (remarked or header:find "^[^#].* LOW" ~= nil and header:find " HIGH" ~= nil)
    and is_in_order(names_of(header, separator))
end

---A qualifier's value stands in its variable's column. HEPData does not quote it, so with one
---variable it is all the rest of the line.
---@param block Block
---@param place integer
---@param alone boolean
---@return {name: string, value: string}[]
local function read_qualifiers(block, place, alone)
  local qualifiers = {}
  for _, remark in ipairs(block.remarks) do
    local separator = remark:find(block.separator, 1, true) and block.separator or ","
    local row = cells.split(remark, separator)
    local value = alone and table.concat(row, separator, 2):gsub("^[,;\t]+", "") or row[place]
    if row[2] and value and not row[1]:find ": " then
      qualifiers[#qualifiers + 1] = { name = row[1], value = value }
    end
  end
  return qualifiers
end

---@param block Block
---@param axes table[]
---@param dependent {place: integer, errors: integer[]}
---@return fun(index: integer): HepRow
local function row_reader(block, axes, dependent)
  local marks, names = {}, block.names
  return function(index)
    local line = block.rows[index]
    local row = arrays.map(cells.of_row(line, block.separator, marks),
      function(cell) return cell:match "^'(.*)'$" or cell end)
    local written = #cells.split(line.text .. "x", block.separator) -- empty ones at the end too
    if #row > #names or written < #names then
      input.fail(line, "expected %d cells, not %d", #names, math.min(written, #row))
    end
    if index == #block.rows then cells.check_marks(marks) end
    return { line = line, value = row[dependent.place] or "",
      places = arrays.map(axes, function(axis)
        return { low = row[axis.low], high = row[axis.high], value = row[axis.value] }
      end),
      errors = arrays.map(dependent.errors, function(place)
        return { label = names[place], plus = row[place] or "", minus = row[place + 1] or "" }
      end) }
  end
end

-- Far more than any table has; a packed header can name a thousand in a short line.
local MAX_VARIABLES = 10000

---@param source Input
---@return HepVariable[]
function hepdata_csv.read(source)
  local variables = {}
  for _, block in ipairs(read_blocks(source)) do
    if not is_in_order(block.names) then
      input.fail(block.rows[1], "the header above is not in HEPData's order: X, X LOW, X HIGH, the "
        .. "values, and each error as LABEL + and LABEL -")
    end
    local axes, first = read_axes(block.names)
    local dependents = read_dependents(block.names, first)
    if #variables + #dependents > MAX_VARIABLES then
      report.fail("%s passes the limit of %d variables", source.file, MAX_VARIABLES)
    end
    for _, dependent in ipairs(dependents) do
      table.insert(variables, { heading = block.names[dependent.place], title = block.title,
        qualifiers = read_qualifiers(block, dependent.place, #dependents == 1),
        axes = arrays.map(axes, function(axis) return axis.name end), count = #block.rows,
        row = row_reader(block, axes, dependent) })
    end
  end
  return variables
end

return hepdata_csv
