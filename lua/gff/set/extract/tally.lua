-- The raw sums over the jets of one label, as src/jets/tally.c fills them: adding them up, finding
-- the atoms, and the distribution that they give. w is a jet's weight, x its value, and d is x less
-- the point of its slot that is nearest to 0.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local options = require "gff.base.options"
local ROUNDING = require("gff.core.tally").edge_rounding

---@class Tally what is marked with `?` is absent from files of format 1
---@field jets integer
---@field unit number? of the weights, if they are so small that their squares would underflow
---@field sumw number[] by slot, as are the next five
---@field sumwx number[]
---@field sumwd2 number[]?
---@field sumw2 number[]
---@field sumw2d number[]?
---@field sumw2d2 number[]?
---@field values number[][]? those that may be atoms, as rows {x, jets, sum of w, sum of w^2}
---@field pairs number[][]? if pooled, and not of an antiquark: the jets by their slot and that of
---their conjugate, whose d is e. Rows {slot, slot, sums of w, w^2, and w^2 times d, e, dd, ee, de}
---@field apart integer? with `pairs`: how many jets differ from their conjugates

local tally = {}

-- The sums by slot and the lists of rows, with the power of w in each number.
tally.sums = { sumw = 1, sumwx = 1, sumwd2 = 1, sumw2 = 2, sumw2d = 2, sumw2d2 = 2 }
tally.rows = { values = { 0, 0, 1, 2 }, pairs = { 0, 0, 1, 2, 2, 2, 2, 2, 2 } }
local KEYS = { values = 1, pairs = 2 } -- how many numbers of a row tell it from the others

-- A value that is not whole is an atom if this many jets share it, and this share of all. Pooling
-- a sample that was read twice gives four of every value; the share is by taste.
local FEWEST_OF_ATOM, RAREST_ATOM = 5, 1e-3
-- Every value is one if those that recur hold this share of the jets, five to a value. By taste.
local DISCRETE = 0.9

---@param a number
---@param b number
---@return boolean
local function is_same(a, b)
  return math.abs(a - b) <= 2 * ROUNDING * math.abs(a)
end

