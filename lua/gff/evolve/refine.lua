-- Solves upwards on finer and finer grids, until two in a row agree.
local arrays = require "gff.arrays"
local grid_of = require "gff.evolve.grid"
local reach = require "gff.evolve.reach"
local report = require "gff.report"
local run_of = require "gff.evolve.run"
local start_of = require "gff.evolve.start"

local refine = {}

local FIRST_CELLS, GROWTH = tonumber(os.getenv "FIRST" or 12), tonumber(os.getenv "GROWTH" or 1.45)
local STOPS = tonumber(os.getenv "STOPS" or 3)
local NEGLIGIBLE = 1e-13
-- A grid that loses more than this over an end is too short for its errors to mean anything.
local GROSS_SPILL = 1e-3
local MOST_EXTENSIONS = 40

---@class Goal
---@field accuracies number[] by column, the distance to get within
---@field most_cells integer

---Grids are fitted to a round time, so that nearby scales get the same tables.
---@param tau number
---@return number
local function horizon_of(tau)
  local horizon = tau <= 1 / 64 and 1 / 64 or 1 / 8
  while horizon < tau do horizon = 2 * horizon end
  return horizon
end

---@param start Start
---@param recursion userdata
---@param margin number how far to go beyond the start, in ranges of one splitting
---@return number[]? points of a first grid; nil if all partons sit on a value that nothing moves
function refine.first_points(start, recursion, margin)
  local low, high = start_of.support(start, NEGLIGIBLE)
  local core_low, core_high = start_of.support(start, 1e-4)
  local least, most = reach.once(recursion, core_low, core_high)
  local floor = math.min(low, core_low - margin * (most - least))
  local ceiling = math.max(high, core_high + margin * (most - least))
  least, most = reach.within(recursion, low, high, floor, ceiling)
  if most - least < 1e-6 * start_of.bin_width(start, low) + 1e-12 * math.abs(low) then return nil end
  local points, inner, gap = { least }, { low, 0.0, high }, 1e-3 * (most - least)
  table.sort(inner)
  for _, x in ipairs(inner) do
    if x > points[#points] + gap and x < most - gap then points[#points + 1] = x end
  end
  points[#points + 1] = most
  return points
end

---Lengthens the grid at one end, if xhat can go there.
---@param grid Grid
---@param recursion userdata
---@param run Run
---@param side integer -1 or 1
---@param spill number
---@return boolean extended
local function extend(grid, recursion, run, side, spill)
  local low, high = grid.cells[1].low, grid.cells[#grid.cells].high
  local least, most = run.table:reach()
  local width = high - low
  least, most = reach.within(recursion, math.min(least, low), math.max(most, high),
    side < 0 and low - width or low, side > 0 and high + width or high)
  local end_cell = grid.cells[side < 0 and 1 or #grid.cells]
  if most - least < width + 1e-6 * (end_cell.high - end_cell.low) then return false end
  grid_of.extend(grid, side < 0 and least or most, spill)
  return true
end

---@class Level
---@field run Run
---@field solutions Solution[] by time
---@field indicator number the total of the cells' errors
---@field errors number[]? by time, the largest estimated distance of any parton from the truth
---@field shortfall number? the largest ratio of an error to its goal

---The cells' own errors say by what factor the solution improved, and the change gives the scale.
---@param level Level
---@param previous Level
---@param goal Goal
local function estimate_errors(level, previous, goal)
  local ratio = math.max(0.2, math.min(0.5, level.indicator / (previous.indicator + 1e-300)))
  level.errors, level.shortfall = {}, 0
  for time, solution in ipairs(level.solutions) do
    level.errors[time] = 0
    for i, distance in ipairs(run_of.distances(solution, previous.solutions[time])) do
      local estimate = distance * ratio / (1 - ratio) + level.run.tolerance
      level.errors[time] = math.max(level.errors[time], estimate)
      level.shortfall = math.max(level.shortfall, estimate / goal.accuracies[i])
    end
  end
end

---@param start Start
---@param recursion userdata
---@param taus number[] not negative
---@param goal Goal
---@return Level? level the last one; nil if evolution changes nothing
function refine.solve(start, recursion, taus, goal)
  local points = refine.first_points(start, recursion, 1.5)
  if not points then return nil end
  local accuracy = math.min(table.unpack(goal.accuracies))
  local grid = grid_of.through(start, arrays.map(goal.accuracies,
    function(each) return accuracy / each end), points)
  grid_of.refine(grid, FIRST_CELLS)
  local latest = math.max(table.unpack(taus))
  local stride = horizon_of(latest) / STOPS
  local most_spill = math.min(2e-6, accuracy / 10)
  local previous, extensions = nil, 0
  while true do
    local edges = grid_of.edges(grid)
    local t0 = os.clock()
    local run = run_of.new(start, edges, recursion, stride, accuracy * tonumber(os.getenv "TOL" or 0.1))
    local t1 = os.clock()
    local level = { run = run }
    level.solutions = arrays.map(taus, function(tau) return run_of.solve(run, tau) end)
    local t2 = os.clock()
    grid_of.assess(grid, { run_of.at_stop(run, 1), run_of.at_stop(run, STOPS - 1) })
    level.indicator = grid_of.total_error(grid)
    if previous then estimate_errors(level, previous, goal) end
    local below, above = run_of.spill(run_of.solve(run, latest).columns)
    if DEBUG then DEBUG(level, #edges - 1, t1 - t0, t2 - t1, below, above) end
    local settled = previous and (level.shortfall <= 1 or #grid.cells >= goal.most_cells)
    if settled and below + above < most_spill then return level end

    below, above = run_of.spill(run_of.at_stop(run, STOPS))
    local grew_down = below > most_spill / 2 and extend(grid, recursion, run, -1, below)
    local grew_up = above > most_spill / 2 and extend(grid, recursion, run, 1, above)
    if grew_down or grew_up then
      extensions = extensions + 1
      if extensions > MOST_EXTENSIONS then
        report.fail("the distributions spread without bound: x passes %s",
          report.number(grew_up and edges[#edges] or edges[1]))
      end
    elseif settled then
      return level
    end
    if not (grew_down or grew_up) or not settled and below + above < GROSS_SPILL then
      previous = level
      grid_of.refine(grid, math.min(goal.most_cells, math.floor(GROWTH * (#edges - 1))))
    end
  end
end

return refine
