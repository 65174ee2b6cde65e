-- IR safety, the paper's eq. (3.2): as one branch goes soft, xhat tends to the other's value. The
-- evolution integrates the gap between them over L = ln(1/z), so the gap must fall faster than 1/L.
local arrays = require "gff.base.arrays"
local is_finite = require("gff.base.options").is_finite
local problems = require "gff.observable.check.problems"
local values = require "gff.observable.check.values"

local soft_limit = {}

-- Ever softer shares. Doubles cannot come as close to 1 as to 0, and 1 - z is 1 from the fourth.
local SOFT_FIRST = { name = "z -> 0", hard = "x2", 1e-8, 1e-12, 1e-16, 1e-20, 1e-100,
  1e-200, 1e-300 }
local SOFT_SECOND = { name = "z -> 1", hard = "x1", 1 - 1e-5, 1 - 1e-10, 1 - 1e-15 }

-- Chosen: a gap is closed below these shares of the two values, and of all values; it is closing
-- if each step leaves less than CLOSING of it, and stands still if it changes by less than STILL.
local CLOSED, CLOSED_OF_ALL, CLOSING, STILL = 1e-7, 1e-12, 0.8, 1e-6
-- ln(gap) falls evenly in L for a power of z. For a power of L its slope drops to 0.71 or less of
-- itself from one of the steps above to the next.
local EVEN_SLOPE = 0.85
-- 1/(L ln L) still diverges, and looks like L^-1.3 at the shallowest of these steps.
local LEAST_POWER = 1.35
-- The share of x that the integral may lose beyond the softest z: the default accuracy.
local NEGLIGIBLE = 1e-4
-- How far, as a chosen share of all values, the neighbours of a failing point lie.
local NUDGE = 1e-3

---@alias Approach "safe"|"slow"|"diverges"|"unsafe"
---@alias Gap {size: number, depth: number} |xhat - x| at an L

---Judges by three successive gaps.
---@param gaps Gap[]
---@param last integer
---@param size number of all values
---@return Approach
local function approach_by(gaps, last, size)
  local a, b, c = gaps[last - 2], gaps[last - 1], gaps[last]
  if not (a and c.size < CLOSING * b.size and b.size < CLOSING * a.size) then return "unsafe" end
  local earlier, later = math.log(a.size / b.size), math.log(b.size / c.size)
  if later / (c.depth - b.depth) > EVEN_SLOPE * earlier / (b.depth - a.depth) then return "safe" end
  local power = later / math.log(c.depth / b.depth)
  if power < LEAST_POWER then return "diverges" end
  return c.size * c.depth / (power - 1) > NEGLIGIBLE * size and "slow" or "safe"
end

---xhat may get there; or, as z^0.01 does, still be closing in at the softest shares; or do so until
---1 - z rounds to 1, and then stand still.
---@param recursion userdata
---@param limit table
---@param pair {x1: number, x2: number}
---@param size number of all values
---@return Approach
local function approach(recursion, limit, pair, size)
  local closed = CLOSED_OF_ALL * size + CLOSED * math.max(math.abs(pair.x1), math.abs(pair.x2))
  local gaps, infinite = {}, false
  for i, value in ipairs(recursion:probe(limit, arrays.filled(#limit, pair.x1),
    arrays.filled(#limit, pair.x2))) do
    local gap = math.abs(value - pair[limit.hard])
    local depth = -math.log(math.min(limit[i], 1 - limit[i]))
    if gap <= closed then return "safe" end
    if gap < math.huge then gaps[#gaps + 1] = { size = gap, depth = depth } end
    infinite = infinite or gap == math.huge
  end
  local last = #gaps
  if last == 0 then -- a pole at the limit counts; failing everywhere is for `finite` to report
    local has_pole = infinite and is_finite(problems.value_at(recursion, 0.3, pair.x1, pair.x2))
    return has_pole and "unsafe" or "safe"
  end
  local stands_still = last > 4 and math.abs(gaps[last].size / gaps[4].size - 1) < STILL
  return approach_by(gaps, stands_still and 3 or last, size)
end

local MESSAGES = {
  unsafe = "not IR safe: as %s, xhat must tend to %s, but at %s it is %s",
  diverges = "not IR safe: as %s, xhat tends to %s too slowly for the evolution to converge, "
    .. "which needs more than 1/ln z: at %s it is still %s",
  ambiguous = "ambiguous limit: as %s, xhat tends to %s for values near these, but is not IR safe "
    .. "at them: at %s it is %s",
  slow = "as %s, xhat tends to %s only as a power of 1/ln z, so an evolution misses splittings too "
    .. "soft for a computer's numbers, beyond its stated error: at %s it is still %s",
}

---A failure at a point whose neighbours pass means that the order of two limits matters.
---@param recursion userdata
---@param limit table
---@param pair {x1: number, x2: number}
---@param size number
---@return Approach|"ambiguous"
local function verdict(recursion, limit, pair, size)
  local own = approach(recursion, limit, pair, size)
  if own ~= "unsafe" then return own end
  for _, sign in ipairs { 1, -1 } do
    local nudge = sign * NUDGE * (size > 0 and size or 1)
    local near = { x1 = pair.x1 + nudge, x2 = pair.x2 + nudge }
    if approach(recursion, limit, near, size) == "unsafe" then return own end
  end
  return "ambiguous"
end

---@param recursion userdata
---@param numbers number[] values of x
---@param symmetric boolean if so, one end of z speaks for both
---@return table<string, Problem> first the first problem of each kind in MESSAGES
function soft_limit.problems(recursion, numbers, symmetric)
  local size, found, both = values.largest_size(numbers), {}, values.points({ 0 }, numbers)
  for _, limit in ipairs { SOFT_FIRST, not symmetric and SOFT_SECOND or nil } do
    for i, x1 in ipairs(both.x1) do
      local point = { limit[2], x1, both.x2[i] }
      local kind = verdict(recursion, limit, { x1 = x1, x2 = point[3] }, size)
      if kind ~= "safe" and not found[kind] then
        found[kind] = problems.new(kind == "ambiguous" and "limits" or "ir_safety", point,
          MESSAGES[kind], limit.name, limit.hard, problems.at(point),
          problems.value_at(recursion, table.unpack(point)))
      end
    end
  end
  return found
end

return soft_limit
