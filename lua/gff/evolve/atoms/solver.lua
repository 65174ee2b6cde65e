-- Counts, parities and signs. Where a start is all atoms and xhat keeps it on separate values, the
-- equation is solved on those values; a grid would spread them, and show xhat values that cannot
-- occur. The work is done in src/evolve/atoms.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.atoms"
local downward = require "gff.evolve.downward"
local driver = require "gff.evolve.driver"
local growth = require "gff.core.growth"
local observable = require "gff.observable.observable"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local start_of = require "gff.evolve.start"

local atoms = {}

local NO_CONTINUUM = 1e-9 -- a set's file rounds probabilities by less
local STEP_ERROR = 1e-6 -- ten times the tolerance of a step in time
-- The next order is solved with these steps in depth (src/evolve/z_rule.h), chosen by trial, until
-- two in a row agree to what man/gff-evolve.md promises for atoms.
local NLO_STEPS, NLO_ACCURACY = { 0.27, 0.18, 0.12, 0.08 }, 2e-3

---@param edges number[]
---@param columns Column[]
---@return boolean
local function are_all_atoms(edges, columns)
  for _, column in ipairs(columns) do
    if not column.atoms or #column.atoms.values == 0 then return false end
    local rest = binned.continuum(edges, column).probabilities
    if arrays.sum(arrays.map(rest, math.abs)) > NO_CONTINUUM then return false end
  end
  return true
end

---@param edges number[]
---@param values number[]
---@param probabilities number[]
---@return Column
local function column_of(edges, values, probabilities)
  return core.column(edges, { values = values, probabilities = probabilities })
end

---@param edges number[]
---@param start Start
---@param values number[]
---@param solution number[][] by column
---@return table<string, Column>
local function columns_on(edges, start, values, solution)
  return start_of.by_name(start,
    arrays.map(solution, function(each) return column_of(edges, values, each) end))
end

---An atom on the last edge lies in the last bin, but in a bin of its own once that is not the last.
---So the edges are settled first, and the atoms are then binned afresh.
---@param start Start
---@param values number[]
---@param solution number[][] by column
---@param most_outside number?
---@return number[] edges
local function edges_for(start, values, solution, most_outside)
  local low, high = values[1], values[#values]
  if binned.slot_of(start.edges, low) > 1 then low = start.edges[1] end
  if binned.slot_of(start.edges, high) <= #start.edges then high = start.edges[1] end
  local edges, first, last = growth.grown(start.edges, low, high)
  return start_of.trimmed(edges, first, last, columns_on(edges, start, values, solution),
    most_outside).edges
end

---@class AtomSolution
---@field values number[]
---@field solutions number[][][] by segment and column, their probabilities
---@field errors number[] by segment

---@param solver userdata
---@param recursion userdata
---@param start Start
---@param coarse AtomSolution? with a longer step in z
---@return AtomSolution? solution nil if the values turn out to be a continuum
local function solve(solver, recursion, start, coarse)
  local values, solutions, stranded = solver:apply(recursion, start)
  if not values then return nil end
  local function change_in(segment)
    local change = 0
    for k, fine in ipairs(coarse and solutions[segment] or {}) do
      local distance, before = 0, {}
      for i, x in ipairs(coarse.values) do before[x] = coarse.solutions[segment][k][i] end
      for i, x in ipairs(values) do distance = distance + math.abs(fine[i] - (before[x] or 0)) end
      change = math.max(change, distance)
    end
    return change
  end
  return { values = values, solutions = solutions, errors = arrays.map(solutions,
    function(_, segment) return STEP_ERROR + 2 * stranded + change_in(segment) end) }
end

---@param solver userdata
---@param recursion userdata
---@param start Start
---@param accuracy number
---@return AtomSolution?
local function solve_next_order(solver, recursion, start, accuracy)
  local own, solved = start.columns[1].atoms.values, nil
  for i, step in ipairs(NLO_STEPS) do
    solver:sample(recursion, own[#own // 2 + 1], step)
    solved = solve(solver, recursion, start, solved)
    if not solved or i > 1 and solved.errors[#solved.errors] < accuracy then return solved end
  end
  report.warn("the finest steps in z leave a numerical error of about %s",
    report.number(solved.errors[#solved.errors], 1))
  return solved
end

---@param leg Leg
---@param state SetState
---@param chosen table
---@return Prepared? prepared nil if this is no case for it
local function prepare(leg, state, chosen)
  if not state.columns.g.atoms then return nil end
  local function start_from(columns)
    return start_of.of(state, columns, math.min(leg[1].nf, leg[#leg].nf))
  end
  local start, is_nlo = start_from(state.columns), leg[1].theory == "nlo"
  if not are_all_atoms(state.edges, start.columns) then return nil end
  local recursion = observable.class.state(leg[1].observable).recursion
  local solver = core.new(recursion, plan.for_c(leg, state.scheme))
  local solved
  if is_nlo then
    solved = solve_next_order(solver, recursion, start, chosen.accuracy or NLO_ACCURACY)
  else
    solved = solve(solver, recursion, start)
  end
  if not solved then return nil end

  local keeps_sign = leg[1].to > leg[1].from or is_nlo or chosen.regularise == false
  local results = arrays.map(solved.solutions, function(solution, i)
    local edges = edges_for(start, solved.values, solution, chosen.most_outside)
    local result = { edges = edges, columns = columns_on(edges, start, solved.values, solution),
      numerical_error = solved.errors[i] }
    return keeps_sign and result or downward.made_positive(result)
  end)
  return driver.prepared(results, function(columns)
    local other = start_from(columns)
    local values, solutions = solver:apply(recursion, other)
    if not values then report.fail("a replica of this set reaches too many values to follow") end
    return arrays.map(results, function(result, i)
      return columns_on(result.edges, other, values, solutions[i])
    end)
  end, solver)
end

---@param solver Solver
---@return Solver both that leaves to `solver` whatever is not all atoms
function atoms.before(solver)
  return arrays.merged(solver, { prepare = function(leg, state, chosen)
    return prepare(leg, state, chosen) or solver.prepare(leg, state, chosen)
  end })
end

return atoms
