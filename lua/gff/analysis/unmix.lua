-- obs:unmix: the gluon's and the quark's distribution, from histograms of samples with known and
-- different gluon fractions. src/bind/unmix.c has the equation.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local class = require "gff.base.class"
local core = require "gff.core.unmix"
local fractions = require "gff.analysis.fractions"
local Histogram = require("gff.set.histogram").class
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"

local unmix = {}

---@class Sample
---@field data HistogramState
---@field gluons number their fraction

local OWNER = "obs:unmix"
-- Errors grow as 1 over the difference of the gluon fractions. Below this they grow twenty times,
-- and fractions are seldom known better than that; the choice is by taste.
local LEAST_DIFFERENCE = 0.05
-- They give errors to 5%, and chi-squared to some percent.
local DEFAULT_REPLICAS = 200
-- Edges are the same within this share of a bin's width: the rounding of printed numbers.
local SAME_EDGE = 1e-3
-- A probability this near to 0 is the rounding of the solution.
local ROUNDING = 1e-12
-- A misfit of this many standard deviations of chi-squared is not chance.
local MISFIT = 4

local read_options = options.define(OWNER, {
  mu = options.energy,
  nf = partons.read_nf,
  replicas = function(value, what) return value ~= 0 and statistics.read_count(value, what) end,
  seed = options.seed,
}, { "mu" })

---@param given any
---@param index integer
---@return Sample
local function read_sample(given, index)
  local what = ("%s: sample %d"):format(OWNER, index)
  if type(given) ~= "table" or class.name_of(given) or given.fractions == nil then
    report.fail("%s must be a table such as {histogram, fractions = {g = 0.2, quark = 0.8}}", what)
  end
  for key in pairs(given) do
    if key ~= 1 and key ~= "fractions" then
      report.fail("%s takes a histogram and fractions, not %s", what, report.show(key))
    end
  end
  return { data = Histogram.state(given[1], what),
    gluons = fractions.read(given.fractions, what .. ": the fractions").g or 0 }
end

