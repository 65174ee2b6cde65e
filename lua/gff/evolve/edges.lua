-- The edges of an evolved set: those it was given, and more where the probability has gone.
local arrays = require "gff.arrays"

local edges_of = {}

edges_of.max_outside = 1e-5

-- Added bins are as wide as the end bin until there are this many; then each is a little wider.
local MOST_EQUAL, WIDENING = 1000, 1.02

---@param edge number
---@param step number the end bin's width, pointing outwards
---@param limit number
---@param equal integer how many bins to add at that width
---@return number[] added in order from the edge
local function added_towards(edge, step, limit, equal)
  local added, reached, width = {}, edge, step
  while (limit - reached) / step > 1e-9 do
    if #added >= equal then width = width * WIDENING end
    reached = #added < equal and edge + (#added + 1) * step or reached + width
    -- Rounding must not move an edge off zero, where many observables end.
    added[#added + 1] = math.abs(reached / step) < 1e-9 and 0.0 or reached
  end
  return added
end

---@param edges number[]
---@param low number
---@param high number
---@return number[] grown the same edges, with bins added at either end to cover [low, high]
---@return integer added how many of those come first
function edges_of.grown(edges, low, high)
  local count = #edges
  local equal = math.max(MOST_EQUAL, 2 * count)
  local below = added_towards(edges[1], edges[1] - edges[2], low, equal)
  local above = added_towards(edges[count], edges[count] - edges[count - 1], high, equal)
  local grown = arrays.map(below, function(_, i) return below[#below + 1 - i] end)
  table.move(edges, 1, count, #grown + 1, grown)
  return table.move(above, 1, #above, #grown + 1, grown), #below
end

---@param column Column
---@param from integer
---@param to integer
---@return number probability of these slots together
---@return number mean
local function pooled(column, from, to)
  local sum, size, moment = 0.0, 0.0, 0.0
  for slot = from, to do
    local probability = column.probabilities[slot]
    sum, size = sum + probability, size + math.abs(probability)
    moment = moment + math.abs(probability) * column.means[slot]
  end
  return sum, size > 0 and moment / size or column.means[from == 1 and to or from]
end

---@param column Column
---@param first integer
---@param last integer
---@return Column column on the edges from `first` to `last`, with the rest in the outer slots
function edges_of.cut(column, first, last)
  local cut = {
    probabilities = arrays.slice(column.probabilities, first, last + 1),
    means = arrays.slice(column.means, first, last + 1),
  }
  local top = last - first + 2
  cut.probabilities[1], cut.means[1] = pooled(column, 1, first)
  cut.probabilities[top], cut.means[top] = pooled(column, last + 1, #column.probabilities)
  return cut
end

---Widens a range of edges, a bin at a time, until little enough lies outside it.
---@param columns Column[]
---@param first integer
---@param last integer
---@param most_outside number
---@return integer first
---@return integer last
function edges_of.needed(columns, first, last, most_outside)
  local count = #columns[1].probabilities - 1
  for _, column in ipairs(columns) do
    local probabilities = column.probabilities
    local below, above = pooled(column, 1, first), pooled(column, last + 1, count + 1)
    while math.abs(below) + math.abs(above) >= most_outside and (first > 1 or last < count) do
      if last == count or first > 1 and math.abs(below) > math.abs(above) then
        below, first = below - probabilities[first], first - 1
      else
        above, last = above - probabilities[last + 1], last + 1
      end
    end
  end
  return first, last
end

return edges_of
