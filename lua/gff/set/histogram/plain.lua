-- Reading a histogram from a plain table: a row for each bin, with or without a header.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local cells = require "gff.set.histogram.cells"
local columns = require "gff.set.histogram.columns"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"

local plain = {}

---People write the two sides of an error with or without their signs.
---@param bin Bin
---@param row string[]
---@param found Columns
---@return ErrorSource[]
local function error_sources(bin, row, found)
  return arrays.map(found.errors, function(column)
    local size = math.abs(bins.shift(bin.line, row[column.place] or "", bin.value))
    return { label = column.label, minus = column.side == "plus" and 0 or -size,
      plus = column.side == "minus" and 0 or size }
  end)
end

---@param line Line
---@param row string[]
---@param found Columns
---@return Bin
local function read_bin(line, row, found)
  if #row > found.count or #row < math.max(found.low or 1, found.high or 1, found.value) then
    input.fail(line, "expected %d cells, not %d", found.count, #row)
  end
  local bin = { line = line }
  for _, name in ipairs(found.x and { "x", "value" } or { "low", "high", "value" }) do
    local cell = row[found[name]]
    bin[name] = bins.number(line, cell)
    -- A dash marks a bin that was not measured.
    if bin[name] ~= bin[name] and (name ~= "value" or cell ~= "-") then
      input.fail(line, "%s is %s", name, cell == "" and "empty" or "NaN")
    end
  end
  return bins.with_errors(bin, error_sources(bin, row, found))
end

---@param source Input
---@param name (string|integer)? of the column of values
---@return Bins
function plain.read(source, name)
  local list, marks, above, separator, found = { name = source.file }, {}, {}, nil, nil
  for line in input.lines(source) do
    local blank = cells.is_blank(line.text)
    if not (separator or blank) then
      separator = cells.row_separator(line.text)
      found = separator and columns.choose(line, separator, above, name)
    end
    if not separator then
      above[#above + 1] = line.text
    elseif not blank then
      local row = cells.of_row(line, separator, marks)
      if row[1] == found.names[1] and row[2] == found.names[2] then
        input.fail(line, "a second table starts here; give each a file of its own")
      end
      bins.add(list, read_bin(line, row, found))
    end
  end
  if not found then
    report.fail("%s is neither YODA, HEPData nor a table of low, high and value", source.file)
  end
  cells.check_marks(marks)
  list.xlabel, list.ylabel = found.names[found.x or found.low], found.names[found.value]
  return list
end

return plain
