-- What an index table is built from: the grid, and how finely z and the softer branch are sampled.
local arrays = require "gff.arrays"

local plan = {}

---@class Plan
---@field edges number[]
---@field soft_sizes integer[] how many cells each of the softer branch's wider cells holds
---@field step number in z; see src/evolve/softness.h
---@field peak number see smooth_over in src/evolve/table.h

---Joins neighbours, sparing the probable ones. The cost weighs both how wide a group is, which
---matters where xhat has a kink, and how much wider than its cells, which matters near a peak.
---@param cells Cell[]
---@param count integer
---@return integer[] sizes
local function soft_sizes(cells, count)
  local unit = cells[#cells].high - cells[1].low
  local groups = arrays.map(cells, function(cell)
    local width = (cell.high - cell.low) / unit
    return { size = 1, width = width, need = math.sqrt(cell.probability + 1e-12) / width ^ 2 }
  end)
  while #groups > count do
    local best, least = 2, math.huge
    for i = 2, #groups do
      local a, b = groups[i - 1], groups[i]
      local cost = (a.need + b.need) * (a.width + b.width) ^ 4
      if cost < least then best, least = i, cost end
    end
    local a, b = groups[best - 1], table.remove(groups, best)
    a.size, a.width, a.need = a.size + b.size, a.width + b.width, a.need + b.need
  end
  return arrays.map(groups, function(group) return group.size end)
end

---@param cells Cell[]
---@return number width of the narrowest peak at the start
local function narrowest_peak(cells)
  local narrowest = math.huge
  for _, cell in ipairs(cells) do
    if cell.initial > 0.01 then
      narrowest = math.min(narrowest, (cell.high - cell.low) / cell.initial)
    end
  end
  return narrowest
end

---@class Sampling how many times finer than usual for the size of the grid
---@field z number
---@field soft number

plan.usual = { z = 1, soft = 1 }

---@param cells Cell[]
---@param sampling Sampling
---@return Plan
function plan.of(cells, sampling)
  local edges = arrays.map(cells, function(cell) return cell.low end)
  edges[#edges + 1] = cells[#cells].high
  local soft_cells = sampling.soft * math.max(5, 1.7 * math.sqrt(#cells) - 1)
  return {
    edges = edges,
    soft_sizes = soft_sizes(cells, math.floor(soft_cells)),
    step = math.min(0.3, 3.5 / #cells) / sampling.z,
    peak = narrowest_peak(cells),
  }
end

---@param self Plan
---@return number work roughly, how many images of a cell it takes to build the table
function plan.work(self)
  return (#self.edges - 1) * 4 * #self.soft_sizes * 7 / self.step
end

return plan
