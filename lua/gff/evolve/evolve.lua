-- set:evolve: its options, its plan, and what is said of the result.
local arrays = require "gff.base.arrays"
local driver = require "gff.evolve.driver"
local fixed_order = require "gff.evolve.fixed_order"
local methods = require "gff.evolve.methods"
local options = require "gff.base.options"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local set = require "gff.set.set"
local shapes = require "gff.evolve.shapes"
local statistics = require "gff.set.statistics"

local evolve = {}

local OWNER = "set:evolve"
-- Probability outside the edges that is worth a warning: ten times the usual accuracy.
local UNKNOWN_SHAPE = 1e-3
-- From the Planck scale down to 1 GeV takes a time of 0.8. The work grows with the time.
local LONGEST_TAU = 4
local STRONGEST_AT_NLO = 1 -- beyond it, a series in alpha_s has no meaning
-- Enough for the means and widths that the next order is compared with.
local ROUGH_ACCURACY = 5e-2

-- The options of every method. Each has a flag in cli/groups/evolution.lua, and a row in
-- man/gff-evolve.md. Those of one method are in its solver's `readers`.
evolve.readers = arrays.merged(plan.readers, {
  method = options.one_of(table.unpack(arrays.keys(methods))),
  replicas = function(value, what) return value ~= 0 and statistics.read_count(value, what) end,
  seed = options.seed,
  regularise = options.boolean,
})

local METHOD_OF_OPTION = {}
for method, solver in pairs(methods) do
  for name, read in pairs(solver.readers) do
    METHOD_OF_OPTION[name], evolve.readers[name] = not evolve.readers[name] and method or nil, read
  end
end

local read_options = options.define(OWNER, evolve.readers)

---@param given table?
---@return table chosen
function evolve.choose(given)
  local chosen = read_options(given)
  chosen.method = chosen.method or "table"
  for _, name in ipairs(arrays.keys(METHOD_OF_OPTION)) do
    if chosen[name] and METHOD_OF_OPTION[name] ~= chosen.method then
      report.fail("%s: %s serves method '%s', not '%s'", OWNER, name, METHOD_OF_OPTION[name],
        chosen.method)
    end
  end
  if chosen.theory == "nlo" and not methods[chosen.method].has_nlo then
    report.fail("%s: method '%s' has no NLO form; use method 'table'", OWNER, chosen.method)
  end
  return chosen
end

---@param state SetState
local function warn_of_outer_slots(state)
  local most = 0
  for _, column in pairs(state.columns) do
    local slots = column.probabilities
    most = math.max(most, math.abs(slots[1]) + math.abs(slots[#slots]))
  end
  if most > UNKNOWN_SHAPE then
    report.warn("up to %s of the probability lies outside the set's edges, where its shape is not "
      .. "known; a wider range would evolve more exactly", report.percent(most))
  end
end

---The time grows without bound towards the Landau pole.
---@param course Plan
local function require_finite_time(course)
  for _, route in ipairs(course.routes) do
    local from, last = route[1].from, route[#route]
    local tau = math.abs(plan.tau(last, from))
    if tau > LONGEST_TAU then
      report.fail("%s: the scale %s is too near the Landau pole, %s: tau would be %s, and may be "
        .. "at most %d", OWNER, report.energy(math.min(from, last.to)),
        report.energy(course.coupling.lambda), report.number(tau, 3), LONGEST_TAU)
    end
    local lowest = course.scale_factor * math.min(from, last.to)
    if course.theory == "nlo" and course.coupling:alphas(lowest) > STRONGEST_AT_NLO then
      report.fail("%s: the scale %s is too near the Landau pole for NLO: alpha_s is %s there, and "
        .. "may be at most %d", OWNER, report.energy(lowest),
        report.number(course.coupling:alphas(lowest), 3), STRONGEST_AT_NLO)
    end
  end
end

---@param state SetState
---@param course Plan
---@param chosen table
---@param results SetState[] at NLO
local function judge_fixed_order(state, course, chosen, results)
  local solved, leading = report.try_quietly(driver.run, methods.table,
    plan.at_leading_order(course), state, arrays.merged(chosen, { accuracy = ROUGH_ACCURACY }))
  if not solved then error(leading, 0) end
  fixed_order.judge_sets(state, leading, results)
end

---@param self table a set
---@param to number|string|table one scale or a list
---@param given table?
---@return table evolved a set, or a list of them
function evolve.evolve(self, to, given)
  local state, many = set.class.state(self), type(to) == "table"
  local scales = many and options.list_of(options.energy)(to, OWNER .. ": scales")
    or { options.energy(to, OWNER .. ": the scale") }
  local chosen = evolve.choose(given)
  if state.variable then
    report.fail("%s: this set is in the variable %s; evolve first, and transform after", OWNER,
      state.variable)
  end
  local solver, course = methods[chosen.method], plan.new(state, scales, chosen, OWNER)
  require_finite_time(course)
  if solver.vet then solver.vet(course) end
  warn_of_outer_slots(state)

  local carried = state.replicas or solver.carries_errors and statistics.has_errors(state)
  local replicas = chosen.replicas ~= false and (chosen.replicas or carried)
    and statistics.replica_columns(state, chosen.replicas, chosen.seed, OWNER) or nil
  local run = state.origin and chosen.method == "table" and driver.run_replica or driver.run
  local function solve(starts) return run(solver, course, state, chosen, starts) end
  local results = chosen.method == "table"
    and shapes.carry(arrays.merged(state, { nf = course.nf }), scales, replicas, solve)
    or solve(replicas)
  if course.theory == "nlo" then judge_fixed_order(state, course, chosen, results) end
  local sets = arrays.map(results, function(result)
    if result.replicas then statistics.fill_errors(result) end
    return set.class.wrap(result)
  end)
  return many and set.list(sets) or sets[1]
end

return evolve
