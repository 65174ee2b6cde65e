-- The joint distribution of several observables, held as the values of single jets.
local arrays = require "gff.arrays"
local bin_options = require "gff.bin_options"
local binning = require "gff.extract.binning"
local class = require "gff.class"
local extract = require "gff.extract"
local Jets = require "gff.jets"
local options = require "gff.options"
local packed = require "gff.core.packed"
local partons = require "gff.partons"
local rebin = require "gff.rebin"
local report = require "gff.report"
local samples = require "gff.shower.samples"
local set = require "gff.set"
local start = require "gff.joint.start"

---@class JointState
---@field observables table[]
---@field mu number
---@field nf integer
---@field samples table<string, Sample> by parton
---@field coupling table? if evolved

local Joint = class.define "joint"
local joint = { class = Joint }
local methods = Joint.methods

local SURVEY_SIZE = 1000 -- values of each parton, from which automatic edges are chosen
local MAX_OBSERVABLES = require("gff.core.shower").max_observables

local read_options = options.define("gff.joint", { mu = options.energy, nf = partons.read_nf })

---@param observables table an observable, or a list of them
---@param source table jets, or values by parton
---@param given table?
---@return table
function joint.joint(observables, source, given)
  local state, owner = read_options(given), "gff.joint"
  local alone = type(observables) ~= "table" or class.name_of(observables)
  state.observables = extract.read_observables(alone and { observables } or observables,
    owner .. ": observables")
  state.nf = state.nf or partons.default_nf
  if #state.observables > MAX_OBSERVABLES then
    report.fail("%s: at most %d observables can be joined", owner, MAX_OBSERVABLES)
  elseif type(source) == "table" and not class.name_of(source) then
    if not state.mu then report.fail("%s: values need the option mu, their scale", owner) end
    state.samples = start.from_values(state.observables, source, state.nf)
  else
    local jets = Jets.class.state(source, owner .. ": jets")
    extract.check_scale(jets, state.mu, owner)
    state.samples = start.from_jets(state.observables, source, state.nf)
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
---@return number[] values by jet
local function values_of(state, sample, quantity)
  if type(quantity) ~= "function" then
    return samples.unpack(sample.values[index_of(state, quantity)])
  end
  local lists, point, results = arrays.map(sample.values, samples.unpack), {}, {}
  for jet = 1, sample.count do
    for k = 1, #lists do point[k] = lists[k][jet] end
    results[jet] = quantity(table.unpack(point))
    if not options.is_finite(results[jet]) then
      report.fail("the function gives %s at (%s), not a finite number", report.show(results[jet]),
        table.concat(arrays.map(point, report.show), ", "))
    end
  end
  return results
end

---@param sample Sample
---@param values number[]
---@return number
local function average(sample, values)
  local weights, sum = samples.unpack(sample.weights), 0
  for jet, weight in ipairs(weights) do sum = sum + weight * values[jet] end
  return sum / arrays.sum(weights)
end

---@param sample Sample
---@param xs number[]
---@param ys number[]
---@return number
local function covariance(sample, xs, ys)
  local x_mean, y_mean = average(sample, xs), average(sample, ys)
  return average(sample,
    arrays.map(xs, function(x, jet) return (x - x_mean) * (ys[jet] - y_mean) end))
end

---@param sample Sample
---@param xs number[]
---@param ys number[]
---@return number? correlation nil where one of the two has no spread beyond rounding
local function correlation(sample, xs, ys)
  local function deviation(values)
    local variance = covariance(sample, values, values)
    return variance > (1e-10 * average(sample, values)) ^ 2 and math.sqrt(variance)
  end
  local x_width, y_width = deviation(xs), deviation(ys)
  return x_width and y_width and covariance(sample, xs, ys) / (x_width * y_width) or nil
end

---@param self table
---@param parton any
---@param first any
---@param second any
---@return Sample
---@return number[] xs
---@return number[] ys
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
  return values_of(state, sample, quantity or 1), samples.unpack(sample.weights)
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
  return covariance(pair_of(self, parton, first, second))
end

---@param self table
---@param parton any
---@param first any
---@param second any
---@return number
function methods.correlation(self, parton, first, second)
  return correlation(pair_of(self, parton, first, second))
    or report.fail("joint:correlation: one of the two takes a single value, so there is none")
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
  x_edges = options.edges(x_edges, "joint:probabilities: the edges of x")
  y_edges = options.edges(y_edges, "joint:probabilities: the edges of y")
  local rows, weights = {}, samples.unpack(sample.weights)
  for i = 1, #x_edges - 1 do rows[i] = arrays.filled(#y_edges - 1, 0.0) end
  local total = arrays.sum(weights)
  for jet, weight in ipairs(weights) do
    local row, j = rows[rebin.slot_of(x_edges, xs[jet]) - 1], rebin.slot_of(y_edges, ys[jet]) - 1
    if row and row[j] then row[j] = row[j] + weight / total end
  end
  return rows
end

---@param state JointState
---@param quantity any
---@param chosen table the options for bins
---@param owner string
---@return SetState state without its observable
local function binned(state, quantity, chosen, owner)
  local edges = bin_options.edges(chosen, owner)
  local jets = samples.map(state.samples, state.nf, function(sample)
    return samples.new({ packed.pack(values_of(state, sample, quantity)) }, sample.weights)
  end)
  if not edges then
    local sorted, least, greatest = samples.survey(jets, state.nf, SURVEY_SIZE)
    edges = binning.choose(sorted, least, greatest, chosen.bins)
  end
  return { mu = state.mu, nf = state.nf, coupling = state.coupling, edges = edges,
    columns = samples.columns(jets, state.nf, edges) }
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
  local result = binned(state, index, read_marginal_options(given), "joint:marginal")
  result.observable = state.observables[index]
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
  local result = binned(state, options.callable(quantity, owner .. ": f"), chosen, owner)
  result.observable = state.observables[1]
  result.variable = chosen.name or "f(" .. names(state) .. ")"
  return set.class.wrap(result)
end

class.forward(methods, { evolve = "gff.joint.evolve" })

---@param state JointState
---@param parton string
---@return string
local function describe_parton(state, parton)
  local sample = sample_of(state, parton)
  local lists = arrays.map(sample.values, samples.unpack)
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
