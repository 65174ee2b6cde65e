-- Small operations on tables.
local arrays = {}

---@param count integer
---@param value any
---@return any[]
function arrays.filled(count, value)
  local result = {}
  for i = 1, count do result[i] = value end
  return result
end

---@param items any[]
---@param change fun(item: any, index: integer): any
---@return any[]
function arrays.map(items, change)
  local result = {}
  for i = 1, #items do result[i] = change(items[i], i) end
  return result
end

---@param by_name table<string, any>
---@param names string[]
---@param change fun(item: any, name: string): any called once for each item, with its first name
---@return table<string, any> changed shared between names wherever the items were
function arrays.map_shared(by_name, names, change)
  local done, changed = {}, {}
  for _, name in ipairs(names) do
    local item = by_name[name]
    done[item] = done[item] or change(item, name)
    changed[name] = done[item]
  end
  return changed
end

---@param items any[]
---@param first integer?
---@param last integer?
---@return any[]
function arrays.slice(items, first, last)
  return table.move(items, first or 1, last or #items, 1, {})
end

---@param numbers number[]
---@return number
function arrays.sum(numbers)
  local sum = 0.0
  for i = 1, #numbers do sum = sum + numbers[i] end
  return sum
end

---@param numbers number[]
---@return number norm their sum in quadrature, with no square leaving the range of numbers
function arrays.norm(numbers)
  local unit, sum = 0.0, 0.0
  for i = 1, #numbers do unit = math.max(unit, math.abs(numbers[i])) end
  for i = 1, #numbers do sum = sum + (numbers[i] / (unit > 0 and unit or 1)) ^ 2 end
  return unit * math.sqrt(sum)
end

---@param numbers number[]
---@param factor number
---@return number[]
function arrays.scaled(numbers, factor)
  return arrays.map(numbers, function(number) return number * factor end)
end

---@param a number[]
---@param b number[] as long as `a`
---@return number distance the sum of the sizes of their differences
function arrays.distance(a, b)
  local sum = 0.0
  for i = 1, #a do sum = sum + math.abs(a[i] - b[i]) end
  return sum
end

---@param a any[]
---@param b any[]
---@return boolean
function arrays.equal(a, b)
  for i = 1, #a do
    if a[i] ~= b[i] then return false end
  end
  return #a == #b
end

---@param low number
---@param high number
---@param steps integer
---@return number[] points steps + 1 of them, evenly spaced, with exact ends
function arrays.spaced(low, high, steps)
  local points = { low + 0.0 }
  for i = 1, steps - 1 do points[i + 1] = (low * (steps - i) + high * i) / steps end
  points[steps + 1] = high + 0.0
  return points
end

---@param sorted number[]
---@param value number
---@return integer index of the first item that is not below `value`; past the end if none
function arrays.first_at_least(sorted, value)
  local low, high = 1, #sorted + 1
  while low < high do
    local middle = (low + high) // 2
    if sorted[middle] < value then low = middle + 1 else high = middle end
  end
  return low
end

---@param record table<string, any>
---@return string[] sorted
function arrays.keys(record)
  local keys = {}
  for key in pairs(record) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

---A new table with the fields of all the given ones; later ones win.
---@param ... table
---@return table
function arrays.merged(...)
  local result = {}
  for _, record in ipairs { ... } do
    for key, value in pairs(record) do result[key] = value end
  end
  return result
end

---@param numbers number[]
---@return number
function arrays.least(numbers)
  local least = math.huge
  for i = 1, #numbers do least = numbers[i] < least and numbers[i] or least end
  return least
end

---@param numbers number[]
---@return number
function arrays.greatest(numbers)
  local greatest = -math.huge
  for i = 1, #numbers do greatest = numbers[i] > greatest and numbers[i] or greatest end
  return greatest
end

return arrays
