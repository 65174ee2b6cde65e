-- Fails unless each top-level function of a Lua file has a ---@param for every parameter, and a
-- ---@return if it returns anything.
-- usage: lua5.4 scripts/check-annotations.lua FILE
local path = arg[1]

-- The first lines of the functions that return a value, from the compiler's own listing.
local function returning_lines()
  local listing <close> = assert(io.popen("luac5.4 -l -p '" .. path:gsub("'", [['\'']]) .. "'"))
  local returning, first_line = {}, 0
  for line in listing:lines() do
    first_line = tonumber(line:match "^function <.*:(%d+),%d+>") or first_line
    local count = line:match "\tRETURN +\t%d+ (%d+)"
    if line:find "\tRETURN1" or count and count ~= "1" then returning[first_line] = true end
  end
  return returning
end

local function comment_above(lines, number)
  local first = number
  while first > 1 and lines[first - 1]:find "^%s*%-%-" do first = first - 1 end
  return table.concat(lines, "\n", first, number - 1) .. "\n"
end

local function missing_annotations(lines, number, returns)
  local comment, missing = comment_above(lines, number), {}
  for name in table.concat(lines, " ", number):match "%((.-)%)":gmatch "[^%s,]+" do
    if not comment:find("%-%-%-@param " .. name:gsub("%.", "%%.") .. "%??%s") then
      missing[#missing + 1] = "---@param " .. name
    end
  end
  if returns and not comment:find("---@return", 1, true) then
    missing[#missing + 1] = "---@return"
  end
  return missing
end

local lines = {}
for line in io.lines(path) do lines[#lines + 1] = line end
local returning, ok = returning_lines(), true
for number, line in ipairs(lines) do
  local name = line:gsub("^local ", ""):match "^function ([%w_.:]+)"
  local missing = name and missing_annotations(lines, number, returning[number]) or {}
  if #missing > 0 then
    ok = false
    print(("%s:%d: %s lacks %s"):format(path, number, name, table.concat(missing, ", ")))
  end
end
os.exit(ok)
