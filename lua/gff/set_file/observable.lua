-- The observable of a set file. Its formula is parsed, never run.
local arrays = require "gff.arrays"
local format = require "gff.set_file.format"
local identity = require "gff.extract.identity"
local lines = require "gff.set_file.lines"
local observable = require "gff.observable"
local options = require "gff.options"
local report = require "gff.report"
local system = require "gff.core.system"
local weights = require "gff.weights"

local Observable = observable.class

local WITHOUT_FORMULA = { affine = false, not_compiled = "not in its file" }

---@param text string
---@return string|number
local function number_or_text(text)
  text = format.unescape(text)
  return system.parse_number(text) or text
end

---@param file SetText
---@param name string
---@return Weight
local function read_weight(file, name)
  return lines.field(file, "weight", function(text)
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
---@return table? observable
local function read_recursion(file, key, common)
  return lines.field(file, key, function(text)
    local state = text == format.lua_function and WITHOUT_FORMULA
      or Observable.state(observable.observable { xhat = format.unescape(text) })
    return Observable.wrap(arrays.merged(state, common, { memo = {} }))
  end, key ~= "xhat")
end

---@param file SetText
---@return table observable
local function written_in(file)
  local name = lines.text(file, "observable", true) or ""
  local common = {
    name = name,
    weight = read_weight(file, name),
    tree = lines.field(file, "tree",
      function(text) return observable.read_tree(number_or_text(text), "tree") end),
  }
  local outer = read_recursion(file, "xhat", common)
  local inner = read_recursion(file, "inner xhat", common)
  if not inner then return outer end
  local radius = lines.number(file, "radius", options.positive)
  return Observable.wrap(arrays.merged(Observable.state(outer),
    { inner = inner, outer = outer, radius = radius, memo = {} }))
end

---@param file SetText
---@param own table? the user's observable, to stand in for one that the file cannot hold
---@return table observable
---@return string? checksum
local function read(file, own)
  local saved = { observable = written_in(file), checksum = lines.text(file, "checksum", true) }
  if not own then return saved.observable, saved.checksum end
  local traits = identity.traits(saved)
  local others = identity.traits { observable = own, checksum = identity.checksum(own) }
  for _, trait in ipairs(arrays.keys(traits)) do
    if traits[trait] ~= others[trait] then
      lines.fail(file, nil, "this is a set of another observable: its %s is %s, not %s", trait,
        traits[trait], others[trait])
    end
  end
  return own, saved.checksum
end

return { read = read }
