-- A set: the 2 nf + 1 distributions of one observable at one scale, and how to read it.
local arrays = require "gff.arrays"
local class = require "gff.class"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"

-- Arrays over "slots" have bins + 2 items: the underflow, the bins, the overflow.

---@class Column one parton's distribution; partons with the same one may share the table
---@field probabilities number[] by slot; they sum to 1
---@field means number[]? by slot, the mean x within it; without them, bins count at their middle
---@field errors number[]? by slot, the statistical error of the probability

---@class Tally the raw sums over the jets of one label, by slot
---@field jets integer
---@field sumw number[]
---@field sumw2 number[]
---@field sumwx number[]

---@class SetState
---@field observable table
---@field mu number
---@field nf integer
---@field edges number[]
---@field columns table<string, Column> by parton name
---@field variable string? set when x was replaced by a function of it; such a set cannot evolve
---@field tallies table<string, Tally>? if extracted: by parton name, or "quark" for no flavour
---@field pooled true? if each flavour's tally also holds the conjugated jets of its antiquark
---@field checksum string? if extracted with Lua functions that have no formula: of their values
---@field shard string? "I/N", if extracted from one shard of the jets
---@field coupling table? if evolved: the coupling that was used
---@field numerical_error number? if evolved: the solver's estimate, as a distance
---@field replicas table<string, Column>[]? if evolved with statistical errors

local Set = class.define "set"
local set = { class = Set }
local methods = Set.methods

---@param state SetState
---@param column Column
---@return number[] positions by slot, the x at which its probability counts
function set.positions(state, column)
  if column.means then return column.means end
  local edges = state.edges
  local positions = { edges[1] }
  for i = 2, #edges do positions[i] = (edges[i - 1] + edges[i]) / 2 end
  positions[#edges + 1] = edges[#edges]
  return positions
end

---@param state SetState
---@param parton any
---@return number[] probabilities by slot, of a parton, the singlet or a difference
function set.slots(state, parton)
  local sums = arrays.filled(#state.edges + 1, 0.0)
  for _, term in ipairs(partons.combination(parton, state.nf)) do
    for slot, probability in ipairs(state.columns[term.name].probabilities) do
      sums[slot] = sums[slot] + term.share * probability
    end
  end
  return sums
end

---@param state SetState
---@param parton any
---@param order integer
---@param centre number? 0 by default
---@return number
function set.moment(state, parton, order, centre)
  local sum = 0.0
  for _, term in ipairs(partons.combination(parton, state.nf)) do
    local column = state.columns[term.name]
    for slot, x in ipairs(set.positions(state, column)) do
      sum = sum + term.share * column.probabilities[slot] * (x - (centre or 0)) ^ order
    end
  end
  return sum
end

for _, name in ipairs { "mu", "nf", "observable", "coupling", "numerical_error" } do
  Set.fields[name] = function(state) return state[name] end
end

---@param self table
---@return number[]
function methods.edges(self)
  return arrays.slice(Set.state(self).edges)
end

---@param self table
---@param parton any
---@return number[]
function methods.probabilities(self, parton)
  local slots = set.slots(Set.state(self), parton)
  return arrays.slice(slots, 2, #slots - 1)
end

---@param self table
---@param parton any
---@return number[]
function methods.density(self, parton)
  local edges = Set.state(self).edges
  return arrays.map(self:probabilities(parton),
    function(probability, i) return probability / (edges[i + 1] - edges[i]) end)
end

---@param self table
---@param parton any
---@return number
function methods.underflow(self, parton)
  return set.slots(Set.state(self), parton)[1]
end

---@param self table
---@param parton any
---@return number
function methods.overflow(self, parton)
  local slots = set.slots(Set.state(self), parton)
  return slots[#slots]
end

set.read_order = options.integer(0, 100)

---@param self table
---@param parton any
---@param order integer
---@return number
function methods.moment(self, parton, order)
  return set.moment(Set.state(self), parton, set.read_order(order, "the order of a moment"))
end

---@param self table
---@param parton any
---@return number
function methods.mean(self, parton)
  return set.moment(Set.state(self), parton, 1)
end

class.forward(methods, {
  evolve = "gff.evolve",
  save = "gff.set_file",
  errors = "gff.statistics",
  moment_error = "gff.statistics",
  replicas = "gff.statistics",
  cumulant = "gff.cumulants",
  transform = "gff.transform",
})

local BARS = { " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" }
local SKETCH_WIDTH = 40

---@param slots number[]
---@return string bars the shape of a distribution over its bins, in one line
local function sketch(slots)
  local bins, heights, tallest = #slots - 2, {}, 0
  local width = math.min(SKETCH_WIDTH, bins)
  for i = 1, width do
    local first, last = (i - 1) * bins // width + 2, i * bins // width + 1
    heights[i] = math.max(0, arrays.sum(arrays.slice(slots, first, last)) / (last - first + 1))
    tallest = math.max(tallest, heights[i])
  end
  return table.concat(arrays.map(heights, function(height)
    return BARS[height > 0 and math.floor(1.5 + 8 * height / tallest) or 1]
  end))
end

---@param state SetState
---@param parton string
---@return string
local function describe_parton(state, parton)
  local mean = set.moment(state, parton, 1)
  local deviation = math.sqrt(math.max(0, set.moment(state, parton, 2, mean)))
  return ("  %-8s %11s %11s  %s"):format(parton, report.number(mean, 5),
    report.number(deviation, 4), sketch(set.slots(state, parton)):gsub(" +$", ""))
end

---@param state SetState
---@return string
function Set.describe(state)
  if state.shard then return ("shard %s of %s"):format(state.shard, state.observable.name) end
  local edges = state.edges
  local lines = {
    ("set of %s at %s: %d bins from %s to %s"):format(state.variable or state.observable.name,
      report.energy(state.mu), #edges - 1, report.number(edges[1]), report.number(edges[#edges])),
    ("  %-8s %11s %11s"):format("parton", "mean", "std. dev."),
    describe_parton(state, "g"),
    describe_parton(state, "singlet"),
  }
  for _, quark in ipairs(partons.quarks(state.nf)) do
    lines[#lines + 1] = describe_parton(state, quark)
  end
  if state.numerical_error then
    lines[#lines + 1] = "  numerical error: about " .. report.number(state.numerical_error, 1)
  end
  return table.concat(lines, "\n")
end

return set