---@param rows number[][] is sorted
---@param keys integer 1 or 2
---@return number[][] joined one row for each key, with the sums of the other numbers
local function joined(rows, keys)
  table.sort(rows, function(a, b) return a[1] < b[1] or a[1] == b[1] and a[2] < b[2] end)
  local result = {}
  for _, row in ipairs(rows) do
    local last = result[#result]
    if last and is_same(last[1], row[1]) and is_same(last[keys], row[keys]) then
      for i = keys + 1, #row do last[i] = last[i] + row[i] end
    else
      result[#result + 1] = arrays.slice(row)
    end
  end
  return result
end

---@param sums Tally from C; its rows are put in order, and sums that overflowed are dropped
---@return Tally
function tally.tidy(sums)
  for name, keys in pairs(KEYS) do sums[name] = sums[name] and joined(sums[name], keys) end
  if not options.is_finite(arrays.sum(sums.sumwd2) + arrays.sum(sums.sumw2d2)) then
    sums.sumwd2, sums.sumw2d, sums.sumw2d2, sums.pairs, sums.apart = nil, nil, nil, nil, nil
  end
  return sums
end

---@param a Tally?
---@param b Tally
---@return Tally sum which knows only what both do
function tally.sum(a, b)
  if not a then return b end
  local unit = math.max(a.unit or 1, b.unit or 1)
  local f, g = (a.unit or 1) / unit, (b.unit or 1) / unit
  local sum = { jets = a.jets + b.jets, unit = unit < 1 and unit or nil,
    apart = a.apart and b.apart and a.apart + b.apart }
  for name, power in pairs(tally.sums) do
    sum[name] = a[name] and b[name]
      and arrays.map(a[name], function(x, i) return x * f ^ power + b[name][i] * g ^ power end)
  end
  for name, powers in pairs(tally.rows) do
    local function scaled(row, factor)
      return arrays.map(row, function(x, i) return x * factor ^ powers[i] end)
    end
    if a[name] and b[name] then
      local rows = arrays.map(a[name], function(row) return scaled(row, f) end)
      for _, row in ipairs(b[name]) do rows[#rows + 1] = scaled(row, g) end
      sum[name] = joined(rows, KEYS[name])
    end
  end
  return sum
end

---@param a Tally?
---@param b Tally?
---@return boolean
function tally.equal(a, b)
  return a ~= nil and b ~= nil and a.jets == b.jets and arrays.equal(a.sumw, b.sumw)
    and arrays.equal(a.sumw2, b.sumw2) and arrays.equal(a.sumwx, b.sumwx)
end

---@param sums Tally?
---@return number worth the number of equal weights that would be as precise; 0 unless the sum of
---the weights is positive by more than its rounding
function tally.worth(sums)
  local total = sums and arrays.sum(sums.sumw) or 0
  local worth = total > 0 and (total / math.sqrt(arrays.sum(sums.sumw2))) ^ 2 or 0
  return worth > 0 and worth > ROUNDING ^ 2 * sums.jets and worth or 0
end

---@param sums Tally?
---@return boolean tied whether pooling put the same jets in different places
function tally.is_tied(sums)
  return sums ~= nil and (sums.apart or 0) > 0
end

---All labels decide together, so that a rare flavour has the atoms that the others show.
---@param all table<string, Tally>
---@return number[] values of the atoms, increasing
function tally.atoms(all)
  local rows, jets, recurring = {}, 0, 0
  for _, sums in pairs(all) do
    jets = jets + sums.jets
    for _, row in ipairs(sums.values or {}) do rows[#rows + 1] = { row[1], row[2] } end
  end
  rows = joined(rows, 1)
  for _, row in ipairs(rows) do recurring = recurring + (row[2] > 1 and row[2] or 0) end
  local discrete = recurring >= DISCRETE * jets and FEWEST_OF_ATOM * #rows <= jets
  local fewest, values = discrete and 1 or math.max(FEWEST_OF_ATOM, RAREST_ATOM * jets), {}
  for _, row in ipairs(rows) do
    local is_whole = row[1] % 1 == 0 and math.abs(row[1]) <= 1e6 -- as in src/jets/tally.h
    if is_whole or row[2] >= fewest then values[#values + 1] = row[1] end
  end
  return values
end

---@param sums Tally
---@param values number[] of the atoms
---@param item integer of a row: 3 for w, or 4 for w^2
---@return table atoms
local function atoms_of(sums, values, item)
  local atoms = { values = {}, probabilities = {} }
  for _, row in ipairs(sums.values or {}) do
    local value = values[arrays.first_at_least(values, row[1] - 2 * ROUNDING * math.abs(row[1]))]
    if value and is_same(value, row[1]) and row[item] ~= 0 then
      table.insert(atoms.values, value)
      table.insert(atoms.probabilities, row[item])
    end
  end
  return atoms
end

---A jet that is split between two slots moves each by half as much as a whole one would.
---@param column Binned
---@param sums Tally
---@param total number
local function allow_for_halves(column, sums, total)
  local variances = arrays.map(column.errors, function(size) return size ^ 2 end)
  for _, row in ipairs(sums.pairs) do
    for side = 1, row[1] ~= row[2] and 2 or 0 do
      variances[row[side]] = variances[row[side]] - row[4] / (2 * total) ^ 2
    end
  end
  column.errors = arrays.map(variances, function(v) return math.sqrt(math.max(0, v)) end)
  column.squares = nil -- other errors take replicas
end

---@param sums Tally?
---@param edges number[]
---@param atoms number[] their values
---@param own_conjugate boolean? whether the label is its own antiparticle
---@return Binned? column nil unless the weights have a positive sum
function tally.column(sums, edges, atoms, own_conjugate)
  if tally.worth(sums) == 0 then return nil end
  local total = arrays.sum(sums.sumw)
  local column = binned.from_sums(edges, { sumw = sums.sumw, sumwx = sums.sumwx,
    sumwd2 = sums.sumwd2, atoms = atoms_of(sums, atoms, 3) }, total)
  local squares = sums.sumw2d and binned.from_sums(edges, { sumw = sums.sumw2, sumwd = sums.sumw2d,
    sumwd2 = sums.sumw2d2, atoms = atoms_of(sums, atoms, 4) }, total ^ 2)
    or { probabilities = arrays.map(sums.sumw2, function(sum) return sum / total / total end),
      means = column.means }
  binned.with_errors(column, squares, true)
  if own_conjugate and tally.is_tied(sums) then allow_for_halves(column, sums, total) end
  return column
end

return tally
