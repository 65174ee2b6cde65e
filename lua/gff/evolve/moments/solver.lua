-- Evolution in moment space, which closes at every order for affine recursions.
local affine = require "gff.observable.affine"
local arrays = require "gff.base.arrays"
local check = require "gff.observable.check"
local core = require "gff.core.moments"
local fixed_order = require "gff.evolve.fixed_order"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local result = require "gff.evolve.moments.result"
local set = require "gff.set.set"

local moments = {}

local OWNER = "obs:evolve_moments"
local DEFAULT_ORDER = 2

---@param value any
---@param what string
---@return number|number[]
local function read_scales(value, what)
  return (type(value) == "table" and options.list_of(options.energy) or options.energy)(value, what)
end

local read_options = options.define(OWNER,
  arrays.merged(partons.readers(options.numbers), plan.readers, {
    from = options.energy,
    to = read_scales,
    set = set.class.state,
    order = options.integer(1, core.max_order),
    nf = partons.read_nf,
    scheme = set.read_scheme,
  }), { "to" })

---@param handle table an observable
---@param chosen table
---@return table start what plan.new takes, and the scheme
local function start_of(handle, chosen)
  local given = chosen.set or {}
  local nf = given.nf or chosen.nf or chosen.coupling and not chosen.coupling.thresholds
    and chosen.coupling.nf or partons.default_nf
  if (chosen.nf or nf) ~= nf then
    report.fail("%s: the numbers of flavours differ: %d and %d", OWNER, nf, chosen.nf)
  elseif chosen.set and chosen.scheme and chosen.scheme ~= set.scheme_of(given) then
    report.fail("%s: the set is in the %s scheme, not %s; set:convert changes it", OWNER,
      set.scheme_of(given), chosen.scheme)
  end
  return { observable = handle, nf = nf, coupling = given.coupling,
    mu = given.mu or chosen.from or report.fail("%s: from is needed", OWNER),
    scheme = chosen.scheme or given.scheme }
end

---@param chosen table
---@return table<string, number[]>
local function moments_of_set(chosen)
  local start, given = chosen.set, {}
  for _, name in ipairs { "from", "quark", table.unpack(partons.all(6)) } do
    if chosen[name] then report.fail("%s: give either set or %s, not both", OWNER, name) end
  end
  if start.variable then
    report.fail("%s: this set is of %s, not of the observable itself", OWNER, start.variable)
  end
  for _, name in ipairs(partons.all(start.nf)) do
    given[name] = {}
    for n = 1, chosen.order or DEFAULT_ORDER do given[name][n] = set.moment(start, name, n) end
  end
  return given
end

---@param chosen table
---@param nf integer
---@return number[] flat the starting moments, parton after parton
---@return integer order
local function starting_moments(chosen, nf)
  local given = chosen.set and moments_of_set(chosen) or partons.fill(chosen, nf, OWNER)
  local flat, order = {}, chosen.order or #given.g
  if order > core.max_order then
    report.fail("%s: at most %d moments can be evolved, not %d", OWNER, core.max_order, order)
  end
  for _, name in ipairs(partons.all(nf)) do
    if #given[name] < order or #given[name] > order and not chosen.order then
      report.fail("%s: '%s' has %d moments, but %s %d", OWNER, chosen[name] and name or "quark",
        #given[name], chosen.order and "order is" or "'g' has", order)
    end
    table.move(given[name], 1, order, #flat + 1, flat)
  end
  return flat, order
end

---@param segment Segment
---@param order integer
---@return userdata kernels
local function kernels_of(segment, order)
  local state = observable.class.state(segment.observable)
  local key = ("moment kernels %s %d"):format(segment.theory, order)
  if not state.memo[key] then
    affine.require_affine(state)
    check.require_evolvable(segment.observable)
    state.memo[key] = core.kernels(observable.recursion_of(state), order,
      segment.theory == "nlo" and state.tree or nil)
  end
  return state.memo[key]
end

---@param course Plan
---@param start table
---@param flat number[] the moments of each parton in turn
---@param order integer
---@return number[][] flats by scale
local function solve(course, start, flat, order)
  local flats = {}
  for _, place in ipairs(course.unmoved) do
    affine.require_affine(observable.class.state(start.observable))
    flats[place] = flat
  end
  for _, route in ipairs(course.routes) do
    local reached = flat
    for _, segment in ipairs(route) do
      reached = kernels_of(segment, order):evolve(plan.for_c({ segment }, start.scheme), reached)
      for _, place in ipairs(segment.wanted) do flats[place] = reached end
    end
  end
  return flats
end

---@param flat number[]
---@param nf integer
---@param order integer
---@return Summaries
local function summaries_of(flat, nf, order)
  local summaries = {}
  for i, name in ipairs(partons.all(nf)) do
    local mean, second = table.unpack(flat, (i - 1) * order + 1, i * order)
    summaries[name] = { mean = mean, variance = second and second - mean ^ 2 }
  end
  return summaries
end

---@param self table an observable
---@param given table
---@return table moments by parton; a list of such for a list of scales
function moments.evolve_moments(self, given)
  observable.class.state(self)
  local chosen = read_options(partons.with_names(given))
  local other = chosen.set and chosen.set.observable
  if other and other.formula and self.formula and other.formula ~= self.formula then
    report.warn("%s: the set is of '%s', whose xhat differs from that of '%s'", OWNER, other.name,
      self.name)
  end
  local start, scales = start_of(self, chosen), type(chosen.to) == "table" and chosen.to
    or { chosen.to }
  local flat, order = starting_moments(chosen, start.nf)
  local course = plan.new(start, scales, chosen, OWNER)
  local function summary(of) return summaries_of(of, course.nf, order) end
  local flats = solve(course, start, flat, order)
  fixed_order.warn_of_variance(scales, course.nf, arrays.map(flats, summary))
  if course.theory == "nlo" then
    local leading = solve(plan.at_leading_order(course), start, flat, order)
    fixed_order.warn_of_size(scales, course.nf, summary(flat), arrays.map(leading, summary),
      arrays.map(flats, summary))
  end
  local results = arrays.map(flats, function(each, i)
    return result.new(each, course.nf, order,
      ("moments of %s at %s"):format(self.name, report.energy(scales[i])))
  end)
  return type(chosen.to) == "table" and set.list(results) or results[1]
end

return moments
