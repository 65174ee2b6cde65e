-- Statistical errors of sets, and replicas: the set as other samples of its size might have been.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local random = require "gff.core.random"
local report = require "gff.base.report"
local set = require "gff.set.set"
local system = require "gff.core.system"
local tally = require "gff.set.extract.tally"

local statistics = {}

-- N replicas give an error to 1/sqrt(2 N): 7% for those that are handed out or evolved, and 3.5%
-- for those that are only measured.
local DEFAULT_COUNT, MEASURED_COUNT = 100, 400
local DEFAULT_SEED = 1 -- arbitrary
-- Of a moment's error. With less, it was up to five times too low on the bundled jets.
local LEAST_BETWEEN_BINS = 0.8

statistics.read_count = options.integer(2, 10000) -- the most give an error to 0.7%

---@param state SetState
---@return boolean
function statistics.has_errors(state)
  for _, name in ipairs(partons.all(state.nf)) do
    if state.columns[name].errors then return true end
  end
  return false
end

---@param state SetState
---@param owner string
local function require_errors(state, owner)
  if statistics.has_errors(state) then return end
  report.fail("%s: this set has no statistical errors; %s", owner, state.coupling
    and "evolve with replicas = 100 to carry them along"
    or "extract it from jets, or tell obs:distribution how many jets it was counted from")
end

---@param state SetState
---@return boolean tied whether it was pooled from jets that differ from their conjugates
function statistics.has_ties(state)
  for _, sums in pairs(state.tallies or {}) do
    if tally.is_tied(sums) then return true end
  end
  return false
end

---@param seed integer?
---@return userdata generator to be closed
function statistics.generator(seed)
  return random.new((seed or DEFAULT_SEED) ~ 0x9e3779b9) -- GSL would replace 0 by another seed
end

---@param edges number[]
---@param column Binned
---@param generator userdata
---@return Binned replica the column as another sample might have given it
function statistics.redraw(edges, column, generator)
  if not column.errors then return column end
  local replica = generator:redraw_binned(edges, column, binned.squares(edges, column))
  replica.means = column.means and replica.means
  return replica
end

