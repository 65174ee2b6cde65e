-- The plan of an evolution: segments, over each of which the equation stays the same. Thresholds,
-- a subjet's scale and the scales that were asked for all cut it.
local arrays = require "gff.base.arrays"
local coupling = require "gff.qcd.coupling"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local report = require "gff.base.report"

local plan = {}

---@class Segment
---@field from number
---@field to number
---@field nf integer the active flavours
---@field theory "lo"|"nlo"
---@field coupling table
---@field scale_factor number
---@field observable table whose recursion serves here
---@field wanted integer[] which of the scales that were asked for lie at its end

---@alias Leg Segment[] that follow one another, and that a solver takes in one go

---@class Plan
---@field routes Segment[][] one leads down from the start, and one up; either may be missing
---@field unmoved integer[] which scales are the start's own
---@field nf integer of the results
---@field theory "lo"|"nlo"
---@field coupling table
---@field scale_factor number

-- The options that shape a plan.
plan.readers = {
  theory = options.one_of("lo", "nlo"),
  scale_factor = options.between(0.01, 100),
  coupling = coupling.read,
  mu_sub = options.energy,
}

---@param segment Segment
---@param from number? by default its own start
---@return number tau from there to its end
function plan.tau(segment, from)
  local factor = segment.scale_factor
  return segment.coupling:tau(factor * (from or segment.from), factor * segment.to)
end

---A set serves a coupling with fewer fixed flavours by leaving the heavier ones out.
---@param running table a coupling
---@param nf integer
---@param owner string
---@return integer nf of the results
local function flavours_kept(running, nf, owner)
  if running.thresholds or running.nf == nf then return nf end
  if running.nf > nf then
    report.fail("%s: the coupling has %d flavours, but the set only %d; make the set with nf = %d",
      owner, running.nf, nf, running.nf)
  end
  report.note("the coupling has %d flavours, so the set's heavier quarks are left out", running.nf)
  return running.nf
end

---@param handle table an observable
---@param mu_sub number?
---@return fun(mu: number): table part the observable that serves just above a scale
local function parts_of(handle, mu_sub)
  local state = Observable.state(handle)
  if mu_sub and not state.inner then
    report.fail("mu_sub serves subjet observables, and '%s' is not one", state.name)
  elseif state.inner and not mu_sub then
    report.note("no mu_sub is given, so the outer recursion serves at every scale")
  end
  return function(mu) return mu_sub and mu < mu_sub and state.inner or state.outer or handle end
end

---@param from number
---@param direction -1|1
---@param scales number[]
---@param cuts number[] further scales at which the equation changes
---@return number[] ends of the segments that lead that way, in order
local function ends_towards(from, direction, scales, cuts)
  local seen, furthest = {}, from
  for _, mu in ipairs(scales) do
    if direction * (mu - from) > 0 then seen[direction * mu] = true end
    if direction * (mu - furthest) > 0 then furthest = mu end
  end
  for _, mu in ipairs(cuts) do
    if (mu - from) * (furthest - mu) > 0 then seen[direction * mu] = true end
  end
  return arrays.scaled(arrays.keys(seen), direction)
end

---@param scales number[]
---@param mu number
---@return integer[]
local function places_of(scales, mu)
  local places = {}
  for i, scale in ipairs(scales) do places[#places + 1] = scale == mu and i or nil end
  return places
end

---@param self Plan
---@param owner string
local function vet(self, owner)
  local crosses = false
  for _, route in ipairs(self.routes) do
    for _, segment in ipairs(route) do
      plan.tau(segment) -- refuses a scale below the Landau pole
      if segment.nf > self.nf then
        report.fail("%s: %d flavours are active between %s and %s, but the set has nf = %d; make "
          .. "it with nf = %d, or name fewer thresholds", owner, segment.nf,
          report.energy(segment.from), report.energy(segment.to), self.nf, segment.nf)
      elseif self.theory == "nlo" and segment.observable ~= self.routes[1][1].observable then
        report.fail("%s: a subjet's change of recursion at mu_sub has no NLO form", owner)
      end
      crosses = crosses or segment.nf ~= self.routes[1][1].nf
    end
  end
  if crosses and self.theory == "nlo" then
    report.note("a threshold is crossed at NLO: the matching of the distributions there is not "
      .. "known for a general recursion, and is left out")
  end
end

---@param start {observable: table, mu: number, nf: integer, coupling: table?}
---@param scales number[]
---@param chosen table with the options of `plan.readers`
---@param owner string
---@return Plan
function plan.new(start, scales, chosen, owner)
  local running = chosen.coupling or start.coupling or coupling.default(start.nf)
  local common = { coupling = running, theory = chosen.theory or "lo",
    scale_factor = chosen.scale_factor or 1 }
  local self = arrays.merged(common, { routes = {}, unmoved = places_of(scales, start.mu),
    nf = flavours_kept(running, start.nf, owner) })
  local part_above, cuts = parts_of(start.observable, chosen.mu_sub), { chosen.mu_sub }
  for _, mass in pairs(running.thresholds or {}) do cuts[#cuts + 1] = mass end
  for direction = -1, 1, 2 do
    local ends = ends_towards(start.mu, direction, scales, cuts)
    self.routes[#self.routes + 1] = ends[1] and arrays.map(ends, function(to, i)
      local from = ends[i - 1] or start.mu
      return arrays.merged(common, { from = from, to = to, wanted = places_of(scales, to),
        nf = coupling.flavours_above(running, math.min(from, to)),
        observable = part_above(math.min(from, to)) })
    end)
  end
  vet(self, owner)
  return self
end

---@param self Plan
---@return Plan
function plan.at_leading_order(self)
  local function lowered(part) return arrays.merged(part, { theory = "lo" }) end
  return arrays.merged(lowered(self),
    { routes = arrays.map(self.routes, function(route) return arrays.map(route, lowered) end) })
end

---@param route Segment[]
---@param crosses_thresholds boolean? whether the solver can change its flavours within a leg
---@return Leg[]
function plan.legs(route, crosses_thresholds)
  local legs = {}
  for i, segment in ipairs(route) do
    local before = route[i - 1]
    local joins = before and before.observable == segment.observable
      and (crosses_thresholds or before.nf == segment.nf)
    if not joins then legs[#legs + 1] = {} end
    table.insert(legs[#legs], segment)
  end
  return legs
end

---@param leg Leg
---@param scheme "jet"|"msbar"|nil
---@return table leg as src/bind/leg.c reads it
function plan.for_c(leg, scheme)
  local first = leg[1]
  local timed = arrays.map(leg,
    function(segment) return { tau = plan.tau(segment, first.from), nf = segment.nf } end)
  return arrays.merged(timed, { order = first.theory == "nlo" and 2 or 1, from = first.from,
    scale_factor = first.scale_factor, coupling = coupling.class.state(first.coupling),
    tree = Observable.state(first.observable).tree, jet_scheme = scheme ~= "msbar" })
end

return plan
