-- The one binned distribution, under sets, histograms, envelopes, marginals and plots: its moments,
-- its rebinning, and its rule for errors. The loops are in src/evolve/binned.c.
--
-- An array by *slot* has bins + 2 items: the underflow, the bins, the overflow. The edges are kept
-- by the owner, since many distributions share them. Nothing here changes its arguments.
local arrays = require "gff.base.arrays"
local core = require "gff.core.binned"

---@class Binned
---@field probabilities number[] by slot, of either sign
---@field means number[]? by slot, the mean x within it; without them, bins count at their middle
---@field spreads number[]? by slot, the variance of x within it
---@field atoms {values: number[], probabilities: number[]}? values, in increasing order, that carry
---probability by themselves. The slots include them; the rest is the continuum
---@field errors number[]? by slot, the statistical error of the probability
---@field squares Binned? if counted from weighted jets: the same, with (w / sum of w)^2 for each w

---@class Slices arrays with an item for each atom, and for each part of a slot's continuum
---@field slots integer[] where it came from
---@field is_atom boolean[]
---@field weights number[] its probability
---@field lows number[]
---@field highs number[] equal to the lows for an atom
---@field means number[]
---@field spreads number[]

local binned = { highest_moment = core.highest_moment }

-- A bin is cut into this many slices, each of which counts as flat. The number is by taste: an edge
-- within a slice then misplaces at most 1/1024 of the bin's probability.
local CUTS = 16

---The slot of x. A bin holds its low edge, and the last its high edge too, both to within rounding.
---@type fun(edges: number[], x: number): integer
binned.slot_of = core.slot_of

