-- A private copy of a function and of everything it can reach: captured variables, globals, helper
-- functions and tables. Later changes to the originals do not touch it, and it cannot touch them.
local bytecode = require "gff.observable.compile.bytecode"
local class = require "gff.base.class"
local report = require "gff.base.report"

local snapshot = {}

local Copier = {}
Copier.__index = Copier

---Any string in the code may be a global's name, so most of these are guesses.
---@param environment table
---@param name any
---@return any value nil also where a strict environment raises
local function look_up(environment, name)
  local found, value = report.try_quietly(function() return environment[name] end)
  if found then return value end
end

---Of a table of globals, only the names that the copied code mentions are taken.
---@param original table
---@return table
function Copier:environment(original)
  if self.copies[original] then return self.copies[original] end
  local copy, considered = {}, {}
  self.copies[original] = setmetatable(copy, {
    __index = function(_, name)
      if considered[name] or look_up(original, name) == nil then return nil end
      report.fail("the global %s is reached by a computed name, so its value was not kept when "
        .. "the observable was made; name it in the function", report.show(name))
    end,
  })
  table.insert(self.environments, { original = original, copy = copy, considered = considered })
  return copy
end

---Copying a global can bring in more code, and so more names and environments.
function Copier:fill_environments()
  repeat
    local pending = {}
    for _, environment in ipairs(self.environments) do
      for name in pairs(self.names) do
        if not environment.considered[name] then pending[#pending + 1] = { environment, name } end
      end
    end
    for _, item in ipairs(pending) do
      local environment, name = item[1], item[2]
      environment.considered[name] = true
      environment.copy[name] = self:copy(look_up(environment.original, name))
    end
  until #pending == 0
end

---@param original table
---@return table
function Copier:table(original)
  local copy = {}
  self.copies[original] = copy
  for key, value in next, original do copy[self:copy(key)] = self:copy(value) end
  local metatable = debug.getmetatable(original)
  if metatable then
    metatable = self:copy(metatable)
    rawset(metatable, "__gc", nil) -- what the original holds is not the copy's to release
    debug.setmetatable(copy, metatable)
    self.has_defaults = self.has_defaults or rawget(metatable, "__index") ~= nil
  end
  return copy
end

---Closures that share a variable go on sharing it.
---@param original function
---@param copy function
---@param index integer
function Copier:upvalue(original, copy, index)
  local id = debug.upvalueid(original, index)
  local holder = self.holders[id]
  if holder then
    debug.upvaluejoin(copy, index, holder.copy, holder.index)
    return
  end
  self.holders[id] = { copy = copy, index = index }
  local name, value = debug.getupvalue(original, index)
  local is_environment = name == "_ENV" and type(value) == "table"
  debug.setupvalue(copy, index, is_environment and self:environment(value) or self:copy(value))
end

---Modules that are loaded already are kept as globals are.
---@return function
function Copier:require()
  local modules = self:environment(package.loaded)
  return function(name) return rawget(modules, name) or self.adapt(require)(name) end
end

---@param original function
---@return function
function Copier:closure(original)
  if original == require then return self:require() end
  local info = debug.getinfo(original, "Su")
  if info.what == "C" or info.source:find "^=%[gff%." then return self.adapt(original) end
  local traits = bytecode.traits(original)
  if not traits then
    report.warn("gff cannot read this Lua's bytecode, so it calls your function itself; leave the "
      .. "variables that it uses unchanged")
    return self.adapt(original)
  end
  local copy = assert(load(string.dump(original), nil, "b"))
  self.copies[original] = self.adapt(copy, traits)
  for name in pairs(traits.strings) do self.names[name] = true end
  for index = 1, info.nups do self:upvalue(original, copy, index) end
  return self.copies[original]
end

---@param value any
---@return any
function Copier:copy(value)
  if self.copies[value] then return self.copies[value] end
  if type(value) == "function" then return self:closure(value) end
  if type(value) ~= "table" or class.name_of(value) then return value end
  return rawequal(value, _G) and self:environment(value) or self:table(value)
end

---@param original function
---@param adapt (fun(f: function, traits: Traits?): function)? may replace each function met: a
---copied one comes with its traits, and one that cannot be copied, such as math.exp, without
---@return function copy
---@return boolean? has_defaults whether it reaches a table that answers for keys it lacks
function snapshot.freeze(original, adapt)
  local copier = setmetatable({
    copies = {}, holders = {}, environments = {}, names = {},
    adapt = adapt or function(unchanged) return unchanged end,
  }, Copier)
  local copy = copier:copy(original)
  copier:fill_environments()
  return copy, copier.has_defaults
end

return snapshot
