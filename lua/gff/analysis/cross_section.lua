-- e+e- -> jet + X at next-to-leading order, differential in the jet's energy and in x:
-- eq. (2.12) of the paper, as a sum of terms for in_jet.sum. The coefficients in the jet's energy
-- share z are those of src/qcd/matching.h. The result is a plain table, in units of the Born rate.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.matching"
local coupling = require "gff.qcd.coupling"
local in_jet = require "gff.evolve.in_jet"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

local OWNER = "gff.cross_section"
local PHOTON = { d = 1, u = 4, s = 1, c = 4, b = 1, t = 4 } -- squared charges, in ninths
local JETS = 2 -- of the quark and of the antiquark
-- When to warn, by taste: the total as a share of the sum of the bins' sizes; and a ratio of mu and
-- E_jet R whose logarithm spoils a fixed order.
local LEAST_NET, FAR_SCALE = 0.5, 10

---@param value any
---@param what string
---@return number|number[]
local function read_z(value, what)
  if type(value) ~= "table" then
    if options.number(value, what) > 0 and value < 1 then return value end
    report.fail("%s must lie between 0 and 1, not %s; the end point needs a range, as in {0.9, 1}",
      what, report.show(value))
  end
  local range = options.edges(value, what)
  if #range ~= 2 or range[1] <= 0 or range[2] > 1 then
    report.fail("%s must be {low, high} with 0 < low < high <= 1; the number of soft jets diverges "
      .. "at 0", what)
  end
  return range
end

local read_options = options.define(OWNER, {
  z = read_z,
  radius = options.such_that("an angle above 0 and below pi / 2",
    function(value) return type(value) == "number" and value > 0 and value < math.pi / 2 end),
  ecm = options.energy,
  flavours = options.such_that("a quark, or a table of weights by quark",
    function(value) return type(value) ~= "boolean" and type(value) ~= "function" end),
  coupling = coupling.read,
}, { "z", "radius" })

local read_share = options.such_that("a number that is not negative",
  function(value) return options.is_finite(value) and value >= 0 end)

---@param flavours any
---@param nf integer
---@return table<string, number> shares of each quark and antiquark; they sum to 1
local function quark_shares(flavours, nf)
  local shares, total, given = {}, 0, flavours
  if flavours and type(flavours) ~= "table" then given = { [flavours] = 1 } end
  for flavour, weight in pairs(given or {}) do
    local terms = partons.combination(flavour, nf)
    for _, term in ipairs(terms) do
      if term.name == "g" or term.share <= 0 then
        report.fail("%s: flavours must be quarks, not %s", OWNER, report.show(flavour))
      end
      local share = term.share * read_share(weight, OWNER .. ": the weight of a flavour")
      for _, name in ipairs { term.name, partons.conjugate(term.name) } do
        shares[name] = (shares[name] or 0) + share
      end
    end
  end
  for _, name in ipairs(partons.quarks(nf)) do
    shares[name] = shares[name] or given and 0 or PHOTON[name:sub(1, 1)]
    total = total + shares[name]
  end
  if total == 0 then report.fail("%s: no flavour has a positive weight", OWNER) end
  for name, share in pairs(shares) do shares[name] = share / total end
  return shares
end

---@param state SetState
---@param shares table<string, number> by quark
---@return Column quark the mixture that the collision makes
local function produced_quark(state, shares)
  return binned.sum(state.edges, arrays.map(partons.quarks(state.nf),
    function(name) return { column = state.columns[name], share = shares[name] } end))
end

---@param state SetState
---@param chosen table
---@return number scale_log ln(E_jet R / mu) for the hardest jets in the range
local function scale_log(state, chosen)
  local z = type(chosen.z) == "table" and chosen.z[2] or chosen.z
  local natural = chosen.ecm and z * chosen.ecm / 2 * chosen.radius or z * state.mu
  if chosen.ecm and math.max(natural / state.mu, state.mu / natural) > FAR_SCALE then
    report.warn("the set is at %s, far from these jets' scale E R = %s; evolve it there first",
      report.energy(state.mu), report.energy(natural))
  end
  return math.log(natural / state.mu)
end

---@param edges number[]
---@param slots number[]
---@return table result
local function in_bins(edges, slots)
  if arrays.sum(slots) <= LEAST_NET * arrays.sum(arrays.map(slots, math.abs)) then
    report.warn("much of the cross section is negative: a fixed order cannot be trusted for this "
      .. "observable, radius and range of z")
  end
  local sigma = arrays.slice(slots, 2, #slots - 1)
  return {
    edges = arrays.slice(edges),
    sigma = sigma,
    density = arrays.map(sigma, function(value, i) return value / (edges[i + 1] - edges[i]) end),
    underflow = slots[1],
    overflow = slots[#slots],
    total = arrays.sum(slots),
  }
end

---@param handle table a set
---@param given table
---@return table result
local function cross_section(handle, given)
  local state = set.class.state(handle, OWNER .. ": the first argument")
  local chosen = read_options(given)
  if state.variable then
    report.fail("%s: this set is of %s, not of the observable itself", OWNER, state.variable)
  end
  local range = type(chosen.z) == "table" and chosen.z or { chosen.z }
  local alphas = (chosen.coupling or state.coupling or coupling.default(state.nf)):alphas(state.mu)
  local unit, log = alphas / (2 * math.pi), scale_log(state, chosen)
  local quark = produced_quark(state, quark_shares(chosen.flavours, state.nf))
  local of_quark, of_gluon = core.coefficients(chosen.radius, table.unpack(range))
  local terms = {}
  if range[2] == 1 then
    in_jet.warn_of_spikes(state, quark)
    terms = in_jet.of_quark(quark, state.columns.g, JETS * unit)
    terms[#terms + 1] = { factor = JETS, hard = quark }
    if set.scheme_of(state) == "jet" then
      report.note("a set in the jet scheme already holds the splittings inside the jet, which the "
        .. "cross section adds; set:convert 'msbar' first avoids counting them twice")
    end
  end
  terms[#terms + 1] = { factor = unit * of_quark, hard = quark }
  terms[#terms + 1] = { factor = unit * of_gluon, hard = state.columns.g }
  local sums = in_jet.sum(state, quark, terms, { scale_log = log })
  local result = in_bins(state.edges, sums.sumw)
  result.mean = binned.moment(state.edges, binned.from_sums(state.edges, sums, result.total), 1)
  result.alphas, result.coefficients = alphas, { quark = of_quark, gluon = of_gluon }
  return setmetatable(result, { __tostring = function()
    return ("cross section in %s at NLO, in units of the Born one: %d bins\n  total %s, mean %s; "
      .. "alpha_s = %s"):format(state.observable.name, #result.sigma, report.number(result.total),
      report.number(result.mean), report.number(alphas))
  end })
end

return { cross_section = cross_section }
