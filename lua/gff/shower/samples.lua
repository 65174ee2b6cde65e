-- Unbinned values of one or more observables for each parton, and their histograms.
local arrays = require "gff.arrays"
local labels = require "gff.jets.labels"
local new_tally = require("gff.core.tally").new
local packed = require "gff.core.packed"
local partons = require "gff.partons"
local tallies = require "gff.extract.tallies"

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
  local results, known = {}, {}
  for _, name in ipairs(partons.all(nf)) do
    local sample = by_parton[name]
    known[sample] = known[sample] or change(sample, name)
    results[name] = known[sample]
  end
  return results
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
  local sums = samples.map(by_parton, nf, function(sample)
    local tally <close> = new_tally(edges)
    tally:add(string.pack("d", labels.none):rep(sample.count), sample.weights, sample.values[1])
    return tally:sums()[labels.none]
  end)
  local columns = tallies.columns { tallies = sums, edges = edges, nf = nf }
  return samples.map(by_parton, nf, function(_, name) return columns[name] end)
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
  return samples.new(values, joined(function(sample)
    local weights = samples.unpack(sample.weights)
    return packed.pack(arrays.scaled(weights, 1 / arrays.sum(weights)))
  end))
end

return samples
