-- What the items of a plot are of, and the words that tell them apart.
local arrays = require "gff.arrays"
local envelope = require "gff.envelope"
local report = require "gff.report"
local set = require "gff.set"

local traits = {}

---@param item Item
---@return any[] partons those to draw
function traits.partons(item)
  return item.partons or { "g", "singlet" }
end

---@param item Item
---@return {name: string?, mu: number?, nf: integer?, evolved: boolean}
function traits.about(item)
  if item.kind == "roc" then return require("gff.roc").class.state(item.source) end
  local state = set.class.state(envelope.sets_of(item.source)[1])
  return { name = state.variable or state.observable.name, mu = state.mu, nf = state.nf,
    evolved = state.coupling ~= nil }
end

---@param items Item[]
---@param key string
---@return any[] values the different ones, sorted
function traits.distinct(items, key)
  local seen = {}
  for _, item in ipairs(items) do
    local value = traits.about(item)[key]
    if value then seen[value] = true end
  end
  return arrays.keys(seen)
end

---@param ... string|false|nil
---@return string
function traits.joined(...)
  local given, parts = table.pack(...), {}
  for i = 1, given.n do
    if given[i] and given[i] ~= "" then parts[#parts + 1] = given[i] end
  end
  return table.concat(parts, ", ")
end

---The words that tell an item from the others.
---@param item Item
---@param items Item[]
---@return string
function traits.description(item, items)
  local own, has_twin = traits.about(item), false
  for _, other in ipairs(items) do
    has_twin = has_twin or traits.about(other).mu == own.mu and not traits.about(other).evolved
  end
  return item.label or traits.joined(#traits.distinct(items, "name") > 1 and own.name,
    own.mu and report.energy(own.mu), own.evolved and has_twin and "evolved")
end

---@param items Item[]
---@return string? name of the variable, if they share it
function traits.shared_name(items)
  local names = traits.distinct(items, "name")
  return #names == 1 and names[1] or nil
end

---@param item Item
---@param curve PlotCurve
---@return PlotCurve curve with no band, unless the item has one to show
function traits.banded_as(item, curve)
  if item.band == false or set.class.is(item.source) then curve.low, curve.high = nil, nil end
  return curve
end

return traits
