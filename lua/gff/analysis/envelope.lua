-- gff.envelope: the spread of one observable's sets over several samples or scale factors.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

---@class EnvelopeState
---@field members table[] sets, each on its own edges
---@field edges number[] that cover them all
---@field centre integer? the member that gives the central value, in place of the average
---@field aligned table[]? the members moved to those edges, on first use

local Envelope = class.define "envelope"
local envelope = { class = Envelope }
local methods = Envelope.methods

---@param values number[]|table[] numbers, or tables of them that have one shape
---@param centre integer? which of them is central; by default their average is
---@return any central of the same shape as each value
---@return any low
---@return any high
function envelope.spread(values, centre)
  if type(values[1]) == "number" then
    local low, high = values[1], values[1]
    for i = 2, #values do low, high = math.min(low, values[i]), math.max(high, values[i]) end
    return values[centre] or math.max(low, math.min(high, arrays.sum(values) / #values)), low, high
  end
  local average, low, high = {}, {}, {}
  for key in pairs(values[1]) do
    average[key], low[key], high[key] =
      envelope.spread(arrays.map(values, function(value) return value[key] end), centre)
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
    scheme = set.scheme_of(state),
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
        report.fail("gff.envelope: the sets must share their observable, scale and scheme, but "
          .. "set 1 has the %s %s and set %d has %s", trait, first[trait], i, other[trait])
      end
    end
  end
end

---The first member's edges, and beyond its ends those of the members that reach further. An edge
---that would leave less than half of a bin is passed over; a last one, only if it is rounding.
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
---@param centre integer? the member that gives the central value; nil for the average
---@return table
function envelope.around(sets, centre)
  local states = arrays.map(sets, function(member) return set.class.state(member) end)
  check_alike(states)
  if centre then states[1], states[centre] = states[centre], states[1] end
  return Envelope.wrap { members = sets, centre = centre, edges = covering_edges(states) }
end

---@param sets table[]
---@return table
function envelope.envelope(sets)
  if class.name_of(sets) then report.fail("gff.envelope takes a list: gff.envelope{a, b, ...}") end
  return envelope.around(read_members(sets, "gff.envelope: sets"))
end

---@param source table a set or an envelope
---@return integer? centre for `envelope.spread`
function envelope.centre_of(source)
  return Envelope.is(source) and Envelope.state(source).centre or nil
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
    if arrays.equal(own.edges, state.edges) then return member end
    local columns = binned.each(own.columns,
      function(column) return binned.rebin(own.edges, column, state.edges) end)
    return set.class.wrap(set.derived(own, { edges = state.edges, columns = columns }))
  end)
  return state.aligned
end

for _, name in ipairs { "mu", "observable", "scheme" } do
  Envelope.fields[name] = function(state) return state.members[1][name] end
end

---@param self table
---@return table[] sets
function methods.members(self)
  return set.list(arrays.slice(Envelope.state(self).members))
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
    local state = Envelope.state(self)
    return envelope.spread(call_each(envelope.aligned(state), name, ...), state.centre)
  end
end

for _, name in ipairs { "mean", "moment", "cumulant" } do
  methods[name] = function(self, ...)
    local state = Envelope.state(self)
    return envelope.spread(call_each(state.members, name, ...), state.centre)
  end
end

for _, name in ipairs { "evolve", "transform", "convert" } do
  methods[name] = function(self, ...)
    local state = Envelope.state(self)
    local results = call_each(state.members, name, ...)
    if set.class.is(results[1]) then return envelope.around(results, state.centre) end
    return set.list(arrays.map(results[1], function(_, i)
      return envelope.around(arrays.map(results, function(sets) return sets[i] end), state.centre)
    end))
  end
end

---@param states SetState[]
---@return SetState traits those of the first, less the theory or scale factor where they differ
local function common_traits(states)
  local common = set.derived(states[1], {})
  for _, state in ipairs(states) do
    if state.theory ~= common.theory then common.theory = nil end
    if state.scale_factor ~= common.scale_factor then common.scale_factor = nil end
  end
  return common
end

---@param self table
---@return table set
function methods.average(self)
  local state = Envelope.state(self)
  local states = arrays.map(envelope.aligned(state),
    function(member) return set.class.state(member) end)
  local columns = {}
  for _, name in ipairs(partons.all(states[1].nf)) do
    columns[name] = binned.sum(state.edges, arrays.map(states,
      function(own) return { column = own.columns[name], share = 1 / #states } end))
    columns[name].errors = nil -- the members may share their jets
  end
  return set.class.wrap(set.derived(common_traits(states),
    { edges = state.edges, columns = columns, averaged = true }))
end

---@param self table
---@param given table the options of obs:evolve_moments, which checks them, but for the start
---@return table<string, number[]> central by parton and order; or a list of those, by scale
---@return table<string, number[]> low
---@return table<string, number[]> high
function methods.evolve_moments(self, given)
  local state = Envelope.state(self)
  if options.table(given, "envelope:evolve_moments: the options").set then
    report.fail "envelope:evolve_moments: the members are the start, so set cannot be given"
  end
  local results = arrays.map(state.members, function(member)
    local result = member.observable:evolve_moments(arrays.merged(given, { set = member }))
    for _, each in ipairs(result.g and { result } or result) do
      each.singlet = each.singlet -- it is made on demand
    end
    return result
  end)
  local spread = { envelope.spread(results, state.centre) }
  for _, part in ipairs(spread) do -- they print as a member's result does
    for i, each in ipairs(part) do setmetatable(each, getmetatable(results[1][i])) end
    setmetatable(part, getmetatable(results[1]))
  end
  return table.unpack(spread)
end

---@param state EnvelopeState
---@return string
function Envelope.describe(state)
  local states = arrays.map(state.members, function(member) return set.class.state(member) end)
  local first = states[1]
  local lines = { ("envelope of %d sets of %s at %s"):format(#states,
    first.variable or first.observable.name, report.energy(first.mu)) }
  for _, parton in ipairs { "g", "singlet" } do
    lines[#lines + 1] = ("  %-8s mean %s"):format(parton,
      envelope.text(envelope.spread(call_each(state.members, "mean", parton), state.centre)))
  end
  local common = common_traits(states)
  lines[#lines + 1] = "  " .. set.describe_theory(common)
  if common.theory and not common.scale_factor then
    lines[#lines] = lines[#lines] .. ", scale factors " .. table.concat(
      arrays.map(states, function(own) return report.number(own.scale_factor or 1) end), ", ")
  end
  return table.concat(lines, "\n")
end

return envelope
