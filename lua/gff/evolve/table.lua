-- method = "table": from a set to solutions on the solver's grid, and back to sets.
local arrays = require "gff.arrays"
local edges_of = require "gff.evolve.edges"
local observable = require "gff.observable"
local refine = require "gff.evolve.refine"
local report = require "gff.report"
local run_of = require "gff.evolve.run"
local start_of = require "gff.evolve.start"
local system = require "gff.core.system"

local solver = {}

-- Whoever takes more bins wants more detail, so the default falls as their square root.
local USUAL_BINS, USUAL_ACCURACY, FINEST_DEFAULT = 200, 1e-4, 3e-5
-- There is no use in following a set's noise more closely than this share of its own size.
local SHARE_OF_STATISTICAL_ERROR = 0.1
local WORTH_A_WARNING = 3e-3
-- What a table may cost. When an accuracy is asked for, the limits are ten times higher.
local MOST_BYTES, MOST_WORK, RESERVE = 50e6, 3e6, 4

---@param start Start
---@param accuracy number?
---@return Goal
local function goal_for(start, accuracy)
  local bins = math.max(USUAL_BINS, #start.edges - 1)
  local default = math.max(FINEST_DEFAULT, USUAL_ACCURACY * math.sqrt(USUAL_BINS / bins))
  return {
    most_bytes = MOST_BYTES * (accuracy and 10 or 1),
    most_work = MOST_WORK * (accuracy and 10 or 1),
    reserve = accuracy and 1 or RESERVE,
    accuracies = arrays.map(start.columns, function(column)
      local noise = arrays.sum(column.errors or {})
      return accuracy or math.max(default, SHARE_OF_STATISTICAL_ERROR * noise)
    end),
  }
end

---@param level Level
---@param accuracy number?
local function warn_if_inexact(level, accuracy)
  local worst = math.max(table.unpack(level.errors))
  if accuracy and level.shortfall > 1 then
    report.warn("the finest grid gives a numerical error of about %s, not %s",
      report.number(worst, 1), report.number(accuracy))
  elseif level.shortfall > 3 and worst > WORTH_A_WARNING then
    report.warn("the numerical error is about %s; the option accuracy allows a finer grid",
      report.number(worst, 1))
  end
end

---@param solution Solution
---@param most_outside number
---@return Evolved
local function to_evolved(solution, most_outside)
  local start, grid = solution.run.start, solution.run.grid
  local edges, added = edges_of.grown(start.edges, grid[1], grid[#grid])
  local columns = run_of.binned(solution, edges)
  local first, last = edges_of.needed(columns, added + 1, added + #start.edges, most_outside)
  return {
    edges = arrays.slice(edges, first, last),
    columns = start_of.by_name(start,
      arrays.map(columns, function(column) return edges_of.cut(column, first, last) end)),
  }
end

---@param level Level
---@param starts fun(index: integer): Start
---@param count integer
---@param results Evolved[] by time
local function add_replicas(level, starts, count, results)
  for _, result in ipairs(results) do result.replicas = {} end
  for index = 1, count do
    system.progress("evolving replicas", (index - 1) / count)
    local run = run_of.again(level.run, starts(index))
    for time, result in ipairs(results) do
      local columns = run_of.binned(run_of.solve(run, level.solutions[time].tau), result.edges)
      result.replicas[index] = start_of.by_name(run.start, columns)
    end
  end
end

---@param state SetState
---@param replicas table<string, Column>[]?
---@return Evolved
local function unchanged(state, replicas)
  return { edges = state.edges, columns = state.columns, replicas = replicas, numerical_error = 0 }
end

---@param state SetState
---@param taus number[] all of one sign
---@param chosen table
---@param replicas table<string, Column>[]?
---@return Evolved[]
local function evolve_one_way(state, taus, chosen, replicas)
  local recursion = observable.class.state(state.observable).recursion
  local prepare, level = start_of.of, nil
  if taus[1] > 0 then
    local start = prepare(state)
    level = refine.solve(start, recursion, taus, goal_for(start, chosen.accuracy))
    if level and not chosen.quiet then warn_if_inexact(level, chosen.accuracy) end
  elseif taus[1] < 0 then
    local downward = require "gff.evolve.downward"
    prepare = downward.preparation(chosen.regularise)
    level = downward.solve(prepare(state), recursion, taus)
  end
  if not level then return arrays.map(taus, function() return unchanged(state, replicas) end) end
  local results = arrays.map(level.solutions, function(solution, time)
    local result = to_evolved(solution, chosen.most_outside or edges_of.max_outside)
    result.numerical_error = level.errors[time] + (state.numerical_error or 0)
    return result
  end)
  if replicas then
    add_replicas(level, function(i) return prepare(state, replicas[i]) end, #replicas, results)
  end
  return results
end

---@param state SetState
---@param scales number[]
---@param chosen table
---@param replicas table<string, Column>[]?
---@return Evolved[]
function solver.evolve(state, scales, chosen, replicas)
  local results = {}
  for direction = -1, 1 do
    local taus, places = {}, {}
    for i, mu in ipairs(scales) do
      local tau = chosen.coupling:tau(state.mu, mu)
      if (tau > 0 and 1 or tau < 0 and -1 or 0) == direction then
        taus[#taus + 1], places[#places + 1] = tau, i
      end
    end
    for i, result in ipairs(taus[1] and evolve_one_way(state, taus, chosen, replicas) or {}) do
      results[places[i]] = result
    end
  end
  return results
end

return solver
