-- A set: the 2 nf + 1 distributions of one observable at one scale, and how to read it.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

---@alias Column Binned one parton's distribution; partons with the same jets share the table

---@class SetState
---@field observable table
---@field mu number
---@field nf integer
---@field edges number[]
---@field columns table<string, Column> by parton name
---@field variable string? set when x was replaced by a function of it; such a set cannot evolve
---@field scheme "jet"|"msbar"? nil is "jet"
---@field filled string[]? flavours with no jets, whose column is the mean of the other quarks'
---@field tallies table<string, Tally>? if extracted: by parton name, or "quark" for no flavour
---@field pooled true? if each tally also holds the conjugated jets of its antiparticle
---@field averaged true? if it is the average of an envelope, whose noise its errors do not show
---@field checksum string? if extracted with Lua functions that have no formula: of their values
---@field file string? if loaded: its name
---@field shard string? "I/N", if extracted from one shard of the jets
---@field coupling table? if evolved: the coupling that was used
---@field theory "lo"|"nlo"? if evolved
---@field scale_factor number? if evolved
---@field numerical_error number? if evolved: the solver's estimate, as a distance
---@field shapes table<string, Column>[]? if evolved from wide bins; see evolve/shapes.lua
---@field replicas table<string, Column>[]? if only they can show its statistical errors
---@field origin SetState? if it is a replica: of which set

local Set = class.define "set"
local set = { class = Set }
local methods = Set.methods

set.read_scheme = options.one_of("jet", "msbar")

---@param state SetState
---@return "jet"|"msbar"
function set.scheme_of(state)
  return state.scheme or "jet"
end

-- What a set is of, and how it came to its scale.
local TRAITS = { "observable", "checksum", "variable", "mu", "nf", "scheme", "coupling", "theory",
  "scale_factor" }

---@param state SetState
---@param fields table
---@return SetState derived with the traits of `state`, none of its numbers, and then these fields
function set.derived(state, fields)
  local traits = {}
  for _, name in ipairs(TRAITS) do traits[name] = state[name] end
  return arrays.merged(traits, fields)
end

---@param state SetState
---@param columns table<string, Column>
---@return Term[] terms of the mean of the quarks that have jets of their own
function set.own_quarks(state, columns)
  local is_filled, terms = {}, {}
  for _, name in ipairs(state.filled) do is_filled[name] = true end
  for _, name in ipairs(partons.quarks(6)) do
    local column = not is_filled[name] and rawget(columns, name)
    if column then terms[#terms + 1] = { column = column } end
  end
  for _, term in ipairs(terms) do term.share = 1 / #terms end
  return terms
end

---@param state SetState
---@param columns table<string, Column> is given those of the flavours in `state.filled`
---@return table<string, Column> columns
function set.fill_flavours(state, columns)
  local singlet = state.filled and binned.sum(state.edges, set.own_quarks(state, columns))
  for _, name in ipairs(state.filled or {}) do columns[name] = singlet end
  return columns
end

---@param state SetState
---@param parton any
---@return number[] probabilities by slot, of a parton, the singlet or a difference
function set.slots(state, parton)
  local sums = {}
  for _, term in ipairs(partons.combination(parton, state.nf)) do
    local probabilities, share = state.columns[term.name].probabilities, term.share
    for slot = 1, #probabilities do
      sums[slot] = (sums[slot] or 0.0) + share * probabilities[slot]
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
    sum = sum + term.share * binned.moment(state.edges, state.columns[term.name], order, centre)
  end
  return sum
end

for _, name in ipairs { "mu", "nf", "observable", "coupling", "theory", "scale_factor",
  "numerical_error" } do
  Set.fields[name] = function(state) return state[name] end
end
Set.fields.scheme = set.scheme_of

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

set.read_order = options.integer(0, binned.highest_moment)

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

local BARS = { " ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" }
local SKETCH_WIDTH = 40 -- with the numbers before it, a line fits 80 columns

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

---@param variance number
---@param mean number
---@return boolean negative by more than the rounding of a second moment
function set.is_negative_variance(variance, mean)
  return variance < -1e-9 * mean ^ 2
end

---@param state SetState
---@param parton string
---@return string
local function describe_parton(state, parton)
  local mean = set.moment(state, parton, 1)
  local variance = set.moment(state, parton, 2, mean)
  local deviation = set.is_negative_variance(variance, mean) and "variance<0"
    or report.number(math.sqrt(math.max(0, variance)), 4)
  return ("  %-8s %11s %11s  %s"):format(parton, report.number(mean, 5), deviation,
    sketch(set.slots(state, parton)):gsub(" +$", ""))
end

---@param state SetState
---@return string text its scheme, and how it was evolved
function set.describe_theory(state)
  local text = set.scheme_of(state) == "jet" and "jet scheme" or "MS-bar scheme"
  if not state.theory then return text end
  return ("%s; evolved at %s%s"):format(text, state.theory:upper(),
    state.scale_factor and ", scale factor " .. report.number(state.scale_factor) or "")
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
  lines[#lines + 1] = "  " .. set.describe_theory(state)
  if state.numerical_error then
    lines[#lines + 1] = "  numerical error: about " .. report.number(state.numerical_error, 1)
  end
  return table.concat(lines, "\n")
end

local MOST_LISTED = 12 -- as in the REPL
local LIST = { __tostring = function(items)
  local shown = arrays.map(arrays.slice(items, 1, math.min(#items, MOST_LISTED)), tostring)
  if #items > MOST_LISTED then table.insert(shown, ("... (%d in all)"):format(#items)) end
  return table.concat(shown, "\n")
end }

---@param items table[] sets, or their like
---@return table[] list the same, which prints as their summaries
function set.list(items)
  return setmetatable(items, LIST)
end

return set
