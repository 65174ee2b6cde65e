-- Evolution to lower scales, which amplifies whatever is rough (app:numerical_stability).
local arrays = require "gff.arrays"
local grid_of = require "gff.evolve.grid"
local plan_of = require "gff.evolve.plan"
local refine = require "gff.evolve.refine"
local report = require "gff.report"
local run_of = require "gff.evolve.run"
local smooth = require "gff.evolve.smooth"
local start_of = require "gff.evolve.start"

local downward = {}

local FEWEST_BINS, MOST_GROUPS = 8, 150
-- Noise below that of this many jets is left alone.
local NOISELESS = 1e8
-- The strength that best fits the set is too weak for a set that is then sharpened.
local EXTRA_STRENGTH = 3
local ACCURACY = 1e-4
local NOTABLE_NEGATIVE = 0.05

---How many jets would make a histogram as rough as this one, from the median fourth difference.
---@param p number[] by slot
---@param edges number[]
---@return number
local function jets_from_roughness(p, edges)
  local ratios, floor = {}, math.max(table.unpack(p, 1, math.min(#p, 1e5))) / 20
  local function density(slot) return p[slot] / (edges[slot] - edges[slot - 1]) end
  for i = 4, #p - 3 do
    local level = (p[i - 2] + p[i - 1] + p[i] + p[i + 1] + p[i + 2]) / 5
    if level > floor then
      local difference = density(i - 2) + density(i + 2) + 6 * density(i)
        - 4 * (density(i - 1) + density(i + 1))
      ratios[#ratios + 1] = (difference * (edges[i] - edges[i - 1])) ^ 2 / (70 * level)
    end
  end
  table.sort(ratios)
  -- 0.455 is the median of chi-squared with one degree of freedom.
  return #ratios >= FEWEST_BINS and 0.455 / ratios[(#ratios + 1) // 2] or math.huge
end

---@param column Column
---@param edges number[]
---@return number jets the number of unweighted ones with this much noise
local function effective_jets(column, edges)
  if not column.errors then return jets_from_roughness(column.probabilities, edges) end
  local spread, variance = 0, 0
  for slot, p in ipairs(column.probabilities) do
    spread, variance = spread + math.abs(p * (1 - p)), variance + column.errors[slot] ^ 2
  end
  return variance > 0 and spread / variance or math.huge
end

---@param edges number[]
---@return integer[] indices of the edges that are kept when neighbouring bins are pooled
local function group_ends(edges)
  local bins, ends = #edges - 1, {}
  local size = math.ceil(bins / MOST_GROUPS)
  for first = 1, bins, size do ends[#ends + 1] = first end
  ends[#ends + 1] = bins + 1
  return ends
end

---@class Smoother
---@field jets number
---@field strength number?

---@param column Column
---@param edges number[]
---@param smoother Smoother its strength is chosen on first use
---@return Column
local function smoothed(column, edges, smoother)
  if smoother.jets > NOISELESS or #edges <= FEWEST_BINS then return column end
  local ends, counts, widths, p = group_ends(edges), {}, {}, column.probabilities
  for i = 1, #ends - 1 do
    counts[i] = smoother.jets * math.max(0, arrays.sum(arrays.slice(p, ends[i] + 1, ends[i + 1])))
    widths[i] = edges[ends[i + 1]] - edges[ends[i]]
  end
  smoother.strength = smoother.strength or EXTRA_STRENGTH * smooth.best_strength(counts, widths)
  counts = smooth.counts(counts, widths, smoother.strength)
  local slots = arrays.scaled(counts, (1 - p[1] - p[#p]) / arrays.sum(counts))
  table.insert(slots, 1, p[1])
  slots[#slots + 1] = p[#p]
  local groups = arrays.map(ends, function(index) return edges[index] end)
  return { probabilities = start_of.rebinned(groups, slots, edges) }
end

---@param regularise boolean?
---@return fun(state: SetState, columns: table<string, Column>?): Start prepare like start.of; it is
---given the set first, and then any replicas, which it smooths just as strongly
function downward.preparation(regularise)
  if regularise == false then
    return function(state, columns)
      return arrays.merged(start_of.of(state, columns), { signed = true })
    end
  end
  local smoothers = {}
  return function(state, columns)
    if not columns then
      report.note("evolving downwards amplifies noise, so the result is regularised, with a "
        .. "strength chosen from %s; regularise = false gives the raw result",
        state.columns.g.errors and "the set's statistical errors" or "how rough the set is")
    end
    local done, named = {}, {}
    for name, column in pairs(columns or state.columns) do
      local own = state.columns[name]
      smoothers[own] = smoothers[own] or { jets = effective_jets(own, state.edges) }
      done[column] = done[column] or smoothed(column, state.edges, smoothers[own])
      named[name] = done[column]
    end
    return arrays.merged(start_of.of(state, named), { signed = false })
  end
end

---A set can be narrower than any that evolves up from the lower scale. No smoothing mends that.
---@param solution Solution
---@return number distance by which the result is moved to keep it from being negative
local function forced_distance(solution)
  local start, distance, negative = solution.run.start, 0, 0
  if start.signed then return 0 end
  local kept = run_of.binned(solution, start.edges)
  for i, column in ipairs(run_of.binned(solution, start.edges, true)) do
    local slots = column.probabilities
    distance = math.max(distance, arrays.distance(slots, kept[i].probabilities))
    negative = math.max(negative, (arrays.sum(arrays.map(slots, math.abs)) - 1) / 2)
  end
  if negative > NOTABLE_NEGATIVE then
    report.warn("this set is too narrow or too noisy to go down so far: the solution has a "
      .. "negative probability of %s, whose removal distorts its shape and its mean",
      report.number(-negative, 2))
  end
  return distance
end

---Refining without end would only find more noise to amplify, so two fixed grids are compared.
---@param start Start
---@param recursion userdata
---@param taus number[] negative
---@return Level? level nil if evolution changes nothing
function downward.solve(start, recursion, taus)
  local points = refine.first_points(start, recursion, 0)
  if not points then return nil end
  local grid = grid_of.through(start, arrays.filled(#start.columns, 1), points)
  local cells = math.max(9, math.min(start.signed and 60 or 30, #start.edges // 2))
  local stride, levels = math.min(table.unpack(taus)), {}
  for i, count in ipairs { 2 * cells // 3, cells } do
    grid_of.refine(grid, count)
    local plan = plan_of.of(grid.cells, plan_of.usual)
    local run = run_of.new(start, plan, recursion, stride, ACCURACY)
    levels[i] = { run = run }
    levels[i].solutions = arrays.map(taus, function(tau) return run_of.solve(run, tau) end)
  end
  levels[2].errors = arrays.map(levels[2].solutions, function(solution, time)
    return math.max(table.unpack(run_of.distances(solution, levels[1].solutions[time])))
      + forced_distance(solution)
  end)
  return levels[2]
end

return downward
