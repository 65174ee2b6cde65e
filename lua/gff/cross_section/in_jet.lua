-- The end-point term of the cross section, in which a quark and its gluon make one jet.
local arrays = require "gff.arrays"
local core = require "gff.core.matching"
local observable = require "gff.observable"
local rebin = require "gff.rebin"
local report = require "gff.report"

local in_jet = {}

local SOFT_POINTS = 128
local COARSE_GRID = 16 -- bins, up to which xhat may bend too much within one
local NARROWEST = 0.01 -- in bin widths
local SPIKE = 0.01 -- a probability at one point that is worth a warning

---@param pieces table {weights, means, lows, highs}
---@param weight number
---@param mean number
---@param low number
---@param high number
local function append(pieces, weight, mean, low, high)
  local at = #pieces.weights + 1
  pieces.weights[at], pieces.means[at], pieces.lows[at], pieces.highs[at] = weight, mean, low, high
end

---@param state SetState
---@param column Column
---@return table pieces points, each for a run of neighbours whose probabilities have one sign
local function soft_points(state, column)
  local points = { weights = {}, means = {}, lows = {}, highs = {} }
  local pieces, runs = rebin.pieces(state, column), {}
  local longest = math.ceil(#pieces / SOFT_POINTS)
  for _, piece in ipairs(pieces) do
    local weight, run = piece.share * column.probabilities[piece.slot], runs[#runs]
    local full = run and run.count >= longest and piece.mean ~= run.first
    if not run or full or (weight < 0) ~= (run.weight < 0) then
      run = { count = 0, weight = 0, sum = 0, first = piece.mean }
      runs[#runs + 1] = run
    end
    run.count = run.count + 1
    run.weight, run.sum = run.weight + weight, run.sum + weight * piece.mean
  end
  for _, run in ipairs(runs) do
    local mean = run.sum / run.weight
    if run.weight ~= 0 then append(points, run.weight, mean, mean, mean) end
  end
  return points
end

---A point on an edge would lose probability to the softest emission, and the bins on both sides
---would diverge. So every stretch has some width, and lies within its slot.
---@param state SetState
---@param column Column
---@return table pieces
local function hard_stretches(state, column)
  local stretches, edges = { weights = {}, means = {}, lows = {}, highs = {} }, state.edges
  for _, piece in ipairs(rebin.pieces(state, column, function() return #edges > COARSE_GRID end)) do
    local slot, low, high = piece.slot, piece.low, piece.high
    local bin = math.max(2, math.min(#edges, slot))
    local least = NARROWEST * (edges[bin] - edges[bin - 1])
    if high - low < least then
      low = math.min(math.max(piece.mean - least / 2, edges[slot - 1] or -math.huge),
        (edges[slot] or math.huge) - least)
      high = math.min(low + least, edges[slot] or math.huge)
    end
    append(stretches, piece.share * column.probabilities[slot], piece.mean, low, high)
  end
  return stretches
end

---@param state SetState
---@param quark Column
---@param recursion userdata
---@param gluon table soft points
local function warn_of_spikes(state, quark, recursion, gluon)
  local edges, count = state.edges, #gluon.means
  for slot, x in ipairs(quark.means) do
    local outward = x == edges[slot] and 1 or x == edges[slot - 1] and -1
    if outward and quark.probabilities[slot] > SPIKE then
      local moved = recursion:evaluate(arrays.filled(count, 1e-4), gluon.means,
        arrays.filled(count, x))
      if (outward > 0 and math.max or math.min)(table.unpack(moved)) * outward
        > x * outward + 1e-12 * math.abs(x) then
        report.warn("at fixed order, soft gluons carry the spike at x = %s across that edge, so "
          .. "only the sum of the bins on its two sides has a meaning", report.number(x))
      end
    end
  end
end

---@param state SetState
---@param quark Column with means
---@param scale_log number ln(E_jet R / mu)
---@return number[] slots in units of alpha_s / 2 pi
---@return number moment the first
function in_jet.term(state, quark, scale_log)
  local own, gluon = observable.class.state(state.observable), state.columns.g
  require("gff.check").require_evolvable(own.outer or state.observable)
  local recursion, soft_gluon = observable.recursion_of(own), soft_points(state, gluon)
  warn_of_spikes(state, quark, recursion, soft_gluon)
  return core.in_jet(recursion, scale_log, state.edges, soft_points(state, quark),
    hard_stretches(state, quark), soft_gluon, hard_stretches(state, gluon))
end

return in_jet
