-- Solves upwards on finer and finer grids, until two in a row agree.
local arrays = require "gff.arrays"
local grid_of = require "gff.evolve.grid"
local plan_of = require "gff.evolve.plan"
local reach = require "gff.evolve.reach"
local report = require "gff.report"
local run_of = require "gff.evolve.run"
local start_of = require "gff.evolve.start"

local refine = {}

local FIRST_CELLS, GROWTH, MOST_CELLS = 12, 1.45, 400
local STOPS = 3
local NEGLIGIBLE = 1e-13
-- A grid that loses more than this over an end is too short for its errors to mean anything.
local GROSS_SPILL = 1e-3
local MOST_EXTENSIONS = 40
local FAR_SHORT = 15 -- times the goal

---@class Goal
---@field accuracies number[] by column, the distance to get within
---@field most_bytes number for a table
---@field most_work number see plan.work
---@field reserve number how many times those limits may be spent while the goal is far off

---Grids are fitted to a round time, so that nearby scales get the same tables.
---@param tau number
---@return number
local function horizon_of(tau)
  local horizon = 1 / 128
  while horizon < tau do horizon = horizon * (horizon < 1 / 8 and 4 or 2) end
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
  local point_like = 1e-6 * start_of.bin_width(start, low) + 1e-12 * math.abs(low)
  if most - least < point_like then return nil end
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

---@class Level the solutions on one grid
---@field run Run
---@field solutions Solution[] by time
---@field latest Solution
---@field work number
---@field bytes number
---@field indicator number the total of the cells' errors
---@field spill number the most that has left the grid
---@field errors number[]? by time, the largest estimated distance of any parton from the truth
---@field shortfall number? the largest ratio of an error to its goal

---@class Search
---@field grid Grid
---@field recursion userdata
---@field taus number[]
---@field goal Goal
---@field accuracy number the tightest of the goal's
---@field most_spill number
---@field extensions integer
---@field stride number
---@field sampling Sampling

---@param self Search
---@return Level
local function solve_level(self)
  local plan = plan_of.of(self.grid.cells, self.sampling)
  local run = run_of.new(self.grid.start, plan, self.recursion, self.stride, self.accuracy)
  local level = { run = run, work = plan_of.work(plan), bytes = run.table:bytes() }
  level.solutions = arrays.map(self.taus, function(tau) return run_of.solve(run, tau) end)
  local latest = level.solutions[1]
  for _, solution in ipairs(level.solutions) do
    if solution.tau > latest.tau then latest = solution end
  end
  local snapshot = { columns = latest.columns, remaining = 0 }
  grid_of.assess(self.grid, { snapshot }, run.damping, latest.tau)
  level.latest, level.indicator = latest, grid_of.total_error(self.grid)
  level.spill = arrays.sum { run_of.spill(latest.columns) }
  return level
end

---The cells' own errors say by what factor the solution improved, and the change gives the scale.
---@param level Level
---@param previous Level
---@param goal Goal
local function estimate_errors(level, previous, goal)
  local ratio = math.max(0.2, math.min(0.6, level.indicator / (previous.indicator + 1e-300)))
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

---Readies the grid for the next level, from the whole way to the horizon.
---@param self Search
---@param run Run
---@return boolean lengthened
---@return number spill
local function review(self, run)
  local below, above = run_of.spill(run_of.at_stop(run, STOPS))
  local snapshots = arrays.map(run.stops, function(columns, stop)
    return { columns = columns, remaining = math.max(0, STOPS - 1 - stop) * run.stride }
  end)
  grid_of.assess(self.grid, snapshots, run.damping, (STOPS - 1) * run.stride)
  local down = below > self.most_spill / 2 and extend(self.grid, self.recursion, run, -1, below)
  local up = above > self.most_spill / 2 and extend(self.grid, self.recursion, run, 1, above)
  self.extensions = self.extensions + ((down or up) and 1 or 0)
  if self.extensions > MOST_EXTENSIONS then
    report.fail("the distributions spread without bound: x passes %s",
      report.number(run.grid[up and #run.grid or 1]))
  end
  return down or up, below + above
end

---@param self Search
---@param fine Solution
---@param coarse Solution
---@return number
local function weighted_change(self, fine, coarse)
  return math.max(table.unpack(arrays.map(run_of.distances(fine, coarse),
    function(distance, i) return distance * self.grid.weights[i] end)))
end

---Some recursions need z or the softer branch sampled more finely than the grid suggests. Making
---each coarser in turn shows how much of the last change was its doing.
---@param self Search
---@param level Level
---@param previous Level
---@return Sampling
local function better_sampling(self, level, previous)
  local change, better = weighted_change(self, level.latest, previous.latest), {}
  for _, name in ipairs { "soft", "z" } do
    local coarser = arrays.merged(self.sampling, { [name] = self.sampling[name] / GROWTH })
    local run = run_of.new(self.grid.start, plan_of.of(self.grid.cells, coarser), self.recursion,
      self.stride, self.accuracy)
    local share = weighted_change(self, level.latest, run_of.solve(run, level.latest.tau)) / change
    better[name] = self.sampling[name] * (share > 0.5 and 2 or 1)
  end
  return better
end

---@param self Search
---@param level Level
---@param sampling Sampling
---@return boolean whether the next level would cost too much
local function is_at_limit(self, level, sampling)
  local soft, z = sampling.soft / self.sampling.soft, sampling.z / self.sampling.z
  local reserve = level.shortfall > FAR_SHORT and self.goal.reserve or 1
  return level.bytes * soft * GROWTH ^ 2.5 > reserve * self.goal.most_bytes
    or level.work * soft * z * GROWTH ^ 2.5 > reserve * self.goal.most_work
    or #level.run.grid * GROWTH > MOST_CELLS
end

---The first two grids can agree by sharing a bad cell, so their cells' own errors must bear it out.
---@param self Search
---@param level Level
---@param previous Level
---@return boolean
local function meets_goal(self, level, previous)
  return level.shortfall <= 1
    and (previous.errors ~= nil or level.indicator < FAR_SHORT * self.accuracy)
end

---@param start Start
---@param recursion userdata
---@param taus number[] positive
---@param goal Goal
---@return Level? level the last one; nil if evolution changes nothing
function refine.solve(start, recursion, taus, goal)
  local points = refine.first_points(start, recursion, 1.5)
  if not points then return nil end
  local accuracy = math.min(table.unpack(goal.accuracies))
  local weights = arrays.map(goal.accuracies, function(each) return accuracy / each end)
  local self = {
    grid = grid_of.through(start, weights, points), recursion = recursion, taus = taus,
    goal = goal, accuracy = accuracy, most_spill = math.min(2e-6, accuracy / 10), extensions = 0,
    stride = horizon_of(math.max(table.unpack(taus))) / STOPS, sampling = plan_of.usual,
  }
  grid_of.refine(self.grid, FIRST_CELLS)
  local previous
  while true do
    local level = solve_level(self)
    if previous then estimate_errors(level, previous, goal) end
    local settled = previous
      and (meets_goal(self, level, previous) or is_at_limit(self, level, self.sampling))
    if settled and level.spill < self.most_spill then return level end
    local lengthened, spill = review(self, level.run)
    if settled and not lengthened then return level end
    if not lengthened or not settled and spill < GROSS_SPILL then
      local is_slow = previous and (previous.errors or level.shortfall > 20)
      local sampling = is_slow and better_sampling(self, level, previous)
      if sampling and not is_at_limit(self, level, sampling) then self.sampling = sampling end
      previous = level
      grid_of.refine(self.grid, math.floor(GROWTH * (#level.run.grid - 1)))
    end
  end
end

return refine
