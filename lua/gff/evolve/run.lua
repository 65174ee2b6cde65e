-- One start, evolved on one grid.
local arrays = require "gff.arrays"
local start_of = require "gff.evolve.start"
local tables = require "gff.evolve.tables"

local run = {}

---@class Run
---@field start Start
---@field grid number[] the edges of the cells
---@field table userdata
---@field tolerance number for each step
---@field stride number the time between stops, negative when going down
---@field stops number[][][] by stop from 0, then column: the modes
---@field steps number[] by stop: the step size to go on with
---@field damping number[][] see gff_equation_damping

---@param start Start
---@param plan Plan
---@param recursion userdata
---@param stride number
---@param accuracy number
---@return Run
function run.new(start, plan, recursion, stride, accuracy)
  local columns, index_table = start_of.on_grid(start, plan.edges), tables.get(recursion, plan)
  return {
    start = start, grid = plan.edges, table = index_table, stride = stride,
    tolerance = accuracy / 10, stops = { [0] = columns }, steps = { [0] = math.abs(stride) / 2 },
    damping = index_table:damping(columns, #start.column_of),
  }
end

---@param self Run
---@param start Start
---@return Run run of another start, with the same table
function run.again(self, start)
  return arrays.merged(self, {
    start = start,
    stops = { [0] = start_of.on_grid(start, self.grid) },
    steps = { [0] = self.steps[0] },
  })
end

---Every solution goes through the same stops, whatever scales were asked for.
---@param self Run
---@param stop integer
---@return number[][] columns
function run.at_stop(self, stop)
  for next = #self.stops + 1, stop do
    self.stops[next], self.steps[next] = self.table:advance(self.stops[next - 1],
      self.start.column_of, self.stride, self.tolerance, self.steps[next - 1])
  end
  return self.stops[stop]
end

---@class Solution
---@field run Run
---@field tau number
---@field columns number[][] the modes

---@param self Run
---@param tau number
---@return Solution
function run.solve(self, tau)
  local stop = math.floor(tau / self.stride)
  local columns = self.table:advance(run.at_stop(self, stop), self.start.column_of,
    tau - stop * self.stride, self.tolerance, self.steps[stop])
  return { run = self, tau = tau, columns = columns }
end

---@param columns number[][]
---@return number below
---@return number above the most probability that any parton has lost over each end of the grid
function run.spill(columns)
  local below, above = 0, 0
  for _, modes in ipairs(columns) do
    below, above = math.max(below, math.abs(modes[1])), math.max(above, math.abs(modes[#modes - 3]))
  end
  return below, above
end

---@param solution Solution
---@param edges number[]
---@param raw boolean? keep negative bins, even if the start has none
---@return Column[] columns one for each of the start's
function run.binned(solution, edges, raw)
  local self = solution.run
  local survival = arrays.map(self.damping, function(rates)
    return arrays.map(rates, function(rate)
      return solution.tau < 0 and 0 or math.exp(-solution.tau * math.max(rate, 0))
    end)
  end)
  return arrays.map(self.start.profiles, function(profile, i)
    local probabilities, means = profile:bin(self.grid, solution.columns[i],
      survival[math.min(i, 2)], edges, raw or self.start.signed)
    return { probabilities = probabilities, means = means }
  end)
end

---The set's edges, and beyond them four bins to a cell, but none finer than the set would gain.
---@param edges number[]
---@param cells number[]
---@return number[]
local function edges_to_compare(edges, cells)
  local quarters, all, count = {}, arrays.slice(edges), #edges
  for i = 2, #cells do
    table.move(arrays.spaced(cells[i - 1], cells[i], 4), 2, 5, #quarters + 1, quarters)
  end
  local low, high = edges[1], edges[count]
  for i, rising in ipairs(quarters) do
    local falling = quarters[#quarters + 1 - i]
    if rising >= high + (edges[count] - edges[count - 1]) then
      all[#all + 1], high = rising, rising
    end
    if falling <= low - (edges[2] - edges[1]) then all[#all + 1], low = falling, falling end
  end
  if #all > count then table.sort(all) end
  return all
end

---@param fine Solution
---@param coarse Solution
---@return number[] distances by column
function run.distances(fine, coarse)
  local edges = edges_to_compare(fine.run.start.edges, fine.run.grid)
  local others = run.binned(coarse, edges)
  return arrays.map(run.binned(fine, edges), function(column, i)
    return arrays.distance(column.probabilities, others[i].probabilities)
  end)
end

return run
