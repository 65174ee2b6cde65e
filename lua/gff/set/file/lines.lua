-- The lines of a saved file: "# key = value" fields, a heading and rows of numbers. Editors and
-- spreadsheets change separators, quotes, padding and decimal marks, and none of that matters.
-- The lines are taken one by one, and only what the file's head has announced is kept.
local fields = require "gff.set.file.fields"
local files = require "gff.base.files"
local format = require "gff.set.file.format"
local options = require "gff.base.options"

local lines = {}

---@class FileKind
---@field title string of the first line, before the version
---@field version integer the latest
---@field noun string
---@field heading string the pattern of the table's heading
---@field rows_key string the field that counts the rows
---@field most_rows integer
---@field holds fun(file: SetText, key: string): boolean whether a key is one of the format's

---@class SetText
---@field name string of the file
---@field kind FileKind
---@field version integer
---@field fields table<string, {line: integer, used: true?, size: integer, [integer]: string}>
---@field headings string[]
---@field columns number[][] by heading, then row
---@field row_lines integer[]

-- Limits by taste, each far beyond what gff writes.
local HEAD = 65536 -- bytes, within which the title must come
local MOST_IDLE_LINES = 100000 -- blank ones, and comments that are not the format's
local LONGEST_FIELD = 64 << 20 -- bytes, with its continuations
local MOST_COLUMNS = 100
local LINE_COST = 64 -- bytes: roughly what Lua takes to keep a line, beside its text

---@param line string
---@return string line without the quotes and empty cells that a spreadsheet adds
local function bare(line)
  if not (line:find('"', 1, true) or (line:sub(1, 1) .. line:sub(-1)):find "[ \t,;]") then
    return line
  end
  local last = #line
  while last > 0 and line:find('^[ \t,;"]', last) do last = last - 1 end
  return (line:sub(1, last):gsub('"', ""):gsub("^[ \t]+", ""))
end

---@param line string
---@return string? comment
local function comment_of(line)
  return line:match "^#[ \t]*(.*)"
end

---@param kind FileKind
---@param comment string?
---@return integer? version if this is the title
local function version_in(kind, comment)
  local version = comment and comment:sub(1, 4) == "gff "
    and comment:match("^" .. kind.title:gsub(",", "[,;\t] ?") .. "?(%d+)$")
  return version and (math.tointeger(tonumber(version)) or math.maxinteger) or nil
end

---@param kind FileKind
---@param text string the start of a file
---@return boolean
function lines.is_of(kind, text)
  for line in text:sub(1, HEAD):gmatch "[^\n]+" do
    if version_in(kind, comment_of(bare(line))) then return true end
  end
  return false
end

