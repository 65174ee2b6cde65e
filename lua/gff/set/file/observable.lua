-- The observable of a saved file. Its formula is parsed, never run. Where a file holds several, the
-- keys of each start with a prefix.
local arrays = require "gff.base.arrays"
local fields = require "gff.set.file.fields"
local format = require "gff.set.file.format"
local identity = require "gff.observable.identity"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local report = require "gff.base.report"
local system = require "gff.core.system"
local weights = require "gff.observable.weights"

local Observable = observable.class

local saved_observable = {}

saved_observable.keys = { observable = true, xhat = true, ["inner xhat"] = true, radius = true,
  weight = true, tree = true, checksum = true }

local WITHOUT_FORMULA = { affine = false, not_compiled = "not in its file" }

---@param text string
---@return string|number
local function number_or_text(text)
  text = format.unescape(text)
  return system.parse_number(text) or text
end

---@param file SetText
---@param key string
---@param name string
---@return Weight
local function read_weight(file, key, name)
  return fields.read(file, key, function(text)
    if text ~= format.lua_function then return weights.read(number_or_text(text), "weight") end
    return { of = function()
      report.fail("the weight of '%s' was a Lua function, so its file does not hold it; load it "
        .. "with gff.load(path, {observable = ...})", name)
    end }
  end)
end

---@param file SetText
---@param key string
---@param common table the fields of the state that do not describe the recursion
---@return table observable
local function read_recursion(file, key, common)
  return fields.read(file, key, function(text)
    local state = text == format.lua_function and WITHOUT_FORMULA
      or Observable.state(observable.new { xhat = format.unescape(text) })
    return Observable.wrap(arrays.merged(state, common, { memo = {} }))
  end)
end

---@param file SetText
---@param prefix string
---@return table observable
local function written_in(file, prefix)
  local name = fields.text(file, prefix .. "observable", true) or ""
  local common = {
    name = name,
    weight = read_weight(file, prefix .. "weight", name),
    tree = fields.read(file, prefix .. "tree",
      function(text) return observable.read_tree(number_or_text(text), "tree") end),
  }
  local outer = read_recursion(file, prefix .. "xhat", common)
  if not (file.fields[prefix .. "inner xhat"] or file.fields[prefix .. "radius"]) then
    return outer
  end
  local inner = read_recursion(file, prefix .. "inner xhat", common)
  local radius = fields.number(file, prefix .. "radius", options.positive)
  return Observable.wrap(arrays.merged(Observable.state(outer),
    { inner = inner, outer = outer, radius = radius, memo = {} }))
end

---@param file SetText
---@param prefix string
---@param own table? the user's observable, to stand in for one that the file cannot hold
---@return table observable
---@return string? checksum
function saved_observable.read(file, prefix, own)
  local saved = { observable = written_in(file, prefix),
    checksum = fields.text(file, prefix .. "checksum", true) }
  if not own then return saved.observable, saved.checksum end
  local traits = identity.traits(saved)
  local others = identity.traits { observable = own, checksum = identity.checksum(own) }
  for _, trait in ipairs(arrays.keys(traits)) do
    if traits[trait] ~= others[trait] then
      fields.fail(file, nil, "this is a %s of another observable: its %s is %s, not %s",
        file.kind.noun, trait, traits[trait], others[trait])
    end
  end
  return own, saved.checksum
end

---@param add fun(key: string, value: any)
---@param prefix string
---@param state {observable: table, checksum: string?}
function saved_observable.write(add, prefix, state)
  local handle = state.observable
  local own = Observable.state(handle)
  add(prefix .. "observable", handle.name)
  add(prefix .. "xhat", handle.formula or format.lua_function)
  add(prefix .. "inner xhat", own.inner and (own.inner.formula or format.lua_function))
  add(prefix .. "radius", own.radius)
  add(prefix .. "weight", handle.weight or format.lua_function)
  add(prefix .. "tree", handle.tree)
  add(prefix .. "checksum", identity.of_set(state))
end

return saved_observable
