-- gff.envelope: the spread of one observable's sets over several samples.
local arrays = require "gff.arrays"
local class = require "gff.class"
local options = require "gff.options"
local rebin = require "gff.rebin"
local report = require "gff.report"
local set = require "gff.set"

---@class EnvelopeState
---@field members table[] sets, each on its own edges
---@field edges number[] that cover them all
---@field aligned table[]? the members moved to those edges, on first use

local Envelope = class.define "envelope"
local envelope = { class = Envelope }
local methods = Envelope.methods

---@param values number[]|table[] numbers, or tables of them that have one shape
---@return any average of the same shape as each value
---@return any low
---@return any high
function envelope.spread(values)
  if type(values[1]) == "number" then
    local low, high = values[1], values[1]
    for i = 2, #values do low, high = math.min(low, values[i]), math.max(high, values[i]) end
    return math.max(low, math.min(high, arrays.sum(values) / #values)), low, high
  end
  local average, low, high = {}, {}, {}
  for key in pairs(values[1]) do
    average[key], low[key], high[key] =
      envelope.spread(arrays.map(values, function(value) return value[key] end))
  end
  return average, low, high
end

---@param average number
---@param low number
---@param high number
---@return string
function envelope.text(average, low, high)
  return ("%s (%s to %s)"):format(report.number(average, 4), report.number(low, 4),
    report.number(high, 4))
end

---@param state SetState
---@return table<string, string> traits what the members of an envelope must share
local function traits(state)
  local observable = state.observable
  return {
    xhat = observable.formula or observable.name,
    weight = observable.weight or "a Lua function",
    tree = tostring(observable.tree),
    variable = state.variable or "x",
    scale = report.energy(state.mu),
    nf = tostring(state.nf),
  }
end

---@param states SetState[]
local function check_alike(states)
  local first = traits(states[1])
  for i = 2, #states do
    local other = traits(states[i])
    for _, trait in ipairs(arrays.keys(first)) do
      if other[trait] ~= first[trait] then
        report.fail("gff.envelope: the sets must share their observable and scale, but set 1 has "
          .. "the %s %s and set %d has %s", trait, first[trait], i, other[trait])
      end
    end
  end
end

---The first member's edges, and beyond its ends those of the members that reach further.
---@param states SetState[]
---@return number[]
local function covering_edges(states)
  local edges = arrays.slice(states[1].edges)
  for i = 2, #states do
    local own, low, high = states[i].edges, edges[1], edges[#edges]
    for k = 2, #own do
      local sliver = k < #own and (own[k] - own[k - 1]) / 2 or 1e-9 * (own[k] - own[k - 1])
      if own[k] > high + sliver then edges[#edges + 1] = own[k] end
    end
    for k = #own - 1, 1, -1 do
      local sliver = k > 1 and (own[k + 1] - own[k]) / 2 or 1e-9 * (own[k + 1] - own[k])
      if own[k] < low - sliver then table.insert(edges, 1, own[k]) end
    end
  end
  return edges
end

local read_members = options.list_of(function(value, what)
  set.class.state(value, what)
  return value
end)

---@param sets table[]
---@return table
function envelope.envelope(sets)
  if class.name_of(sets) then report.fail("gff.envelope takes a list: gff.envelope{a, b, ...}") end
  local members = read_members(sets, "gff.envelope: sets")
  local states = arrays.map(members, function(member) return set.class.state(member) end)
  check_alike(states)
  return Envelope.wrap { members = members, edges = covering_edges(states) }
end

---@param state SetState
---@param edges number[]
---@param columns table<string, Column>
---@return table set with nothing that belongs to one sample
local function set_like(state, edges, columns)
  return set.class.wrap { observable = state.observable, mu = state.mu, nf = state.nf,
    variable = state.variable, coupling = state.coupling, edges = edges, columns = columns }
end

---@param source table a set or an envelope
---@return table[] sets
function envelope.sets_of(source)
  return Envelope.is(source) and source:members() or { source }
end

---@param state EnvelopeState
---@return table[] sets the members, on the envelope's edges
function envelope.aligned(state)
  state.aligned = state.aligned or arrays.map(state.members, function(member)
    local own = set.class.state(member)
    return set_like(own, state.edges, rebin.each(own.columns,
      function(column) return rebin.column(own, column, state.edges) end))
  end)
  return state.aligned
end

for _, name in ipairs { "mu", "observable" } do
  Envelope.fields[name] = function(state) return state.members[1][name] end
end

---@param self table
---@return table[] sets
function methods.members(self)
  return arrays.slice(Envelope.state(self).members)
end

---@param self table
---@return number[]
function methods.edges(self)
  return arrays.slice(Envelope.state(self).edges)
end

---@param sets table[]
---@param method string
---@param ... any
---@return any[] results of the method on each set
local function call_each(sets, method, ...)
  local results = {}
  for i, member in ipairs(sets) do results[i] = member[method](member, ...) end
  return results
end

for _, name in ipairs { "probabilities", "density" } do
  methods[name] = function(self, ...)
    return envelope.spread(call_each(envelope.aligned(Envelope.state(self)), name, ...))
  end
end

for _, name in ipairs { "mean", "moment", "cumulant" } do
  methods[name] = function(self, ...)
    return envelope.spread(call_each(Envelope.state(self).members, name, ...))
  end
end

for _, name in ipairs { "evolve", "transform" } do
  methods[name] = function(self, ...)
    local results = call_each(Envelope.state(self).members, name, ...)
    if set.class.is(results[1]) then return envelope.envelope(results) end
    return arrays.map(results[1], function(_, scale)
      return envelope.envelope(arrays.map(results, function(sets) return sets[scale] end))
    end)
  end
end

---@param columns Column[] on the same edges, with means
---@param edges number[]
---@return Column
local function average_column(columns, edges)
  local probabilities, sums = arrays.filled(#edges + 1, 0.0), arrays.filled(#edges + 1, 0.0)
  for _, column in ipairs(columns) do
    for slot, probability in ipairs(column.probabilities) do
      probabilities[slot] = probabilities[slot] + probability / #columns
      sums[slot] = sums[slot] + probability / #columns * column.means[slot]
    end
  end
  return { probabilities = probabilities, means = rebin.means(edges, probabilities, sums) }
end

---@param self table
---@return table set
function methods.average(self)
  local state = Envelope.state(self)
  local states = arrays.map(envelope.aligned(state),
    function(member) return set.class.state(member) end)
  local columns = {}
  for name in pairs(states[1].columns) do
    columns[name] = average_column(
      arrays.map(states, function(own) return own.columns[name] end), state.edges)
  end
  return set_like(states[1], state.edges, columns)
end

local read_moment_options = options.define("envelope:evolve_moments",
  { to = options.energy, order = options.any, coupling = options.any, mu_sub = options.energy },
  { "to" })

---@param self table
---@param given table
---@return table<string, number[]> average by parton and order
---@return table<string, number[]> low
---@return table<string, number[]> high
function methods.evolve_moments(self, given)
  local members, chosen = Envelope.state(self).members, read_moment_options(given)
  local results = arrays.map(members, function(member)
    return member.observable:evolve_moments(arrays.merged(chosen, { set = member }))
  end)
  for _, result in ipairs(results) do result.singlet = result.singlet end -- it is made on demand
  return envelope.spread(results)
end

---@param state EnvelopeState
---@return string
function Envelope.describe(state)
  local first = set.class.state(state.members[1])
  local lines = { ("envelope of %d sets of %s at %s"):format(#state.members,
    first.variable or first.observable.name, report.energy(first.mu)) }
  for _, parton in ipairs { "g", "singlet" } do
    lines[#lines + 1] = ("  %-8s mean %s"):format(parton,
      envelope.text(envelope.spread(call_each(state.members, "mean", parton))))
  end
  return table.concat(lines, "\n")
end

return envelope
