-- set:transform: the distributions of a function of x.
local arrays = require "gff.arrays"
local bin_options = require "gff.bin_options"
local options = require "gff.options"
local rebin = require "gff.rebin"
local report = require "gff.report"
local set = require "gff.set"

local transform = {}

-- The function need not be defined where a slot holds no more than rounding leaves behind.
local NEGLIGIBLE = 1e-13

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

---@param state SetState
---@param column Column
---@param change fun(x: number): number?
---@return Piece[] pieces moved to the new variable
local function moved_pieces(state, column, change)
  local moved = {}
  for _, piece in ipairs(rebin.pieces(state, column)) do
    local mean = change(piece.mean)
    if mean then
      local from, to = change(piece.low) or mean, change(piece.high) or mean
      piece.low, piece.high, piece.mean = math.min(from, to, mean), math.max(from, to, mean), mean
      moved[#moved + 1] = piece
    elseif math.abs(column.probabilities[piece.slot]) > NEGLIGIBLE then
      report.fail("set:transform: the function is not finite at x = %s, where the set has "
        .. "probability", report.number(piece.mean))
    end
  end
  return moved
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
---@param column Column
---@param pieces Piece[]
---@param edges number[]
---@param falling boolean
---@return Column
local function relabelled(column, pieces, edges, falling)
  local order, sums = falling and reversed or arrays.slice, arrays.filled(#edges + 1, 0.0)
  for _, piece in ipairs(pieces) do
    local probability = piece.share * column.probabilities[piece.slot]
    sums[piece.slot] = sums[piece.slot] + probability * piece.mean
  end
  local probabilities = order(column.probabilities)
  return { probabilities = probabilities, means = rebin.means(edges, probabilities, order(sums)),
    errors = column.errors and order(column.errors) }
end

---@param state SetState
---@param change fun(x: number): number?
---@return number[] range of the new variable where any parton has probability
local function reached_range(state, change)
  local low, high = math.huge, -math.huge
  rebin.each(state.columns, function(column)
    for _, piece in ipairs(moved_pieces(state, column, change)) do
      low, high = math.min(low, piece.low), math.max(high, piece.high)
    end
    return true
  end)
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
  local function move(columns)
    return rebin.each(columns, function(column)
      local pieces = moved_pieces(state, column, change)
      if falling == nil then return rebin.collect(column, pieces, edges) end
      return relabelled(column, pieces, edges, falling)
    end)
  end
  return set.class.wrap {
    observable = state.observable, mu = state.mu, nf = state.nf, coupling = state.coupling,
    numerical_error = state.numerical_error,
    variable = chosen.name or ("f(%s)"):format(state.variable or state.observable.name),
    edges = edges, columns = move(state.columns),
    replicas = state.replicas and arrays.map(state.replicas, move),
  }
end

return transform
