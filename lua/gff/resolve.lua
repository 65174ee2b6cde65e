-- An observable from a text: the path of an observable file, a built-in's name, or a formula.
local arrays = require "gff.arrays"
local observable = require "gff.observable"
local report = require "gff.report"

local resolve = {}

local GLOBALS = { "xhat", "weight", "tree", "name", "params" }

---@param globals table what an observable file, or the REPL, has set
---@return table options for gff.observable
function resolve.definition_in(globals)
  local definition = {}
  for _, key in ipairs(GLOBALS) do definition[key] = rawget(globals, key) end
  if type(definition.xhat) ~= "string" then definition.params = nil end -- the function's own
  return definition
end

---A weight or tree that is misspelt or local would quietly be the default one.
---@param path string
---@param text string
---@param globals table
local function warn_of_near_misses(path, text, globals)
  for _, key in ipairs { "weight", "tree" } do
    if globals[key] == nil then
      if ("\n" .. text):find("\nlocal[ \t]+[function]*[ \t]*" .. key .. "[ \t]*[=(]") then
        report.warn("%s: '%s' is local, so it is not the observable's; drop 'local'", path, key)
      end
      for name in pairs(globals) do
        if type(name) == "string" and #name >= #key and report.nearest(name, { key }) then
          report.warn("%s sets '%s', which gff does not read; did you mean '%s'?", path, name, key)
        end
      end
    end
  end
end

---@param path string
---@return function chunk
---@return table globals those that the chunk will set
---@return string text
local function load_file(path)
  local text = require("gff.files").read(path):gsub("^#[^\n]*", "")
  local globals = setmetatable({}, {
    __index = function(_, key)
      if key == "gff" then return require "gff" end
      for _, own in ipairs(GLOBALS) do
        if key == own then return nil end
      end
      return _G[key]
    end,
  })
  local chunk, message = load(text, path == "-" and "=stdin" or "@" .. path, "t", globals)
  return chunk or error(message, 0), globals, text
end

---@param path string
---@param overrides table
---@return table observable
local function from_file(path, overrides)
  local chunk, globals, text = load_file(path)
  local returned = chunk()
  if observable.class.is(returned) then
    if next(overrides) == nil then return returned end
    report.fail("%s returns a finished observable; set its %s there", path, (next(overrides)))
  end
  local definition = type(returned) == "table" and returned or resolve.definition_in(globals)
  if type(returned) == "function" then definition.xhat = returned end
  if definition.xhat == nil then
    report.fail("%s must set the global xhat (with no 'local'), or return an observable", path)
  end
  if definition ~= returned then warn_of_near_misses(path, text, globals) end
  local stem = path ~= "-" and path:match "([^/]*)$":gsub("%.lua$", "") or nil
  return observable.observable(arrays.merged({ name = stem }, definition, overrides))
end

---@param text string
---@return boolean
local function is_path(text)
  if text == "-" or text:find "%.lua$" or text:find "^%.?%.?/" then return true end
  local file <close> = not text:find "%z" and io.open(text, "rb") or nil
  return file ~= nil
end

---@param text string
---@param overrides table? `weight`, `tree`, `name` or `params`, to replace those of the text
---@return table observable
function resolve.resolve(text, overrides)
  overrides = overrides or {}
  local named = require "gff.language.named"
  if not named.is_builtin(text) then
    if is_path(text) then return from_file(text, overrides) end
    if not named.resembles_builtin(text) then
      return observable.observable(arrays.merged({ xhat = text }, overrides))
    end
  end
  return named.parse(text, arrays.merged(overrides.params or {},
    { weight = overrides.weight, tree = overrides.tree, name = overrides.name }))
end

return resolve
