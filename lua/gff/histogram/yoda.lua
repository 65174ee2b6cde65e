-- Reading YODA 1 and 2.
local arrays = require "gff.arrays"
local bins = require "gff.histogram.bins"
local report = require "gff.report"

local yoda = {}

---@class YodaObject
---@field kind string such as "HISTO1D"
---@field path string
---@field line Line its BEGIN
---@field rows Line[] its lines of numbers
---@field edges Line? in YODA 2

local BEGIN = "^#? ?BEGIN[ \t]+YODA_([^ \t]+)[ \t]*(.*)"
local END = "^#? ?END[ \t]+YODA_([^ \t]+)"

---@param text string
---@return boolean
function yoda.recognises(text)
  return text:find("BEGIN YODA_", 1, true) ~= nil
end

---@param object YodaObject
---@param line Line
local function add_line(object, line)
  if line.text == "---" then
    object.rows, object.edges = {}, nil -- what came before was annotation
  elseif line.text:find "^Edges%(A1%):" then
    object.edges = line
  elseif not line.text:find "^#" and not line.text:find "^[A-Za-z_][^ \t:=]*[:=]" then
    object.rows[#object.rows + 1] = line
  end
end

---@param text string
---@param file string
---@return YodaObject[]
local function read_objects(text, file)
  local objects, open, last = {}, nil, nil
  for line in bins.lines(text, file) do
    local tag, path = line.text:match(BEGIN)
    last = line
    if open and tag then break end
    if tag then
      open = { tag = tag, kind = tag:gsub("_V%d$", ""), path = path, line = line, rows = {} }
    elseif open and (line.text:match(END) or ""):gsub("_V?%d*$", "") == open.kind then
      objects[#objects + 1], open = open, nil
    elseif open then
      add_line(open, line)
    elseif not line.text:find "^#" then
      bins.fail(line, "this is outside any BEGIN and END; is the file cut off?")
    end
  end
  if open then bins.fail(last, "the file is cut off: %s has no END line", open.path) end
  return objects
end

---@param line Line
---@param least integer
---@return string[]
local function cells_of(line, least)
  local cells = {}
  for cell in line.text:gmatch "[^ \t]+" do cells[#cells + 1] = cell end
  if #cells < least then bins.fail(line, "expected %d numbers, not %d", least, #cells) end
  return cells
end

---@param line Line
---@param sumw string
---@param sumw2 string
---@return Bin
local function counted_bin(line, sumw, sumw2)
  local value = bins.number(line, sumw)
  if value ~= value then bins.fail(line, "the sum of weights is NaN") end
  return { line = line, value = value, error = math.sqrt(bins.number(line, sumw2)) }
end

---@param object YodaObject
---@return Bins
local function read_old_histogram(object)
  local list = { values = "counts" }
  for _, line in ipairs(object.rows) do
    local cells = cells_of(line, 7)
    if cells[1] == "Underflow" or cells[1] == "Overflow" then
      list[cells[1]:lower()] = counted_bin(line, cells[3], cells[4])
    elseif cells[1] ~= "Total" then
      local bin = counted_bin(line, cells[3], cells[4])
      bin.low, bin.high = bins.number(line, cells[1]), bins.number(line, cells[2])
      bins.add(list, bin)
    end
  end
  return list
end

---@param object YodaObject
---@param values string
---@param read_row fun(line: Line): Bin
---@return Bins
local function read_binned(object, values, read_row)
  local line = object.edges or bins.fail(object.line, "%s has no Edges(A1) line", object.path)
  local edges, rows = {}, object.rows
  for cell in line.text:sub(#"Edges(A1):" + 1):gmatch "[^][, \t]+" do
    edges[#edges + 1] = bins.number(line, cell)
  end
  if #rows ~= #edges + 1 then
    bins.fail(line, "%d edges need %d rows, with underflow and overflow, but there are %d", #edges,
      #edges + 1, #rows)
  end
  local list = { values = values, underflow = read_row(rows[1]), overflow = read_row(rows[#rows]) }
  for i = 2, #edges do
    bins.add(list, arrays.merged(read_row(rows[i]), { low = edges[i - 1], high = edges[i] }))
  end
  return list
end

---A value, then a downward and an upward error for each source, which add in quadrature.
---@param line Line
---@param first integer? the cell of the value
---@return Bin
local function read_estimate(line, first)
  first = first or 1
  local cells, variance = cells_of(line, first), 0
  for i = first + 1, #cells - 1, 2 do
    local size = (math.abs(bins.number(line, cells[i])) + math.abs(bins.number(line, cells[i + 1])))
    if size == size then variance = variance + (size / 2) ^ 2 end
  end
  return { line = line, value = bins.number(line, cells[first]), error = math.sqrt(variance) }
end

local READERS = {}

---@param object YodaObject
---@return Bins
function READERS.HISTO1D(object)
  if not object.edges and object.tag ~= "HISTO1D_V3" then return read_old_histogram(object) end
  return read_binned(object, "counts",
    function(line) return counted_bin(line, table.unpack(cells_of(line, 5), 1, 2)) end)
end

---@param object YodaObject
---@return Bins
function READERS.ESTIMATE1D(object)
  return read_binned(object, "density", read_estimate)
end

---How YODA 1 holds HEPData's results: x, its distances to the edges, and an estimate.
---@param object YodaObject
---@return Bins
function READERS.SCATTER2D(object)
  local list = { values = "density" }
  for _, line in ipairs(object.rows) do
    local cells, bin = cells_of(line, 6), read_estimate(line, 4)
    local x = bins.number(line, cells[1])
    bin.low, bin.high = x - bins.number(line, cells[2]), x + bins.number(line, cells[3])
    bins.add(list, bin)
  end
  return list
end

---@param objects YodaObject[]
---@param accept fun(object: YodaObject): any
---@return YodaObject[]? accepted nil if there are none
local function those(objects, accept)
  local accepted = {}
  for _, object in ipairs(objects) do
    if accept(object) then accepted[#accepted + 1] = object end
  end
  return accepted[1] and accepted
end

---@param objects YodaObject[]
---@return string
local function listed(objects)
  return bins.listed(arrays.map(objects, function(one) return one.path end))
end

---@param objects YodaObject[]
---@param file string
---@param name string? a path, or the end of one
---@return YodaObject
local function choose(objects, file, name)
  local usable = those(objects, function(one) return READERS[one.kind] end)
  local found = name and (those(objects, function(one) return one.path == name end)
    or those(objects, function(one) return one.path:sub(-#name - 1) == "/" .. name end))
  if not found and not usable then
    report.fail("%s holds no Histo1D, Estimate1D or Scatter2D", file)
  elseif name and not found then
    report.fail("%s has no histogram %s; it has %s", file, report.show(name), listed(usable))
  end
  found = found or usable
  -- Rivet also writes each histogram before normalising it, and for each variation of the weight.
  found = those(found, function(one) return not (one.path:find "^/RAW/" or one.path:find "]$") end)
    or found
  if #found > 1 then
    report.fail("%s holds %d histograms%s (%s); choose one with the option name", file, #found,
      name and " of that name" or "", listed(found))
  end
  return found[1]
end

---@param text string
---@param file string
---@param name string?
---@return Bins
---@return string path
function yoda.read(text, file, name)
  local object = choose(read_objects(text, file), file, name)
  local read = READERS[object.kind] or bins.fail(object.line,
    "%s is a %s, not a Histo1D, Estimate1D or Scatter2D", object.path, object.kind)
  return read(object), object.path
end

return yoda
