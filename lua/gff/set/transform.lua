-- set:transform: the distributions of a function of x.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local binned = require "gff.set.binned"
local options = require "gff.base.options"
local report = require "gff.base.report"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"

local transform = {}

-- The function need not be defined where a slot holds no more than rounding leaves behind.
local NEGLIGIBLE = 1e-13
-- A replica that only serves for errors is cut into about this many slices in all. By taste.
local SLICES_OF_REPLICA = 50

local read_options = options.define("set:transform",
  arrays.merged(bin_options.readers, { name = options.string }))

---@param change fun(x: number): any
---@return fun(x: number): number? checked gives nil where the value is not finite
local function finite_values(change)
  return function(x)
    local y = change(x)
    if type(y) ~= "number" then
      report.fail("set:transform: the function gives %s at x = %s, not a number", report.show(y),
        report.show(x))
    end
    return options.is_finite(y) and y + 0.0 or nil
  end
end

---The function counts as straight across each slice.
---@param slices Slices are moved to the new variable
---@param change fun(x: number): number?
local function move_slices(slices, change)
  local lows, highs, means = slices.lows, slices.highs, slices.means
  for i, x in ipairs(means) do
    local mean, width = change(x), highs[i] - lows[i]
    if mean then
      local from, to = change(lows[i]) or mean, change(highs[i]) or mean
      local slope = width > 0 and (to - from) / width or 0
      if width == 0 and slices.spreads[i] > 0 then -- an outer slot, which counts as two points
        local step = math.sqrt(slices.spreads[i])
        slope = ((change(x + step) or mean) - (change(x - step) or mean)) / (2 * step)
      end
      lows[i], highs[i], means[i] = math.min(from, to), math.max(from, to), mean
      if mean < lows[i] or mean > highs[i] then -- f turns here, or the slice was set off an edge
        lows[i], highs[i] = math.min(lows[i], mean), math.max(highs[i], mean)
      end
      slices.spreads[i] = slices.spreads[i] * slope ^ 2
    elseif math.abs(slices.weights[i]) > NEGLIGIBLE then
      report.fail("set:transform: the function is not finite at x = %s, where the set has "
        .. "probability", report.number(x))
    else
      slices.weights[i] = 0
    end
  end
end

---@param items any[]
---@return any[]
local function reversed(items)
  return arrays.map(items, function(_, i) return items[#items + 1 - i] end)
end

---@param edges number[]
---@param change fun(x: number): number?
---@return number[]? images increasing; nil unless the function is monotonic over the bins
---@return boolean? falling
local function monotonic_images(edges, change)
  local first, last = change(edges[1]), change(edges[#edges])
  if not (first and last) then return nil end
  local images, sign = { first }, last > first and 1 or -1
  for i = 2, #edges do
    local middle, image = change((edges[i - 1] + edges[i]) / 2), change(edges[i])
    if not (middle and image and sign * (middle - images[i - 1]) > 0
      and sign * (image - middle) > 0) then
      return nil
    end
    images[i] = image
  end
  return sign < 0 and reversed(images) or images, sign < 0
end

---Each bin keeps its probability exactly, between the images of its edges.
---@param state SetState
---@param column Column
---@param edges number[]
---@param change fun(x: number): number?
---@param falling boolean
---@param cuts integer?
---@return Column
local function relabelled(state, column, edges, change, falling, cuts)
  local order, exact = falling and reversed or arrays.slice, true
  local moved = binned.map(state.edges, column, edges, function(slices)
    move_slices(slices, change)
    for i, slot in ipairs(slices.slots) do
      local image = falling and #edges + 2 - slot or slot
      -- Under a falling function, the rule for edges puts an atom on one in the next bin.
      slices.slots[i] = slices.is_atom[i] and binned.slot_of(edges, slices.means[i]) or image
      exact = exact and slices.slots[i] == image
    end
  end, true, cuts)
  if exact then
    moved.probabilities = order(column.probabilities)
    moved.errors = column.errors and order(column.errors)
  end
  return moved
end

---@param state SetState
---@param change fun(x: number): number?
---@return number[] range of the new variable where any parton has probability
local function reached_range(state, change)
  local low, high = math.huge, -math.huge
  binned.each(state.columns, function(column)
    local slices = binned.slices(state.edges, column)
    move_slices(slices, change)
    for i, weight in ipairs(slices.weights) do
      if weight ~= 0 then
        low, high = math.min(low, slices.lows[i]), math.max(high, slices.highs[i])
      end
    end
    return true
  end)
  -- A single value, but for rounding, gets a range around it.
  local margin = high - low > 1e-9 * math.abs(high) and 0 or math.max(1, math.abs(high)) / 2
  return { low - margin, high + margin }
end

---@param state SetState
---@param change fun(x: number): number?
---@param chosen table
---@return number[] edges
---@return boolean? falling nil unless the edges are the images of the set's own
local function new_edges(state, change, chosen)
  local asked = bin_options.edges(chosen, "set:transform", #state.edges - 1)
  if asked then return asked end
  if not chosen.bins then
    local images, falling = monotonic_images(state.edges, change)
    if images then return images, falling end
  end
  local range = reached_range(state, change)
  return arrays.spaced(range[1], range[2], chosen.bins or #state.edges - 1)
end

---@param self table a set
---@param given_change fun(x: number): number
---@param given table?
---@return table set
function transform.transform(self, given_change, given)
  local state = set.class.state(self)
  local change = finite_values(options.callable(given_change, "set:transform: the change"))
  local chosen = read_options(given)
  local edges, falling = new_edges(state, change, chosen)
  local function mover(cuts)
    local function move_all(slices) move_slices(slices, change) end
    return function(columns)
      return binned.each(columns, function(column)
        if falling ~= nil then return relabelled(state, column, edges, change, falling, cuts) end
        return binned.map(state.edges, column, edges, move_all, false, cuts)
      end)
    end
  end
  local move = mover()
  local replicas = state.replicas and arrays.map(state.replicas, move)
  if not replicas and statistics.has_ties(state) then
    -- The ties of pooled jets are known only in the old bins, so replicas carry them over.
    replicas = arrays.map(statistics.replica_columns(state, nil, nil, "set:transform"),
      mover(math.ceil(SLICES_OF_REPLICA / #state.edges)))
  end
  local result = set.derived(state, {
    variable = chosen.name or ("f(%s)"):format(state.variable or state.observable.name),
    edges = edges, columns = move(state.columns), filled = state.filled,
    numerical_error = state.numerical_error,
    replicas = replicas,
    shapes = state.shapes and arrays.map(state.shapes, move),
  })
  if replicas then statistics.fill_errors(result, true) end
  return set.class.wrap(result)
end

return transform
