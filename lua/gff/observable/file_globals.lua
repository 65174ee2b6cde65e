-- The globals of an observable file: what it sees, and the definition that it leaves in them.
local parameters = require "gff.observable.parameters"
local slips = require "gff.base.slips"

local file_globals = {}

---@type table the public interface, which init.lua hands over
file_globals.gff = nil

local GLOBALS = { "xhat", "weight", "tree", "name", "params" }

---@param globals table what an observable file, or the REPL, has set
---@return table options for gff.observable
function file_globals.definition_in(globals)
  local definition = {}
  for _, key in ipairs(GLOBALS) do definition[key] = rawget(globals, key) end
  local wanted = type(definition.xhat) == "string" or parameters.are_taken(definition)
  for name in pairs(type(definition.params) == "table" and definition.params or {}) do
    wanted = wanted or parameters.is_named_in(definition.weight, tostring(name))
  end
  if not wanted then definition.params = nil end -- the function's own variable
  return definition
end

---Standard output is for the data of the command that reads the file.
---@param ... any
local function print_aside(...)
  local words = table.pack(...)
  for i = 1, words.n do words[i] = tostring(words[i]) end
  io.stderr:write(table.concat(words, "\t"), "\n")
end

---@return table globals for one file, which sees all others but no earlier definition
function file_globals.new()
  return setmetatable({ print = print_aside }, {
    __index = function(_, key)
      if key == "gff" then return file_globals.gff end
      for _, own in ipairs(GLOBALS) do
        if key == own then return nil end
      end
      if _G[key] == nil then slips.warn_if_unquoted(key) end
      return _G[key]
    end,
  })
end

return file_globals
