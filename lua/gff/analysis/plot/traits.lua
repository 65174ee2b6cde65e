-- What the items of a plot are of, and the words that tell them apart.
local arrays = require "gff.base.arrays"
local envelope = require "gff.analysis.envelope"
local Histogram = require("gff.set.histogram").class
local report = require "gff.base.report"
local roc = require "gff.analysis.roc"
local set = require "gff.set.set"

local traits = {}

---@class Traits
---@field name string? of the variable
---@field mu number?
---@field nf integer?
---@field evolved boolean?
---@field theory string? with `scale_factor`, how it was evolved
---@field scale_factor number?
---@field scheme string?
---@field file string? that it was loaded from

---@param item Item
---@return any[] partons those to draw
function traits.partons(item)
  return item.partons or { "g", "singlet" }
end

---@param item Item
---@return Traits
function traits.about(item)
  if item.kind == "roc" then return roc.class.state(item.source) end
  local state = item.kind == "histogram" and Histogram.state(item.source).origin
    or set.class.state(envelope.sets_of(item.source)[envelope.centre_of(item.source) or 1])
  local own = { name = state.variable or state.observable.name, mu = state.mu, nf = state.nf,
    evolved = state.coupling ~= nil, scheme = set.scheme_of(state), file = state.file }
  if own.evolved or item.to then
    local how = item.to and item or state
    own.theory, own.scale_factor = how.theory or "lo", how.scale_factor or 1
  end
  return own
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

local ORDERS = { lo = "LO", nlo = "NLO" }

---Leading order goes without saying, unless the next is in the picture.
---@param item Item
---@param items Item[]
---@return string words for its order, scale factor and scheme; empty where all are the usual ones
function traits.theory(item, items)
  local own, orders = traits.about(item), traits.distinct(items, "theory")
  return traits.joined(orders[#orders] == "nlo" and ORDERS[own.theory],
    (own.scale_factor or 1) ~= 1 and "scale × " .. report.number(own.scale_factor),
    own.scheme == "msbar" and "MS-bar")
end

---@param item Item
---@param items Item[]
---@return string words for its variable, scale and theory, as far as the others call for them
local function own_words(item, items)
  local own, has_twin, theory = traits.about(item), false, traits.theory(item, items)
  for _, other in ipairs(items) do
    has_twin = has_twin or traits.about(other).mu == own.mu and not traits.about(other).evolved
  end
  return item.label or traits.joined(#traits.distinct(items, "name") > 1 and own.name,
    own.mu and report.energy(own.mu),
    own.evolved and has_twin and not theory:find "LO" and "evolved", theory)
end

---The words that tell an item from the others; where nothing else does, its file.
---@param item Item
---@param items Item[]
---@return string
function traits.description(item, items)
  local words, file = own_words(item, items), not item.label and traits.about(item).file
  for _, other in ipairs(file and items or {}) do
    if traits.about(other).file ~= file and own_words(other, items) == words then
      return traits.joined(words, file)
    end
  end
  return words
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
