-- Objects that never change once made. The user holds an empty handle; its state is a plain
-- table that only gff's own modules can reach.
local report = require "gff.base.report"

local class = {}

---@class Class
---@field methods table<string, function> the public methods
---@field fields table<string, fun(state: table): any> the public read-only fields
---@field describe fun(state: table): string what `tostring` gives
---@field metatable table
---@field wrap fun(state: table): table makes a handle
---@field is fun(value: any): boolean
---@field state fun(value: any, what: string?): table raises unless `value` is of this class

---@type table<string, Class> the classes of all loaded modules, for completion and the manual
class.all = {}

---@param kind Class
---@param name string
---@param states table
---@return table
local function new_metatable(kind, name, states)
  return {
    __name = "gff." .. name,
    __index = function(handle, key)
      local field = kind.fields[key]
      if field then return field(states[handle]) end
      return kind.methods[key]
    end,
    __newindex = function(_, key)
      error(("cannot set '%s': this %s never changes once made"):format(key, name), 2)
    end,
    __tostring = function(handle) return kind.describe(states[handle]) end,
  }
end

---init.lua gives a class its methods before the class's own module loads, so both get the same one.
---@param name string as in the manual's headings, such as "set"
---@return Class
function class.define(name)
  if class.all[name] then return class.all[name] end
  local states = setmetatable({}, { __mode = "k" })
  local kind = { methods = {}, fields = {}, describe = function() return name end }
  kind.metatable = new_metatable(kind, name, states)

  kind.wrap = function(state)
    local handle = setmetatable({}, kind.metatable)
    states[handle] = state
    return handle
  end
  kind.is = function(value) return states[value] ~= nil end
  kind.state = function(value, what)
    if states[value] then return states[value] end
    if what then report.fail("%s must be a gff %s, not %s", what, name, report.show(value)) end
    report.fail("expected a gff %s, not %s (call its methods with ':', not '.')", name,
      report.show(value))
  end

  class.all[name] = kind
  return kind
end

---@param value any
---@return string? name the class of a handle; nil for any other value
function class.name_of(value)
  for name, kind in pairs(class.all) do
    if kind.is(value) then return name end
  end
end

return class
