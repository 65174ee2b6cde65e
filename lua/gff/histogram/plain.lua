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

---@param text string
---@return string pattern that matches just it
local function escaped(text)
  return (text:gsub("%p", "%%%0"))
end

---@class Columns
---@field count integer
---@field low integer
---@field high integer
---@field value integer
---@field errors table<integer, number> each one's share of the variance
---@field values string?

---@param name string
---@return "error"|"low"|"high"|"value"|"aside"|"other"
local function column_kind(name)
  if mentions(name, "err", "^stat", "^sys", "^unc", " [-+]$") then return "error" end
  if mentions(name, "low", "^x?_?lo$", "min$", "^left", "^from$", "^start$") then return "low" end
  if mentions(name, "high", "^x?_?hi$", "max$", "^right", "^to$", "^end$", "upper") then
    return "high"
  end
  if mentions(name, "^[xi]?$", "cent[er]", "^x?_?mid", "width$", "sumw[2x]", "^bin$", "index$",
    "^unnamed") then
    return "aside"
  end
  return mentions(name, "^val", "^y$", "count", "densit", "/ ?d", "prob", "sumw") and "value"
    or "other"
end

---@param name string
---@return "density"|"counts"|nil
local function stated_values(name)
  return mentions(name, "densit", "/ ?d", "pdf") and "density"
    or mentions(name, "count", "prob", "sumw", "entries", "events") and "counts" or nil
end

---@param names string[]
---@return table<string, integer[]> places by kind
local function places_by_kind(names)
  local places = { error = {}, low = {}, high = {}, value = {}, aside = {}, other = {} }
  for i, name in ipairs(names) do table.insert(places[column_kind(name)], i) end
  return places
end

---Counts beside their density are one histogram; "gluon" beside "quark" are two.
---@param names string[]
---@param places table<string, integer[]>
---@return integer[] places of the values of different histograms
local function value_places(names, places)
  local found = {}
  for _, place in ipairs(places.value) do
    if stated_values(names[place]) == stated_values(names[places.value[1]]) then
      found[#found + 1] = place
    end
  end
  if found[1] then return found end
  for _, place in ipairs(places.other) do
    -- HEPData gives the centres as "PT", beside "PT LOW".
    local is_centre = names[places.low[1]]:find("^" .. escaped(names[place]) .. "[_ ]")
    if not is_centre then found[#found + 1] = place end
  end
  return found
end

---@param line Line the first row
---@param names string[]
---@param candidates integer[]
---@param wanted string?
---@return integer place
local function choose_value(line, names, candidates, wanted)
  for place, name in ipairs(names) do
    if name == wanted then return place end
  end
  local listed = bins.listed(arrays.map(candidates, function(place) return names[place] end))
  if wanted then
    report.fail("%s has no column %s; it has %s", line.file, report.show(wanted), listed)
  elseif #candidates > 1 then
    report.fail("%s has several columns of values (%s); choose one with the option name",
      line.file, listed)
  end
  return candidates[1]
end

---@param line Line the first row
---@param names string[]
---@param wanted string? the name of the column of values
---@return Columns? columns nil unless the names are a header
local function named_columns(line, names, wanted)
  local places = places_by_kind(names)
  local candidates = places.low[1] and places.high[1] and value_places(names, places) or {}
  if #candidates == 0 then return nil end
  local value = choose_value(line, names, candidates, wanted)
  local columns = { count = #names, low = places.low[1], high = places.high[1], value = value,
    values = stated_values(names[value]), errors = {} }
  for _, place in ipairs(places.error) do
    local name = names[place]
    if #candidates == 1 or name:find("^" .. escaped(names[value]) .. "[_ ]") then
      local one_sided = mentions(name, "[-+]$", "plus$", "minus$", "up$", "down$", "dn$")
      columns.errors[place] = one_sided and 0.5 or 1
    end
  end
  return columns
end

local UNNAMED_ERRORS = { [3] = {}, [4] = { [4] = 1 }, [5] = { [4] = 0.5, [5] = 0.5 } }

---@param line Line the first row
---@param separator string
---@param above string[] the lines before it
---@param wanted string?
---@return Columns
local function choose_columns(line, separator, above, wanted)
  local count = #split(line.text, separator)
  for i = #above, 1, -1 do
    local names = split(above[i]:gsub("^[# \t]+", ""), separator)
    local named = #names >= count and named_columns(line, names, wanted)
    if named then return named end
  end
  if wanted then
    report.fail("%s has no header, and so no column %s", line.file, report.show(wanted))
  end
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
---@param name string? of the column of values
---@return Bins
function plain.read(text, file, name)
  local list, marks, above, separator, columns = {}, {}, {}, nil, nil
  for line in bins.lines(text, file) do
    local blank = not line.text:find '[^,;" \t]' or is_comment(line.text)
    if not (separator or blank) then
      separator = row_separator(line.text)
      columns = separator and choose_columns(line, separator, above, name)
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
