-- How `params` reach a Lua function: as one more argument, in function(z, x1, x2, params) for xhat
-- and in function(particle, params) for a weight.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"

local parameters = {}

local ARGUMENTS = { xhat = { "z", "x1", "x2" }, weight = { "particle" } }

-- Loaded as a user's code is, since gff's own functions are never copied or traced.
local BINDER = "local own, params = ...; return function(LIST) return own(LIST, params) end"

---@param value any
---@param part "xhat"|"weight"
---@return boolean
local function takes_params(value, part)
  return type(value) == "function" and debug.getinfo(value, "u").nparams > #ARGUMENTS[part]
end

---@param definition {xhat: any, weight: any}
---@return boolean whether either is a function that takes them
function parameters.are_taken(definition)
  return takes_params(definition.xhat, "xhat") or takes_params(definition.weight, "weight")
end

---@param value any an option
---@param part "xhat"|"weight"
---@param params table<string, number>?
---@return any option the same, but a function that takes params has them bound
function parameters.bound(value, part, params)
  if not (params and takes_params(value, part)) then return value end
  for name, given in pairs(params) do options.number(given, "the parameter " .. tostring(name)) end
  local source = BINDER:gsub("LIST", table.concat(ARGUMENTS[part], ", "))
  return assert(load(source, "=" .. part, "t", {}))(value, arrays.merged(params))
end

---@param text any
---@param name string
---@return boolean whether the text is one, and has the name as a word
function parameters.is_named_in(text, name)
  return type(text) == "string"
    and text:find("%f[%w_]" .. name:gsub("%p", "%%%0") .. "%f[^%w_]") ~= nil
end

return parameters
