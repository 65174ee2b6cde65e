-- What a Lua function's bytecode shows, and stand-in values cannot: the names it may look up, and
-- whether it does things that no metamethod hears of. The layout is that of Lua 5.4's ldump.c.
local bytecode = {}

---@class Traits of a function and those nested in it
---@field strings table<string, true> its string constants, which include every global's name
---@field equates boolean it has an == or ~= that could apply to a number
---@field indexes boolean it reads a table at a computed key
---@field tests boolean it asks whether a value is nil or false

-- Operation codes from lopcodes.h, and the tags of constants from lobject.h.
local GETTABLE, NOT, EQ, EQK, EQI, TEST, TESTSET = 12, 51, 57, 60, 61, 66, 67
local INTEGER, FLOAT, SHORT_STRING, LONG_STRING = 3, 19, 4, 20

-- The signature, version 5.4, format 0, check bytes, the sizes of an instruction, an integer and a
-- float, and a sample of the last two. One byte follows it: the count of upvalues.
local HEADER = "\27Lua\x54\0\x19\x93\r\n\x1a\n"
  .. string.pack("=BBBjn", 4, string.packsize "j", string.packsize "n", 0x5678, 370.5)

local Reader = {}
Reader.__index = Reader

---@param format string
---@return any
function Reader:unpack(format)
  local value
  value, self.at = string.unpack(format, self.dump, self.at)
  return value
end

---@return integer
function Reader:size()
  local size = 0
  repeat
    local byte = self:unpack "B"
    size = size << 7 | byte & 0x7f
  until byte >= 0x80
  return size
end

---@return string?
function Reader:string()
  local size = self:size()
  return size > 0 and self:unpack("c" .. size - 1) or nil
end

---@param bytes integer
function Reader:skip(bytes)
  self.at = self.at + bytes
end

---@param reader table
---@param traits Traits
---@return table<integer, true> numeric which constants are numbers, from 0
local function read_constants(reader, traits)
  local numeric = {}
  for index = 0, reader:size() - 1 do
    local tag = reader:unpack "B"
    if tag == INTEGER or tag == FLOAT then
      reader:unpack(tag == FLOAT and "n" or "j")
      numeric[index] = true
    elseif tag == SHORT_STRING or tag == LONG_STRING then
      traits.strings[reader:string()] = true
    end
  end
  return numeric
end

---@param instruction integer
---@param numeric table<integer, true>
---@param traits Traits
local function note_instruction(instruction, numeric, traits)
  local op, constant = instruction & 0x7f, instruction >> 16 & 0xff -- the fields of lopcodes.h
  if op == EQ or op == EQI or op == EQK and numeric[constant] then
    traits.equates = true
  elseif op == EQK or op == NOT or op == TEST or op == TESTSET then
    traits.tests = true
  elseif op == GETTABLE then
    traits.indexes = true
  end
end

---@param reader table
---@param traits Traits
local function read_function(reader, traits)
  for _ = 1, 3 do reader:size() end -- the stripped source, and the first and last line
  reader:skip(3) -- parameters, vararg flag, stack size
  local code = {}
  for i = 1, reader:size() do code[i] = reader:unpack "I4" end
  local numeric = read_constants(reader, traits)
  for _, instruction in ipairs(code) do note_instruction(instruction, numeric, traits) end
  reader:skip(3 * reader:size()) -- upvalues
  for _ = 1, reader:size() do read_function(reader, traits) end
  for _ = 1, 4 do reader:size() end -- the stripped debugging lists
end

---@param lua_function function
---@return Traits? traits nil where this Lua writes another layout
function bytecode.traits(lua_function)
  local dump = string.dump(lua_function, true)
  if dump:sub(1, #HEADER) ~= HEADER then return nil end
  local traits = { strings = {}, equates = false, indexes = false, tests = false }
  local reader = setmetatable({ dump = dump, at = #HEADER + 2 }, Reader)
  return pcall(read_function, reader, traits) and reader.at == #dump + 1 and traits or nil
end

return bytecode
