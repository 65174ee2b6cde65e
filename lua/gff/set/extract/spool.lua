-- Keeps measured blocks until the edges are known: in memory while they are few, and then in a
-- temporary file. So the jets are read once, and memory does not grow with their number.
local report = require "gff.base.report"
local temporary_file = require("gff.core.files").temporary

local Spool = {}
Spool.__index = Spool

local MEMORY_LIMIT = 8 << 20 -- by taste: 350,000 jets of one observable never touch the disk
local NUMBER_SIZE = string.packsize "d"

---@param done any
---@param why string?
---@return any done
local function check(done, why)
  return done or report.fail("cannot keep the measured values in a temporary file (%s); "
    .. "set TMPDIR, or give a range or edges, with which none is needed", why or "it was cut short")
end

---@param memory_limit integer? in bytes
---@return table spool to be closed
function Spool.new(memory_limit)
  return setmetatable({ held = {}, room = memory_limit or MEMORY_LIMIT, jets = 0 }, Spool)
end

function Spool:__close()
  if self.file then self.file:close() end
end

---@param block Block
function Spool:add(block)
  self.jets = self.jets + block.jets
  self.room = self.room - block.jets * (2 + #block.values) * NUMBER_SIZE
  if self.room >= 0 then
    self.held[#self.held + 1] = block
    return
  end
  self.file = self.file or check(temporary_file())
  check(self.file:seek "end")
  check(self.file:write(string.pack("jj", block.jets, #block.values), block.partons, block.weights,
    table.concat(block.values)))
end

---@param file file*
---@return Block?
local function read_block(file)
  local head, why = file:read(string.packsize "jj")
  if not head then return check(not why, why) and nil end
  local jets, columns = string.unpack("jj", head)
  local function read() return check(file:read(jets * NUMBER_SIZE)) end
  local block = { jets = jets, partons = read(), weights = read(), values = {} }
  for i = 1, columns do block.values[i] = read() end
  return block
end

---Passes the blocks on, in the order they came.
---@param visit fun(block: Block)
function Spool:replay(visit)
  for _, block in ipairs(self.held) do visit(block) end
  if not self.file then return end
  check(self.file:flush())
  check(self.file:seek "set")
  for block in read_block, self.file do visit(block) end
end

return Spool
