-- A parton's distribution in the bins that show it best.
local arrays = require "gff.arrays"
local envelope = require "gff.envelope"
local partons = require "gff.partons"
local set = require "gff.set"

local density = {}

-- Bins of a measured set are merged until the fullest is this precise, but no further than
-- leaves this many across the middle 80% of the probability.
local NOISE, FEWEST_BINS = 0.04, 9
-- A positive variable spans decades if its 99th percentile is this many times its median.
local LONG_TAIL = 40

---@param probabilities number[]
---@param ... number shares of the total size
---@return integer ... the bin in which each is reached
function density.bins_reaching(probabilities, ...)
  local sums = {}
  for i, probability in ipairs(probabilities) do
    sums[i] = (sums[i - 1] or 0) + math.abs(probability)
  end
  return table.unpack(arrays.map({ ... },
    function(share) return arrays.first_at_least(sums, share * sums[#sums]) end))
end

---@param source table a set or an envelope
---@param parton any
---@return boolean
function density.spans_decades(source, parton)
  local edges = source:edges()
  local first, middle, last = density.bins_reaching(source:probabilities(parton), 0.01, 0.5, 0.99)
  return edges[first] >= 0 and middle > first + 3 and edges[last] > LONG_TAIL * edges[middle + 1]
end

---@param sample table a set
---@param parton any
---@return integer count of bins to draw as one
local function bins_to_merge(sample, parton)
  local state, probabilities = set.class.state(sample), sample:probabilities(parton)
  local fullest, variance = 1, 0
  for i, probability in ipairs(probabilities) do
    if probability > probabilities[fullest] then fullest = i end
  end
  if state.coupling or probabilities[fullest] <= 0 then return 1 end
  -- Ties between flavours do not matter for so rough a figure, and set:errors pays for them.
  for _, term in ipairs(partons.combination(parton, state.nf)) do
    local errors = state.columns[term.name].errors
    variance = variance + (errors and term.share * errors[fullest + 1] or 0) ^ 2
  end
  local noise = math.sqrt(variance) / probabilities[fullest]
  local first, last = density.bins_reaching(probabilities, 0.1, 0.9)
  return math.max(1, math.min(math.ceil((noise / NOISE) ^ 2), (last - first) // FEWEST_BINS))
end

---@param source table a set or an envelope
---@param parton any
---@param count integer? of bins to draw as one
---@param logarithmic boolean whether to give the density in ln x
---@return PlotCurve curve without its style
function density.curve(source, parton, count, logarithmic)
  local banded = envelope.class.is(source)
  count = count or bins_to_merge(banded and source:members()[1] or source, parton)
  local fine, curve = source:edges(), { edges = {}, x = {}, merged = count }
  for i = 1, #fine - 1, count do curve.edges[#curve.edges + 1] = fine[i] end
  curve.edges[#curve.edges + 1] = fine[#fine]
  for i = 2, #curve.edges do curve.x[i - 1] = (curve.edges[i - 1] + curve.edges[i]) / 2 end

  local function merged(member)
    local probabilities = member:probabilities(parton)
    return arrays.map(curve.x, function(_, i)
      local last = math.min(i * count, #probabilities)
      return arrays.sum(arrays.slice(probabilities, (i - 1) * count + 1, last))
    end)
  end
  local function per_width(probabilities)
    return arrays.map(probabilities, function(probability, i)
      return probability * (logarithmic and curve.x[i] or 1) / (curve.edges[i + 1] - curve.edges[i])
    end)
  end
  local members = banded and envelope.aligned(envelope.class.state(source)) or { source }
  local average, low, high = envelope.spread(arrays.map(members, merged))
  curve.probabilities, curve.y = average, per_width(average)
  if banded then curve.low, curve.high = per_width(low), per_width(high) end
  return curve
end

return density