---@param edges number[]
---@param x number
---@return number width of the bin at x, or of the nearest one
function binned.width_at(edges, x)
  local slot = math.max(2, math.min(core.slot_of(edges, x), #edges))
  return edges[slot] - edges[slot - 1]
end

---@param edges number[]
---@param column Binned?
---@return number[] positions by slot, the x at which its probability counts
function binned.positions(edges, column)
  return column and column.means or core.middles(edges)
end

---Exact for the atoms, and up to the order that the slots know.
---@param edges number[]
---@param column Binned
---@param order integer
---@param centre number? 0 by default
---@return number
function binned.moment(edges, column, order, centre)
  return core.moment(edges, column, order, centre or 0)
end

---@param edges number[]
---@param column Binned
---@return {mean: number, variance: number}
function binned.summary(edges, column)
  local mean = binned.moment(edges, column, 1)
  return { mean = mean, variance = binned.moment(edges, column, 2, mean) }
end

---Means that would leave their slots are pulled in, and the other bins make up for it.
---@param edges number[]
---@param sums table by slot: `sumw`; `sumwx` or `sumwd`; perhaps `sumwd2`. d is x less the point of
---the slot that is nearest to 0. Any `atoms` are included in those, and are on the scale of `sumw`
---@param total number? what to divide by; 1 by default
---@return Binned
function binned.from_sums(edges, sums, total)
  return core.from_sums(edges, sums, total or 1)
end

---The sums that `from_sums` takes, as far as a column knows them, and without its atoms.
---@type fun(edges: number[], column: Binned): table
binned.sums = core.sums

---Within a bin, the continuum follows the straight line that has its mean; or, if that would miss
---much of the variance, a tilted density that has its spread too.
---@param edges number[]
---@param column Binned
---@param cuts integer? slices to a bin; 16 by default
---@return Slices slices in the order of the slots, without those of no probability
function binned.slices(edges, column, cuts)
  return core.slices(edges, column, cuts or CUTS)
end

-- The rule for errors. A probability is p = s / t: a sum of weights, divided by their total. Slots
-- fluctuate independently, with variances v t^2, which add when bins are joined. Then
--     error^2 = (1 - 2 p) v + p^2 sum(v),
-- which for equal weights is the binomial v (1 - p). That form serves where only errors are known.

---@param edges number[]
---@param column Binned with errors
---@return Binned squares whose probabilities are the variances v
function binned.squares(edges, column)
  if column.squares then return column.squares end
  local p, atoms = column.probabilities, column.atoms
  local v = arrays.map(column.errors, function(size, slot)
    return size ^ 2 / math.max(math.abs(1 - p[slot]), 1e-9) -- a slot may hold everything
  end)
  local function share(weight, i)
    local slot = core.slot_of(edges, atoms.values[i])
    return p[slot] ~= 0 and v[slot] * weight / p[slot] or 0
  end
  return { probabilities = v, means = column.means, spreads = column.spreads, atoms = atoms
    and { values = atoms.values, probabilities = arrays.map(atoms.probabilities, share) } }
end

---@param column Binned is given errors
---@param squares Binned
---@param counted boolean? whether those are true sums of squared weights
---@return Binned column
function binned.with_errors(column, squares, counted)
  local v, all = squares.probabilities, arrays.sum(squares.probabilities)
  column.squares = counted and squares or nil
  column.errors = arrays.map(column.probabilities, function(p, i)
    local variance = counted and (1 - 2 * p) * v[i] + p * p * all or v[i] * math.abs(1 - p)
    return math.sqrt(math.max(0, variance))
  end)
  return column
end

---@param edges number[]
---@param column Binned
---@param order integer
---@return number deviation of the moment, from the column's own statistical errors
function binned.moment_error(edges, column, order)
  if not column.errors then return 0 end
  local moment = core.moment(edges, column, order, 0)
  return core.scatter(edges, binned.squares(edges, column), order, moment)
end

---@param edges number[]
---@param column Binned
---@param move fun(column: Binned): Binned for its probabilities, and for their variances
---@return Binned
local function moved_with_errors(edges, column, move)
  if not column.errors then return move(column) end
  return binned.with_errors(move(column), move(binned.squares(edges, column)),
    column.squares ~= nil)
end

---@param edges number[]
---@param column Binned
---@param new_edges number[]
---@return Binned moved the same distribution of x, in the new bins
function binned.rebin(edges, column, new_edges)
  return moved_with_errors(edges, column,
    function(each) return core.rebin(edges, each, CUTS, new_edges) end)
end

---The distribution of another variable.
---@param edges number[]
---@param column Binned
---@param new_edges number[]
---@param change fun(slices: Slices) moves the slices, in place
---@param keeps_slots boolean? each goes to the slot that it names, rather than where it lies
---@param cuts integer? as for `binned.slices`
---@return Binned
function binned.map(edges, column, new_edges, change, keeps_slots, cuts)
  return moved_with_errors(edges, column, function(each)
    local slices = binned.slices(edges, each, cuts)
    change(slices)
    return core.collect(new_edges, slices, keeps_slots, each.spreads ~= nil)
  end)
end

---@param a Binned
---@param b Binned
---@return boolean alike whether they are the same distribution, whatever their errors
function binned.alike(a, b)
  local function same(one, other, field)
    return arrays.equal(one[field] or {}, other[field] or {})
  end
  local atoms, others = a.atoms or {}, b.atoms or {}
  return a == b or same(a, b, "probabilities") and same(a, b, "means") and same(a, b, "spreads")
    and same(atoms, others, "values") and same(atoms, others, "probabilities")
end

---@class Term
---@field column Binned
---@field share number

---@param terms Term[]
---@return Term[] distinct one for each table, since a shared table stands for the same jets
function binned.distinct(terms)
  local distinct, term_of = {}, {}
  for _, term in ipairs(terms) do
    if not term_of[term.column] then
      term_of[term.column] = { column = term.column, share = 0 }
      distinct[#distinct + 1] = term_of[term.column]
    end
    term_of[term.column].share = term_of[term.column].share + term.share
  end
  return distinct
end

---@param edges number[]
---@param terms Term[]
---@return Binned sum with errors if any term has them; different tables count as independent
function binned.sum(edges, terms)
  terms = binned.distinct(terms)
  local sum = core.sum(edges, arrays.map(terms, function(term) return term.column end),
    arrays.map(terms, function(term) return term.share end))
  for _, term in ipairs(terms) do
    local so_far = sum.errors
    sum.errors = term.column.errors and arrays.map(term.column.errors, function(size, slot)
      return math.sqrt((so_far and so_far[slot] or 0) ^ 2 + (term.share * size) ^ 2)
    end) or so_far
  end
  return sum
end

---@param edges number[]
---@param column Binned
---@return Binned continuum what the atoms leave; its probabilities sum to less than 1
function binned.continuum(edges, column)
  if not column.atoms then return column end
  local slices = binned.slices(edges, column, 1)
  for i, is_atom in ipairs(slices.is_atom) do
    if is_atom then slices.weights[i] = 0 end
  end
  return core.collect(edges, slices, true, column.spreads ~= nil)
end

---@param columns table<string, Binned>
---@param change fun(column: Binned, name: string): any is given the first name of each column
---@return table<string, any> changed shared between partons wherever the columns were
function binned.each(columns, change)
  return arrays.map_shared(columns, arrays.keys(columns), change)
end

return binned
