-- gff.roc: how well an observable tells quark jets from gluon jets.
local arrays = require "gff.arrays"
local bin_options = require "gff.bin_options"
local class = require "gff.class"
local curve = require "gff.roc.curve"
local envelope = require "gff.envelope"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"
local samples = require "gff.roc.samples"
local set = require "gff.set"

---@class RocState
---@field curves Curve[] one, or one for each member of an envelope
---@field find_error (fun(): number?)? gives the statistical error of the AUC, on first use
---@field auc_error number?
---@field name string?
---@field mu number?
---@field evolved boolean?
---@field chosen table the options

local Roc = class.define "roc"
local roc = { class = Roc }

-- An envelope's members are compared at this many equal steps of efficiency.
local BAND_STEPS = 200

---@param value any
---@param what string
---@return any parton
local function read_parton(value, what)
  for _, term in ipairs(partons.combination(value, 6)) do
    if term.share <= 0 then
      report.fail("%s must be a parton or the singlet, not a difference", what)
    end
  end
  return value
end

local read_options = options.define("gff.roc", {
  by = options.one_of("cut", "likelihood"),
  signal = read_parton,
  background = read_parton,
  bins = bin_options.readers.bins,
})

---@param groups Groups
---@param chosen table
---@return Curve
local function curve_of(groups, chosen)
  return (chosen.by == "cut" and curve.by_cut or curve.by_likelihood)(groups)
end

---@param source table a set
---@param chosen table
---@return Groups
local function groups_of(source, chosen)
  local state = set.class.state(source)
  return { signal = set.slots(state, chosen.signal),
    background = set.slots(state, chosen.background) }
end

