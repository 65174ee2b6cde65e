-- Running a Lua file. One that only defines an observable is checked instead.
local class = require "gff.class"

---Lua's own loader knows UTF-8 alone.
---@param path string?
---@return function chunk
local function load_script(path)
  local chunk, message = loadfile(path)
  local file <close> = not chunk and path and io.open(path, "rb") or nil
  if file and (file:read(4) or ""):find "%z" then
    chunk, message = load(require("gff.files").read(path), "@" .. path, "t")
  end
  return chunk or error(message, 0)
end

local WORKING_MODULES = { "gff.set", "gff.jets", "gff.check", "gff.moments" }

---@param chunk function that has run
---@param returned any
---@return boolean
local function only_defines(chunk, returned)
  if rawget(_G, "xhat") == nil and class.name_of(returned) ~= "observable" then return false end
  for _, name in ipairs(WORKING_MODULES) do
    if package.loaded[name] then return false end
  end
  local mentions = require("gff.compile.bytecode").traits(chunk).strings
  return not (mentions.print or mentions.write or mentions.execute)
end

---@param path string? nil for standard input
---@param arguments string[]
---@return integer status
local function run(path, arguments)
  local chunk = load_script(path)
  local returned = chunk(table.unpack(arguments))
  local can_reread = path and not path:find "^/dev/"
  if not can_reread or arguments[1] or not only_defines(chunk, returned) then return 0 end
  return require("gff.commands.check").introduce(path)
end

return { run = run }