---Partons that were counted from the same jets move together.
---@param state SetState
---@param generator userdata
---@return table<string, Column>
local function redraw_columns(state, generator)
  local drawn, columns, sums = {}, {}, state.tallies or {}
  for _, name in ipairs(state.filled or {}) do drawn[state.columns[name]] = true end
  for _, name in ipairs(partons.all(#arrays.keys(state.columns) // 2)) do
    local column, twin = state.columns[name], state.columns[partons.conjugate(name)]
    local own = column ~= twin and sums[name]
      or not column.squares and sums[name == "g" and name or "quark"] or nil
    if not drawn[column] and tally.is_tied(own) then
      local one, other = generator:redraw_pooled(state.edges, own.pairs, column, twin)
      drawn[column], drawn[twin] = one, other or one
    end
    drawn[column] = drawn[column] or statistics.redraw(state.edges, column, generator)
    columns[name] = drawn[column]
  end
  return set.fill_flavours(state, columns)
end

---@param state SetState
---@param count integer?
---@param seed integer?
---@param owner string
---@return table<string, Column>[] replicas those that the set carries, or else new ones
function statistics.replica_columns(state, count, seed, owner)
  if state.replicas then
    if count and count > #state.replicas then
      report.fail("%s: this set carries %d replicas, not %d", owner, #state.replicas, count)
    end
    return arrays.slice(state.replicas, 1, count)
  end
  require_errors(state, owner)
  local generator <close> = statistics.generator(seed)
  local replicas = {}
  count = count or DEFAULT_COUNT
  for i = 1, count do
    system.progress("drawing replicas", (i - 1) / count)
    replicas[i] = redraw_columns(state, generator)
  end
  return replicas
end

---@param samples number[][]
---@return number[] deviations the standard deviation of each item
function statistics.scatter(samples)
  return arrays.map(samples[1], function(first, i)
    local unit, sum, squares = 0, 0, 0 -- in this unit no square leaves the range of numbers
    for _, sample in ipairs(samples) do unit = math.max(unit, math.abs(sample[i] - first)) end
    if unit == 0 then return 0.0 end
    for _, sample in ipairs(samples) do
      local step = (sample[i] - first) / unit
      sum, squares = sum + step, squares + step * step
    end
    return unit * math.sqrt(math.max(0, squares - sum * sum / #samples) / (#samples - 1))
  end)
end

---Gives each column the errors that the replicas show.
---@param result {columns: table<string, Column>, replicas: table<string, Column>[]}
---@param keep_counted boolean? leave alone the columns that know the weights of their jets
function statistics.fill_errors(result, keep_counted)
  result.columns = binned.each(result.columns, function(column, name)
    if keep_counted and column.squares then return column end
    local filled = arrays.merged(column, { errors = statistics.scatter(
      arrays.map(result.replicas, function(replica) return replica[name].probabilities end)) })
    filled.squares = nil
    return filled
  end)
end

---@alias Combination {name: string, share: number}[] partons, as `partons.combination` gives them

---@param columns table<string, Column>
---@param combination Combination
---@return Term[]
local function terms_of(columns, combination)
  return arrays.map(combination,
    function(term) return { column = columns[term.name], share = term.share } end)
end

---@param state SetState
---@param combination Combination
---@return Term[] terms one for each sample of jets, with filled flavours taken apart
local function distinct_terms(state, combination)
  local singlet, terms = state.filled and state.columns[state.filled[1]], {}
  for _, term in ipairs(terms_of(state.columns, combination)) do
    local parts = term.column == singlet and set.own_quarks(state, state.columns)
    for _, part in ipairs(parts or { { column = term.column, share = 1 } }) do
      terms[#terms + 1] = { column = part.column, share = term.share * part.share }
    end
  end
  return binned.distinct(terms)
end

---@param state SetState
---@return boolean linked whether different columns can fluctuate together
local function is_linked(state)
  return state.replicas ~= nil or statistics.has_ties(state)
end

---@param state SetState
---@param combination Combination
---@param measure fun(sum: Binned): number[]
---@return number[] deviations
local function scatter_of_replicas(state, combination, measure)
  local replicas = state.replicas or statistics.replica_columns(state, MEASURED_COUNT, nil, "")
  return statistics.scatter(arrays.map(replicas,
    function(columns) return measure(binned.sum(state.edges, terms_of(columns, combination))) end))
end

---@param state SetState that has errors
---@param combination Combination
---@return number[] errors by slot
function statistics.slot_errors(state, combination)
  local terms = distinct_terms(state, combination)
  if #terms > 1 and is_linked(state) then
    return scatter_of_replicas(state, combination, function(sum) return sum.probabilities end)
  end
  return binned.sum(state.edges, terms).errors or arrays.filled(#state.edges + 1, 0.0)
end

---@param state SetState that has errors
---@param combination Combination
---@param order integer
---@return number
local function error_of_moment(state, combination, order)
  local terms = distinct_terms(state, combination)
  if is_linked(state) and (#terms > 1 or not terms[1].column.squares) then
    return scatter_of_replicas(state, combination,
      function(sum) return { binned.moment(state.edges, sum, order) } end)[1]
  end
  return arrays.norm(arrays.map(terms,
    function(term) return term.share * binned.moment_error(state.edges, term.column, order) end))
end

---@param self table
---@param parton any
---@return number[] errors by bin
function statistics.errors(self, parton)
  local state = set.class.state(self)
  require_errors(state, "set:errors")
  local errors = statistics.slot_errors(state, partons.combination(parton, state.nf))
  return arrays.slice(errors, 2, #errors - 1)
end

---@param state SetState
---@param combination Combination
---@param order integer
local function warn_if_within_bins(state, combination, order)
  local function as_points(slices) slices.spreads = arrays.filled(#slices.spreads, 0.0) end
  local edges = state.edges
  for _, term in ipairs(distinct_terms(state, combination)) do
    local points = term.column.squares and binned.map(edges, term.column, edges, as_points, true, 1)
    if points and binned.moment_error(edges, points, order)
      < LEAST_BETWEEN_BINS * binned.moment_error(edges, term.column, order) then
      report.warn("much of the scatter of x^%d lies within the bins, whose shape is not "
        .. "known, so its error may be too low; extract on finer bins", order)
      break
    end
  end
end

---@param self table
---@param parton any
---@param order integer? 1 by default
---@return number
function statistics.moment_error(self, parton, order)
  local state = set.class.state(self)
  order = set.read_order(order or 1, "the order of a moment")
  require_errors(state, "set:moment_error")
  local size = error_of_moment(state, partons.combination(parton, state.nf), order)
  if not (options.is_finite(size) and options.is_finite(set.moment(state, parton, order))) then
    report.fail("set:moment_error: x is too large for the error of moment %d; scale it down with "
      .. "set:transform", order)
  end
  if order > 1 then warn_if_within_bins(state, partons.combination(parton, state.nf), order) end
  return size
end

local read_options = options.define("set:replicas",
  { count = statistics.read_count, seed = options.seed })

---@param self table
---@param given table?
---@return table[] sets
function statistics.replicas(self, given)
  local state, chosen = set.class.state(self), read_options(given)
  local replicas = statistics.replica_columns(state, chosen.count, chosen.seed, "set:replicas")
  return set.list(arrays.map(replicas, function(columns)
    local with_errors = binned.each(columns, function(column, name)
      return arrays.merged(column, { errors = state.columns[name].errors })
    end)
    return set.class.wrap(set.derived(state, { edges = state.edges, columns = with_errors,
      filled = state.filled, origin = state, numerical_error = state.numerical_error }))
  end))
end

return statistics
