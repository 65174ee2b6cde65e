-- Unbinned values of one or more observables for each parton, and their histograms.
local arrays = require "gff.base.arrays"
local core = require "gff.core.sample"
local labels = require "gff.jets.labels"
local new_tally = require("gff.core.tally").new
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local set = require "gff.set.set"
local tally = require "gff.set.extract.tally"

local samples = {}

---@class Sample the jets of one parton, as packed numbers; partons may share one
---@field count integer
---@field weights string
---@field values string[] by observable

---@param numbers string packed
---@return number[]
function samples.unpack(numbers)
  return packed.append({}, numbers)
end

---@param values string[] by observable
---@param weights string? equal by default
---@return Sample
function samples.new(values, weights)
  local count = #values[1] // string.packsize "d"
  return { count = count, values = values, weights = weights or string.pack("d", 1):rep(count) }
end

---@param by_parton table<string, Sample>
---@param nf integer
---@param change fun(sample: Sample, name: string): any called once for each distinct sample
---@return table<string, any> by_parton
function samples.map(by_parton, nf, change)
  return arrays.map_shared(by_parton, partons.all(nf), change)
end

---@param by_parton table<string, Sample> of one observable
---@param nf integer
---@param size integer about how many values to pick from each sample
---@return number[] sorted the picked values
---@return number least of all values
---@return number greatest
function samples.survey(by_parton, nf, size)
  local picked, least, greatest = {}, math.huge, -math.huge
  samples.map(by_parton, nf, function(sample)
    local low, high = packed.sample(picked, sample.values[1], 0, size / sample.count)
    least, greatest = math.min(least, low), math.max(greatest, high)
    return true
  end)
  table.sort(picked)
  return picked, least, greatest
end

---@param by_parton table<string, Sample> of one observable
---@param nf integer
---@param edges number[]
---@return table<string, Column> columns with means and errors, shared as the samples are
function samples.columns(by_parton, nf, edges)
  local distinct = {}
  local sums = samples.map(by_parton, nf, function(sample, name)
    local filling <close> = new_tally(edges)
    filling:add(string.pack("d", labels.none):rep(sample.count), sample.weights, sample.values[1])
    distinct[name] = tally.tidy(filling:sums()[labels.none])
    return distinct[name]
  end)
  local atoms = tally.atoms(distinct)
  return samples.map(sums, nf, function(own) return tally.column(own, edges, atoms) end)
end

---The equal mixture of several samples, whatever their sizes.
---@param list Sample[]
---@return Sample
function samples.mixture(list)
  local alike = true
  for _, sample in ipairs(list) do alike = alike and sample == list[1] end
  if alike then return list[1] end
  local function joined(part) return table.concat(arrays.map(list, part)) end
  local values = arrays.map(list[1].values,
    function(_, k) return joined(function(sample) return sample.values[k] end) end)
  return samples.new(values, joined(function(sample) return core.normalised(sample.weights) end))
end

---@param state {nf: integer, filled: string[]?}
---@param by_parton table<string, Sample> those in `filled` become the mixture of the other quarks
---@return table<string, Sample> by_parton
function samples.fill_flavours(state, by_parton)
  if not state.filled then return by_parton end
  local singlet = samples.mixture(arrays.map(set.own_quarks(state, by_parton),
    function(term) return term.column end))
  for _, name in ipairs(state.filled) do by_parton[name] = singlet end
  return by_parton
end

return samples
