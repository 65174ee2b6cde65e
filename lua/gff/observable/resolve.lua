-- An observable from a text: the path of an observable file, a built-in's name, or a formula.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local file_globals = require "gff.observable.file_globals"
local files = require "gff.base.files"
local named = require "gff.observable.language.named"
local observable = require "gff.observable.observable"
local parameters = require "gff.observable.parameters"
local report = require "gff.base.report"
local slips = require "gff.base.slips"
local subjet = require "gff.observable.subjet"
local weights = require "gff.observable.weights"

local resolve = {}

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
        local own_letters = ("^%s[%s]+s?$"):format(key:sub(1, 1), key)
        if tostring(name):lower():find(own_letters) and report.nearest(name, { key }) then
          report.warn("%s sets '%s', which gff does not read; did you mean '%s'?", path, name, key)
        end
      end
    end
  end
end

---A misspelt parameter would leave the right one at the value that a file gives it.
---@param params table<string, number>
---@param definition {xhat: any, weight: any}
function resolve.require_used(params, definition)
  local xhat = definition.xhat
  for _, name in ipairs(parameters.are_taken(definition) and {} or arrays.keys(params)) do
    if not (parameters.is_named_in(xhat, name) or parameters.is_named_in(definition.weight, name))
    then
      if type(xhat) == "string" then
        report.fail("the formula %s has no parameter '%s'", report.show(xhat), name)
      end
      report.fail("only a formula takes parameters such as '%s', or a function of (z, x1, x2, "
        .. "params), and this xhat is %s", name, report.show(xhat))
    end
  end
end

---A built-in takes its own parameters as options, so those of the weight go into its text.
---@param overrides table
---@return table options
local function builtin_options(overrides)
  local chosen = arrays.merged(overrides.params or {},
    { weight = overrides.weight, tree = overrides.tree, name = overrides.name })
  if not (overrides.params and type(chosen.weight) == "string") then return chosen end
  local weight = weights.read(chosen.weight, "weight", overrides.params)
  for name in pairs(weight.params or {}) do chosen[name], chosen.weight = nil, weight.text end
  return chosen
end

---@param text string that of an observable file
---@param path string
---@param overrides table
---@return table observable
function resolve.from_source(text, path, overrides)
  local globals, source = file_globals.new(), path == "-" and "=stdin" or "@" .. path
  local chunk, message = load(" " .. text:gsub("^#[^\n]*", ""), source, "t", globals)
  if not chunk and not path:lower():find "%.lua$" and not ("\n" .. text):find "\n[^#\n]*xhat" then
    report.fail("expected an observable first, but %s is not an observable file", path)
  elseif not chunk then
    report.fail("%s", slips.explain(message, text))
  end
  local returned = chunk()
  if observable.class.is(returned) then
    if next(overrides) == nil then return returned end
    report.fail("%s returns a finished observable; set its %s there", path, (next(overrides)))
  end
  local definition = type(returned) == "table" and returned or file_globals.definition_in(globals)
  if type(returned) == "function" then definition.xhat = returned end
  if definition.xhat == nil then
    report.fail("%s must set the global xhat (with no 'local'), or return an observable", path)
  end
  if definition ~= returned then warn_of_near_misses(path, text, globals) end
  local stem = path ~= "-" and path:match "([^/]*)$":gsub("%.[Ll][Uu][Aa]$", "") or nil
  local chosen = arrays.merged({ name = stem }, definition, overrides)
  if overrides.params then
    resolve.require_used(overrides.params, chosen)
    chosen.params = arrays.merged(definition.params or {}, overrides.params)
  end
  return observable.new(chosen)
end

---@param text string
---@return boolean file whether it names a file that exists, or can only be meant to
function resolve.is_file(text)
  if named.is_builtin(text) or text:find "%z" then return false end
  local has_extension = text:find "%w%.%a%a%w*$" and not text:find "math%.%a+$"
  if has_extension or text == "-" or text:find "^%.?%.?/" then return true end
  local file <close> = io.open(text, "rb")
  return file ~= nil
end

---@param text string
---@param overrides table? `weight`, `tree`, `name` or `params`, to replace those of the text
---@return table observable
function resolve.resolve(text, overrides)
  overrides = overrides or {}
  if resolve.is_file(text) then
    return resolve.from_source(files.read(text), text, overrides)
  end
  if not (named.is_builtin(text) or named.resembles_builtin(text)) then
    local chosen = arrays.merged({ xhat = text }, overrides)
    resolve.require_used(overrides.params or {}, chosen)
    return observable.new(chosen)
  end
  return named.parse(text, builtin_options(overrides), resolve.resolve)
end

---@param given table|string|function a table of options; or a file, built-in, formula or function
---@return table observable
function resolve.observable(given)
  return type(given) == "string" and resolve.resolve(given) or observable.new(given)
end

---gff.subjet, whose parts may be texts too.
---@param given any
---@return table observable
function resolve.subjet(given)
  local chosen = type(given) == "table" and not class.name_of(given) and arrays.merged(given)
  for _, part in ipairs(chosen and { "inner", "outer" } or {}) do
    if type(chosen[part]) == "string" then chosen[part] = resolve.resolve(chosen[part]) end
  end
  return subjet.subjet(chosen or given)
end

return resolve
