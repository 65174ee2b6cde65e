-- The samples that a joint distribution starts from: measured on jets, or given as values.
local arrays = require "gff.base.arrays"
local core = require "gff.core.sample"
local Jets = require "gff.jets.jets"
local labels = require "gff.jets.labels"
local measure = require "gff.jets.measure"
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local samples = require "gff.set.samples"
local tallies = require "gff.set.extract.tallies"

local start = {}

local OWNER = "gff.joint"

---@param observables table[]
---@param jets table
---@return {partons: string, weights: string, values: string[], jets: integer} all packed
local function measure_all(observables, jets)
  local blocks, count = {}, 0
  measure.each_block(arrays.map(observables, measure.probe), Jets.class.state(jets), nil,
    function(block) blocks[#blocks + 1], count = block, count + block.jets end)
  local function joined(part) return table.concat(arrays.map(blocks, part)) end
  return {
    jets = count,
    partons = joined(function(block) return block.partons end),
    weights = joined(function(block) return block.weights end),
    values = arrays.map(observables,
      function(_, k) return joined(function(block) return block.values[k] end) end),
  }
end

---@param observables table[]
---@param jets table
---@param nf integer
---@return table<string, Sample>
---@return string[]? filled the flavours for which the singlet stands in
function start.from_jets(observables, jets, nf)
  local all, by_parton, lacking = measure_all(observables, jets), {}, {}
  local unused, cancelled = all.jets, false
  local function take(label)
    local function own(numbers) return core.select(all.partons, numbers, label) end
    local sample = samples.new(arrays.map(all.values, own), own(all.weights))
    local worth = core.worth(sample.weights)
    unused, cancelled = unused - sample.count, cancelled or sample.count > 0 and worth <= 0
    tallies.warn_if_cancelling(labels.name(label), worth)
    return worth > 0 and sample or nil
  end
  for _, name in ipairs(partons.all(nf)) do
    by_parton[name] = take(partons.id_of[name])
    if not by_parton[name] then lacking[#lacking + 1] = name end
  end
  local any_quark = lacking[1] and take(labels.any_quark)
  if not (by_parton.g and (#lacking < 2 * nf or any_quark)) then
    report.fail("%s: there are no %s jets of positive total weight, and both quarks and gluons are "
      .. "needed, since they mix as they evolve", OWNER, by_parton.g and "quark" or "gluon")
  end
  for _, name in ipairs(lacking) do by_parton[name] = any_quark end
  local filled = lacking[1] and not any_quark and lacking or nil
  if filled then
    report.warn("no jets%s for %s: the singlet stands in",
      cancelled and " of positive total weight" or "", table.concat(filled, ", "))
  end
  if unused > 0 then
    report.warn("%d jets were left out, as their label is none of the %d partons", unused,
      2 * nf + 1)
  end
  return samples.fill_flavours({ nf = nf, filled = filled }, by_parton), filled
end

local read_lists = options.list_of(options.numbers)

---@param value any a list of values, or such a list for each observable
---@param what string
---@return Sample
local function read_sample(value, what)
  local nested = type(value) == "table" and type(value[1]) == "table"
  local lists = nested and read_lists(value, what) or { options.numbers(value, what) }
  for k, list in ipairs(lists) do
    if #list ~= #lists[1] then
      report.fail("%s[%d] has %d values, but the first list has %d", what, k, #list, #lists[1])
    end
  end
  return samples.new(arrays.map(lists, packed.pack))
end

---@param observables table[]
---@param given table values by parton
---@param nf integer
---@return table<string, Sample>
function start.from_values(observables, given, nf)
  local read = {}
  for name, values in pairs(type(given[1]) == "number" and given or partons.with_names(given)) do
    if not (partons.id_of[name] or name == "quark") then
      report.fail("%s: values come by parton, as in {g = {...}, quark = {...}}, not as %s",
        OWNER, report.show(name))
    end
    read[name] = read_sample(values, OWNER .. ": " .. name)
    if #read[name].values ~= #observables then
      report.fail("%s: '%s' needs one list of values for each of the %d observables, not %d", OWNER,
        name, #observables, #read[name].values)
    end
  end
  return partons.fill(read, nf, OWNER)
end

return start
