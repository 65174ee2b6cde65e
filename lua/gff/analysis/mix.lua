-- set:mix and envelope:mix: the histogram of a sample of jets, F(x) = sum of f_i F_i(x) over the
-- partons i with their fractions f_i.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local envelope = require "gff.analysis.envelope"
local fractions = require "gff.analysis.fractions"
local Histogram = require("gff.set.histogram").class
local report = require "gff.base.report"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"

local mix = {}

---@param state SetState
---@param terms {name: string, share: number}[]
---@return HistogramState
function mix.state(state, terms)
  local function mixed(columns)
    return binned.sum(state.edges, arrays.map(terms,
      function(term) return { column = columns[term.name], share = term.share } end))
  end
  local variable = state.variable or state.observable.name
  return arrays.merged(mixed(state.columns), {
    name = ("a mixture of %s at %s"):format(variable, report.energy(state.mu)),
    variable = variable, edges = state.edges, origin = state,
    errors = statistics.has_errors(state) and statistics.slot_errors(state, terms) or nil,
    replicas = state.replicas and arrays.map(state.replicas, mixed),
    shapes = state.shapes and arrays.map(state.shapes, mixed),
  })
end

---A band keeps the errors of its central member; the average of several samples has none.
---@param source table an envelope
---@param terms {name: string, share: number}[]
---@return HistogramState
local function mixed_envelope(source, terms)
  local members = arrays.map(source:members(),
    function(member) return mix.state(set.class.state(member), terms) end)
  local centre = members[envelope.centre_of(source)]
    or mix.state(set.class.state(source:average()), terms)
  return arrays.merged(centre, { members = members })
end

---@param self table a set or an envelope
---@param given table the fractions
---@return table histogram
function mix.mix(self, given)
  local state = set.class.state(envelope.sets_of(self)[1])
  local terms = fractions.terms(fractions.read(given, "set:mix: the fractions"), state.nf)
  return Histogram.wrap(set.class.is(self) and mix.state(state, terms)
    or mixed_envelope(self, terms))
end

return mix
