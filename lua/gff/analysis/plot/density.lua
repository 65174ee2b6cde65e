-- A parton's distribution in the bins that show it best, and its atoms.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local envelope = require "gff.analysis.envelope"
local partons = require "gff.qcd.partons"
local set = require "gff.set.set"

local density = {}

-- All of these were chosen by eye, on the paper's figures.
-- Bins are merged until their noise is this share of the peak: less for an evolved set, whose curve
-- is read as smooth. At least FEWEST_BINS stay across the middle 80% of the probability.
local NOISE, EVOLVED_NOISE, FEWEST_BINS = 0.03, 0.007, 9
-- A positive variable spans decades if a 99th percentile is this many times a median.
local LONG_TAIL = 40
-- A variable is a count if it takes from so few to so many values, and all are whole numbers.
local FEWEST_COUNTS, MOST_COUNTS = 4, 2000
-- Less probability than this does not show.
local UNSEEN = 1e-3
-- Beside a continuum, an atom is drawn by itself from this probability on.
local LARGE_ATOM = 0.01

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
    -- A median within a few bins of the start is a spike there, and says nothing of the scale.
    if middle > first + 3 then least_median = math.min(least_median, edges[middle + 1]) end
    greatest = math.max(greatest, edges[last])
  end
  return greatest > LONG_TAIL * least_median
end

---@param x number
---@return boolean
local function is_whole(x)
  return math.abs(x - math.floor(x + 0.5)) < 1e-6 -- the rounding of a mean
end

