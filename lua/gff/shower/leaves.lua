-- What the leaves of a shower are drawn from: the bins of a set, or the values of single jets.
local arrays = require "gff.arrays"
local core = require "gff.core.shower"
local packed = require "gff.core.packed"
local partons = require "gff.partons"
local rebin = require "gff.rebin"
local report = require "gff.report"
local samples = require "gff.shower.samples"
local set = require "gff.set"

local leaves = {}

local WORTH_A_NOTE = 1e-6 -- of the total weight
local FINE_GRID = 2000 -- bins, above which their tilt no longer matters

---@param weights number[]
---@param cell integer[]
---@return number total
---@return number negative the size of the negative weights alone
local function sums_over(weights, cell)
  local total, negative = 0, 0
  for _, i in ipairs(cell) do
    total, negative = total + weights[i], negative - math.min(weights[i], 0)
  end
  return total, negative
end

---@param weights number[] changed in place
---@param axis number[]
---@param cell integer[] indices, sorted along the axis
---@param at integer the place in the cell of a negative weight
local function take_from_nearest(weights, axis, cell, at)
  local owed, x, left, right = -weights[cell[at]], axis[cell[at]], at - 1, at + 1
  weights[cell[at]] = 0
  while owed > 0 and (cell[left] or cell[right]) do
    local i, j = cell[left], cell[right]
    local go_right = not i or j and axis[j] - x < x - axis[i]
    if go_right then i, right = j, right + 1 else left = left - 1 end
    local taken = math.min(owed, math.max(weights[i], 0))
    weights[i], owed = weights[i] - taken, owed - taken
  end
end

---Takes each negative weight from its nearest positive neighbours along one observable. To find
---neighbours in several, cells are first halved along each in turn, while no half is negative.
---@param weights number[] changed in place
---@param values number[][] by observable
---@param cell integer[] indices, whose weights have a total that is not negative
---@param depth integer
local function cancel_within(weights, values, cell, depth)
  if select(2, sums_over(weights, cell)) == 0 then return end
  local axis = values[depth % #values + 1]
  table.sort(cell, function(i, j) return axis[i] < axis[j] or axis[i] == axis[j] and i < j end)
  local low, high = arrays.slice(cell, 1, #cell // 2), arrays.slice(cell, #cell // 2 + 1)
  if #values > 1 and sums_over(weights, low) >= 0 and sums_over(weights, high) >= 0 then
    cancel_within(weights, values, low, depth + 1)
    cancel_within(weights, values, high, depth + 1)
  end
  for at, i in ipairs(cell) do
    if weights[i] < 0 then take_from_nearest(weights, axis, cell, at) end
  end
end

---@param entries table {weights, values by observable, spans?}
---@return userdata source
---@return number negative the share of the weight that had to be cancelled
local function to_source(entries)
  local weights, flat = arrays.slice(entries.weights), {}
  local all = arrays.map(weights, function(_, i) return i end)
  local total, negative = sums_over(weights, all)
  cancel_within(weights, entries.values, all, 0)
  for _, values in ipairs(entries.values) do table.move(values, 1, #values, #flat + 1, flat) end
  return core.source(arrays.merged(entries, { weights = weights, values = flat })),
    negative / total
end

---@param state SetState
---@param column Column
---@return table entries
local function bin_entries(state, column)
  local pieces = rebin.pieces(state, column, function() return #state.edges > FINE_GRID end)
  return {
    weights = arrays.map(pieces, function(p) return p.share * column.probabilities[p.slot] end),
    values = { arrays.map(pieces, function(piece) return piece.low end) },
    spans = arrays.map(pieces, function(piece) return piece.high - piece.low end),
  }
end

---@param nf integer
---@param key_of fun(name: string): any the same for partons that start alike
---@param entries_of fun(name: string): table
---@param quiet boolean?
---@return userdata[] sources in the order of the partons; those that start alike share one
local function gather(nf, key_of, entries_of, quiet)
  local source_of, most_negative = {}, 0
  local sources = arrays.map(partons.all(nf), function(name)
    local key, negative = key_of(name), 0
    if not source_of[key] then source_of[key], negative = to_source(entries_of(name)) end
    most_negative = math.max(most_negative, negative)
    return source_of[key]
  end)
  if most_negative > WORTH_A_NOTE and not quiet then
    report.note("a shower cannot draw negative probabilities, so those (up to %s%% of the total) "
      .. "were cancelled against their neighbours", report.number(100 * most_negative, 2))
  end
  return sources
end

---@param state SetState
---@param quiet boolean? say nothing of negative probabilities
---@return userdata[] sources
function leaves.of_set(state, quiet)
  local function contents(name)
    local column = state.columns[name]
    return packed.pack(column.probabilities) .. packed.pack(set.positions(state, column))
  end
  return gather(state.nf, contents,
    function(name) return bin_entries(state, state.columns[name]) end, quiet)
end

---@param by_parton table<string, Sample> by parton
---@param nf integer
---@return userdata[] sources
function leaves.of_samples(by_parton, nf)
  return gather(nf, function(name) return by_parton[name] end, function(name)
    return {
      weights = samples.unpack(by_parton[name].weights),
      values = arrays.map(by_parton[name].values, samples.unpack),
    }
  end)
end

return leaves
