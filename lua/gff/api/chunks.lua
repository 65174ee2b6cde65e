-- Jets from the embedding program, which gives them as chunks of flat arrays (src/bind/flat.c).
-- Each function here makes what gff.jets takes in place of a path: a function that opens a reader.
local report = require "gff.base.report"
local system = require "gff.core.system"

local chunks = {}

local PARTICLE_BYTES = 40 -- five doubles

---Reads one chunk after another, with the methods of src/bind/reader.c.
local Reader = {}
Reader.__index = Reader

function Reader:close_chunk()
  local _ <close>, reader = self.lent and self.chunk, self.reader
  self.chunk, self.reader = nil, nil
  if reader then reader:close() end
end

---@return boolean more
function Reader:open_chunk()
  self:close_chunk()
  local chunk = self.next_chunk()
  if chunk == nil then return false end
  if not tostring(chunk):find "^gff%.flat" then
    report.fail("%s: expected arrays of jets, not %s", self.name, report.show(chunk))
  end
  self.chunk = chunk
  self.reader = chunk:open(self.settings, self.name, self.entries)
  self.entries = self.entries + chunk:size()
  return true
end

---@return table
function Reader:contents()
  local contents = self.reader:contents()
  contents.name, contents.once = self.name, false
  return contents
end

---@param batch userdata
---@param selection table?
---@return boolean more
function Reader:fill(batch, selection)
  while self.reader do
    system.progress(self.stage)
    if self.reader:fill(batch, selection) then return true end
    for _, warning in ipairs(self.reader:warnings()) do table.insert(self.found, warning) end
    self:open_chunk()
  end
  return false
end

---@return table[]
function Reader:warnings()
  return self.found
end

---The program's function is released at once (src/api/to_lua.c), since it may hold an open file.
function Reader:close()
  local _ <close> = self.lent and select(2, debug.getupvalue(self.next_chunk, 1))
  self:close_chunk()
end
Reader.__close = Reader.close

---@param fields {name: string, next_chunk: function, settings: table, lent: boolean?}
---@return table reader
local function open(fields)
  local reader = setmetatable(fields, Reader)
  reader.entries, reader.found, reader.stage = 0, {}, "reading " .. reader.name
  if not reader:open_chunk() then report.fail("%s is empty", reader.name) end
  return reader
end

---@param chunk userdata
---@return fun(settings: table): table
function chunks.single(chunk)
  return function(settings)
    local list = { chunk }
    return open { name = "the arrays", settings = settings,
      next_chunk = function() return table.remove(list) end }
  end
end

---@param name string
---@param start function gives a function, which gives each chunk and then nil
---@return fun(settings: table): table
function chunks.stream(name, start)
  return function(settings)
    local next_chunk = start()
    if type(next_chunk) ~= "function" or debug.getinfo(next_chunk, "S").what ~= "C" then
      report.fail("%s: start must give a GFF_FUNCTION, not %s", name, report.show(next_chunk))
    end
    local reader = open { name = name, settings = settings, next_chunk = next_chunk, lent = true }
    -- The collector does not see the program's memory, and would let dropped streams keep it.
    collectgarbage("step", select(2, reader.chunk:size()) * PARTICLE_BYTES // 1024)
    return reader
  end
end

return chunks
