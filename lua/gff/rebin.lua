-- Moving a column's probability into other bins, of x or of a function of x.
local arrays = require "gff.arrays"
local set = require "gff.set"

local rebin = {}

-- A bin is cut into this many pieces, across each of which a function of x counts as straight.
local PIECES = 16

---@class Piece probability that lies from `low` to `high`, which may be equal
---@field slot integer where it came from
---@field share number of that slot's probability
---@field low number
---@field high number
---@field mean number
---@field to integer? the slot that it must go to, where its place leaves that open

---Within a bin the density is the straight line that has the bin's mean. Where that would turn
---negative it is a triangle at one edge, which narrows to a spike as the mean reaches the edge.
---@param low number
---@param high number
---@param mean number
---@return number low of the part that holds probability
---@return number high
---@return number tilt from -1 to 1; the density is 1 + tilt (2 t - 1) for t from 0 to 1
local function shape(low, high, mean)
  mean = math.max(low, math.min(high, mean))
  local tilt = 6 * (mean - low) / (high - low) - 3
  if tilt < -1 then return low, low + 3 * (mean - low), -1 end
  if tilt > 1 then return high - 3 * (high - mean), high, 1 end
  return low, high, tilt
end

---@param pieces Piece[] is added to
---@param slot integer
---@param count integer
---@param low number
---@param high number
---@param tilt number
local function cut(pieces, slot, count, low, high, tilt)
  local ends = arrays.spaced(low, high, count)
  for i = 1, count do
    local from, to, height = ends[i], ends[i + 1], 1 + tilt * ((2 * i - 1) / count - 1)
    pieces[#pieces + 1] = { slot = slot, share = height / count, low = from, high = to,
      mean = (from + to) / 2 + (to - from) * tilt / (6 * count * height) }
  end
end

---@param state SetState
---@param column Column
---@param stays_whole (fun(low: number, high: number): boolean)? whether a bin needs no cutting
---@return Piece[] pieces of the slots that are not empty
function rebin.pieces(state, column, stays_whole)
  local edges, pieces = state.edges, {}
  for slot, mean in ipairs(set.positions(state, column)) do
    if column.probabilities[slot] ~= 0 then
      local low, high = edges[slot - 1], edges[slot]
      if low and high then
        local count = stays_whole and stays_whole(low, high) and 1 or PIECES
        cut(pieces, slot, count, shape(low, high, mean))
      else
        pieces[#pieces + 1] = { slot = slot, share = 1, low = mean, high = mean, mean = mean }
      end
    end
  end
  return pieces
end

---@param edges number[]
---@param x number
---@return integer slot as in a histogram: a bin holds its lower edge, and the last one both
function rebin.slot_of(edges, x)
  local slot = arrays.first_at_least(edges, x)
  return edges[slot] == x and slot < #edges and slot + 1 or slot
end

---@param piece Piece
---@param edges number[]
---@param add fun(slot: integer, share: number, mean: number)
local function spread(piece, edges, add)
  local low, high = piece.low, piece.high
  local first, last = rebin.slot_of(edges, low), arrays.first_at_least(edges, high)
  if first >= last then
    add(piece.to or first, piece.share, piece.mean)
    return
  end
  local offset = piece.mean - (low + high) / 2
  for slot = first, last do
    local from, to = math.max(low, edges[slot - 1] or low), math.min(high, edges[slot] or high)
    add(slot, piece.share * (to - from) / (high - low), (from + to) / 2 + offset)
  end
end

---Turns sums of probability times x into means that lie within their slots.
---@param edges number[]
---@param probabilities number[]
---@param sums number[]
---@return number[]
function rebin.means(edges, probabilities, sums)
  return arrays.map(set.positions({ edges = edges }, {}), function(middle, slot)
    if probabilities[slot] == 0 then return middle end
    local mean = sums[slot] / probabilities[slot]
    return math.max(edges[slot - 1] or -math.huge, math.min(edges[slot] or math.huge, mean))
  end)
end

---@param column Column that the pieces came from
---@param pieces Piece[]
---@param edges number[]
---@return Column
function rebin.collect(column, pieces, edges)
  local probabilities = arrays.filled(#edges + 1, 0.0)
  local sums, variances = arrays.slice(probabilities), arrays.slice(probabilities)
  local probability, variance
  local function add(slot, share, mean)
    probabilities[slot] = probabilities[slot] + share * probability
    sums[slot] = sums[slot] + share * probability * mean
    variances[slot] = variances[slot] + share * variance
  end
  for _, piece in ipairs(pieces) do
    probability = column.probabilities[piece.slot]
    variance = column.errors and column.errors[piece.slot] ^ 2 or 0
    spread(piece, edges, add)
  end
  return { probabilities = probabilities, means = rebin.means(edges, probabilities, sums),
    errors = column.errors and arrays.map(variances, math.sqrt) }
end

---@param state SetState
---@param column Column
---@param edges number[]
---@return Column moved the same distribution of x in these bins
function rebin.column(state, column, edges)
  local pieces = rebin.pieces(state, column, function(low, high)
    return rebin.slot_of(edges, low) >= arrays.first_at_least(edges, high)
  end)
  for _, piece in ipairs(pieces) do
    -- An underflow or overflow of unknown mean counts at the edge, and must stay outside it.
    if piece.slot == 1 and piece.mean == edges[1] then piece.to = 1 end
    if piece.slot > #state.edges and piece.mean == edges[#edges] then piece.to = #edges + 1 end
  end
  return rebin.collect(column, pieces, edges)
end

---@param columns table<string, Column>
---@param change fun(column: Column): any
---@return table<string, any> changed shared between partons wherever the columns were
function rebin.each(columns, change)
  local done, changed = {}, {}
  for name, column in pairs(columns) do
    done[column] = done[column] or change(column)
    changed[name] = done[column]
  end
  return changed
end

return rebin
