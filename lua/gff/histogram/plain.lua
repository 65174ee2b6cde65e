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
  name = name:gsub("I", "i"):lower() -- in Turkish, "I" has another lower case
  for _, pattern in ipairs { ... } do
    if name:find(pattern) then return true end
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
---@param above string[] the lines before it
---@return Columns
local function choose_columns(line, separator, above)
  local count, named = #split(line.text, separator), nil
  for i = #above, 1, -1 do
    named = named or named_columns(split(above[i]:gsub("^[# \t]+", ""), separator))
  end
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
    bins.fail(line, "expected %d cells, not %d", columns.count, #cells)
  end
  local bin, variance = { line = line }, 0
  for _, name in ipairs { "low", "high", "value" } do
    local cell = cells[columns[name]]
    bin[name] = bins.number(line, respelled(cell))
    -- HEPData marks a bin that was not measured with a dash.
    if bin[name] ~= bin[name] and (name ~= "value" or cell ~= "-") then
      bins.fail(line, "%s is %s", name, cell == "" and "empty" or "NaN")
    end
  end
  for _, place in ipairs(arrays.keys(columns.errors)) do
    local cell, percent = respelled(cells[place] or ""):gsub("%%$", "")
    local size = bins.number(line, cell) * (percent > 0 and bin.value / 100 or 1)
    if size == size then variance = variance + columns.errors[place] * size ^ 2 end
  end
  bin.error = math.sqrt(variance)
  return bin
end

---With both marks in one file, or no proof of a decimal one, "1,234" could be a thousand times
---what it seems.
---@param line Line
---@param cells string[]
---@param marks table those seen so far; `doubtful` is the first line with such a comma
local function check_marks(line, cells, marks)
  for _, cell in ipairs(cells) do
    local mark = cell:match "^[-+]?%d+([.,])%d" or ""
    local grouped = cell:find "^[-+]?[1-9]%d?%d?,%d%d%d$"
    marks[mark], marks.doubtful = true, marks.doubtful or grouped and line
    marks.decimal_comma = marks.decimal_comma or mark == "," and not grouped
  end
  if marks["."] and marks[","] then
    bins.fail(line, "both '.' and ',' appear in numbers; use one, and no thousands separator")
  end
end

---A spreadsheet's error, such as #DIV/0!, starts a bad row and not a comment.
---@param text string
---@return boolean
local function is_comment(text)
  return text:find '^"?#' and not (text:find '^"?#[A-Z/0]+[!?]' or text:find '^"?#N/A')
end

---@param text string
---@param file string
---@return Bins
function plain.read(text, file)
  local list, marks, above, separator, columns = {}, {}, {}, nil, nil
  for line in bins.lines(text, file) do
    local blank = not line.text:find '[^,;" \t]' or is_comment(line.text)
    if not (separator or blank) then
      separator = row_separator(line.text)
      columns = separator and choose_columns(line, separator, above)
    end
    if not separator then
      above[#above + 1] = line.text
    elseif not blank then
      local cells = split(line.text, separator)
      check_marks(line, cells, marks)
      bins.add(list, read_bin(line, cells, columns))
    end
  end
  if not columns then report.fail("%s is neither YODA nor a table of low, high and value", file) end
  if marks.doubtful and not marks.decimal_comma then
    bins.fail(marks.doubtful, "a comma here may mark decimals or thousands; use a decimal point")
  end
  list.values = columns.values
  return list
end

return plain
