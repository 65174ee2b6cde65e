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

return arrays