---@param given any
---@return Sample[]
---@return table chosen the options
local function read_arguments(given)
  local listed, named = {}, arrays.merged(options.table(given, OWNER .. ": its argument"))
  while named[#listed + 1] ~= nil do
    local index = #listed + 1
    listed[index], named[index] = named[index], nil
  end
  local chosen = read_options(named)
  if #listed < 2 then report.fail("%s needs two or more samples, not %d", OWNER, #listed) end
  return arrays.map(listed, read_sample), chosen
end

---@param a HistogramState
---@param b HistogramState
local function check_same_bins(a, b)
  local same = #a.edges == #b.edges
  for i = 1, same and #a.edges or 0 do
    local width = math.abs(a.edges[i] - a.edges[i > 1 and i - 1 or 2])
    same = same and math.abs(a.edges[i] - b.edges[i]) <= SAME_EDGE * width
  end
  if not same then
    report.fail("%s: the histograms must have the same edges, but those of %s and %s differ", OWNER,
      a.name, b.name)
  elseif not arrays.equal(arrays.keys(a.missing or {}), arrays.keys(b.missing or {})) then
    report.fail("%s: %s and %s lack values in different bins, so their totals cannot be compared",
      OWNER, a.name, b.name)
  end
end

---@param samples Sample[]
local function check_separable(samples)
  local least, most = 1, 0
  for _, sample in ipairs(samples) do
    check_same_bins(samples[1].data, sample.data)
    least, most = math.min(least, sample.gluons), math.max(most, sample.gluons)
    if samples[3] and (sample.data.errors == nil) ~= (samples[1].data.errors == nil) then
      report.fail("%s: only some of the histograms have errors, so they cannot be weighted", OWNER)
    end
  end
  if most - least < LEAST_DIFFERENCE - ROUNDING then
    report.fail("%s: the gluon fractions, from %s to %s, are too alike to separate quarks from "
      .. "gluons; they must differ by at least %s", OWNER, report.number(least, 4),
      report.number(most, 4), report.number(LEAST_DIFFERENCE))
  end
end

---An empty bin of counts claims no error; it gets the least that its histogram has.
---@param data HistogramState
---@return number[] weights by slot, 1 / error^2
local function weights_of(data)
  local least = math.huge
  for _, size in ipairs(data.errors or {}) do
    least = size > 0 and math.min(least, size) or least
  end
  if least == math.huge then return arrays.filled(#data.probabilities, 1) end
  return arrays.map(data.errors, function(size) return math.max(size, least) ^ -2 end)
end

---@param edges number[]
---@param samples Sample[]
---@return fun(columns: Binned[]): Binned, Binned, number solve gives the gluon, quark and chi2
local function solver(edges, samples)
  local shares = arrays.map(samples, function(sample) return sample.gluons end)
  local weights = arrays.map(samples, function(sample)
    return samples[3] and weights_of(sample.data) or arrays.filled(#edges + 1, 1)
  end)
  local function all_have(field)
    for _, sample in ipairs(samples) do
      if not sample.data[field] then return false end
    end
    return true
  end
  local fields = { "sumw", all_have "means" and "sumwd" or nil }
  fields[3] = fields[2] and all_have "spreads" and "sumwd2" or nil
  -- Weights that differ from bin to bin leave the totals a little off 1.
  local function normalised(sums)
    local total = arrays.sum(sums.sumw)
    if not sums.sumwd then return { probabilities = arrays.scaled(sums.sumw, 1 / total) } end
    return binned.from_sums(edges, sums, total)
  end
  return function(columns)
    local sums = arrays.map(columns, function(column) return binned.sums(edges, column) end)
    local g, quark, chi2 = {}, {}, {}
    for _, field in ipairs(fields) do
      g[field], quark[field], chi2[field] = core.fit(shares,
        arrays.map(sums, function(each) return each[field] end), weights)
    end
    return normalised(g), normalised(quark), chi2.sumw
  end
end

---@param nf integer
---@param g Binned
---@param quark Binned
---@return table<string, Binned>
local function by_parton(nf, g, quark)
  return partons.fill({ g = g, quark = quark }, nf, OWNER)
end

---Each replica solves for redrawn histograms, so it moves the gluon and the quark together.
---@param samples Sample[]
---@param solve function
---@param chosen table
---@return table<string, Binned>[]? replicas nil if there are no errors, or none are wanted
local function draw_replicas(samples, solve, chosen)
  local has_errors = false
  for _, sample in ipairs(samples) do has_errors = has_errors or sample.data.errors ~= nil end
  if chosen.replicas and not has_errors then
    report.fail("%s: replicas need histograms with errors", OWNER)
  end
  if chosen.replicas == false or not has_errors then return nil end
  local generator <close> = statistics.generator(chosen.seed)
  return arrays.map(arrays.filled(chosen.replicas or DEFAULT_REPLICAS, true), function()
    return by_parton(chosen.nf, solve(arrays.map(samples, function(sample)
      local data = sample.data
      return data.errors and statistics.redraw(data.edges, data, generator) or data
    end)))
  end)
end

---@param name string
---@param column Binned
local function warn_of_negative_bins(name, column)
  local count, total = 0, 0
  for _, probability in ipairs(column.probabilities) do
    if probability < -ROUNDING then count, total = count + 1, total + probability end
  end
  if count > 0 then
    report.warn("%s: the %s distribution is negative in %d of its bins, by %s in all; they are "
      .. "kept. Beyond the errors, that means that the fractions are wrong", OWNER, name, count,
      report.number(-total, 2))
  end
end

---@param samples Sample[]
---@param chi2 number
local function warn_of_misfit(samples, chi2)
  local data = samples[1].data
  local ndf = (#samples - 2) * math.max(1, #data.edges - 2)
  if data.errors and ndf > 0 and chi2 > ndf + MISFIT * math.sqrt(2 * ndf) then
    report.warn("%s: no two distributions fit all the histograms with these fractions: "
      .. "chi-squared is %s for %d degrees of freedom", OWNER, report.number(chi2, 3), ndf)
  end
end

---@param self table an observable
---@param given table samples and options
---@return table set
function unmix.unmix(self, given)
  local weight = Observable.state(self).weight
  local samples, chosen = read_arguments(given)
  check_separable(samples)
  chosen.nf = chosen.nf or partons.default_nf
  local edges = samples[1].data.edges
  local solve = solver(edges, samples)
  local g, quark, chi2 = solve(arrays.map(samples, function(sample) return sample.data end))
  warn_of_negative_bins("gluon", g)
  warn_of_negative_bins("quark", quark)
  warn_of_misfit(samples, chi2)
  if weight.signed then
    report.warn("%s gives all quarks and antiquarks one distribution, but a weight with a sign "
      .. "tells them apart", OWNER)
  end
  local state = { observable = self, mu = chosen.mu, nf = chosen.nf, edges = edges,
    columns = by_parton(chosen.nf, g, quark), replicas = draw_replicas(samples, solve, chosen) }
  if state.replicas then statistics.fill_errors(state) end
  return set.class.wrap(state)
end

return unmix
