-- A parton's distribution in the bins that show it best.
local arrays = require "gff.arrays"
local envelope = require "gff.envelope"
local partons = require "gff.partons"
local set = require "gff.set"

local density = {}

-- Bins of a measured set are merged until the fullest is this precise, but no further than
-- leaves this many across the middle 80% of the probability.
local NOISE, FEWEST_BINS = 0.04, 9
-- A positive variable spans decades if a 99th percentile is this many times a median.
local LONG_TAIL = 40
-- A variable is a count if it takes at least this many values, and all are whole numbers.
local FEWEST_COUNTS = 4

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

---@alias Shown {source: table, parton: any} a set or an envelope, and one of its partons

---@param all Shown[]
---@return boolean
function density.span_decades(all)
  local least_median, greatest = math.huge, 0
  for _, shown in ipairs(all) do
    local edges, probabilities = shown.source:edges(), shown.source:probabilities(shown.parton)
    local first, middle, last = density.bins_reaching(probabilities, 0.01, 0.5, 0.99)
    if edges[first] < 0 then return false end
    if middle > first + 3 then least_median = math.min(least_median, edges[middle + 1]) end
    greatest = math.max(greatest, edges[last])
  end
  return greatest > LONG_TAIL * least_median
end

---@param source table a set or an envelope
---@return boolean counts whether its gluon jets take whole values, in bins that would show a comb
function density.is_count(source)
  local state = set.class.state(envelope.sets_of(source)[1])
  local column, edges, count = state.columns.g, state.edges, 0
  for slot, x in ipairs(set.positions(state, column)) do
    if column.probabilities[slot] > 1e-3 and slot > 1 and slot <= #edges then
      if math.abs(x - math.floor(x + 0.5)) > 1e-6 then return false end
      count = count + (edges[slot] - edges[slot - 1] < 1 and 1 or 0)
    end
  end
  return count >= FEWEST_COUNTS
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

---@param edges number[]
---@param merge integer|"whole"
---@return integer[] kept the places of the edges that remain
local function kept_edges(edges, merge)
  local function nearest_whole(i) return math.floor(edges[i] + 0.5 + 1e-9) end
  local kept = { 1 }
  for i = 2, #edges do
    local last = kept[#kept]
    if i == #edges or i - last == merge
      or merge == "whole" and nearest_whole(i) > nearest_whole(last) then
      kept[#kept + 1] = i
    end
  end
  return kept
end

---@param source table a set or an envelope
---@param parton any
---@param merge (integer|"whole")? how many bins to draw as one, or one to each whole number
---@param logarithmic boolean whether to give the density in ln x
---@return PlotCurve curve without its style
function density.curve(source, parton, merge, logarithmic)
  local banded = envelope.class.is(source)
  merge = merge or bins_to_merge(envelope.sets_of(source)[1], parton)
  local fine = source:edges()
  local kept = kept_edges(fine, merge)
  local curve = { edges = arrays.map(kept, function(i) return fine[i] end), x = {},
    merged = math.tointeger(merge) }
  for i = 2, #curve.edges do curve.x[i - 1] = (curve.edges[i - 1] + curve.edges[i]) / 2 end

  local function merged(member)
    local probabilities = member:probabilities(parton)
    return arrays.map(curve.x, function(_, i)
      return arrays.sum(arrays.slice(probabilities, kept[i], kept[i + 1] - 1))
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
