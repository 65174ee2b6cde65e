-- An observable from a text: the path of an observable file, a built-in's name, or a formula.
local arrays = require "gff.arrays"
local observable = require "gff.observable"
local report = require "gff.report"
local slips = require "gff.language.slips"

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
        local own_letters = ("^%s[%s]+s?$"):format(key:sub(1, 1), key)
        if tostring(name):lower():find(own_letters) and report.nearest(name, { key }) then
          report.warn("%s sets '%s', which gff does not read; did you mean '%s'?", path, name, key)
        end
      end
    end
  end
end

---Standard output is for the data of the command that reads the file.
---@param ... any
local function print_aside(...)
  local words = table.pack(...)
  for i = 1, words.n do words[i] = tostring(words[i]) end
  io.stderr:write(table.concat(words, "\t"), "\n")
end

---@return table globals for one file, which sees all others but no earlier definition
local function new_globals()
  return setmetatable({ print = print_aside }, {
    __index = function(_, key)
      if key == "gff" then return require "gff" end
      for _, own in ipairs(GLOBALS) do
        if key == own then return nil end
      end
      if _G[key] == nil then slips.warn_if_unquoted(key) end
      return _G[key]
    end,
  })
end

---A misspelt parameter would leave the right one at the value that a file gives it.
---@param params table<string, number>
---@param xhat any
local function require_used(params, xhat)
  if type(xhat) ~= "string" then
    report.fail("only a formula takes parameters, and this xhat is %s", report.show(xhat))
  end
  for _, name in ipairs(arrays.keys(params)) do
    if not xhat:find("%f[%w_]" .. name:gsub("%p", "%%%0") .. "%f[^%w_]") then
      report.fail("the formula %s has no parameter '%s'", report.show(xhat), name)
    end
  end
end

---@param text string that of an observable file
---@param path string
---@param overrides table
---@return table observable
function resolve.from_source(text, path, overrides)
  local globals, source = new_globals(), path == "-" and "=stdin" or "@" .. path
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
  local definition = type(returned) == "table" and returned or resolve.definition_in(globals)
  if type(returned) == "function" then definition.xhat = returned end
  if definition.xhat == nil then
    report.fail("%s must set the global xhat (with no 'local'), or return an observable", path)
  end
  if definition ~= returned then warn_of_near_misses(path, text, globals) end
  local stem = path ~= "-" and path:match "([^/]*)$":gsub("%.[Ll][Uu][Aa]$", "") or nil
  local chosen = arrays.merged({ name = stem }, definition, overrides)
  if overrides.params then
    require_used(overrides.params, definition.xhat)
    chosen.params = arrays.merged(definition.params or {}, overrides.params)
  end
  return observable.observable(chosen)
end

---@param text string
---@return boolean file whether it names a file that exists, or can only be meant to
function resolve.is_file(text)
  if require("gff.language.named").is_builtin(text) or text:find "%z" then return false end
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
    return resolve.from_source(require("gff.files").read(text), text, overrides)
  end
  local named = require "gff.language.named"
  if not (named.is_builtin(text) or named.resembles_builtin(text)) then
    require_used(overrides.params or {}, text)
    return observable.observable(arrays.merged({ xhat = text }, overrides))
  end
  return named.parse(text, arrays.merged(overrides.params or {},
    { weight = overrides.weight, tree = overrides.tree, name = overrides.name }))
end

return resolve
