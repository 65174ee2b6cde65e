-- Index tables, kept for when the same observable is evolved again. Lua's collector cannot see
-- their size, so the oldest are freed here.
local core = require "gff.core.table"

local tables = {}

local KEPT_BYTES = 48e6
local kept = {} -- oldest first

---Frees the oldest tables until the rest fit.
local function make_room()
  local bytes = 0
  for i = #kept, 1, -1 do
    bytes = bytes + kept[i].table:bytes()
    if bytes > KEPT_BYTES then table.remove(kept, i).table:free() end
  end
end

---@param recursion userdata
---@param plan Plan
---@return userdata table see src/bind/table.c; valid until the next call
function tables.get(recursion, plan)
  local key = table.concat(plan.soft_sizes, " ")
    .. string.pack(("n"):rep(#plan.edges + 2), plan.step, plan.peak, table.unpack(plan.edges))
  for i, entry in ipairs(kept) do
    if entry.recursion == recursion and entry.key == key then
      table.insert(kept, (table.remove(kept, i)))
      return entry.table
    end
  end
  make_room()
  local built = core.build(recursion, plan.edges, plan.soft_sizes, plan.step, plan.peak)
  kept[#kept + 1] = { recursion = recursion, key = key, table = built }
  return built
end

return tables
