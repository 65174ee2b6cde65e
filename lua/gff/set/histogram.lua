-- A histogram: one distribution of x that belongs to no parton. It is read from a file, or mixed
-- from a set.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local normalise = require "gff.set.histogram.normalise"
local options = require "gff.base.options"
local read = require "gff.set.histogram.read"
local report = require "gff.base.report"

---@class HistogramState : Binned
---@field name string its file, or what it was mixed from
---@field edges number[]
---@field variable string? what x is called
---@field missing table<integer, true>? the slots that were not measured, and count as empty
---@field origin SetState? if mixed: the set, or the centre of the envelope
---@field replicas Binned[]? if mixed from a set that carries them
---@field shapes Binned[]? if mixed: as other shapes within the start's bins would have made it
---@field members HistogramState[]? if mixed from an envelope: each of its sets, on its own edges

local Histogram = class.define "histogram"
local histogram = { class = Histogram }
local methods = Histogram.methods

local read_options = options.define("gff.histogram", {
  name = read.name,
  values = options.one_of("counts", "density"),
})

---@param path string
---@param given table|string|integer|nil options, or just the name
---@return table histogram
function histogram.histogram(path, given)
  local chosen = read_options(read.named(given))
  return Histogram.wrap(normalise.state(read.bins(path, chosen.name), chosen.values))
end

---@param state HistogramState
---@param measure fun(column: Binned): number[]
---@return number[] centre
---@return number[]? least over the members of a band
---@return number[]? greatest
function histogram.banded(state, measure)
  local centre = measure(state)
  if not state.members then return centre end
  local least, greatest = arrays.slice(centre), arrays.slice(centre)
  for _, member in ipairs(state.members) do
    for i, value in ipairs(measure(member)) do
      least[i], greatest[i] = math.min(least[i], value), math.max(greatest[i], value)
    end
  end
  return centre, least, greatest
end

---@param centre number[]
---@param others Binned[]
---@param measure fun(column: Binned): number[]
---@return number[] distances of the farthest of the others from the centre, item by item
function histogram.farthest(centre, others, measure)
  local distances = arrays.filled(#centre, 0.0)
  for _, other in ipairs(others) do
    for i, value in ipairs(measure(other)) do
      distances[i] = math.max(distances[i], math.abs(value - centre[i]))
    end
  end
  return distances
end

---@param slots number[]
---@return number[]
local function without_outer(slots)
  return arrays.slice(slots, 2, #slots - 1)
end

---@param self table
---@return number[]
function methods.edges(self)
  return arrays.slice(Histogram.state(self).edges)
end

---@param self table
---@return number[] probabilities
---@return number[]? least of a band
---@return number[]? greatest
function methods.probabilities(self)
  local state = Histogram.state(self)
  return histogram.banded(state, function(column)
    local moved = column == state and state or binned.rebin(column.edges, column, state.edges)
    return without_outer(moved.probabilities)
  end)
end

---@param self table
---@return number[]? shifts nil unless it was evolved from a start with wide bins
function methods.shape_errors(self)
  local state = Histogram.state(self)
  local function values(column) return without_outer(column.probabilities) end
  return state.shapes and histogram.farthest(values(state), state.shapes, values)
end

---@param self table
---@return number[]
function methods.errors(self)
  local state = Histogram.state(self)
  return without_outer(state.errors or report.fail("histogram:errors: %s has no errors%s",
    state.name, state.origin and "; evolve a set that has them, with replicas" or ""))
end

---@param self table
---@return number mean
---@return number? least of a band
---@return number? greatest
function methods.mean(self)
  local state = Histogram.state(self)
  local centre, least, greatest = histogram.banded(state, function(column)
    return { binned.moment(column.edges, column, 1) }
  end)
  if not least then return centre[1] end
  return centre[1], least[1], greatest[1]
end

---@param state HistogramState
---@return string
function Histogram.describe(state)
  local edges, slots = state.edges, state.probabilities
  return ("histogram from %s\n  %d bins from %s to %s; underflow %s, overflow %s; %s%s"):format(
    state.name, #edges - 1, report.number(edges[1]), report.number(edges[#edges]),
    report.number(slots[1], 3), report.number(slots[#slots], 3),
    state.errors and "with errors" or "no errors", state.members and "; with a band" or "")
end

return histogram
