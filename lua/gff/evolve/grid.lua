-- The solver's own grid, made by splitting the cell with the largest error again and again.
local arrays = require "gff.arrays"
local start_of = require "gff.evolve.start"

local grid = {}

---@class Cell
---@field low number
---@field high number
---@field misfits number[] how badly a cubic fits the start here, for gluons and for quarks
---@field survival number[] the share of that which is still there at the end
---@field jump number? where the start jumps within it
---@field left number the error of the evolved solution, as shown by the jumps at its two ends
---@field right number
---@field initial number the most probability that a parton has here at the start
---@field probability number the same at any time, as far as is known
---@field visible number the share of an error here that would show in the set's bins

---@class Grid
---@field start Start
---@field weights number[] by column, how much its errors count
---@field cells Cell[]
---@field long number a cell that is wider than this can spoil the mean with a small error

-- The error of a cubic over a cell, for each unit of (jump at one end) x (width).
local ERROR_PER_JUMP = 0.12
-- A jump beside a cell that is nearly straight is real, or its neighbour's doing. So it counts for
-- at most this many times the cell's two highest modes.
local JUMP_PER_BEND = 20

local LONG = 300 -- times the typical size of x

-- Even an error that soft emission wipes out leaves this much behind, in the coarser shape.
local LEAST_SURVIVAL = 0.02

---@param self Grid
---@param low number
---@param high number
---@param expected table the fields that only a solution could tell, as far as they can be guessed
---@return Cell
local function new_cell(self, low, high, expected)
  local cell = arrays.merged({ left = 0, right = 0, probability = 0, survival = { 1, 1 } },
    expected, { low = low, high = high, misfits = { 0, 0 }, initial = 0 })
  for i, profile in ipairs(self.start.profiles) do
    local probability, misfit, jump = profile:misfit(low, high)
    local kind = math.min(i, 2)
    misfit = misfit * self.weights[i]
    if misfit > math.max(cell.misfits[1], cell.misfits[2]) then cell.jump = jump end
    cell.misfits[kind] = math.max(cell.misfits[kind], misfit)
    cell.initial = math.max(cell.initial, probability)
  end
  cell.probability = math.max(cell.probability, cell.initial)
  cell.visible = math.min(1, (high - low) / start_of.bin_width(self.start, (low + high) / 2))
  -- Beyond this, rounding in x would be the larger error.
  if high - low < 1e-7 * math.max(-low, high) then cell.visible = 0 end
  return cell
end

---@param self Grid
---@param cell Cell
---@return number
local function error_of(self, cell)
  local misfits, survival = cell.misfits, cell.survival
  local misfit = math.max(misfits[1] * survival[1], misfits[2] * survival[2])
  local leverage = math.max(1, (cell.high - cell.low) / self.long)
  return leverage * cell.visible * math.max(misfit / 2, cell.left + cell.right)
end

---@param start Start
---@param weights number[]
---@param points number[] increasing
---@return Grid
function grid.through(start, weights, points)
  local self = { start = start, weights = weights, cells = {}, long = math.huge }
  local low, high = start_of.support(start, 1e-2)
  for i = 2, #points do
    -- A wide cell next to a full one will fill unevenly.
    local near = points[i - 1] < high + (high - low) / 2 and points[i] > low - (high - low) / 2
    local wide = near and points[i] - points[i - 1] > (high - low) / 2
    self.cells[i - 1] = new_cell(self, points[i - 1], points[i],
      wide and { left = 0.05, right = 0.05, probability = 0.1 } or {})
  end
  return self
end

---@param self Grid
---@return number
function grid.total_error(self)
  return arrays.sum(arrays.map(self.cells, function(cell) return error_of(self, cell) end))
end

