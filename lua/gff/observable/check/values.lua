-- A few values that stand for all that an observable can take: its weights, and what xhat makes
-- of them over a few generations.
local arrays = require "gff.base.arrays"
local is_finite = require("gff.base.options").is_finite
local particles = require "gff.observable.language.particles"
local weights = require "gff.observable.weights"

local values = {}

-- Chosen small, since every pair of values is tested at every share.
local MOST_WEIGHTS, MOST_MADE = 5, 5
local GENERATIONS, FURTHER_GENERATIONS = 3, 4 -- up to jets of 8 and of 128 particles
local SHARES = { 0.5, 0.9, 0.3 } -- an even splitting, and an uneven one each way
-- Growth is followed by this chosen factor; far beyond, a test would see nothing but overflow.
local MOST_GROWTH = 1e3

---@param numbers number[]
---@param most integer
---@return number[] kept finite and distinct, spread by rank from largest to smallest, and zero
local function thinned(numbers, most)
  local seen, distinct = {}, {}
  for _, number in ipairs(numbers) do
    if is_finite(number) and not seen[number] then
      seen[number], distinct[#distinct + 1] = true, number + 0.0
    end
  end
  table.sort(distinct)
  local kept, count = {}, math.min(most, #distinct)
  for i = 1, count do
    kept[i] = distinct[#distinct - (i - 1) * (#distinct - 1) // math.max(1, count - 1)]
    if kept[i] == 0 then seen[0] = nil end
  end
  if seen[0] then kept[#kept + 1] = 0.0 end
  return kept
end

---@param weight Weight
---@return integer[] ids of the hadrons, leptons and photon that have names, and any in the rule
local function species(weight)
  local ids = {}
  for _, id in pairs(particles.ids) do
    if particles.is_common_id(id) then ids[#ids + 1] = id end
  end
  for digits in (weight.text or ""):gmatch "%-?%d%d+" do
    ids[#ids + 1] = math.tointeger(tonumber(digits))
  end
  table.sort(ids)
  return ids
end

---A weight function need not know every species.
---@param weight Weight
---@return number[] weights
---@return string? failure the last error that a species gave
function values.of_weight(weight)
  if weight.constant then return { weight.constant + 0.0 } end
  local found, failure = {}, nil
  for _, id in ipairs(species(weight)) do
    local known, value = pcall(weights.values, weight, id)
    if known then table.move(value, 1, #value, #found + 1, found) else failure = value end
  end
  return thinned(found, MOST_WEIGHTS), failure
end

---@param shares number[]
---@param numbers number[]
---@return Points points every share with every ordered pair of the numbers
function values.points(shares, numbers)
  local z, x1, x2, count = {}, {}, {}, 0
  for _, share in ipairs(shares) do
    for _, first in ipairs(numbers) do
      for _, second in ipairs(numbers) do
        count = count + 1
        z[count], x1[count], x2[count] = share, first, second
      end
    end
  end
  return { z = z, x1 = x1, x2 = x2 }
end

---@param numbers number[]
---@return number
function values.largest_size(numbers)
  local largest = 0
  for _, number in ipairs(numbers) do largest = math.max(largest, math.abs(number)) end
  return largest
end

---@param first number[]
---@param second number[]
---@return number[] union in the order given
local function joined(first, second)
  local seen, union = {}, arrays.slice(first)
  for _, number in ipairs(first) do seen[number] = true end
  for _, number in ipairs(second) do
    if not seen[number] then union[#union + 1] = number end
  end
  return union
end

---@param recursion userdata
---@param numbers number[]
---@return number[] made by joining any two of them
local function children(recursion, numbers)
  local points = values.points(SHARES, numbers)
  return recursion:probe(points.z, points.x1, points.x2)
end

---@param recursion userdata
---@param leaves number[]
---@return number[] reached with the leaves first, since they make the plainest examples
function values.reached(recursion, leaves)
  local reached = leaves
  for _ = 1, GENERATIONS do
    reached = joined(leaves, thinned(children(recursion, reached), MOST_MADE))
  end
  return reached
end

---@param recursion userdata
---@param reached number[]
---@return number[] further the values of larger jets
function values.further(recursion, reached)
  local bound = MOST_GROWTH * values.largest_size(reached)
  for _ = 1, FURTHER_GENERATIONS do
    local modest = arrays.slice(reached)
    for _, value in ipairs(children(recursion, reached)) do
      if math.abs(value) <= bound then modest[#modest + 1] = value end
    end
    reached = thinned(modest, MOST_MADE)
  end
  return reached
end

---@param numbers number[]
---@return number[] some spread from the largest to the smallest
function values.of_list(numbers)
  return thinned(numbers, MOST_MADE)
end

return values
