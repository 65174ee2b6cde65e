-- Jets as the signal and the background of a ROC curve, ranked by their values. The samples and
-- groups are those of src/bind/roc.c.
local arrays = require "gff.base.arrays"
local core = require "gff.core.roc"
local Jets = require "gff.jets.jets"
local labels = require "gff.jets.labels"
local measure = require "gff.jets.measure"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local values = require "gff.observable.check.values"

local samples = {}

---@class Roles
---@field signal any a parton, the singlet, or a list of partons
---@field background any

-- Weights that sum to less than this share of their sizes sum to zero but for rounding.
local CANCELLED = 1e-12
-- A sum of signed weights within so many standard errors of zero is warned of.
local SIGNIFICANT = 2

---@param role any
---@return any[] members
function samples.members_of(role)
  return type(role) == "table" and role or { role }
end

---@param role any
---@return string such as "g" or "u+d"
function samples.name_of(role)
  return table.concat(samples.members_of(role), "+")
end

---@param value any a parton or the singlet; or several, in a list or as in "u+d"
---@param what string
---@return any role
function samples.read_role(value, what)
  if type(value) == "string" and value:find "%w[+,]%w" then
    local text = value
    value = {}
    for name in text:gmatch "[^+,]+" do value[#value + 1] = name end
  end
  if type(value) == "table" then value = options.list_of(options.any)(value, what) end
  for _, member in ipairs(samples.members_of(value)) do
    for _, term in ipairs(partons.combination(member, 6)) do
      if term.share <= 0 then
        report.fail("%s must be a parton or the singlet, not a difference", what)
      end
    end
  end
  return type(value) == "table" and #value == 1 and value[1] or value
end

---@param totals table see gff_roc_totals
---@param parton any
---@param owner string
local function vet_weights(totals, parton, owner)
  local name, sum = report.show(samples.name_of(parton)), totals.sum
  if totals.jets == 0 then report.fail("%s: there are no jets of parton %s", owner, name) end
  if math.abs(sum) <= CANCELLED * totals.sizes then sum = 0 end
  if sum <= 0 then
    report.fail("%s: the weights of parton %s sum to %s, and must be positive in all", owner, name,
      report.number(sum * totals.unit))
  elseif sum < totals.sizes and sum < SIGNIFICANT * math.sqrt(totals.squares) then
    report.warn("%s: the weights of parton %s nearly cancel (they sum to %s +- %s), so the curve "
      .. "and its error mean little", owner, name, report.number(sum * totals.unit, 3),
      report.number(math.sqrt(totals.squares) * totals.unit, 3))
  end
end

---@param role any
---@return table<integer, boolean> ids the labels of its jets
function samples.labels_of(role)
  local ids = {}
  for _, member in ipairs(samples.members_of(role)) do
    for _, term in ipairs(partons.combination(member, 6)) do
      ids[partons.id_of[term.name]] = true
    end
    if member == "singlet" or member == "quark" then ids[labels.any_quark] = true end
  end
  return ids
end

---@param jet_labels string packed, by jet
---@param weights string
---@param roles Roles
---@param owner string
---@return userdata sample
function samples.new(jet_labels, weights, roles, owner)
  local sample, signal, background = core.sample(jet_labels, weights,
    samples.labels_of(roles.signal), samples.labels_of(roles.background))
  vet_weights(signal, roles.signal, owner)
  vet_weights(background, roles.background, owner)
  return sample
end

local read_weights = options.define("gff.roc", { g = options.numbers, quark = options.numbers })
local read_values = options.define("gff.roc",
  { g = options.numbers, quark = options.numbers, weights = read_weights }, { "g", "quark" })

---@param given table {quark = values, g = values, weights = {quark = ..., g = ...}}
---@return userdata sample
---@return userdata groups
function samples.given(given)
  local lists, jet_labels, weights, all = read_values(given), "", "", ""
  for _, name in ipairs { "quark", "g" } do
    local count, own = #lists[name], (lists.weights or {})[name]
    if own and #own ~= count then
      report.fail("gff.roc: %s has %d values but %d weights", name, count, #own)
    end
    jet_labels = jet_labels .. packed.pack { labels.read(name, name) }:rep(count)
    weights = weights .. (own and packed.pack(own) or packed.pack { 1 }:rep(count))
    all = all .. packed.pack(lists[name])
  end
  local sample = samples.new(jet_labels, weights, { signal = "quark", background = "g" }, "gff.roc")
  return sample, sample:groups(all, 0)
end

---@param observable table
---@return number scale the size of its particles' weights, against which a value may be zero
local function scale_of(observable)
  return values.largest_size((values.of_weight(Observable.state(observable).weight)))
end

---@param observables table[]
---@param jets table
---@param roles Roles
---@param owner string
---@return userdata sample
---@return userdata ... the groups of each observable
function samples.measured(observables, jets, roles, owner)
  local blocks = {}
  measure.each_block(arrays.map(observables, measure.probe), Jets.class.state(jets), nil,
    function(block) blocks[#blocks + 1] = block end)
  local function joined(part) return table.concat(arrays.map(blocks, part)) end
  local sample = samples.new(joined(function(block) return block.partons end),
    joined(function(block) return block.weights end), roles, owner)
  return sample, table.unpack(arrays.map(observables, function(observable, i)
    return sample:groups(joined(function(block) return block.values[i] end), scale_of(observable))
  end))
end

return samples
