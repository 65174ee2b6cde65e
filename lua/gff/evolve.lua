-- set:evolve: its options, and the choice of a solver.
local arrays = require "gff.arrays"
local coupling = require "gff.coupling"
local observable = require "gff.observable"
local options = require "gff.options"
local report = require "gff.report"
local set = require "gff.set"

local evolve = {}

---@param name string
---@return Reader read which loads the shower only when one of its options is given
local function shower_option(name)
  return function(value, what) return require("gff.shower").readers[name](value, what) end
end

---@param least number
---@param most number
---@return Reader
local function between(least, most)
  return options.such_that(("from %s to %s"):format(report.number(least), report.number(most)),
    function(value) return type(value) == "number" and value >= least and value <= most end)
end

local read_options = options.define("set:evolve", {
  method = options.one_of("table", "paper", "shower"),
  coupling = coupling.read,
  mu_sub = options.energy,
  replicas = function(value, what)
    return value ~= 0 and require("gff.statistics").read_count(value, what)
  end,
  seed = options.seed,
  regularise = options.boolean,
  accuracy = between(1e-6, 0.1),
  rough = options.integer(2, 20000),
  fine = options.integer(1, 20000),
  tolerance = between(1e-12, 0.1),
  max_step = between(1e-3, 100),
  jets = shower_option "jets",
  cutoff = shower_option "cutoff",
})

local METHOD_OF_OPTION = {
  accuracy = "table", rough = "paper", fine = "paper", tolerance = "paper", max_step = "paper",
  jets = "shower", cutoff = "shower",
}

local UNKNOWN_SHAPE = 1e-3
local LONGEST_TAU = 4

---@param given table?
---@param state SetState
---@return table chosen with the method and coupling filled in
local function choose(given, state)
  local chosen = read_options(given)
  chosen.method = chosen.method or "table"
  for _, name in ipairs(arrays.keys(METHOD_OF_OPTION)) do
    if chosen[name] and METHOD_OF_OPTION[name] ~= chosen.method then
      report.fail("set:evolve: %s serves method '%s', not '%s'", name, METHOD_OF_OPTION[name],
        chosen.method)
    end
  end
  chosen.coupling = chosen.coupling or state.coupling or coupling.default(state.nf)
  return chosen
end

---A set serves a coupling with fewer flavours by leaving the heavier ones out.
---@param state SetState
---@param nf integer
---@return SetState
local function with_flavours(state, nf)
  if nf == state.nf then return state end
  if nf > state.nf then
    report.fail("set:evolve: the coupling has %d flavours, but the set only %d; make the set with "
      .. "nf = %d", nf, state.nf, nf)
  end
  report.note("the coupling has %d flavours, so the set's heavier quarks are left out", nf)
  return arrays.merged(state, { nf = nf })
end

---@param state SetState
local function warn_of_outer_slots(state)
  local most = 0
  for _, column in pairs(state.columns) do
    local slots = column.probabilities
    most = math.max(most, math.abs(slots[1]) + math.abs(slots[#slots]))
  end
  if most > UNKNOWN_SHAPE then
    report.warn("up to %s%% of the probability lies outside the set's edges, where its shape is "
      .. "not known; a wider range would evolve more exactly", report.number(100 * most, 2))
  end
end

---The time grows without bound towards the Landau pole, and the work with it.
---@param running table a coupling
---@param from number
---@param to number
local function require_finite_time(running, from, to)
  local tau = math.abs(running:tau(from, to))
  if tau > LONGEST_TAU then
    report.fail("set:evolve: the scale %s is too near the Landau pole, %s: tau would be %s, and "
      .. "may be at most %d", report.energy(math.min(from, to)), report.energy(running.lambda),
      report.number(tau, 3), LONGEST_TAU)
  end
end

---@class Evolved what a solver gives for one scale
---@field edges number[]
---@field columns table<string, Column>
---@field numerical_error number?
---@field replicas table<string, Column>[]?

---@param state SetState
---@param chosen table
---@return table<string, Column>[]? replicas those that are to be evolved along with the set
local function replicas_for(state, chosen)
  if chosen.replicas == false or not (chosen.replicas or state.replicas) then return nil end
  return require("gff.statistics").replica_columns(state, chosen.replicas, chosen.seed,
    "set:evolve")
end

---@param state SetState of an observable with one recursion
---@param scales number[]
---@param chosen table
---@return SetState[]
function evolve.run(state, scales, chosen)
  observable.recursion_of(observable.class.state(state.observable))
  require("gff.check").require_evolvable(state.observable, state)
  local solver = require(chosen.method == "shower" and "gff.shower"
    or "gff.evolve." .. chosen.method)
  local results = solver.evolve(state, scales, chosen, replicas_for(state, chosen))
  return arrays.map(results, function(result, i)
    if result.replicas then require("gff.statistics").fill_errors(result) end
    return arrays.merged(result, { observable = state.observable, checksum = state.checksum,
      mu = scales[i], nf = state.nf, coupling = chosen.coupling })
  end)
end

---@param self table
---@param to any a scale, or a list of them
---@param given table?
---@return table sets one, or a list
function evolve.evolve(self, to, given)
  local state = set.class.state(self)
  local many = type(to) == "table"
  local scales = many and options.list_of(options.energy)(to, "set:evolve: scales")
    or { options.energy(to, "set:evolve: the scale") }
  local chosen = choose(given, state)
  if state.variable then
    report.fail("set:evolve: this set is in the variable %s; evolve first, and transform after",
      state.variable)
  end
  for _, mu in ipairs(scales) do require_finite_time(chosen.coupling, state.mu, mu) end
  state = with_flavours(state, chosen.coupling.nf)
  warn_of_outer_slots(state)
  local in_stages = chosen.mu_sub or observable.class.state(state.observable).inner
  local states = (in_stages and require("gff.subjet").evolve or evolve.run)(state, scales, chosen)
  local sets = arrays.map(states, function(each) return set.class.wrap(each) end)
  return many and sets or sets[1]
end

return evolve
