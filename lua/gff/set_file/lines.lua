-- The lines of a set file: "# key = value" fields, a heading and rows of numbers. Editors and
-- spreadsheets change separators, quotes, padding and decimal marks, and none of that matters.
local format = require "gff.set_file.format"
local options = require "gff.options"
local report = require "gff.report"
local system = require "gff.core.system"

local lines = {}

---@class SetText
---@field name string of the file
---@field fields table<string, {text: string, line: integer}>
---@field headings string[]
---@field rows number[][]

local TITLE = "^" .. format.title:gsub(",", "[,;\t] ?") .. "?(%d+)$"

---@param self SetText
---@param line integer?
---@param message string
---@param ... any
function lines.fail(self, line, message, ...)
  report.fail("%s%s: %s", self.name, line and ":" .. line or "", message:format(...))
end

---@param line string
---@return string line without the quotes and empty cells that a spreadsheet adds
local function bare(line)
  local last = #line
  while last > 0 and line:find('^[ \t,;"]', last) do last = last - 1 end
  return (line:sub(1, last):gsub('"', ""):gsub("^[ \t]+", ""))
end

---@param line string
---@return string? comment
local function comment_of(line)
  return line:match "^#[ \t]*(.*)"
end

---@param self SetText
---@param text string
---@param line integer
---@return number[]
function lines.numbers(self, text, line)
  local numbers = {}
  -- A comma separates only where nothing else does; otherwise it is a decimal mark.
  if text:find ",[ \t]" or not text:find "[ \t;]" and text:find ",.*," then
    text = text:gsub(",", " ")
  end
  for word in text:gmatch "[^ \t;]+" do
    local number = system.parse_number((word:gsub(",", ".")))
    if not options.is_finite(number) then
      lines.fail(self, line, "%s is not a finite number", report.show(word))
    end
    numbers[#numbers + 1] = number
  end
  return numbers
end

---@param text string
---@return integer? version
function lines.version(text)
  for line in text:sub(1, 65536):gmatch "[^\n]+" do
    local comment = comment_of(bare(line))
    local version = comment and comment:match(TITLE)
    if version then return math.tointeger(tonumber(version)) or math.maxinteger end
  end
end

---@param self SetText
---@param comment string
---@param line integer
local function read_comment(self, comment, line)
  local key, text = comment:match "^([%a][%w_ ]-) = (.*)"
  if key and self.fields[key] then
    lines.fail(self, line, "'%s' is given again, after line %d", key, self.fields[key].line)
  elseif key then
    self.fields[key] = { text = text, line = line }
  elseif comment:lower():find "^low[ \t,;]+high[ \t,;]" then
    self.headings = {}
    for heading in comment:lower():gmatch "[^ \t,;]+" do table.insert(self.headings, heading) end
  end
end

---@param self SetText
---@param text string
---@param line integer
local function read_row(self, text, line)
  if not self.headings then lines.fail(self, line, "expected the heading '# low high g ...'") end
  local row = lines.numbers(self, text, line)
  if #row ~= #self.headings then
    lines.fail(self, line, "expected %d numbers, but found %d", #self.headings, #row)
  end
  row.line = line
  table.insert(self.rows, row)
end

---@param self SetText
---@param text string
---@return string[] body the bare lines up to the last one; empty before the title
local function body_of(self, text)
  local body, started, ended = {}, false, nil
  for line in (text .. "\n"):gmatch "([^\n]*)\n" do
    line = bare(line)
    local comment = comment_of(line)
    local is_title = comment and comment:find(TITLE)
    if started and is_title then
      lines.fail(self, #body + 1, "a second set starts here, but a file holds one")
    elseif ended and line ~= "" and not comment then
      lines.fail(self, #body + 1, "there are rows after the end of the set")
    end
    started, ended = started or is_title, ended or started and comment == format.last_line
    body[#body + 1] = started and not ended and line or ""
  end
  if not ended then
    lines.fail(self, #body - (text:find "\n$" and 1 or 0),
      "the file is cut off here: its last line should be '# %s'", format.last_line)
  end
  return body
end

---@param text string
---@param name string
---@return SetText
function lines.split(text, name)
  local self, version = { name = name, fields = {}, rows = {} }, lines.version(text)
  if not text:find "%S" then lines.fail(self, nil, "the file is empty") end
  if not version then
    lines.fail(self, nil, "not a gff set, which starts with '# %s%d'", format.title, format.version)
  elseif version < 1 or version > format.version then
    lines.fail(self, nil, "this set is in format %d, and this gff reads up to %d; a newer gff is "
      .. "needed", version, format.version)
  end
  for number, line in ipairs(body_of(self, text)) do
    local comment = comment_of(line)
    if comment then
      read_comment(self, comment, number)
    elseif line ~= "" then
      read_row(self, line, number)
    end
  end
  return self
end

---@param self SetText
---@param key string
---@param read fun(text: string, line: integer): any may raise
---@param optional boolean?
---@return any
function lines.field(self, key, read, optional)
  local field = self.fields[key]
  if not field then
    return not optional and lines.fail(self, nil, "the line '# %s = ...' is missing", key) or nil
  end
  local ok, value = pcall(read, field.text, field.line)
  if ok then return value end
  if tostring(value):sub(1, #self.name + 1) == self.name .. ":" then error(value, 0) end
  lines.fail(self, field.line, "%s", value)
end

---@param self SetText
---@param key string
---@param optional boolean?
---@return string?
function lines.text(self, key, optional)
  return lines.field(self, key, format.unescape, optional)
end

---@param self SetText
---@param key string
---@param read Reader
---@param optional boolean?
---@return number?
function lines.number(self, key, read, optional)
  return lines.field(self, key, function(text)
    local number = system.parse_number((text:gsub(",", ".")))
    return read(number and math.tointeger(number) or number or text, key)
  end, optional)
end

---@param self SetText
---@param key string
---@param count integer
---@param optional boolean?
---@return number[]?
function lines.array(self, key, count, optional)
  return lines.field(self, key, function(text, line)
    local numbers = lines.numbers(self, text, line)
    if #numbers ~= count then report.fail("expected %d numbers, but found %d", count, #numbers) end
    return numbers
  end, optional)
end

return lines
