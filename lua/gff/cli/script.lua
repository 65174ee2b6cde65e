-- Running a Lua file. It may turn out to define an observable, and do nothing else.
local bytecode = require "gff.observable.compile.bytecode"
local class = require "gff.base.class"
local files = require "gff.base.files"
local report = require "gff.base.report"
local slips = require "gff.base.slips"

---Lua's own loader knows UTF-8 alone.
---@param path string?
---@return function chunk
local function load_script(path)
  local chunk, message = loadfile(path)
  local file <close> = not chunk and path and io.open(path, "rb") or nil
  local text = file and file:read "a" or ""
  if text:sub(1, 4):find "%z" then
    text = files.read(path)
    chunk, message = load(text, "@" .. path, "t")
  end
  return chunk or error(slips.explain(message, text), 0)
end

-- Defining an observable loads none of these, and any work with one does.
local WORKING_MODULES = { "gff.set.set", "gff.jets.jets", "gff.observable.check" }

---@param returned any
---@return boolean
local function is_definition(returned)
  if type(returned) == "function" then return debug.getinfo(returned, "u").nparams == 3 end
  return class.name_of(returned) == "observable"
    or type(returned) == "table" and rawget(returned, "xhat") ~= nil
end

---@param chunk function that has run
---@param returned any
---@return boolean
local function only_defines(chunk, returned)
  if rawget(_G, "xhat") == nil and not is_definition(returned) then return false end
  for _, name in ipairs(WORKING_MODULES) do
    if package.loaded[name] then return false end
  end
  local mentions = bytecode.traits(chunk).strings
  return not (mentions.print or mentions.write or mentions.execute)
end

---@param chunk function that has run
---@param path string
---@return boolean hides whether it has a local xhat, and can have made no use of it
local function hides_definition(chunk, path)
  local mentions = bytecode.traits(chunk).strings
  if mentions.gff or mentions.require or mentions.print or mentions.io then return false end
  local file <close> = io.open(path, "rb")
  return (file and file:read "a" or ""):find "local%s+[function]*%s*xhat%f[^%w_]" ~= nil
end

---@param path string? nil for standard input
---@param arguments string[]
---@return boolean only_defines whether it defined an observable, and did nothing with it
local function run(path, arguments)
  local chunk = load_script(path)
  local returned = chunk(table.unpack(arguments))
  local can_reread = path and not path:find "^/dev/"
  if not can_reread or arguments[1] then return false end
  if only_defines(chunk, returned) then return true end
  if hides_definition(chunk, path) then
    report.note("%s did nothing; an observable file sets the global xhat, with no "
      .. "'local'", path)
  end
  return false
end

return { run = run }