---@param self SetText
---@param key string
---@param continues boolean
---@param text string
---@param line integer
local function read_field(self, key, continues, text, line)
  local field = self.fields[key]
  if field and not continues then
    fields.fail(self, line, "'%s' is given again, after line %d", key, field.line)
  elseif continues and not field then
    fields.fail(self, line, "'%s' goes on here, but its first line is missing", key)
  end
  field = field or { line = line, size = 0 }
  self.fields[key], field[#field + 1], field.size = field, text, field.size + #text + LINE_COST
  self.field_lines = self.field_lines + 1
  if field.size > LONGEST_FIELD then
    fields.fail(self, line, "'%s' is longer than the limit of %d MB", key, LONGEST_FIELD >> 20)
  end
end

---@param self SetText
---@param comment string
---@param line integer
local function read_heading(self, comment, line)
  if self.headings then fields.fail(self, line, "the heading is given again") end
  self.headings = {}
  for heading in comment:lower():gmatch "[^ \t,;]+" do
    table.insert(self.headings, heading)
    table.insert(self.columns, {})
    if #self.columns > MOST_COLUMNS then
      fields.fail(self, line, "there are more columns than the limit of %d", MOST_COLUMNS)
    end
  end
  self.rows = fields.number(self, self.kind.rows_key, options.integer(1, self.kind.most_rows))
end

---@param self SetText
---@param text string
---@param line integer
local function read_row(self, text, line)
  if not self.headings then fields.fail(self, line, "expected the heading of the table") end
  local row, at = fields.numbers(self, text, line), #self.row_lines + 1
  if #row ~= #self.headings then
    fields.fail(self, line, "expected %d numbers, but found %d", #self.headings, #row)
  elseif at > self.rows then
    fields.fail(self, line, "expected %d rows of %s, but there are more", self.rows,
      self.kind.rows_key)
  end
  self.row_lines[at] = line
  for i, number in ipairs(row) do self.columns[i][at] = number end
end

---@param self SetText
---@param text string
---@param comment string?
---@param line integer
---@return boolean kept
local function read_line(self, text, comment, line)
  local key, plus, value = (comment or ""):match "^([%a][%w_ ]-) (%+?)= (.*)"
  if key and self.kind.holds(self, key) then
    read_field(self, key, plus ~= "", value, line)
  elseif comment and comment:sub(1, 40):lower():find(self.kind.heading) then
    read_heading(self, comment, line)
  elseif not comment and text ~= "" then
    read_row(self, text, line)
  else
    return false
  end
  return true
end

---@class LineSource
---@field name string of the file
---@field next fun(): string? its next line

---@param file table from `files.open`
---@param path string
---@return LineSource
function lines.source(file, path)
  return { name = files.name(path), next = function() return file:line() end }
end

---One line is read ahead, so that a fault in the last line of a file can be called a cut.
---@param source LineSource
---@return fun(): string?, string?, integer, boolean? its bare text, its comment, its number, and
---whether it is the last
local function numbered(source)
  local ahead, number = source.next(), 0
  return function()
    if not ahead then return nil, nil, number end
    local text = bare(ahead)
    ahead, number = source.next(), number + 1
    return text, comment_of(text), number, not ahead
  end
end

---@param self SetText
local function pass_over(self)
  self.idle = self.idle + 1
  if self.idle > MOST_IDLE_LINES then
    fields.fail(self, nil, "there are more blank lines and comments than the limit of %d",
      MOST_IDLE_LINES)
  end
end

---@param self SetText
---@param take function as `numbered` gives it
local function read_title(self, take)
  local kind, size, empty = self.kind, 0, true
  for text, comment in take do
    self.version, size, empty = version_in(kind, comment), size + #text + 1, empty and text == ""
    if self.version or size > HEAD then break end
  end
  if empty and size <= HEAD then fields.fail(self, nil, "the file is empty") end
  if not self.version then
    fields.fail(self, nil, "not a gff %s, which starts with '# %s%d'", kind.noun, kind.title,
      kind.version)
  end
end

---@param self SetText
---@param take function
local function read_body(self, take)
  local kind = self.kind
  if self.version < 1 or self.version > kind.version then
    fields.fail(self, nil, "this %s is in format %d, and this gff reads up to %d; a newer gff is "
      .. "needed", kind.noun, self.version, kind.version)
  end
  while true do
    local text, comment, line, is_last = take()
    if comment == format.last_line then break end
    if is_last or not text then
      fields.fail(self, line, "the file is cut off here: its last line should be '# %s'",
        format.last_line)
    elseif version_in(kind, comment) then
      fields.fail(self, line, "a second %s starts here, before the end of the first", kind.noun)
    end
    if not read_line(self, text, comment, line) then pass_over(self) end
  end
  if not self.headings then fields.fail(self, nil, "the heading of the table is missing") end
  if #self.row_lines ~= self.rows then
    fields.fail(self, nil, "expected %d rows of %s, but found %d", self.rows, kind.rows_key,
      #self.row_lines)
  end
end

---@param self SetText
---@param take function
---@return integer? version of another that follows
---@return integer? line where it starts
local function read_rest(self, take)
  for text, comment, line in take do
    if version_in(self.kind, comment) then return version_in(self.kind, comment), line end
    if text ~= "" and not comment then
      fields.fail(self, line, "there are rows after the end of the %s", self.kind.noun)
    end
    pass_over(self)
  end
end

---A line that nothing asked for belongs to one that was lost.
---@param self SetText
local function require_whole(self)
  local count, first = fields.number(self, "lines", options.integer(0, 1 << 53), true), nil
  for key, field in pairs(self.fields) do
    if not field.used and not (first and self.fields[first].line < field.line) then first = key end
  end
  if first then
    fields.damaged(self, self.fields[first].line, "'%s' belongs to a line that is missing", first)
  elseif count and count ~= self.field_lines - 1 then
    fields.damaged(self, nil, "it had %d lines of the form '# key = value', and has %d", count,
      self.field_lines - 1)
  end
end

---@param source LineSource
---@param kind FileKind
---@param build fun(file: SetText): any
---@param several boolean? whether others may follow the first
---@return any[] built
function lines.read(source, kind, build, several)
  local take, built, version = numbered(source), {}, nil
  repeat
    local self = { name = source.name, kind = kind, version = version, fields = {}, columns = {},
      row_lines = {}, idle = 0, field_lines = 0 }
    if not version then read_title(self, take) end
    read_body(self, take)
    local following, line = read_rest(self, take)
    if following and not several then
      fields.fail(self, line, "a second %s starts here, but a file holds one", kind.noun)
    end
    built[#built + 1], version = build(self), following
    require_whole(self)
  until not version
  return built
end

return lines
