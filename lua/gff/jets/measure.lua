-- The values of observables on jets, a batch at a time. Observables on the same tree share it.
local arrays = require "gff.base.arrays"
local core = require "gff.core.trees"
local Jets = require "gff.jets.jets"
local observable = require "gff.observable.observable"
local packed = require "gff.core.packed"
local system = require "gff.core.system"
local weights = require "gff.observable.weights"

local measure = {}

local MOST_KEPT_KINDS = 4 -- of tree, for loaded jets: anti-kt, C/A, kt and one more
local TREE_BYTES = 32 -- for each particle: a merge, and a leaf of src/jets/trees.h

---@class Probe an observable, ready to be measured
---@field name string
---@field xhat userdata
---@field inner userdata?
---@field weight Weight
---@field p number
---@field radius number
---@field kind string the same for probes on the same trees

---@class Block the results for one batch, as numbers packed in strings
---@field jets integer
---@field partons string
---@field weights string
---@field values string[] by probe

---@param handle table an observable
---@return Probe
function measure.probe(handle)
  local state = observable.class.state(handle)
  local radius = state.radius or 0
  return {
    name = state.name,
    xhat = observable.recursion_of(state),
    inner = state.inner and observable.recursion_of(observable.class.state(state.inner)),
    weight = state.weight,
    p = state.tree,
    radius = radius,
    kind = string.pack("dd", state.tree, radius),
  }
end

-- Neutral bosons, K0L and K0S. Other mesons are told by their digits.
local OWN_ANTIPARTICLES = {}
for _, id in ipairs { 21, 22, 23, 25, 32, 33, 35, 36, 39, 130, 310 } do
  OWN_ANTIPARTICLES[id] = true
end

---@param pdgid integer
---@return integer
local function antiparticle(pdgid)
  local is_meson = pdgid > 100 and pdgid < 10000000 and pdgid // 1000 % 10 == 0
  local is_quarkonium = is_meson and pdgid // 100 % 10 == pdgid // 10 % 10
  return (OWN_ANTIPARTICLES[pdgid] or is_quarkonium) and pdgid or -pdgid
end

---@param probe Probe
---@return Probe conjugated measures a jet as if each particle were its antiparticle
function measure.conjugated(probe)
  local weight = probe.weight
  local function of(pdgid, facts)
    return weight.of(pdgid and antiparticle(pdgid),
      facts and arrays.merged(facts, { thirds = facts.thirds and -facts.thirds }))
  end
  return arrays.merged(probe, { weight = { of = of, thresholds = weight.thresholds } })
end

---@param probes Probe[]
---@return integer[][] groups the indices of the probes of each kind
local function group_by_kind(probes)
  local groups, of_kind = {}, {}
  for i, probe in ipairs(probes) do
    if not of_kind[probe.kind] then
      of_kind[probe.kind] = {}
      table.insert(groups, of_kind[probe.kind])
    end
    table.insert(of_kind[probe.kind], i)
  end
  return groups
end

-- By loaded batch: its {kind, trees}, the latest used first.
local kept = setmetatable({}, { __mode = "k" })

---@param batch userdata
---@param probe Probe
---@param metric string
---@return userdata trees
local function kept_trees(batch, probe, metric)
  local entries, found = kept[batch] or {}, nil
  for i, entry in ipairs(entries) do
    if entry.kind == probe.kind and entry.metric == metric then
      found = table.remove(entries, i)
      break
    end
  end
  table.insert(entries, 1, found or { kind = probe.kind, metric = metric,
    trees = core.build(batch, 0, nil, metric, probe.p, probe.radius) })
  if #entries > MOST_KEPT_KINDS then
    table.remove(entries)
    -- The collector does not see C's memory, and would let dropped trees pile up.
    collectgarbage("step", select(2, batch:size()) * TREE_BYTES // 1024)
  end
  kept[batch] = entries
  return entries[1].trees
end

---@param probe Probe
---@param jets table the state of the jets
---@return fun(trees: userdata, batch: userdata): table request asks once for each species' weight
local function requester(probe, jets)
  local weight, known = probe.weight, {}
  local function refuse_without_id(wanted)
    Jets.require_pdgids(jets, ("the weight of '%s'"):format(probe.name), wanted == "charge")
  end
  local function weights_of(species)
    local pdgid = (species.pdgid ~= 0 or not jets.without_pdgids) and species.pdgid or nil
    return weights.values(weight, pdgid,
      { thirds = species.thirds, refuse_without_id = refuse_without_id })
  end
  return function(trees, batch)
    local all = weight.constant or arrays.merged(weight.thresholds or {})
    for _, species in ipairs(weight.constant and {} or trees:species(batch)) do
      local key = species.pdgid .. " " .. tostring(species.thirds)
      known[key] = known[key] or weights_of(species)
      table.move(known[key], 1, #known[key], #all + 1, all)
    end
    return { all, probe.xhat, probe.inner }
  end
end

---@param probes Probe[]
---@param jets table the state of the jets
---@param shard Shard?
---@param visit fun(block: Block)
function measure.each_block(probes, jets, shard, visit)
  local requesters = arrays.map(probes, function(probe) return requester(probe, jets) end)
  local groups, position, done = group_by_kind(probes), 0, 0
  for batch in Jets.batches(jets, shard) do
    if jets.loaded then system.progress("measuring", done / #jets.loaded) end
    local block = { values = {} }
    block.jets, block.partons, block.weights = core.labels(batch, position, shard)
    for _, group in ipairs(groups) do
      local first = probes[group[1]]
      local fresh <close> = (shard or not jets.loaded)
        and core.build(batch, position, shard, jets.metric, first.p, first.radius)
      local trees = fresh or kept_trees(batch, first, jets.metric)
      local requests = arrays.map(group, function(i) return requesters[i](trees, batch) end)
      for k, x in ipairs(trees:measure(batch, requests)) do block.values[group[k]] = x end
    end
    visit(block)
    position, done = position + batch:size(), done + 1
  end
end

---Streams the values of several observables. The partons are those of gff.jets.labels.
---@param observables table[]
---@param jets table
---@param visit fun(batch: {partons: integer[], weights: number[], values: number[][]})
function measure.each_batch(observables, jets, visit)
  local probes = arrays.map(observables, measure.probe)
  measure.each_block(probes, Jets.class.state(jets, "jets"), nil, function(block)
    visit {
      partons = packed.append({}, block.partons, true),
      weights = packed.append({}, block.weights),
      values = arrays.map(block.values, function(values) return packed.append({}, values) end),
    }
  end)
end

---@param self table an observable
---@param jets table
---@return number[] values
function measure.measure(self, jets)
  local probes, values = { measure.probe(self) }, {}
  measure.each_block(probes, Jets.class.state(jets, "obs:measure: jets"), nil,
    function(block) packed.append(values, block.values[1]) end)
  return values
end

return measure
