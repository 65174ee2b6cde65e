-- The values of the "# key = value" lines of a saved file, as lines.lua has gathered them.
local format = require "gff.set.file.format"
local packed = require "gff.core.packed"
local report = require "gff.base.report"
local system = require "gff.core.system"

local fields = {}

---@param self SetText
---@param line integer?
---@param message string
---@param ... any
function fields.fail(self, line, message, ...)
  report.fail("%s%s: %s", self.name, line and ":" .. line or "", message:format(...))
end

---@param self SetText
---@param line integer?
---@param message string
---@param ... any
function fields.damaged(self, line, message, ...)
  fields.fail(self, line, "the file is damaged: " .. message, ...)
end

---@param self SetText
---@param text string
---@param line integer
---@return number[]
function fields.numbers(self, text, line)
  -- A comma separates only where nothing else does; otherwise it is a decimal mark.
  if text:find(",", 1, true) then
    local separates = text:find ",[ \t]" or not text:find "[ \t;]" and text:find ",.*,"
    text = text:gsub(",", separates and " " or ".")
  end
  local numbers, word = packed.from_text(text:find(";", 1, true) and text:gsub(";", " ") or text)
  return numbers or fields.fail(self, line, "%s is not a finite number", report.show(word))
end

---@param self SetText
---@param key string
---@param read fun(text: string, line: integer): any may raise
---@param optional boolean?
---@return any
function fields.read(self, key, read, optional)
  local field = self.fields[key]
  if not field then
    return not optional and fields.fail(self, nil, "the line '# %s = ...' is missing", key) or nil
  end
  field.used = true
  local ok, value = pcall(read, table.concat(field, " "), field.line)
  if ok then return value end
  if tostring(value):sub(1, #self.name + 1) == self.name .. ":" then error(value, 0) end
  fields.fail(self, field.line, "%s", value)
end

---@param self SetText
---@param key string
---@param optional boolean?
---@return string?
function fields.text(self, key, optional)
  return fields.read(self, key, format.unescape, optional)
end

---@param self SetText
---@param key string
---@param read Reader
---@param optional boolean?
---@return number?
function fields.number(self, key, read, optional)
  return fields.read(self, key, function(text)
    local number = system.parse_number((text:gsub(",", ".")))
    return read(number and math.tointeger(number) or number or text, key)
  end, optional)
end

---@param self SetText
---@param key string
---@param count integer? any if nil
---@param optional boolean?
---@return number[]?
function fields.array(self, key, count, optional)
  return fields.read(self, key, function(text, line)
    local numbers = fields.numbers(self, text, line)
    if #numbers ~= (count or #numbers) then
      report.fail("expected %d numbers, but found %d", count, #numbers)
    end
    return numbers
  end, optional)
end

---@param self SetText
---@param key string
---@param width integer
---@return number[][]? rows
function fields.rows(self, key, width)
  return fields.read(self, key, function(text, line)
    local numbers, rows = text == "none" and {} or fields.numbers(self, text, line), {}
    if #numbers % width ~= 0 then report.fail("expected groups of %d numbers", width) end
    for i = 1, #numbers // width do
      rows[i] = table.move(numbers, (i - 1) * width + 1, i * width, 1, {})
    end
    return rows
  end, true)
end

return fields
