-- The joint distribution of several observables, held as the values of single jets.
local arrays = require "gff.base.arrays"
local bin_options = require "gff.set.bin_options"
local binning = require "gff.set.extract.binning"
local class = require "gff.base.class"
local core = require "gff.core.sample"
local extract = require "gff.set.extract"
local Jets = require "gff.jets.jets"
local MAX_OBSERVABLES = require("gff.core.shower").max_observables
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local replicas = require "gff.analysis.joint.replicas"
local report = require "gff.base.report"
local samples = require "gff.set.samples"
local set = require "gff.set.set"
local start = require "gff.analysis.joint.start"

---@class JointState
---@field observables table[]
---@field mu number
---@field nf integer
---@field samples table<string, Sample> by parton
---@field filled string[]? flavours with no jets, whose sample is the mixture of the other quarks'
---@field checksums table<integer, string>? if loaded: of the observables that have no formula
---@field coupling table? if evolved
---@field scale_factor number? if evolved
---@field replicas JointReplicas? if evolved

local Joint = class.define "joint"
local joint = { class = Joint, most_observables = MAX_OBSERVABLES }
local methods = Joint.methods

local SURVEY_SIZE = 1000 -- values of each parton, from which automatic edges are chosen; by taste

local read_options = options.define("gff.joint", { mu = options.energy, nf = partons.read_nf })

---@param value any an observable, or a list of them
---@param what string
---@return table[]
function joint.read_observables(value, what)
  local alone = type(value) ~= "table" or class.name_of(value)
  return extract.read_observables(alone and { value } or value, what)
end

---@param observables table an observable, or a list of them
---@param source table jets, or values by parton
---@param given table?
---@return table
function joint.joint(observables, source, given)
  local state, owner = read_options(given), "gff.joint"
  state.observables = joint.read_observables(observables, owner .. ": observables")
  state.nf = state.nf or partons.default_nf
  if #state.observables > MAX_OBSERVABLES then
    report.fail("%s: at most %d observables can be joined", owner, MAX_OBSERVABLES)
  elseif type(source) == "table" and not class.name_of(source) then
    if not state.mu then report.fail("%s: values need the option mu, their scale", owner) end
    state.samples = start.from_values(state.observables, source, state.nf)
  else
    local jets = Jets.class.state(source, owner .. ": jets")
    extract.check_scale(jets, state.mu, owner)
    state.samples, state.filled = start.from_jets(state.observables, source, state.nf)
    state.mu = state.mu or Jets.scale(jets)
  end
  return Joint.wrap(state)
end

---@param state JointState
---@param parton any
---@return Sample
local function sample_of(state, parton)
  return samples.mixture(arrays.map(partons.combination(parton, state.nf), function(term)
    if term.share <= 0 then
      report.fail("%s is a difference, and has no jets of its own", report.show(parton))
    end
    return state.samples[term.name]
  end))
end

