-- Takes a set, and any replicas of it, through a plan with one solver.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local check = require "gff.observable.check"
local observable = require "gff.observable.observable"
local partons = require "gff.qcd.partons"
local plan = require "gff.evolve.plan"
local set = require "gff.set.set"
local start_of = require "gff.evolve.start"
local system = require "gff.core.system"

local driver = {}

-- xhat must be IR safe wherever a bin holds more than this, the usual accuracy of an evolution.
local NOTABLE_PROBABILITY = 1e-4

---@param columns table<string, Column>
---@param nf integer
---@return table<string, Column> columns of the gluon and those flavours
local function lightest(columns, nf)
  local kept = {}
  for _, name in ipairs(partons.all(nf)) do kept[name] = columns[name] end
  return kept
end

---@param state SetState
---@param part table an observable
local function require_evolvable(state, part)
  local held = {}
  for _, column in ipairs(start_of.of(state, state.columns).columns) do
    local slices = binned.slices(state.edges, column, 1) -- atoms apart: their mean cannot occur
    for i, x in ipairs(slices.means) do
      local is_bin = slices.slots[i] > 1 and slices.slots[i] <= #state.edges
      held[#held + 1] = is_bin and slices.weights[i] > NOTABLE_PROBABILITY and x or nil
    end
  end
  observable.recursion_of(observable.class.state(part))
  check.require_evolvable(part, held)
end

---Flavours that were not active have stood still.
---@param evolved table<string, Column>
---@param edges number[] theirs
---@param before table<string, Column>
---@param state SetState that has the edges of `before`
---@return table<string, Column>
local function with_idle(evolved, edges, before, state)
  local idle = lightest(before, state.nf)
  for name in pairs(evolved) do idle[name] = nil end
  return arrays.merged(evolved, binned.each(idle, function(column)
    local moved = binned.rebin(state.edges, column, edges)
    moved.errors, moved.squares = nil, nil -- an evolved set has errors from its replicas alone
    return moved
  end))
end

---@param solver Solver
---@param leg Leg
---@param state SetState whose `replicas` are all to be evolved
---@param chosen table
---@return SetState[] states by segment
local function run_leg(solver, leg, state, chosen)
  local nf = math.max(leg[1].nf, leg[#leg].nf)
  local active = arrays.merged(state, { nf = nf, columns = lightest(state.columns, nf) })
  require_evolvable(active, leg[1].observable)
  local prepared <close> = solver.prepare(leg, active, chosen)
  local states = arrays.map(prepared.results, function(result, i)
    local own = result.numerical_error
    return set.derived(state, arrays.merged(result, { mu = leg[i].to,
      columns = with_idle(result.columns, result.edges, state.columns, state),
      numerical_error = own and own + (state.numerical_error or 0),
      replicas = state.replicas and {} }))
  end)
  for index, replica in ipairs(state.replicas or {}) do
    system.progress("evolving replicas", (index - 1) / #state.replicas)
    for i, columns in ipairs(prepared.apply(lightest(replica, nf), index)) do
      states[i].replicas[index] = with_idle(columns, states[i].edges, replica, state)
    end
  end
  return states
end

---@param solver Solver
---@param course Plan
---@param state SetState
---@param chosen table the options of set:evolve
---@param replicas table<string, Column>[]?
---@return SetState[] states by scale
function driver.run(solver, course, state, chosen, replicas)
  local start = arrays.merged(state, { nf = course.nf, coupling = course.coupling,
    theory = course.theory, scale_factor = course.scale_factor,
    columns = lightest(state.columns, course.nf) })
  start.replicas = replicas
  local states = {}
  for _, place in ipairs(course.unmoved) do
    require_evolvable(start, observable.class.state(state.observable).outer or state.observable)
    states[place] = set.derived(start, { edges = start.edges, columns = start.columns,
      replicas = replicas,
      numerical_error = state.numerical_error or chosen.method == "table" and 0 or nil })
  end
  for _, route in ipairs(course.routes) do
    local reached = start
    for _, leg in ipairs(plan.legs(route, solver.crosses_thresholds)) do
      for i, result in ipairs(run_leg(solver, leg, reached, chosen)) do
        for _, place in ipairs(leg[i].wanted) do states[place] = arrays.merged(result) end
        reached = result
      end
    end
  end
  return states
end

---A replica takes the grids of its set, so that all of them share the same tables.
---@param solver Solver
---@param course Plan
---@param state SetState
---@param chosen table
---@param replicas table<string, Column>[]? its own
---@return SetState[] states by scale
function driver.run_replica(solver, course, state, chosen, replicas)
  local starts = table.move(replicas or {}, 1, #(replicas or {}), 2, { state.columns })
  local states = driver.run(solver, course, state.origin, chosen, starts)
  for _, result in ipairs(states) do
    result.columns = lightest(result.replicas[1], course.nf)
    result.replicas = replicas and arrays.slice(result.replicas, 2)
  end
  return states
end

---@param results Evolved[]
---@param apply function
---@param held any what is to be closed with it
---@return Prepared
function driver.prepared(results, apply, held)
  return setmetatable({ results = results, apply = apply },
    { __close = function() local _ <close> = held end })
end

return driver
