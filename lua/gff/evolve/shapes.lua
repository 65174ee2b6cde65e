-- What a start's wide bins hide. A measured histogram does not say where x lies within a bin, and
-- the solver assumes a smooth shape. Two other *shapes* are evolved beside it: every bin leaning as
-- far down, and as far up, as the step to either of its neighbours suggests. They close in on each
-- other as the square of the width wherever the density is smooth.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local shapes = {}

-- Measurements have up to a few tens of bins. Finer starts are spared the two extra evolutions.
local MOST_BINS = 50
-- The density changes by at most e to this power across a bin, which puts its mean 0.1 of the width
-- from an edge. It is by taste; man/gff-data.md says how well the estimate does.
local STEEPEST = 10

---@param rate number of a density exp(rate t), for t from 0 to 1
---@return number mean of t
local function mean_at(rate)
  rate = math.max(-STEEPEST, math.min(STEEPEST, rate))
  if math.abs(rate) < 1e-4 then return 0.5 + rate / 12 end -- where the closed form cancels
  return 1 / (1 - math.exp(-rate)) - 1 / rate
end

---Beyond the last bin, or in an empty one, the density may have fallen to nothing.
---@param edges number[]
---@param p number[] by slot
---@param slot integer of a filled bin
---@param side -1|1
---@return number rate of the logarithm of the density towards that neighbour, per width of the bin
local function rate_towards(edges, p, slot, side)
  local other, width = slot + side, edges[slot] - edges[slot - 1]
  if other == 1 or other == #p or p[other] <= 0 then return -side * STEEPEST end
  local other_width = edges[other] - edges[other - 1]
  return side * math.log(p[other] / other_width * width / p[slot]) * 2 * width
    / (width + other_width)
end

---@param edges number[]
---@param column Binned
---@param pick fun(a: number, b: number): number math.min or math.max
---@return Binned
local function leaning(edges, column, pick)
  local p, means = column.probabilities, binned.positions(edges)
  for slot = 2, #edges do
    if p[slot] > 0 then
      local share = mean_at(pick(rate_towards(edges, p, slot, -1), rate_towards(edges, p, slot, 1)))
      means[slot] = edges[slot - 1] + share * (edges[slot] - edges[slot - 1])
    end
  end
  return { probabilities = p, means = means }
end

---@param state SetState
---@return table<string, Binned>[]? shapes nil if the set knows where x lies within its bins
local function shapes_of(state)
  if state.shapes then return state.shapes end
  if state.columns.g.means or #state.edges - 1 > MOST_BINS then return nil end
  return arrays.map({ math.min, math.max }, function(pick)
    return binned.each(state.columns,
      function(column) return leaning(state.edges, column, pick) end)
  end)
end

---Evolution fills bins that the start left nearly empty, whose small errors are no yardstick. So an
---error grows as the root of its bin's probability, as it would in data of the same quality.
---@param start Binned with errors
---@param evolved number[] probabilities, by the start's slots
---@return number[] errors by slot
local function errors_at(start, evolved)
  local usual = arrays.sum(arrays.map(start.errors, function(size) return size ^ 2 end))
  return arrays.map(start.errors, function(size, slot)
    local p = math.abs(start.probabilities[slot])
    local per_probability = p > 0 and size > 0 and size ^ 2 / p or usual
    return math.max(size, math.sqrt(per_probability * math.abs(evolved[slot])))
  end)
end

---@param start SetState
---@param result Evolved with shapes
---@return number ratio the greatest shift of a bin, over its error
local function worst_ratio(start, result)
  local worst = 0
  for _, name in ipairs(partons.all(start.nf)) do
    local function on_start(columns)
      return binned.rebin(result.edges, columns[name], start.edges).probabilities
    end
    local centre = start.columns[name].errors and on_start(result.columns)
    local errors = centre and errors_at(start.columns[name], centre)
    for _, shape in ipairs(errors and result.shapes or {}) do
      for slot, p in ipairs(on_start(shape)) do
        if errors[slot] > 0 then
          worst = math.max(worst, math.abs(p - centre[slot]) / errors[slot])
        end
      end
    end
  end
  return worst
end

---@param start SetState
---@param results Evolved[]
---@param scales number[]
local function warn(start, results, scales)
  local worst, where = 1, nil
  for i, result in ipairs(results) do
    local ratio = result.shapes and worst_ratio(start, result) or 0
    if ratio > worst then worst, where = ratio, scales[i] end
  end
  if where then
    report.warn("the start's bins are wide: the unknown shape within them can move a bin at %s by "
      .. "%s times the start's error, which numerical_error leaves out",
      report.energy(where), report.number(worst, 2))
  end
end

---Sends the shapes through a solver as two more replicas, and warns if they matter.
---@param state SetState
---@param scales number[]
---@param replicas table<string, Binned>[]?
---@param solve fun(replicas: table<string, Binned>[]?): Evolved[] gives a result for each scale
---@return Evolved[] results each with `shapes`, if the start has wide bins
function shapes.carry(state, scales, replicas, solve)
  local others, count = shapes_of(state), replicas and #replicas or 0
  if not others then return solve(replicas) end
  local results = solve(table.move(others, 1, #others, count + 1, arrays.slice(replicas or {})))
  for _, result in ipairs(results) do
    result.shapes = arrays.slice(result.replicas, count + 1)
    result.replicas = replicas and arrays.slice(result.replicas, 1, count)
  end
  warn(state, results, scales)
  return results
end

return shapes