---At a jump, or else at the middle one of the set's edges, which follows any grading they have.
---@param self Grid
---@param cell Cell
---@return number
local function split_point(self, cell)
  local edges, low, high = self.start.edges, cell.low, cell.high
  local margin = 1e-6 * (high - low)
  -- A spike at the end of the grid needs a cell of its own, however narrow, to stay in its bin.
  local jump = cell.jump
  if jump and math.min(jump - low, high - jump) > 1e-14 * (high - low) + 1e-12 * math.abs(jump) then
    return jump
  end
  local first = arrays.first_at_least(edges, low + margin)
  local last = arrays.first_at_least(edges, high - margin) - 1
  local median = first <= last and edges[(first + last) // 2]
  local central = median and math.abs(2 * median - low - high) < 0.5 * (high - low)
  local graded = last - first > 1 and low >= edges[1] and high <= edges[#edges]
  return (central or graded) and median or (low + high) / 2
end

---@param self Grid
---@param count integer how many cells to end with
function grid.refine(self, count)
  local cells = self.cells
  while #cells < count do
    local worst, largest = 1, -1
    for i, cell in ipairs(cells) do
      -- The width settles ties, when nothing is known yet.
      local size = error_of(self, cell) + 1e-200 * (cell.high - cell.low)
      if size > largest then worst, largest = i, size end
    end
    local cell = cells[worst]
    local middle, inner = split_point(self, cell), (cell.left + cell.right) / 40
    local half = cell.probability > cell.initial and cell.probability / 2 or 0
    cells[worst] = new_cell(self, cell.low, middle,
      { left = cell.left / 10, right = inner, probability = half, survival = cell.survival })
    table.insert(cells, worst + 1, new_cell(self, middle, cell.high,
      { left = inner, right = cell.right / 10, probability = half, survival = cell.survival }))
  end
end

---Adds a cell at one end, out to x.
---@param self Grid
---@param x number
---@param probability number how much is expected there
function grid.extend(self, x, probability)
  local cells = self.cells
  local expected = { left = probability / 8, right = probability / 8, probability = probability }
  if x < cells[1].low then
    table.insert(cells, 1, new_cell(self, x, cells[1].low, expected))
  else
    cells[#cells + 1] = new_cell(self, cells[#cells].high, x, expected)
  end
end

---@class Snapshot
---@field columns number[][] the modes
---@field remaining number the time from then to the end

---@param self Grid
---@param snapshot Snapshot
---@param damping number[][]
local function take_in(self, snapshot, damping)
  local cells = self.cells
  for column, m in ipairs(snapshot.columns) do
    local rates, weight = damping[math.min(column, 2)], ERROR_PER_JUMP * self.weights[column]
    local before, density_before, worth_before, most_before
    for i, cell in ipairs(cells) do
      local at, width = 4 * i, cell.high - cell.low
      local even, odd = m[at + 1] + 5 * m[at + 3], 3 * m[at + 2] + 7 * m[at + 4]
      local worth = weight * width
        * math.max(LEAST_SURVIVAL, math.exp(-snapshot.remaining * math.max(rates[i], 0)))
      if m[at + 1] > cell.probability then cell.probability = m[at + 1] end
      local most = JUMP_PER_BEND * (math.abs(m[at + 3]) + math.abs(m[at + 4])) / width
      if before then
        local jump = math.abs((even - odd) / width - density_before)
        before.right = math.max(before.right, math.min(jump, most_before) * worth_before)
        cell.left = math.max(cell.left, math.min(jump, most) * worth)
      end
      before, density_before, worth_before, most_before = cell, (even + odd) / width, worth, most
    end
  end
end

---@param self Grid
---@param modes number[]
---@return number size the mean of |x|, roughly
local function typical_size(self, modes)
  local sum = 0
  for i, cell in ipairs(self.cells) do
    local nearest = math.max(0, cell.low, -cell.high)
    sum = sum + math.abs(modes[4 * i + 1]) * (nearest + (cell.high - cell.low) / 4)
  end
  return sum
end

---Takes each cell's error from solutions on this grid.
---@param self Grid
---@param snapshots Snapshot[]
---@param damping number[][] by cell, for gluons and quarks: the rate at which fine detail fades
---@param duration number
function grid.assess(self, snapshots, damping, duration)
  for i, cell in ipairs(self.cells) do
    cell.left, cell.right, cell.probability = 0, 0, cell.initial
    cell.survival = arrays.map(damping, function(rates)
      return math.max(LEAST_SURVIVAL, math.exp(-duration * math.max(rates[i], 0)))
    end)
  end
  for _, snapshot in ipairs(snapshots) do take_in(self, snapshot, damping) end
  self.long = LONG * typical_size(self, snapshots[#snapshots].columns[1])
end

return grid
