-- Evolution in moment space, which closes at every order for affine recursions.
local affine = require "gff.moments.affine"
local arrays = require "gff.arrays"
local core = require "gff.core.moments"
local coupling = require "gff.coupling"
local observable = require "gff.observable"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"
local set = require "gff.set"
local subjet = require "gff.subjet"

local moments = {}

local OWNER = "obs:evolve_moments"
local DEFAULT_ORDER = 2

---@param value any
---@param what string
---@return number|number[]
local function read_scales(value, what)
  return (type(value) == "table" and options.list_of(options.energy) or options.energy)(value, what)
end

local read_options = options.define(OWNER, arrays.merged(partons.readers(options.numbers), {
  from = options.energy,
  to = read_scales,
  set = set.class.state,
  order = options.integer(1, core.max_order),
  coupling = coupling.read,
  nf = partons.read_nf,
  mu_sub = options.energy,
}), { "to" })

---@param chosen table
---@return table coupling
local function choose_coupling(chosen)
  local start = chosen.set or {}
  local nf = start.nf or chosen.nf
  local running = chosen.coupling or start.coupling or coupling.default(nf)
  if (nf or running.nf) ~= running.nf or (chosen.nf or running.nf) ~= running.nf then
    report.fail("%s: the numbers of flavours differ: %d and %d", OWNER, running.nf,
      nf ~= running.nf and nf or chosen.nf)
  end
  return running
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

---@param handle table an observable with one recursion
---@param order integer
---@return userdata
local function kernels_of(handle, order)
  local state, key = observable.class.state(handle), "moment kernels " .. order
  if not state.memo[key] then
    affine.require_affine(state)
    require("gff.check").require_evolvable(handle)
    state.memo[key] = core.kernels(observable.recursion_of(state), order)
  end
  return state.memo[key]
end

---@param flat number[]
---@param nf integer
---@param order integer
---@return table<string, number[]> result it also answers to ids, "singlet" and differences
local function by_parton(flat, nf, order)
  local result = {}
  for i, name in ipairs(partons.all(nf)) do
    result[name] = arrays.slice(flat, (i - 1) * order + 1, i * order)
  end
  local function combine(_, parton)
    local known, terms = pcall(partons.combination, parton, nf)
    if not known then return nil end
    local sums = arrays.filled(order, 0.0)
    for _, term in ipairs(terms) do
      for n, moment in ipairs(rawget(result, term.name)) do
        sums[n] = sums[n] + term.share * moment
      end
    end
    return sums
  end
  return setmetatable(result, { __index = combine })
end

---@param self table an observable
---@param given table
---@return table result by parton; for a list of scales, a list of these
function moments.evolve_moments(self, given)
  observable.class.state(self)
  local chosen = read_options(partons.with_names(given))
  local other = chosen.set and chosen.set.observable
  if other and other.formula and self.formula and other.formula ~= self.formula then
    report.warn("%s: the set is of '%s', whose xhat differs from that of '%s'", OWNER, other.name,
      self.name)
  end
  local running = choose_coupling(chosen)
  local start, order = starting_moments(chosen, running.nf)
  local from = chosen.set and chosen.set.mu or chosen.from
  if not from then report.fail("%s: from is needed", OWNER) end
  local stages_to = subjet.route(self, from, chosen.mu_sub)
  local function evolve(to)
    local flat = start
    for _, stage in ipairs(stages_to(to)) do
      local tau = running:tau(stage.from, stage.to)
      flat = kernels_of(stage.observable, order):evolve(running.nf, tau, flat)
    end
    return by_parton(flat, running.nf, order)
  end
  return type(chosen.to) == "table" and arrays.map(chosen.to, evolve) or evolve(chosen.to)
end

return moments
