-- The values of observables on jets, a batch at a time. Observables on the same tree share it.
local arrays = require "gff.arrays"
local core = require "gff.core.trees"
local Jets = require "gff.jets"
local observable = require "gff.observable"
local packed = require "gff.core.packed"
local system = require "gff.core.system"

local measure = {}

local MOST_KEPT_KINDS = 4 -- of tree, for loaded jets
local TREE_BYTES = 28 -- for each particle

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

---@param weight Weight
---@return Weight remembering so that a user's function is asked once for each species
local function remembered(weight)
  local known = {}
  return {
    constant = weight.constant,
    of = function(pdgid)
      known[pdgid] = known[pdgid] or weight.of(pdgid)
      return known[pdgid]
    end,
  }
end

---@param handle table an observable
---@return Probe
function measure.probe(handle)
  local state = observable.class.state(handle)
  local radius = state.radius or 0
  return {
    name = state.name,
    xhat = observable.recursion_of(state),
    inner = state.inner and observable.recursion_of(observable.class.state(state.inner)),
    weight = remembered(state.weight),
    p = state.tree,
    radius = radius,
    kind = string.pack("dd", state.tree, radius),
  }
end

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
  local weigh = probe.weight.of
  return arrays.merged(probe,
    { weight = { of = function(pdgid) return weigh(antiparticle(pdgid)) end } })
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

---@param trees userdata
---@param probe Probe
---@return string values
local function values_on(trees, probe)
  local weight = probe.weight
  return trees:measure(weight.constant or arrays.map(trees:species(), weight.of), probe.xhat,
    probe.inner)
end

---@param probes Probe[]
---@param jets table the state of the jets
---@param shard Shard?
---@param visit fun(block: Block)
function measure.each_block(probes, jets, shard, visit)
  for _, probe in ipairs(probes) do
    if not probe.weight.constant then
      Jets.require_pdgids(jets, ("the weight of '%s'"):format(probe.name))
    end
  end
  local groups, position, done = group_by_kind(probes), 0, 0
  for batch in Jets.batches(jets) do
    if jets.loaded then system.progress("measuring", done / #jets.loaded) end
    local block = { values = {} }
    block.jets, block.partons, block.weights = core.labels(batch, position, shard)
    for _, group in ipairs(groups) do
      local first = probes[group[1]]
      local fresh <close> = (shard or not jets.loaded)
        and core.build(batch, position, shard, jets.metric, first.p, first.radius)
      local trees = fresh or kept_trees(batch, first, jets.metric)
      for _, i in ipairs(group) do block.values[i] = values_on(trees, probes[i]) end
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
