-- The splittings inside a jet, at order alpha_s: the operator C of man/gff-nlo.md. It leads from
-- one scheme to the other (set:convert), and it is the end point of the cross section.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local check = require "gff.observable.check"
local core = require "gff.core.matching"
local coupling = require "gff.qcd.coupling"
local fixed_order = require "gff.evolve.fixed_order"
local growth = require "gff.core.growth"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"
local start_of = require "gff.evolve.start"
local statistics = require "gff.set.statistics"
local system = require "gff.core.system"

local in_jet = {}

---@class InJetTerm `factor` times the integral over a channel; without one, times `hard` itself
---@field channel "q_to_qg"|"q_to_gq"|"g_to_gg"|"g_to_qq"|nil
---@field factor number
---@field soft Column?
---@field hard Column

local OWNER = "set:convert"
-- Points that stand for the softer branch. Replicas give only a scatter, and do with fewer.
local SOFT_POINTS, SOFT_POINTS_OF_REPLICAS = 128, 12
local SPIKE = 0.01 -- a probability at one point that is worth a warning
local SOFT_SHARE = 1e-4 -- at which the way that a spike moves is tried

---@param state SetState
---@return userdata recursion that of the widest angles
local function recursion_of(state)
  local own = observable.class.state(state.observable)
  local recursion = observable.recursion_of(own)
  check.require_evolvable(own.outer or state.observable)
  return recursion
end

---@param state SetState
---@param column Column
function in_jet.warn_of_spikes(state, column)
  local edges, gluon = state.edges, binned.slices(state.edges, state.columns.g, 1).means
  local slices = binned.slices(edges, column, 1)
  for i, x in ipairs(slices.means) do
    local slot = slices.slots[i]
    local outward = x == edges[slot] and 1 or x == edges[slot - 1] and -1
    if outward and slices.weights[i] > SPIKE then
      local moved = recursion_of(state):evaluate(arrays.filled(#gluon, SOFT_SHARE), gluon,
        arrays.filled(#gluon, x))
      if arrays.greatest(arrays.scaled(moved, outward)) > x * outward + 1e-12 * math.abs(x) then
        report.warn("at fixed order, soft gluons carry the spike at x = %s across that edge, so "
          .. "only the sum of the bins on its two sides has a meaning", report.number(x))
      end
    end
  end
end

---@param quark Column
---@param gluon Column
---@param factor number
---@return InJetTerm[]
function in_jet.of_quark(quark, gluon, factor)
  return { { channel = "q_to_qg", factor = factor, soft = gluon, hard = quark },
    { channel = "q_to_gq", factor = factor, soft = quark, hard = gluon } }
end

---@param columns table<string, Column>
---@param nf integer the active flavours
---@param factor number
---@return InJetTerm[]
local function of_gluon(columns, nf, factor)
  local terms = { { channel = "g_to_gg", factor = factor, soft = columns.g, hard = columns.g } }
  for _, name in ipairs(partons.quarks(nf)) do
    local soft, hard, i = columns[partons.conjugate(name)], columns[name], 2
    while terms[i] and not (terms[i].soft == soft and terms[i].hard == hard) do i = i + 1 end
    terms[i] = terms[i] or { channel = "g_to_qq", factor = 0, soft = soft, hard = hard }
    terms[i].factor = terms[i].factor + factor
  end
  return terms
end

---@param state SetState
---@param parent Column
---@param terms InJetTerm[]
---@param settings {edges: number[]?, scale_log: number?, soft_points: integer?,
---with_spreads: boolean?}
---@return table sums as `binned.from_sums` takes them
function in_jet.sum(state, parent, terms, settings)
  local recursion = terms[1].channel and recursion_of(state) or nil
  return core.in_jet(recursion, state.edges, parent, terms,
    arrays.merged({ edges = state.edges, scale_log = 0, soft_points = SOFT_POINTS }, settings))
end

---@param state SetState
---@param columns table<string, Column>
---@param settings {edges: number[], soft_points: integer?, factor: number, nf: integer}
---@return table<string, Column> converted F + factor C[F]
local function converted(state, columns, settings)
  local start = start_of.of(state, columns, settings.nf)
  local active = start_of.by_name(start, start.columns)
  local last_active = math.max(table.unpack(start.column_of, 1, 2 * settings.nf + 1))
  return start_of.by_name(start, arrays.map(start.columns, function(column, i)
    local terms = i == 1 and of_gluon(active, settings.nf, settings.factor)
      or i <= last_active and in_jet.of_quark(column, active.g, settings.factor) or {}
    terms[#terms + 1] = { factor = 1, hard = column }
    return binned.from_sums(settings.edges, in_jet.sum(state, column, terms,
      arrays.merged(settings, { with_spreads = column.spreads ~= nil })))
  end))
end

---@param state SetState
---@return number low the least x that one splitting gives
---@return number high
local function range_reached(state)
  local low, high = math.huge, -math.huge
  for _, column in pairs(state.columns) do
    local slices = binned.slices(state.edges, column, 1)
    low = math.min(low, arrays.least(slices.lows))
    high = math.max(high, arrays.greatest(slices.highs))
  end
  return growth.reach(recursion_of(state), low, high)
end

local read_options = options.define(OWNER, {
  coupling = coupling.read,
  replicas = function(value, what) return value ~= 0 and statistics.read_count(value, what) end,
  seed = options.seed,
})

---@param self table a set
---@param scheme "jet"|"msbar"
---@param given table?
---@return table set
function in_jet.convert(self, scheme, given)
  local state, chosen = set.class.state(self), read_options(given)
  scheme = set.read_scheme(scheme, OWNER .. ": the scheme")
  if scheme == set.scheme_of(state) then return self end
  if state.variable then
    report.fail("%s: this set is of %s; convert first, and transform after", OWNER, state.variable)
  end
  local running = chosen.coupling or state.coupling or coupling.default(state.nf)
  local nf = coupling.flavours_above(running, state.mu)
  if nf > state.nf then
    report.fail("%s: the coupling has %d active flavours, but the set has nf = %d", OWNER, nf,
      state.nf)
  end
  local edges, first, last = growth.grown(state.edges, range_reached(state))
  local settings = { edges = edges, nf = nf,
    factor = (scheme == "jet" and 1 or -1) * running:alphas(state.mu) / (2 * math.pi) }
  in_jet.warn_of_spikes(state, binned.sum(state.edges,
    { { column = state.columns.g, share = 0.5 }, { column = state.columns.d, share = 0.5 } }))
  local trimmed, cut = start_of.trimmed(edges, first, last,
    converted(state, state.columns, settings))
  local result = set.derived(state, arrays.merged(trimmed,
    { scheme = scheme, numerical_error = state.numerical_error }))
  local function carried(others)
    return arrays.map(others, function(columns, i)
      system.progress("converting replicas", (i - 1) / #others)
      return cut(converted(state, columns,
        arrays.merged(settings, { soft_points = SOFT_POINTS_OF_REPLICAS })))
    end)
  end
  if chosen.replicas ~= false and (chosen.replicas or state.replicas) then
    local replicas = statistics.replica_columns(state, chosen.replicas, chosen.seed, OWNER)
    result.replicas = carried(replicas)
    statistics.fill_errors(result)
  end
  result.shapes = state.shapes and carried(state.shapes)
  fixed_order.warn_of_negatives { result }
  return set.class.wrap(result)
end

return in_jet