---@param state JointState
---@param which any the place of an observable in the list, the observable, or its name
---@return integer
local function index_of(state, which)
  local named
  for k, handle in ipairs(state.observables) do
    if which == k or which == handle then return k end
    if which == handle.name and named then
      report.fail("two of the joint observables are called '%s'; give a number", which)
    end
    named = named or which == handle.name and k
  end
  if named then return named end
  report.fail("%s is none of the joint observables; give a number from 1 to %d, an observable or "
    .. "its name", report.show(which), #state.observables)
end

---@param state JointState
---@param sample Sample
---@param quantity any an observable as `index_of` takes it, or a function of all of them
---@return string values by jet, packed
local function values_of(state, sample, quantity)
  if type(quantity) ~= "function" then return sample.values[index_of(state, quantity)] end
  local lists, point, results = arrays.map(sample.values, samples.unpack), {}, {}
  for jet = 1, sample.count do
    for k = 1, #lists do point[k] = lists[k][jet] end
    results[jet] = quantity(table.unpack(point))
    if not options.is_finite(results[jet]) then
      report.fail("the function gives %s at (%s), not a finite number", report.show(results[jet]),
        table.concat(arrays.map(point, report.show), ", "))
    end
  end
  return packed.pack(results)
end

---@param sample Sample
---@param values string
---@return number
local function average(sample, values)
  return (select(2, core.covariance(sample.weights, values, values)))
end

---@param sample Sample
---@param xs string
---@param ys string
---@return number? correlation
---@return string? why there is none
local function correlation(sample, xs, ys)
  local product = 1
  for _, values in ipairs { xs, ys } do
    local variance, mean = core.covariance(sample.weights, values, values)
    if math.abs(variance) <= (1e-10 * mean) ^ 2 then -- a hundred times the rounding of a value
      return nil, "one of the two takes a single value"
    elseif variance < 0 then
      return nil, "signed weights give one of the two a negative variance"
    end
    product = product * math.sqrt(variance)
  end
  return core.covariance(sample.weights, xs, ys) / product
end

---@param self table
---@param parton any
---@param first any
---@param second any
---@return Sample
---@return string xs
---@return string ys
local function pair_of(self, parton, first, second)
  local state = Joint.state(self)
  local sample = sample_of(state, parton)
  return sample, values_of(state, sample, first or 1), values_of(state, sample, second or 2)
end

for _, name in ipairs { "mu", "nf", "coupling" } do
  Joint.fields[name] = function(state) return state[name] end
end
Joint.fields.observables = function(state) return arrays.slice(state.observables) end

---@param self table
---@param parton any
---@param quantity any
---@return number[] values
---@return number[] weights
function methods.values(self, parton, quantity)
  local state = Joint.state(self)
  local sample = sample_of(state, parton)
  return samples.unpack(values_of(state, sample, quantity or 1)), samples.unpack(sample.weights)
end

---@param self table
---@param parton any
---@param quantity any
---@return number
function methods.mean(self, parton, quantity)
  local state = Joint.state(self)
  local sample = sample_of(state, parton)
  return average(sample, values_of(state, sample, quantity or 1))
end

---@param self table
---@param parton any
---@param first any
---@param second any
---@return number
function methods.covariance(self, parton, first, second)
  local sample, xs, ys = pair_of(self, parton, first, second)
  local covariance, mean = core.covariance(sample.weights, xs, ys)
  if xs == ys and set.is_negative_variance(covariance, mean) then
    report.warn("signed weights give a variance of %s, which no distribution has",
      report.number(covariance, 3))
  end
  return covariance
end

---@param self table
---@param parton any
---@param first any
---@param second any
---@return number
function methods.correlation(self, parton, first, second)
  local value, why = correlation(pair_of(self, parton, first, second))
  if value and math.abs(value) > 1 + 1e-9 then -- more than rounding
    report.warn("signed weights give a correlation of %s, which no distribution has",
      report.number(value, 3))
  end
  return value or report.fail("joint:correlation: %s, so there is none", why)
end

---@param self table
---@param parton any
---@param x_edges number[]
---@param y_edges number[]
---@param first any
---@param second any
---@return number[][] probabilities by bin of x, then of y
function methods.probabilities(self, parton, x_edges, y_edges, first, second)
  local sample, xs, ys = pair_of(self, parton, first, second)
  return core.cells(sample.weights, xs, ys,
    options.edges(x_edges, "joint:probabilities: the edges of x"),
    options.edges(y_edges, "joint:probabilities: the edges of y"))
end

---@param state JointState
---@param quantity any
---@param chosen table the options for bins
---@param owner string
---@return SetState state without its observable
local function in_bins(state, quantity, chosen, owner)
  local function measured(by_parton)
    return samples.map(by_parton, state.nf,
      function(sample) return samples.new({ values_of(state, sample, quantity) },
        sample.weights) end)
  end
  local edges, jets = bin_options.edges(chosen, owner), measured(state.samples)
  if not edges then
    local sorted, least, greatest = samples.survey(jets, state.nf, SURVEY_SIZE)
    edges = binning.choose(sorted, least, greatest, chosen.bins)
  end
  local result = { mu = state.mu, nf = state.nf, coupling = state.coupling, edges = edges,
    filled = state.filled, theory = state.coupling and "lo", scale_factor = state.scale_factor }
  result.columns = set.fill_flavours(result, samples.columns(jets, state.nf, edges))
  if state.replicas then
    replicas.attach(state.replicas, result,
      function(by_parton) return samples.columns(measured(by_parton), state.nf, edges) end)
  end
  return result
end

local read_marginal_options = options.define("joint:marginal", bin_options.readers)
local read_distribution_options = options.define("joint:distribution",
  arrays.merged(bin_options.readers, { name = options.string }))

---@param self table
---@param which any
---@param given table?
---@return table set
function methods.marginal(self, which, given)
  local state = Joint.state(self)
  local index = index_of(state, which or 1)
  local result = in_bins(state, index, read_marginal_options(given), "joint:marginal")
  result.observable = state.observables[index]
  result.checksum = state.checksums and state.checksums[index]
  return set.class.wrap(result)
end

---@param state JointState
---@return string
local function names(state)
  return table.concat(arrays.map(state.observables, function(o) return o.name end), ", ")
end

---@param self table
---@param quantity fun(...: number): number
---@param given table?
---@return table set
function methods.distribution(self, quantity, given)
  local state, chosen = Joint.state(self), read_distribution_options(given)
  local owner = "joint:distribution"
  local result = in_bins(state, options.callable(quantity, owner .. ": f"), chosen, owner)
  result.observable = state.observables[1]
  result.variable = chosen.name or "f(" .. names(state) .. ")"
  return set.class.wrap(result)
end

---@param state JointState
---@param parton string
---@return string
local function describe_parton(state, parton)
  local sample = sample_of(state, parton)
  local lists = sample.values
  local means = arrays.map(lists, function(list) return report.number(average(sample, list), 5) end)
  local linked = #lists == 2 and correlation(sample, lists[1], lists[2])
  return ("  %-8s mean %s%s"):format(parton, table.concat(means, ", "),
    linked and "; correlation " .. report.number(linked, 3) or "")
end

---@param state JointState
---@return string
function Joint.describe(state)
  return ("joint distribution of %s at %s\n%s\n%s"):format(names(state), report.energy(state.mu),
    describe_parton(state, "g"), describe_parton(state, "singlet"))
end

return joint