---A set that does not know its atoms shows them only as a comb, in bins narrower than 1.
---@param source table a set or an envelope
---@return boolean counts whether its gluon jets take whole values
function density.is_count(source)
  local state = set.class.state(envelope.sets_of(source)[1])
  local edges, count = state.edges, 0
  local slices = binned.slices(edges, state.columns.g, 1)
  for i, slot in ipairs(slices.slots) do
    if slices.weights[i] > UNSEEN and slot > 1 and slot <= #edges then
      if not is_whole(slices.means[i]) then return false end
      count = count + ((slices.is_atom[i] or edges[slot] - edges[slot - 1] < 1) and 1 or 0)
    end
  end
  return count >= FEWEST_COUNTS and edges[#edges] - edges[1] < MOST_COUNTS
end

---@param state SetState
---@param parton any
---@return Binned column whose errors ignore the ties between flavours, as a picture may
local function column_of(state, parton)
  return binned.sum(state.edges, arrays.map(partons.combination(parton, state.nf),
    function(term) return { column = state.columns[term.name], share = term.share } end))
end

---The jets that did not split carry the start's noise into an evolved set, which may have no errors
---to say so. Fourth differences are blind to a smooth curve, and their median to a spike; for
---Gaussian noise that median is 0.674 sqrt(70) standard deviations.
---@param edges number[]
---@param probabilities number[] by bin
---@param first integer
---@param last integer
---@return number noise of a bin, as a share of the greatest density
local function roughness(edges, probabilities, first, last)
  local y, peak, differences = {}, 0, {}
  for i = first, last do
    y[i] = probabilities[i] / (edges[i + 1] - edges[i])
    peak = math.max(peak, y[i])
    if i >= first + 4 then
      differences[#differences + 1] =
        math.abs(y[i] - 4 * y[i - 1] + 6 * y[i - 2] - 4 * y[i - 3] + y[i - 4])
    end
  end
  table.sort(differences)
  -- Independent noise gives a fourth difference 70 times its variance, and the median size of a
  -- standard normal is 0.674.
  return peak > 0 and (differences[#differences // 2] or 0) / (0.674 * math.sqrt(70)) / peak or 0
end

---@param state SetState
---@param column Binned
---@return integer count of bins to draw as one
local function bins_to_merge(state, column)
  local probabilities, fullest = arrays.slice(column.probabilities, 2, #state.edges), 1
  for i, probability in ipairs(probabilities) do
    if probability > probabilities[fullest] then fullest = i end
  end
  if probabilities[fullest] <= 0 then return 1 end
  local first, last = density.bins_reaching(probabilities, 0.1, 0.9)
  local excess = state.coupling
    and roughness(state.edges, probabilities, first, last) / EVOLVED_NOISE
    or (column.errors and column.errors[fullest + 1] or 0) / probabilities[fullest] / NOISE
  return math.max(1, math.ceil(math.min(excess ^ 2, (last - first) // FEWEST_BINS)))
end

---@alias Merge integer|"whole"|number[] how many bins to draw as one; one to each whole number; or
---the edges themselves, beyond which a set goes on in its own

---@param inner number[]
---@param edges number[]
---@return number[] extended
local function extended(inner, edges)
  local all, slack = {}, 1e-6 * (edges[#edges] - edges[1]) -- rounding makes no bin
  for _, edge in ipairs(edges) do all[#all + 1] = edge < inner[1] - slack and edge or nil end
  table.move(inner, 1, #inner, #all + 1, all)
  for _, edge in ipairs(edges) do all[#all + 1] = edge > inner[#inner] + slack and edge or nil end
  return all
end

---@param source table a set or an envelope
---@param parton any
---@param merge Merge?
---@return number[] edges
---@return Merge merge as given, or as chosen
function density.edges(source, parton, merge)
  local edges, merged, first = source:edges(), {}, set.class.state(envelope.sets_of(source)[1])
  merge = merge or bins_to_merge(first, column_of(first, parton))
  if type(merge) == "table" then return extended(merge, edges), merge end
  if merge == "whole" then
    for whole = math.ceil(edges[1] - 0.5), math.floor(edges[#edges] + 0.5) + 1 do
      merged[#merged + 1] = whole - 0.5
    end
    return merged, merge
  end
  for i = 1, #edges - 1, merge do merged[#merged + 1] = edges[i] end
  merged[#merged + 1] = edges[#edges]
  return merged, merge
end

---@param edges number[]
---@param logarithmic boolean? whether to give the density in ln x
---@param centre number[] probabilities by bin
---@param low number[]? with `high`, those of a band or of error bars
---@param high number[]?
---@return PlotCurve curve without its style
function density.of_bins(edges, logarithmic, centre, low, high)
  local x = arrays.map(centre, function(_, i) return (edges[i] + edges[i + 1]) / 2 end)
  local function per_width(probabilities)
    return probabilities and arrays.map(probabilities, function(probability, i)
      return probability * (logarithmic and x[i] or 1) / (edges[i + 1] - edges[i])
    end)
  end
  return { edges = edges, probabilities = centre, x = x, y = per_width(centre),
    low = per_width(low), high = per_width(high) }
end

---@param column Binned
---@return number[] values of the atoms that are drawn by themselves
---@return boolean alone whether they are all that there is to see
local function shown_atoms(column)
  local atoms, values, rest = column.atoms or { values = {} }, {}, 0
  for _, probability in ipairs(column.probabilities) do rest = rest + math.abs(probability) end
  for i in ipairs(atoms.values) do rest = rest - math.abs(atoms.probabilities[i]) end
  for i, value in ipairs(atoms.values) do
    if rest < UNSEEN or math.abs(atoms.probabilities[i]) >= LARGE_ATOM then
      values[#values + 1] = value
    end
  end
  return values, rest < UNSEEN and #values > 0
end

---@param edges number[]
---@param column Binned
---@param new_edges number[]
---@param values number[] of atoms
---@return {bins: number[], atoms: number[]} probabilities of the new bins without them, and theirs
local function parted(edges, column, new_edges, values)
  local slots, held = binned.rebin(edges, column, new_edges).probabilities, {}
  for i, value in ipairs(column.atoms and column.atoms.values or {}) do
    held[value] = column.atoms.probabilities[i]
  end
  local atoms = arrays.map(values, function(value)
    local slot = binned.slot_of(new_edges, value)
    slots[slot] = slots[slot] - (held[value] or 0)
    return held[value] or 0
  end)
  return { bins = arrays.slice(slots, 2, #slots - 1), atoms = atoms }
end

---@param source table a set or an envelope
---@param parton any
---@param merge Merge? unless it is a number, atoms stay in their bins
---@param logarithmic boolean whether to give the density in ln x
---@return PlotCurve? curve without its style; nil if there are only atoms
---@return PlotCurve? stems for the atoms, each as high as its probability
function density.curve(source, parton, merge, logarithmic)
  local states = arrays.map(envelope.sets_of(source), function(one) return set.class.state(one) end)
  local columns = arrays.map(states, function(state) return column_of(state, parton) end)
  local edges
  edges, merge = density.edges(source, parton, merge)
  local values, alone = shown_atoms(math.type(merge) and columns[1] or { probabilities = {} })
  local centre, low, high = envelope.spread(arrays.map(states,
    function(state, i) return parted(state.edges, columns[i], edges, values) end),
    envelope.centre_of(source))
  local curve = density.of_bins(edges, logarithmic, centre.bins, low.bins, high.bins)
  curve.merged = math.type(merge) and merge
  return not alone and curve or nil, values[1] and { x = values, y = centre.atoms,
    probabilities = centre.atoms, low = low.atoms, high = high.atoms, stems = true }
end

return density
