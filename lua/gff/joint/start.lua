-- The samples that a joint distribution starts from: measured on jets, or given as values.
local arrays = require "gff.arrays"
local labels = require "gff.jets.labels"
local measure = require "gff.measure"
local options = require "gff.options"
local packed = require "gff.core.packed"
local partons = require "gff.partons"
local report = require "gff.report"
local samples = require "gff.shower.samples"

local start = {}

local OWNER = "gff.joint"

---@param observables table[]
---@param jets table
---@return table<integer, table> lists by label: {weights, values by observable}
local function measure_by_label(observables, jets)
  local lists = {}
  measure.each_batch(observables, jets, function(batch)
    for jet, label in ipairs(batch.partons) do
      local list = lists[label]
        or { weights = {}, values = arrays.map(observables, function() return {} end) }
      local at = #list.weights + 1
      lists[label], list.weights[at] = list, batch.weights[jet]
      for k, values in ipairs(batch.values) do list.values[k][at] = values[jet] end
    end
  end)
  return lists
end

---@param observables table[]
---@param jets table
---@param nf integer
---@return table<string, Sample>
function start.from_jets(observables, jets, nf)
  local lists, by_parton, own, missing = measure_by_label(observables, jets), {}, {}, {}
  local function take(label)
    local list = lists[label]
    lists[label] = nil
    return list and arrays.sum(list.weights) > 0
      and samples.new(arrays.map(list.values, packed.pack), packed.pack(list.weights)) or nil
  end
  by_parton.g = take(partons.id_of.g)
  for _, name in ipairs(partons.quarks(nf)) do
    by_parton[name] = take(partons.id_of[name])
    table.insert(by_parton[name] and own or missing, by_parton[name] or name)
  end
  local filler = #missing > 0 and take(labels.any_quark)
  if not (by_parton.g and (own[1] or filler)) then
    report.fail("%s: there are no %s jets of positive total weight, and both quarks and gluons are "
      .. "needed, since they mix as they evolve", OWNER, by_parton.g and "quark" or "gluon")
  elseif #missing > 0 and not filler then
    report.warn("no jets for %s: the singlet stands in", table.concat(missing, ", "))
    filler = samples.mixture(own)
  end
  for _, name in ipairs(missing) do by_parton[name] = filler end
  local unused = 0
  for _, list in pairs(lists) do unused = unused + #list.weights end
  if unused > 0 then
    report.warn("%d jets were left out, as their label is none of the %d partons", unused,
      2 * nf + 1)
  end
  return by_parton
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
