-- Which values repeated splitting can reach. The solver's grid stays within them, since xhat need
-- not be defined elsewhere.
local reach = {}

local SHARES = { 0.5, 0.3, 0.1, 1e-2, 1e-4 }
local PLACES = { 1e-9, 0.5, 1 - 1e-9 } -- just inside the range, in case xhat fails at its ends
local MOST_SPLITTINGS = 64

---@param recursion userdata
---@param low number
---@param high number
---@return number low
---@return number high after one splitting, as far as a sample shows
function reach.once(recursion, low, high)
  local zs, softs, hards, count = {}, {}, {}, 0
  for _, share in ipairs(SHARES) do
    for _, soft in ipairs(PLACES) do
      for _, hard in ipairs(PLACES) do
        count = count + 1
        zs[count] = share
        softs[count], hards[count] = low + (high - low) * soft, low + (high - low) * hard
      end
    end
  end
  local values = recursion:evaluate(zs, softs, hards)
  local least, most = math.min(table.unpack(values)), math.max(table.unpack(values))
  local rounding = 1e-9 * (high - low) + 1e-14 * math.max(-low, high)
  return least < low - rounding and least or low, most > high + rounding and most or high
end

---@param recursion userdata
---@param low number
---@param high number
---@param floor number
---@param ceiling number
---@return number low
---@return number high after any number of splittings, cut off at `floor` and `ceiling`
function reach.within(recursion, low, high, floor, ceiling)
  low, high = math.max(low, floor), math.min(high, ceiling)
  for _ = 1, MOST_SPLITTINGS do
    local least, most = reach.once(recursion, low, high)
    least, most = math.max(least, floor), math.min(most, ceiling)
    if least == low and most == high then break end
    low, high = least, most
  end
  return low, high
end

return reach
