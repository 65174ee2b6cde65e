-- Statistical errors of sets, and replicas: the set as other samples of its size might have been.
local arrays = require "gff.arrays"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"
local set = require "gff.set"
local system = require "gff.core.system"

local statistics = {}

local DEFAULT_COUNT, DEFAULT_SEED = 100, 1

statistics.read_count = options.integer(2, 10000)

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

---@param column Column
---@return number[] variances by slot, before the division by the total made them smaller
local function independent_variances(column)
  return arrays.map(column.probabilities, function(p, slot)
    return column.errors and column.errors[slot] ^ 2 / math.max(1 - p, 1e-9) or 0
  end)
end

---@param state SetState
---@param generator userdata
---@return table<string, Column>
local function redraw_columns(state, generator)
  local drawn, columns = {}, {}
  for _, name in ipairs(partons.all(state.nf)) do
    local column = state.columns[name]
    if not drawn[column] then
      local slots = generator:redraw(column.probabilities, independent_variances(column))
      drawn[column] = { probabilities = arrays.scaled(slots, 1 / arrays.sum(slots)),
        means = column.means }
    end
    columns[name] = drawn[column]
  end
  return columns
end

---Redrawing the raw sums keeps the ties between flavours that were pooled or filled in.
---@param state SetState
---@param generator userdata
---@return table<string, Column>
local function redraw_tallies(state, generator)
  local tallies, drawn = require "gff.extract.tallies", {}
  for _, name in ipairs(arrays.keys(state.tallies)) do
    local tally = state.tallies[name]
    local twin = state.pooled and partons.id_of[name] and partons.conjugate(name)
    if drawn[twin] and tallies.equal(tally, state.tallies[twin]) then
      drawn[name] = drawn[twin]
    else
      local sumw = generator:redraw(tally.sumw, tally.sumw2)
      drawn[name] = arrays.merged(tally, { sumw = sumw, sumwx = arrays.map(tally.sumwx,
        function(sum, i) return tally.sumw[i] ~= 0 and sum * sumw[i] / tally.sumw[i] or sum end) })
    end
  end
  return (tallies.columns(arrays.merged(state, { tallies = drawn })))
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
  -- GSL would replace a seed of 0 by another one.
  local generator <close> = require("gff.core.random").new((seed or DEFAULT_SEED) ~ 0x9e3779b9)
  local replicas = {}
  count = count or DEFAULT_COUNT
  for i = 1, count do
    system.progress("drawing replicas", (i - 1) / count)
    replicas[i] = (state.tallies and redraw_tallies or redraw_columns)(state, generator)
  end
  return replicas
end

---@param samples number[][]
---@return number[] deviations the standard deviation of each item
local function spread(samples)
  return arrays.map(samples[1], function(first, i)
    local sum, squares = 0, 0
    for _, sample in ipairs(samples) do
      sum, squares = sum + (sample[i] - first), squares + (sample[i] - first) ^ 2
    end
    return math.sqrt(math.max(0, squares - sum * sum / #samples) / (#samples - 1))
  end)
end

---Gives each column the errors that the replicas show.
---@param result {columns: table<string, Column>, replicas: table<string, Column>[]}
function statistics.fill_errors(result)
  local done, columns = {}, {}
  for _, name in ipairs(arrays.keys(result.columns)) do
    local column = result.columns[name]
    done[column] = done[column] or arrays.merged(column, { errors = spread(
      arrays.map(result.replicas, function(replica) return replica[name].probabilities end)) })
    columns[name] = done[column]
  end
  result.columns = columns
end

---The independent columns in a combination of partons. One table stands for the same jets.
---@param state SetState
---@param parton any
---@return {column: Column, share: number}[]? terms nil if only replicas can show their ties
local function independent_terms(state, parton)
  local combination, terms, term_of = partons.combination(parton, state.nf), {}, {}
  for _, term in ipairs(combination) do
    local column = state.columns[term.name]
    local filled_in = state.tallies and not (state.tallies[term.name] or state.tallies.quark)
    if state.replicas or #combination > 1 and (filled_in or state.pooled) then return nil end
    if not term_of[column] then
      term_of[column] = { column = column, share = 0 }
      terms[#terms + 1] = term_of[column]
    end
    term_of[column].share = term_of[column].share + term.share
  end
  return terms
end

---@param state SetState
---@param measure fun(replica: SetState): number[]
---@return number[]
local function replica_spread(state, measure)
  local replicas = statistics.replica_columns(state, not state.replicas and 400 or nil, nil, "")
  return spread(arrays.map(replicas,
    function(columns) return measure(arrays.merged(state, { columns = columns })) end))
end

---@param self table
---@param parton any
---@return number[] errors by bin
function statistics.errors(self, parton)
  local state = set.class.state(self)
  require_errors(state, "set:errors")
  local terms = independent_terms(state, parton)
  local errors
  if terms then
    errors = arrays.filled(#state.edges + 1, 0.0)
    for _, term in ipairs(terms) do
      for slot, size in ipairs(term.column.errors or {}) do
        errors[slot] = math.sqrt(errors[slot] ^ 2 + (term.share * size) ^ 2)
      end
    end
  else
    errors = replica_spread(state, function(replica) return set.slots(replica, parton) end)
  end
  return arrays.slice(errors, 2, #errors - 1)
end

---@param self table
---@param parton any
---@param order integer? 1 by default
---@return number
function statistics.moment_error(self, parton, order)
  local state = set.class.state(self)
  order = set.read_order(order or 1, "the order of a moment")
  require_errors(state, "set:moment_error")
  local terms, variance = independent_terms(state, parton), 0
  if not terms then
    return replica_spread(state, function(each) return { set.moment(each, parton, order) } end)[1]
  end
  for _, term in ipairs(terms) do
    local powers = arrays.map(set.positions(state, term.column), function(x) return x ^ order end)
    local moment = arrays.sum(
      arrays.map(powers, function(power, i) return power * term.column.probabilities[i] end))
    for slot, each in ipairs(independent_variances(term.column)) do
      variance = variance + term.share ^ 2 * each * (powers[slot] - moment) ^ 2
    end
  end
  return math.sqrt(variance)
end

local read_options = options.define("set:replicas",
  { count = statistics.read_count, seed = options.seed })

---@param self table
---@param given table?
---@return table[] sets
function statistics.replicas(self, given)
  local state, chosen = set.class.state(self), read_options(given)
  local replicas = statistics.replica_columns(state, chosen.count, chosen.seed, "set:replicas")
  return arrays.map(replicas, function(columns)
    local replica = arrays.merged(state, { columns = columns })
    replica.replicas, replica.tallies, replica.shard = nil, nil, nil
    return set.class.wrap(replica)
  end)
end

return statistics
