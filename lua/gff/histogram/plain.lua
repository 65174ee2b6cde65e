-- Reading histograms from tables of low, high, value and perhaps errors.
local arrays = require "gff.arrays"
local bins = require "gff.histogram.bins"
local report = require "gff.report"
local system = require "gff.core.system"

local plain = {}

local SEPARATORS = { ",", ";", "\t", " " }
local MAX_COLUMNS = 1024

---@param text string
---@param separator string " " for any run of blanks
---@return string[] cells without quotes, or empty ones at the end
local function split(text, separator)
  local cells = {}
  -- Separators within quotes are hidden while the line is split.
  text = text:gsub('"([^"]*)"', function(quoted) return (quoted:gsub(separator, "\0")) end)
  for cell in text:gmatch(separator == " " and "[^ \t]+" or "[^" .. separator .. "]*") do
    if #cells == MAX_COLUMNS then break end
    cells[#cells + 1] = bins.trimmed(cell:gsub("\0", separator):gsub("\u{a0}", " "))
  end
  while cells[#cells] == "" do cells[#cells] = nil end
  return cells
end

---@param cell string
---@return string cell as C writes numbers
local function respelled(cell)
  return (cell:gsub("^\u{2212}", "-"):gsub("^([-+]?%d+),(%d)", "%1.%2"))
end

---@param text string
---@return string? separator the one with which the line is a row of numbers
local function row_separator(text)
  local best, most = nil, 1
  for _, separator in ipairs(SEPARATORS) do
    local cells, numbers = split(text, separator), 0
    for _, cell in ipairs(cells) do
      if system.parse_number(respelled(cell)) then numbers = numbers + 1 end
    end
    if numbers > most and (numbers > 2 or 2 * numbers > #cells) then
      best, most = separator, numbers
    end
  end
  return best
end

---@param name string
---@param ... string patterns
---@return boolean
local function mentions(name, ...)
  for _, pattern in ipairs { ... } do
    if name:lower():find(pattern) then return true end
  end
  return false
end

---@class Columns
---@field count integer
---@field low integer
---@field high integer
---@field value integer
---@field errors table<integer, number> each one's share of the variance
---@field values string?

---@param name string
---@return "error"|"low"|"high"|"value"|nil
local function column_kind(name)
  if mentions(name, "err", "^stat", "^sys", "^unc", " [-+]$") then return "error" end
  if mentions(name, "low", "^x?_?lo$", "min$", "^left", "^from$", "^start$") then return "low" end
  if mentions(name, "high", "^x?_?hi$", "max$", "^right", "^to$", "^end$", "upper") then
    return "high"
  end
  return mentions(name, "^val", "^y$", "count", "densit", "prob", "sumw") and "value" or nil
end

---@param names string[]
---@return Columns? columns nil unless the names are a header
local function named_columns(names)
  local columns = { count = #names, errors = {} }
  for i, name in ipairs(names) do
    local kind = column_kind(name)
    if kind == "error" then
      local one_sided = mentions(name, "[-+]$", "plus$", "minus$", "up$", "down$", "dn$")
      columns.errors[i] = one_sided and 0.5 or 1
    elseif kind then
      columns[kind] = columns[kind] or i
    end
  end
  if not (columns.low and columns.high) then return nil end
  columns.value = columns.value or math.max(columns.low, columns.high) + 1
  local name = names[columns.value]
  if not name then return nil end
  columns.errors[columns.value] = nil
  columns.values = mentions(name, "densit", "/ ?d", "pdf") and "density"
    or mentions(name, "count", "prob", "sumw", "entries", "events") and "counts" or nil
  return columns
end

local UNNAMED_ERRORS = { [3] = {}, [4] = { [4] = 1 }, [5] = { [4] = 0.5, [5] = 0.5 } }

---@param line Line the first row
---@param separator string
---@param above string? the line before it
---@return Columns
local function choose_columns(line, separator, above)
  local count = #split(line.text, separator)
  local named = above and named_columns(split(above:gsub("^[# \t]+", ""), separator))
  if named and named.count >= count then return named end
  local errors = UNNAMED_ERRORS[count] or bins.fail(line,
    "expected low, high, value and perhaps errors, or a header that names them, not %d columns",
    count)
  return { count = count, low = 1, high = 2, value = 3, errors = errors }
end

---@param line Line
---@param cells string[]
---@param columns Columns
---@return Bin
local function read_bin(line, cells, columns)
  if #cells > columns.count or #cells < math.max(columns.low, columns.high, columns.value) then
    bins.fail(line, "the line has %d cells, but the table has %d columns", #cells, columns.count)
  end
  local bin, variance = { line = line }, 0
  for _, name in ipairs { "low", "high", "value" } do
    bin[name] = bins.number(line, respelled(cells[columns[name]]))
  end
  for _, place in ipairs(arrays.keys(columns.errors)) do
    local cell, percent = respelled(cells[place] or ""):gsub("%%$", "")
    local size = bins.number(line, cell) * (percent > 0 and bin.value / 100 or 1)
    if size == size then variance = variance + columns.errors[place] * size ^ 2 end
  end
  bin.error = math.sqrt(variance)
  return bin
end

---With both marks in one file, "1,234" could be a thousand times what it seems.
---@param line Line
---@param cells string[]
---@param marks table<string, boolean> those seen so far
local function check_marks(line, cells, marks)
  for _, cell in ipairs(cells) do marks[cell:match "^[-+]?%d+([.,])%d" or ""] = true end
  if marks["."] and marks[","] then
    bins.fail(line, "both '.' and ',' appear in numbers; use one, and no thousands separator")
  end
end

---@param text string
---@param file string
---@return Bins
function plain.read(text, file)
  local list, marks, separator, columns, above = {}, {}, nil, nil, nil
  for line in bins.lines(text, file) do
    local empty, comment = not line.text:find '[^,;" \t]', line.text:find '^"?#'
    if not (separator or empty or comment) then
      separator = row_separator(line.text)
      columns = separator and choose_columns(line, separator, above)
    end
    if separator and not (empty or comment) then
      local cells = split(line.text, separator)
      check_marks(line, cells, marks)
      bins.add(list, read_bin(line, cells, columns))
    end
    above = empty and above or line.text
  end
  if not columns then report.fail("%s is neither YODA nor a table of low, high and value", file) end
  list.values = columns.values
  return list
end

return plain
