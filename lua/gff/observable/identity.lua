-- What must agree for two sets to be of the same observable. A Lua function with no formula cannot
-- be written to a file, so a set keeps a checksum of its values on a few arguments.
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local report = require "gff.base.report"

local identity = {}

-- The arguments are arbitrary, but saved sets hold their checksums, so they must never change.
local ZS = { 1e-6, 0.003, 0.04, 0.11, 0.26, 0.37, 0.49 }
local XS = { -0.83, 0, 0.07, 0.41, 1, 6.3 }
local SPECIES = { 11, 12, 13, 14, 16, 211, 321, 2112, 2212, 3112, 3122, 3222, 3312, 3322, 3334 }

---@param values any[]
---@return string checksum with too few digits for rounding to matter
local function summed(values)
  local sum = 0
  for i, value in ipairs(values) do
    if options.is_finite(value) then sum = sum + math.atan(value) * math.sqrt(i + 0.5) end
  end
  return report.number(sum, 10)
end

---@param state ObservableState
---@return string
local function xhat_checksum(state)
  local zs, x1s, x2s = {}, {}, {}
  for i = 0, #ZS * #XS * #XS - 1 do
    zs[i + 1] = ZS[i % #ZS + 1]
    x1s[i + 1], x2s[i + 1] = XS[i // #ZS % #XS + 1], XS[i // #ZS // #XS + 1]
  end
  return summed(state.recursion:probe(zs, x1s, x2s))
end

---@param weight Weight
---@return string
local function weight_checksum(weight)
  local values = {}
  local function add(pdgid) values[#values + 1] = select(2, pcall(weight.of, pdgid)) or false end
  for _, pdgid in ipairs { 21, 22, 111, 130, 310 } do add(pdgid) end
  for _, pdgid in ipairs(SPECIES) do
    add(pdgid)
    add(-pdgid)
  end
  return summed(values)
end

---@param observable table
---@return string? checksum "xhat,inner xhat,weight"; nil where all three can be written out
function identity.checksum(observable)
  local state = Observable.state(observable)
  local inner = state.inner and Observable.state(state.inner)
  local checksum = (state.graph and "" or xhat_checksum(state)) .. ","
    .. (inner and not inner.graph and xhat_checksum(inner) or "") .. ","
    .. (state.weight.text and "" or weight_checksum(state.weight))
  return checksum ~= ",," and checksum or nil
end

---@param set SetState
---@return string? checksum the one it came with, or else that of its observable
function identity.of_set(set)
  local state = Observable.state(set.observable)
  return set.checksum or state.recursion and identity.checksum(set.observable) or nil
end

---@param set SetState
---@return table<string, string> traits all that the observable's values depend on
function identity.traits(set)
  local state = Observable.state(set.observable)
  local xhat, inner, weight = (set.checksum or ""):match "^(.*),(.*),(.*)$"
  local function written(text, checksum)
    if (checksum or "") == "" then return text or "none" end
    return "a Lua function with the checksum " .. checksum
  end
  return {
    xhat = written(set.observable.formula, xhat),
    ["xhat below the radius"] = written(state.inner and state.inner.formula, inner),
    weight = written(state.weight.text, weight),
    tree = report.show(set.observable.tree),
    radius = written(state.radius and report.show(state.radius)),
  }
end

return identity
