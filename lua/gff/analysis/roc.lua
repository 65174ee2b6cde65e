-- gff.roc and gff.auc_difference: how well an observable tells quark jets from gluon jets.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local class = require "gff.base.class"
local curves = require "gff.analysis.roc.curves"
local envelope = require "gff.analysis.envelope"
local Jets = require "gff.jets.jets"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local report = require "gff.base.report"
local samples = require "gff.analysis.roc.samples"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"

---@class RocState
---@field curves RocCurve[] one, or one for each member of an envelope
---@field auc_error number? found on first use
---@field centre integer? the curve that is central, in place of their average
---@field name string?
---@field mu number?
---@field evolved boolean?
---@field file string? that its set was loaded from
---@field chosen table the options

local Roc = class.define "roc"
local roc = { class = Roc }

-- Curves are averaged at this many equal steps of efficiency, which is smooth in a picture.
local STEPS = 200

local ROLE_READERS = { signal = samples.read_role, background = samples.read_role }
local DEFAULTS = { by = "cut", signal = "singlet", background = "g" }

local read_options = options.define("gff.roc", arrays.merged(ROLE_READERS, {
  by = options.one_of("cut", "likelihood"),
  bins = bin_options.readers.bins,
}))

---@param sets table[]
---@param chosen table
---@return RocState
local function from_sets(sets, chosen)
  if chosen.bins then report.fail("gff.roc: bins serves per-jet values; a set has its own") end
  local first = set.class.state(sets[1])
  if chosen.by == "likelihood" and first.averaged then
    report.note("gff.roc: an average has no errors, so its members' noise raises the AUC of its "
      .. "likelihood ratio; give the envelope itself to have it cross-validated")
  elseif chosen.by == "likelihood" and first.coupling and not statistics.has_errors(first) then
    report.note("gff.roc: any noise that is left from this set's start raises the AUC of its "
      .. "likelihood ratio; evolve with replicas to have it cross-validated")
  end
  return { name = first.variable or first.observable.name, mu = first.mu,
    evolved = first.coupling ~= nil, file = not sets[2] and first.file or nil,
    curves = arrays.map(sets, function(one) return curves.of_set(one, chosen) end) }
end

---@param source any
---@param jets table?
---@param chosen table
---@return RocState
local function from_source(source, jets, chosen)
  if set.class.is(source) or envelope.class.is(source) then
    return arrays.merged(from_sets(envelope.sets_of(source), chosen),
      { centre = envelope.centre_of(source) })
  end
  if jets then
    local sample, groups = samples.measured({ source }, jets, chosen, "gff.roc")
    return { curves = { curves.of_jets(sample, groups, chosen) }, name = source.name,
      mu = Jets.scale(Jets.class.state(jets)) }
  end
  if type(source) ~= "table" or class.name_of(source) or source[1] then
    report.fail("gff.roc takes a set, an envelope, an observable and jets, or "
      .. "{quark = values, g = values}, not %s", report.show(source))
  end
  if chosen.signal ~= "singlet" or chosen.background ~= "g" then
    report.fail("gff.roc: with lists of values, quark is the signal and g the background")
  end
  local sample, groups = samples.given(source)
  return { curves = { curves.of_jets(sample, groups, chosen) } }
end

---@param source any
---@param jets table?
---@param chosen table options that have been read; a `side` fixes that of the cut
---@return table roc
function roc.of(source, jets, chosen)
  chosen = arrays.merged(DEFAULTS, chosen)
  return Roc.wrap(arrays.merged(from_source(source, jets, chosen), { chosen = chosen }))
end

---@param source table a set, an envelope, lists of values, or an observable followed by jets
---@param ... table the options come last
---@return table
function roc.roc(source, ...)
  local jets, given = nil, ...
  if class.name_of(source) == "observable" then
    jets, given = ...
    Jets.class.state(jets, "gff.roc: what follows an observable")
  end
  return roc.of(source, jets, read_options(given))
end

local read_roles = options.define("gff.auc_difference", ROLE_READERS)

---@param first table an observable
---@param second table
---@param jets table
---@param given table?
---@return number difference the AUC of the first less that of the second
---@return number error
function roc.auc_difference(first, second, jets, given)
  local owner = "gff.auc_difference"
  Observable.state(first, owner .. ": the first argument")
  Observable.state(second, owner .. ": the second argument")
  Jets.class.state(jets, owner .. ": the third argument")
  local sample, first_groups, second_groups =
    samples.measured({ first, second }, jets, arrays.merged(DEFAULTS, read_roles(given)), owner)
  local a, b = curves.by_cut(first_groups).folds[1], curves.by_cut(second_groups).folds[1]
  return a:auc() - b:auc(), math.sqrt(sample:difference_variance(a, first_groups, b, second_groups))
end

---@param state RocState
---@return number average
---@return number low
---@return number high
local function aucs(state)
  return envelope.spread(arrays.map(state.curves, curves.auc), state.centre)
end

---@param state RocState
---@param efficiency number
---@return number average
---@return number low
---@return number high
local function mistags(state, efficiency)
  return envelope.spread(arrays.map(state.curves, function(one)
    return curves.average(one, function(fold) return fold:mistag(efficiency) end)
  end), state.centre)
end

Roc.fields = {
  auc = function(state) return (aucs(state)) end,
  auc_low = function(state) return (select(2, aucs(state))) end,
  auc_high = function(state) return (select(3, aucs(state))) end,
  auc_error = function(state)
    local only = #state.curves == 1 and state.curves[1]
    if not state.auc_error and only and only.find_variance then
      state.auc_error = math.sqrt(only.find_variance() + (only.order_variance or 0))
    end
    return state.auc_error
  end,
  side = function(state)
    for _, one in ipairs(state.curves) do
      if one.side ~= state.curves[1].side then return nil end
    end
    return state.curves[1].side
  end,
}

---@param self table the curve of a cut
---@param efficiency number
---@return number? error of its mistag rate
function roc.mistag_error(self, efficiency)
  local find_variance = Roc.state(self).curves[1].find_variance
  return find_variance and math.sqrt(find_variance(efficiency))
end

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
  local folds = state.curves[1].folds
  if #state.curves == 1 and #folds == 1 then return folds[1]:points() end
  local efficiencies, average, low, high = arrays.spaced(0, 1, STEPS), {}, {}, {}
  for i, efficiency in ipairs(efficiencies) do
    average[i], low[i], high[i] = mistags(state, efficiency)
  end
  if #state.curves == 1 then -- as every single curve does, it ends with all accepted
    efficiencies[STEPS + 2], average[STEPS + 2] = 1.0, 1.0
    return efficiencies, average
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
      state.mu and " at " .. report.energy(state.mu) or "",
      samples.name_of(state.chosen.signal), samples.name_of(state.chosen.background),
      side and "keeping x " .. side .. " a cut"
        or state.chosen.by .. (state.curves[1].folds[2] and ", cross-validated" or "")),
    "  AUC " .. text(aucs(state)) .. (auc_error and " +- " .. report.number(auc_error, 2) or ""),
  }
  for _, percent in ipairs { 30, 50, 80 } do
    lines[#lines + 1] = ("  mistag rate at %d%% efficiency: %s"):format(percent,
      text(mistags(state, percent / 100)))
  end
  return table.concat(lines, "\n")
end

return roc