---Every replica accepts the bins in the set's own order, or the spread would fold over at a half.
---@param source table a set
---@param central Curve
---@param chosen table
---@return number?
local function replica_error(source, central, chosen)
  if not require("gff.statistics").has_errors(set.class.state(source)) then return nil end
  local aucs = arrays.map(source:replicas(), function(replica)
    return curve.in_order(groups_of(replica, chosen), central.order).auc
  end)
  local mean = arrays.sum(aucs) / #aucs
  local squares = arrays.map(aucs, function(auc) return (auc - mean) ^ 2 end)
  return math.sqrt(arrays.sum(squares) / (#aucs - 1))
end

---@param sets table[]
---@param chosen table
---@return RocState
local function from_sets(sets, chosen)
  if chosen.bins then report.fail("gff.roc: bins serves per-jet values; a set has its own") end
  local first = set.class.state(sets[1])
  local state = { name = first.variable or first.observable.name, mu = first.mu,
    evolved = first.coupling ~= nil }
  state.curves = arrays.map(sets, function(one) return curve_of(groups_of(one, chosen), chosen) end)
  if #sets == 1 then
    state.find_error = function() return replica_error(sets[1], state.curves[1], chosen) end
  end
  return state
end

---@param chosen table
---@param signal RocSample
---@param background RocSample
---@return RocState
local function from_samples(chosen, signal, background)
  local bins = chosen.bins
  if chosen.by == "likelihood" and not bins then
    bins = math.ceil(math.min(#signal.values, #background.values) ^ (1 / 3))
  end
  local groups = samples.groups(signal, background, bins)
  local only = curve_of(groups, chosen)
  return { curves = { only }, auc_error = curve.auc_error(groups, only) }
end

---@param source any
---@param jets table?
---@param chosen table
---@return RocState
local function from_source(source, jets, chosen)
  if set.class.is(source) or envelope.class.is(source) then
    return from_sets(envelope.sets_of(source), chosen)
  end
  if jets then
    local state = from_samples(chosen,
      samples.measured(source, jets, chosen.signal, chosen.background))
    local scale = require("gff.jets").scale(require("gff.jets").class.state(jets))
    return arrays.merged(state, { name = source.name, mu = scale })
  end
  if type(source) ~= "table" or class.name_of(source) or source[1] then
    report.fail("gff.roc takes a set, an envelope, an observable and jets, or "
      .. "{quark = values, g = values}, not %s", report.show(source))
  end
  if chosen.signal ~= "singlet" or chosen.background ~= "g" then
    report.fail("gff.roc: with lists of values, quark is the signal and g the background")
  end
  return from_samples(chosen, samples.given(source))
end

---@param source table a set, an envelope, lists of values, or an observable followed by jets
---@param ... table the options come last
---@return table
function roc.roc(source, ...)
  local jets, given = nil, ...
  if class.name_of(source) == "observable" then
    jets, given = ...
    require("gff.jets").class.state(jets, "gff.roc: what follows an observable")
  end
  local chosen = arrays.merged({ by = "cut", signal = "singlet", background = "g" },
    read_options(given))
  return Roc.wrap(arrays.merged(from_source(source, jets, chosen), { chosen = chosen }))
end

---@param state RocState
---@return number average
---@return number low
---@return number high
local function aucs(state)
  return envelope.spread(arrays.map(state.curves, function(one) return one.auc end))
end

---@param state RocState
---@param efficiency number
---@return number average
---@return number low
---@return number high
local function mistags(state, efficiency)
  return envelope.spread(arrays.map(state.curves,
    function(one) return curve.mistag(one, efficiency) end))
end

Roc.fields = {
  auc = function(state) return (aucs(state)) end,
  auc_low = function(state) return (select(2, aucs(state))) end,
  auc_high = function(state) return (select(3, aucs(state))) end,
  auc_error = function(state)
    state.auc_error = state.auc_error or state.find_error and state.find_error()
    return state.auc_error
  end,
  side = function(state)
    for _, one in ipairs(state.curves) do
      if one.side ~= state.curves[1].side then return nil end
    end
    return state.curves[1].side
  end,
}

local read_efficiency = options.such_that("a number from 0 to 1",
  function(value) return type(value) == "number" and value >= 0 and value <= 1 end)

---@param self table
---@param efficiency number
---@return number mistag
---@return number? low of an envelope
---@return number? high
function Roc.methods.mistag(self, efficiency)
  local state = Roc.state(self)
  local average, low, high = mistags(state, read_efficiency(efficiency, "the efficiency"))
  if #state.curves == 1 then return average end
  return average, low, high
end

---@param self table
---@return number[] efficiencies
---@return number[] mistags
---@return number[]? low of an envelope
---@return number[]? high
function Roc.methods.curve(self)
  local state = Roc.state(self)
  if #state.curves == 1 then
    return arrays.slice(state.curves[1].efficiencies), arrays.slice(state.curves[1].mistags)
  end
  local efficiencies, average, low, high = {}, {}, {}, {}
  for i = 1, BAND_STEPS + 1 do
    efficiencies[i] = (i - 1) / BAND_STEPS
    average[i], low[i], high[i] = mistags(state, efficiencies[i])
  end
  return efficiencies, average, low, high
end

---@param state RocState
---@return string
function Roc.describe(state)
  local side, auc_error = Roc.fields.side(state), Roc.fields.auc_error(state)
  local function text(average, low, high)
    return #state.curves == 1 and report.number(average, 4) or envelope.text(average, low, high)
  end
  local lines = {
    ("ROC curve%s%s: %s against %s, by %s"):format(state.name and " of " .. state.name or "",
      state.mu and " at " .. report.energy(state.mu) or "", state.chosen.signal,
      state.chosen.background, side and "keeping x " .. side .. " a cut" or state.chosen.by),
    "  AUC " .. text(aucs(state)) .. (auc_error and " +- " .. report.number(auc_error, 2) or ""),
  }
  for _, percent in ipairs { 30, 50, 80 } do
    lines[#lines + 1] = ("  mistag rate at %d%% efficiency: %s"):format(percent,
      text(mistags(state, percent / 100)))
  end
  return table.concat(lines, "\n")
end

return roc
