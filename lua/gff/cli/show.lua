-- A value as the REPL prints it. Plain tables show their contents, and long ones are cut short.
local MOST_ITEMS, MOST_FIELDS, DEEPEST, WIDTH = 12, 40, 3, 78 -- by taste, to fit a screen

---@param value any
---@return boolean
local function is_plain_table(value)
  local metatable = debug.getmetatable(value)
  return type(value) == "table" and not (metatable and metatable.__tostring)
end

local show_within

---@param key any
---@return string
local function show_key(key)
  if type(key) == "string" and key:find "^[%a_][%w_]*$" then return key end
  return "[" .. show_within(key, DEEPEST) .. "]"
end

---@param value table
---@param depth integer
---@return string[] parts its items, then its other fields in order of their keys
local function parts_of(value, depth)
  local parts, fields, length = {}, {}, rawlen(value)
  for i = 1, math.min(length, MOST_ITEMS) do parts[i] = show_within(rawget(value, i), depth) end
  if length > MOST_ITEMS then parts[#parts + 1] = ("... (%d in all)"):format(length) end
  for key, field in next, value do
    if math.type(key) ~= "integer" or key < 1 or key > length then
      fields[#fields + 1] = { key = show_key(key), value = field }
    end
  end
  table.sort(fields, function(a, b) return a.key < b.key end)
  for i = 1, math.min(#fields, MOST_FIELDS) do
    parts[#parts + 1] = fields[i].key .. " = " .. show_within(fields[i].value, depth)
  end
  if #fields > MOST_FIELDS then parts[#parts + 1] = ("... (%d fields)"):format(#fields) end
  return parts
end

---@param value any
---@param depth integer how many tables enclose it
---@return string
function show_within(value, depth)
  if depth > 0 and type(value) == "string" then return (("%q"):format(value):gsub("\n", "n")) end
  if depth > 0 and type(value) == "function" then return "function" end
  if not is_plain_table(value) then
    return depth > 0 and tostring(value):match "[^\n]*" or tostring(value)
  end
  if depth >= DEEPEST then return "{...}" end
  local parts = parts_of(value, depth + 1)
  local line = "{" .. table.concat(parts, ", ") .. "}"
  if #line + 2 * depth <= WIDTH or type(rawget(value, 1)) == "number" then return line end
  local indent = "\n" .. ("  "):rep(depth)
  return "{" .. indent .. "  " .. table.concat(parts, "," .. indent .. "  ") .. indent .. "}"
end

---@param value any
---@return string
local function show(value)
  return show_within(value, 0)
end

return { show = show }
