-- The solver's own grid, made by splitting the cell with the largest error again and again.
local arrays = require "gff.arrays"
local start_of = require "gff.evolve.start"

local grid = {}

---@class Cell
---@field low number
---@field high number
---@field misfit number how badly a cubic fits the start here
---@field jump number? where the start jumps within it
---@field left number the error of the evolved solution, as shown by the jumps at its two ends
---@field right number
---@field visible number the share of an error here that would show in the set's bins

---@class Grid
---@field start Start
---@field weights number[] by column, how much its errors count
---@field cells Cell[]

-- The error of a cubic over a cell, for each unit of (jump at one end) x (width).
local ERROR_PER_JUMP = 0.12

---@param self Grid
---@param low number
---@param high number
---@param left number
---@param right number
---@return Cell
local function new_cell(self, low, high, left, right)
  local cell = { low = low, high = high, left = left, right = right, misfit = 0 }
  for i, profile in ipairs(self.start.profiles) do
    local misfit, jump = profile:misfit(low, high)
    misfit = misfit * self.weights[i]
    if misfit > cell.misfit then cell.misfit, cell.jump = misfit, jump end
  end
  cell.visible = math.min(1, (high - low) / start_of.bin_width(self.start, (low + high) / 2))
  -- Beyond this, rounding in x would be the larger error.
  if high - low < 1e-7 * math.max(-low, high) then cell.visible = 0 end
  return cell
end

---@param cell Cell
---@return number
local function error_of(cell)
  return cell.visible * math.max(cell.misfit / 2, cell.left + cell.right)
end

---@param start Start
---@param weights number[]
---@param points number[] increasing
---@return Grid
function grid.through(start, weights, points)
  local self = { start = start, weights = weights, cells = {} }
  for i = 2, #points do self.cells[i - 1] = new_cell(self, points[i - 1], points[i], 0, 0) end
  return self
end

---@param self Grid
---@return number[]
function grid.edges(self)
  local edges = arrays.map(self.cells, function(cell) return cell.low end)
  edges[#edges + 1] = self.cells[#self.cells].high
  return edges
end

---@param self Grid
---@return number
function grid.total_error(self)
  return arrays.sum(arrays.map(self.cells, error_of))
end

---At a jump, or else at the middle one of the set's edges, which follows any grading they have.
---@param self Grid
---@param cell Cell
---@return number
local function split_point(self, cell)
  local edges, low, high = self.start.edges, cell.low, cell.high
  local margin = 1e-6 * (high - low)
  if cell.jump and cell.jump > low + margin and cell.jump < high - margin then return cell.jump end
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
      local size = error_of(cell) + 1e-200 * (cell.high - cell.low)
      if size > largest then worst, largest = i, size end
    end
    local cell = cells[worst]
    local middle, inner = split_point(self, cell), (cell.left + cell.right) / 40
    cells[worst] = new_cell(self, cell.low, middle, cell.left / 10, inner)
    table.insert(cells, worst + 1, new_cell(self, middle, cell.high, inner, cell.right / 10))
  end
end

---Adds a cell at one end, out to x.
---@param self Grid
---@param x number
---@param probability number how much is expected there
function grid.extend(self, x, probability)
  local cells = self.cells
  if x < cells[1].low then
    table.insert(cells, 1, new_cell(self, x, cells[1].low, 0, probability / 4))
  else
    cells[#cells + 1] = new_cell(self, cells[#cells].high, x, probability / 4, 0)
  end
end

---Takes each cell's error from solutions on this grid.
---@param self Grid
---@param snapshots number[][][] by time and column, the modes
function grid.assess(self, snapshots)
  local cells = self.cells
  cells[1].left, cells[#cells].right = 0, 0
  for i = 2, #cells do
    local before, after, at, largest = cells[i - 1], cells[i], 4 * i, 0
    local width_before, width_after = before.high - before.low, after.high - after.low
    for _, columns in ipairs(snapshots) do
      for column, m in ipairs(columns) do
        local jump = (m[at + 1] - 3 * m[at + 2] + 5 * m[at + 3] - 7 * m[at + 4]) / width_after
          - (m[at - 3] + 3 * m[at - 2] + 5 * m[at - 1] + 7 * m[at]) / width_before
        largest = math.max(largest, self.weights[column] * math.abs(jump))
      end
    end
    before.right = ERROR_PER_JUMP * largest * width_before
    after.left = ERROR_PER_JUMP * largest * width_after
  end
end

return grid
