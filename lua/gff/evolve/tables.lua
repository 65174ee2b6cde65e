-- Index tables, kept for when the same observable is evolved again. Lua's collector cannot see
-- their size, so the oldest are freed here.
local core = require "gff.core.table"

local tables = {}

local KEPT_BYTES = 48e6
local kept = {} -- oldest first

---@param cells integer
---@return integer
local function soft_cells(cells)
  return math.max(1, math.min(cells, math.floor(tonumber(os.getenv "SOFT" or 1.7) * math.sqrt(cells) - 1)))
end

---Frees the oldest tables until the rest fit.
local function make_room()
  local bytes = 0
  for i = #kept, 1, -1 do
    bytes = bytes + kept[i].table:bytes()
    if bytes > KEPT_BYTES then table.remove(kept, i).table:free() end
  end
end

---@param recursion userdata
---@param edges number[]
---@param peak number the width of the narrowest peak
---@return userdata table see src/bind/table.c; valid until the next call
function tables.get(recursion, edges, peak)
  local cells, key = #edges - 1, string.pack(("n"):rep(#edges + 1), peak, table.unpack(edges))
  for i, entry in ipairs(kept) do
    if entry.recursion == recursion and entry.key == key then
      table.insert(kept, (table.remove(kept, i)))
      return entry.table
    end
  end
  make_room()
  local built = core.build(recursion, edges, soft_cells(cells), math.min(0.3, tonumber(os.getenv "STEP" or 3.5) / cells), peak)
  kept[#kept + 1] = { recursion = recursion, key = key, table = built }
  return built
end

return tables
