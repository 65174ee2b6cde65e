-- Reading one object from a YODA 1 or 2 file. The file streams past, and only the lines of the
-- object that best fits the wanted name are kept.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"

local yoda = {}

---@class YodaObject
---@field tag string such as "HISTO1D_V2"
---@field kind string such as "HISTO1D"
---@field path string
---@field line Line its BEGIN
---@field rows Line[]? its lines of numbers, if it is kept
---@field edges Line? in YODA 2
---@field masked string? in YODA 2: the numbers of the bins that do not count, from 0 for underflow
---@field labels Line? of the sources of error, in YODA 2
---@field exact boolean? it has the exact mark

local BEGIN = "^[ \t]*#? ?BEGIN[ \t]+YODA_([^ \t]+)[ \t]*(.*)"
local END = "^[ \t]*#? ?END[ \t]+YODA_([^ \t]+)"
-- YODA 1 has rows for the total, the underflow and the overflow.
local EXTRA_ROWS = 3

-- The annotation with which gff marks a histogram whose sumw2 stands for no real error.
yoda.exact_mark = "GffErrors: none"

---@param text string a line
---@return boolean
function yoda.recognises(text)
  return text:find(BEGIN) ~= nil
end

---@param line Line
---@param least integer
---@return string[]
local function cells_of(line, least)
  local cells = {}
  for cell in line.text:gmatch "[^ \t]+" do cells[#cells + 1] = cell end
  if #cells < least then input.fail(line, "expected %d numbers, not %d", least, #cells) end
  return cells
end

---@param line Line
---@param sumw string
---@param sumw2 string
---@return Bin
local function counted_bin(line, sumw, sumw2)
  local value = bins.number(line, sumw)
  if value ~= value then input.fail(line, "the sum of weights is NaN") end
  local size = math.sqrt(bins.number(line, sumw2))
  return bins.with_errors({ line = line, value = value },
    { { label = "", minus = -size, plus = size } })
end

---@param object YodaObject
---@return Bins
local function read_old_histogram(object)
  local list = {}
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
---@return number[] edges with one row more in the object than there are of them
local function read_edges(object)
  local line = object.edges or input.fail(object.line, "%s has no Edges(A1) line", object.path)
  local edges = {}
  for cell in line.text:sub(#"Edges(A1):" + 1):gmatch "[^][, \t]+" do
    bins.check_count(line, #edges)
    edges[#edges + 1] = bins.number(line, cell)
  end
  if #object.rows ~= #edges + 1 then
    input.fail(line, "%d edges need %d rows, with underflow and overflow, but there are %d", #edges,
      #edges + 1, #object.rows)
  end
  return edges
end

---@param object YodaObject
---@param read_row fun(line: Line): Bin
---@return Bins
local function read_binned(object, read_row)
  local edges, rows = read_edges(object), object.rows
  local masked = {}
  for index in (object.masked or ""):gmatch "%d+" do masked[tonumber(index) + 1] = true end
  local function bin_at(i)
    return masked[i] and bins.with_errors({ line = rows[i], value = 0 / 0 }, {})
      or read_row(rows[i])
  end
  local list = { underflow = bin_at(1), overflow = bin_at(#rows) }
  for i = 2, #edges do
    bins.add(list, arrays.merged(bin_at(i), { low = edges[i - 1], high = edges[i] }))
  end
  return list
end

---A row has a value, then a downward and an upward shift for each source of error.
---@param object YodaObject
---@return fun(line: Line): Bin
local function estimate_reader(object)
  local labels, listed = {}, object.labels and object.labels.text:gsub("\\.", "_") or ""
  for label in listed:gmatch '"([^"]*)"' do
    labels[#labels + 1] = label == "" and "total" or label -- YODA's own name for the total
  end
  return function(line)
    local cells, sources = cells_of(line, 1), {}
    for i = 1, (#cells - 1) // 2 do
      sources[i] = { label = labels[i] or "", minus = bins.number(line, cells[2 * i]),
        plus = bins.number(line, cells[2 * i + 1]) }
    end
    return bins.with_errors({ line = line, value = bins.number(line, cells[1]) }, sources)
  end
end

---x, its distances to the edges, the value, and the sizes of its total error. YODA 1.7 adds the
---parts of that error.
---@param line Line
---@return Bin
local function read_point(line)
  local numbers = arrays.map(cells_of(line, 6), function(cell) return bins.number(line, cell) end)
  local x, sources = numbers[1], {}
  for i = 5, #numbers - 1, 2 do
    table.insert(sources, { label = i == 5 and "total" or "", minus = -math.abs(numbers[i]),
      plus = math.abs(numbers[i + 1]) })
  end
  local bin = { line = line, x = x, value = numbers[4] }
  if numbers[2] ~= 0 or numbers[3] ~= 0 then bin.low, bin.high = x - numbers[2], x + numbers[3] end
  return bins.with_errors(bin, sources)
end

local READERS = {}

---@param object YodaObject
---@return Bins
function READERS.HISTO1D(object)
  local list = not object.edges and object.tag ~= "HISTO1D_V3" and read_old_histogram(object)
    or read_binned(object,
      function(line) return counted_bin(line, table.unpack(cells_of(line, 5), 1, 2)) end)
  list.values = "counts"
  return list
end

---@param object YodaObject
---@return Bins
function READERS.ESTIMATE1D(object)
  return read_binned(object, estimate_reader(object))
end

---@param object YodaObject
---@return Bins
function READERS.SCATTER2D(object)
  local list = {}
  for _, line in ipairs(object.rows) do bins.add(list, read_point(line)) end
  return list
end

---@class Choice the objects that fit the wanted name best, so far
---@field rank integer 0 while there are none
---@field object YodaObject? the first of them
---@field best {count: integer, [integer]: string} the first few paths
---@field usable {count: integer, [integer]: string} the same for all that gff can read

---A whole path beats the end of one. Rivet also writes each histogram before normalising it, and
---for each variation of the weight, and those come last.
---@param object YodaObject
---@param name string?
---@return integer rank 0 if it does not fit
local function rank_of(object, name)
  local path = object.path
  local fit = not name and (READERS[object.kind] and 4 or 0)
    or path == name and 8 or path:sub(-#name - 1) == "/" .. name and 4 or 0
  return fit == 0 and 0 or fit + (path:find "^/RAW/" and 0 or 2) + (path:find "]$" and 0 or 1)
end

---@param paths {count: integer, [integer]: string}
---@param path string
local function count_in(paths, path)
  paths.count = paths.count + 1
  if paths.count <= bins.most_listed then paths[paths.count] = path end
end

---@param choice Choice
---@param object YodaObject gets `rows` if it is the best so far
---@param name string?
local function consider(choice, object, name)
  local rank = rank_of(object, name)
  if READERS[object.kind] then count_in(choice.usable, object.path) end
  if rank > choice.rank then
    choice.rank, choice.object, choice.best = rank, object, { count = 0 }
    object.rows = READERS[object.kind] and {}
  end
  if rank == choice.rank and rank > 0 then count_in(choice.best, object.path) end
end

---@param source Input
---@param object YodaObject
---@param text string
local function add_line(source, object, text)
  local line = input.line(source, text)
  input.keep(source, text)
  if line.text == "---" then
    object.rows, object.edges = {}, nil -- what came before was annotation
  elseif line.text:find "^Edges%(A1%):" then
    object.edges = line
  elseif line.text == yoda.exact_mark then
    object.exact = true
  elseif line.text:find "^MaskedBins:" then
    object.masked = line.text
  elseif line.text:find "^ErrorLabels:" then
    object.labels = line
  elseif line.text:find "^[^#]" and not line.text:find "^[A-Za-z_][^ \t:=]*[:=]" then
    bins.check_count(line, #object.rows + 1 - EXTRA_ROWS)
    object.rows[#object.rows + 1] = line
  end
end

---Takes the lines of an object, up to its END.
---@param source Input
---@param object YodaObject
local function pass_over(source, object)
  for text in source.take, not object.rows and "YODA_" or nil do
    if (text:match(END) or ""):gsub("_V?%d*$", "") == object.kind then return end
    if text:find(BEGIN) then break end
    if object.rows then add_line(source, object, text) end
  end
  input.fail(source, "the file is cut off: %s has no END line", object.path)
end

---@param source Input
---@param name string?
---@return Choice
local function search(source, name)
  local choice = { rank = 0, usable = { count = 0 } }
  for text in source.take do
    local tag, path = text:match(BEGIN)
    if tag then
      local object = { tag = tag, kind = tag:gsub("_V%d$", ""), path = input.trimmed(path),
        line = { file = source.file, number = source.number } }
      consider(choice, object, name)
      pass_over(source, object)
    elseif text:find "^[ \t]*[^ \t#]" then
      input.fail(source, "this is outside any BEGIN and END; is the file cut off?")
    end
  end
  return choice
end

---@param choice Choice
---@param file string
---@param name string?
---@return YodaObject
local function chosen_object(choice, file, name)
  local best, usable = choice.best, choice.usable
  if not best and usable.count == 0 then
    report.fail("%s holds no Histo1D, Estimate1D or Scatter2D", file)
  elseif not best then
    report.fail("%s has no histogram %s; it has %s", file, report.show(name),
      bins.listed(usable, usable.count))
  elseif best.count > 1 then
    report.fail("%s holds %d histograms%s (%s); choose one with the option name", file, best.count,
      name and " of that name" or "", bins.listed(best, best.count))
  end
  return choice.object
end

---@param source Input
---@param name (string|integer)? a path, or the end of one
---@return Bins
function yoda.read(source, name)
  name = name and tostring(name)
  local object = chosen_object(search(source, name), source.file, name)
  local read = READERS[object.kind] or input.fail(object.line,
    "%s is a %s, not a Histo1D, Estimate1D or Scatter2D", object.path, object.kind)
  local list = read(object)
  list.name = ("%s (%s)"):format(source.file, object.path)
  list.exact, list.usually, list.published = object.exact, "density",
    object.path:find "^/REF/" ~= nil
  return list
end

return yoda
