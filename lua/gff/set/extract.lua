-- From jets to sets: the distribution of each observable for each parton, in one pass.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local Filler = require "gff.set.extract.filler"
local Jets = require "gff.jets.jets"
local measure = require "gff.jets.measure"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"
local shards = require "gff.set.extract.shards"
local to_observable = require("gff.observable.resolve").observable

local extract = {}

local SAME_SCALE = 1e-9 -- scales that differ by less were one, before a change of units

local READERS = arrays.merged(bin_options.readers, {
  mu = options.energy,
  nf = partons.read_nf,
  pool = options.boolean,
  scheme = set.read_scheme,
  shard = shards.read,
})

---@param observables table[]
---@param pool boolean?
---@return Target[] targets
---@return Probe[] probes
local function plan(observables, pool)
  local targets, probes = {}, {}
  for i, observable in ipairs(observables) do
    local probe = measure.probe(observable)
    table.insert(probes, probe)
    targets[i] = { observable = observable, column = #probes }
    if pool and not probe.weight.constant then table.insert(probes, measure.conjugated(probe)) end
    targets[i].conjugated = pool and #probes or nil
  end
  return targets, probes
end

---@param jets table the state of the jets
---@param mu number? the one asked for
---@param owner string
function extract.check_scale(jets, mu, owner)
  if not mu and not Jets.has_scale(jets) then
    report.fail("%s: the scale of %s is not known; give the option mu, or start the file with a "
      .. "line such as '# mu = 100'", owner, jets.name)
  elseif mu and jets.mu and not jets.hardness and math.abs(mu - jets.mu) > SAME_SCALE * mu then
    report.warn("mu = %s is used, though the jets of %s are at %s", report.energy(mu), jets.name,
      report.energy(jets.mu))
  end
end

---@param jets table the state of the jets
---@return boolean false if that is clear from the heads of their files
local function may_have_labels(jets)
  for _, file in ipairs(jets.stream and jets.stream.files or {}) do
    if file.partons or file.format:find "^HepMC" then return true end
  end
  return not jets.stream or jets.selection.labels ~= nil
end

---@param observables table[]
---@param jets table
---@param chosen table
---@param owner string
---@return table[] sets
local function extract_all(observables, jets, chosen, owner)
  local source = Jets.class.state(jets, owner .. ": jets")
  local targets, probes = plan(observables, chosen.pool)
  chosen.edges = bin_options.edges(chosen, owner)
  if chosen.shard and not chosen.edges then
    report.fail("%s: shards must share their bins, so give each the same range (or edges)", owner)
  end
  if not may_have_labels(source) then Filler.refuse_unlabelled(owner) end
  extract.check_scale(source, chosen.mu, owner)
  local filler <close> = Filler.new(targets, chosen, owner)
  measure.each_block(probes, source, chosen.shard, function(block) filler:add(block) end)
  return set.list(filler:sets(chosen.mu or Jets.scale(source)))
end

local read_method_options = options.define("obs:extract", READERS)
local read_function_options = options.define("gff.extract", READERS)
extract.read_observables = options.list_of(function(value, what)
  if type(value) == "string" then return to_observable(value) end
  return Observable.state(value, what) and value
end)

---@param observables table an observable, or a list of them
---@param jets table
---@param given table?
---@return table sets a set, or a list of them
function extract.extract(observables, jets, given)
  if type(observables) == "string" then observables = to_observable(observables) end
  if Observable.is(observables) then
    return extract_all({ observables }, jets, read_method_options(given), "obs:extract")[1]
  end
  if Jets.class.is(observables) then Observable.state(observables) end -- '.' in place of ':'
  return extract_all(extract.read_observables(observables, "gff.extract: observables"), jets,
    read_function_options(given), "gff.extract")
end

---Extraction from values that the caller measures, as the C interface does in an event loop.
---@param observable table
---@param given table the options of obs:extract, with mu and without pool or shard
---@return {add: fun(_, values: number[], ids: integer[], weights: number[]), set: fun(): table}
function extract.filler(observable, given)
  local chosen, owner = read_method_options(given), "filling a set"
  chosen.edges = bin_options.edges(chosen, owner)
  local filler = Filler.new({ { observable = observable, column = 1 } }, chosen, owner)
  return {
    add = function(_, values, ids, weights)
      filler:add { jets = #values, partons = packed.pack(ids), weights = packed.pack(weights),
        values = { packed.pack(values) } }
    end,
    set = function() return filler:sets(chosen.mu)[1] end,
  }
end

return extract
