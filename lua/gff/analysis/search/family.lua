-- The observables that a search chooses among. A member is a tree and a value for each parameter;
-- the strategy sees the free parameters as a point, with each range mapped onto 0 to 1.
local arrays = require "gff.base.arrays"
local observable = require "gff.observable.observable"
local optimiser = require "gff.core.optimiser"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local resolve = require "gff.observable.resolve"
local samples = require "gff.analysis.roc.samples"
local simplify = require("gff.analysis.search.simplify").simplify

local family = {}

---@class Range
---@field name string
---@field low number
---@field high number
---@field logarithmic boolean

---@class Family
---@field xhat string|function
---@field weight any
---@field name string
---@field trees (string|number|false)[] false leaves the tree to xhat
---@field ranges Range[] of the free parameters, by name
---@field fixed table<string, number>

-- A positive range with at least this ratio is searched evenly in its logarithm. By taste.
local WIDE = 20

-- The paper's full tree plus its node product, each with an exponent of its own. It is affine, so
-- its moments close. The ranges hold the winners of trials on simulated jets with a margin; powers
-- of z below 0.2 gained nothing there, and come close to counting, which does not evolve.
local DEFAULT = {
  xhat = "(z^k*x1 + (1-z)^k*x2)*exp(xi*z*(1-z)) + c*(4*z*(1-z))^a",
  params = { k = { 0.2, 2 }, xi = { -4, 2 }, c = { -1, 4 }, a = { 0.2, 2 } },
}
-- Gluon jets differ from quark jets in their species, and quark flavours also in charge.
local AGAINST_GLUONS = {
  weight = "photon: wp, lepton: wl, kaon: wk, baryon: wb, else: 1",
  params = { wp = { -2, 2 }, wl = { -6, 2 }, wk = { -1, 4 }, wb = { -1, 6 } },
}
local BETWEEN_QUARKS = {
  weight = "lepton: wl, neutral: wn, K+: wk, K-: wa, negative: wm, else: 1",
  params = { wl = { -6, 6 }, wn = { -2, 2 }, wk = { -4, 4 }, wa = { -4, 4 }, wm = { -2, 2 } },
}

---@param value any
---@param what string
---@return table<string, number|number[]> params each a number, or {low, high}
function family.read_params(value, what)
  local params = {}
  for name, given in pairs(options.table(value, what)) do
    local own = what .. "." .. options.string(name, what .. ": a name")
    params[name] = (type(given) == "table" and options.numbers or options.number)(given, own)
    if type(given) == "table" and (#given ~= 2 or given[1] >= given[2]) then
      report.fail("%s must be a number, or {low, high} with low below high", own)
    end
  end
  return params
end

---@param value any
---@param what string
---@return (string|number)[] trees
function family.read_trees(value, what)
  return options.list_of(function(tree, own)
    observable.read_tree(tree, own)
    return tree
  end)(type(value) == "table" and value or { value }, what)
end

---@param chosen table the options of gff.search
---@param has_ids boolean whether the jets have PDG ids
---@return table chosen with the default family wherever it leaves room for that
local function with_defaults(chosen, has_ids)
  if chosen.xhat then return chosen end
  local has_gluons = samples.labels_of(chosen.signal)[partons.id_of.g]
    or samples.labels_of(chosen.background)[partons.id_of.g]
  local weighed = (chosen.weight or not has_ids) and { params = {} }
    or has_gluons and AGAINST_GLUONS or BETWEEN_QUARKS
  return arrays.merged(DEFAULT, weighed, chosen,
    { params = arrays.merged(DEFAULT.params, weighed.params, chosen.params or {}) })
end

---@param self Family
---@param params table<string, number>
---@param tree string|number|false
---@return table observable
function family.member(self, params, tree)
  local parts = { weight = self.weight, tree = tree or nil, name = self.name,
    params = next(params) and params or nil }
  if type(self.xhat) == "string" then return resolve.resolve(self.xhat, parts) end
  parts.xhat = self.xhat
  resolve.require_used(params, parts)
  return observable.new(parts)
end

---@param member table an observable
---@return table observable with the same values, and a formula without idle terms
function family.tidied(member)
  local state = observable.class.state(member)
  if not state.graph then return member end
  return observable.with_graph(state, simplify(state.graph))
end

---@param range Range
---@param place number from 0 to 1; beyond them it is reflected back
---@return number
function family.value(range, place)
  place = 1 - math.abs(place % 2 - 1)
  local value = range.logarithmic and range.low * (range.high / range.low) ^ place
    or range.low * (1 - place) + range.high * place
  return math.max(range.low, math.min(range.high, value))
end

---@param self Family
---@param point number[]
---@return table<string, number>
function family.params_at(self, point)
  local params = arrays.merged(self.fixed)
  for i, range in ipairs(self.ranges) do params[range.name] = family.value(range, point[i]) end
  return params
end

---@param chosen table the options of gff.search
---@param has_ids boolean whether the jets have PDG ids
---@return Family
function family.new(chosen, has_ids)
  chosen = with_defaults(chosen, has_ids)
  local self = { xhat = chosen.xhat, weight = chosen.weight, name = chosen.name or "best",
    trees = chosen.tree or { false }, ranges = {}, fixed = {} }
  for _, name in ipairs(arrays.keys(chosen.params or {})) do
    local given = chosen.params[name]
    if type(given) == "number" then
      self.fixed[name] = given
    else
      table.insert(self.ranges, { name = name, low = given[1], high = given[2],
        logarithmic = given[1] > 0 and given[2] >= WIDE * given[1] })
    end
  end
  if #self.ranges > optimiser.most_dimensions then
    report.fail("gff.search: at most %d parameters can be free, not %d", optimiser.most_dimensions,
      #self.ranges)
  end
  -- A slip in the formula shows here, and not as a search in which every candidate fails.
  local off_centre = arrays.map(self.ranges, function(_, i) return 0.5 + 0.4 * math.sin(i) end)
  family.member(self, family.params_at(self, off_centre), self.trees[1])
  if #self.ranges == 0 and #self.trees == 1 then
    report.fail("gff.search: there is nothing to vary; give a parameter a range, as in "
      .. "params = {k = {0.5, 3}}, or list several trees")
  end
  return self
end

return family
