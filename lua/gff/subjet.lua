-- Observables whose recursion changes at an angle (eq:subjet), and their evolution in two stages.
local arrays = require "gff.arrays"
local observable = require "gff.observable"
local options = require "gff.options"
local report = require "gff.report"

local Observable = observable.class
local subjet = {}

---@param value any an observable, or what gff.observable takes
---@param what string
---@return table
local function read_part(value, what)
  if type(value) == "number" or type(value) == "boolean" then Observable.state(value, what) end
  local part = observable.observable(value)
  if Observable.state(part).inner then report.fail("%s is itself a subjet observable", what) end
  if part.tree ~= "ca" then
    report.fail("%s must use the tree 'ca', the only one that is ordered in angle, not %s", what,
      report.show(part.tree))
  end
  return part
end

local read_options = options.define("gff.subjet", {
  inner = read_part,
  outer = read_part,
  radius = options.positive,
  name = options.string,
}, { "inner", "outer", "radius" })

---@param given table
---@return table observable
function subjet.subjet(given)
  local chosen = read_options(given)
  local inner, outer = Observable.state(chosen.inner), Observable.state(chosen.outer)
  if not outer.weight.constant and outer.weight.text ~= inner.weight.text then
    report.warn("gff.subjet: the weight of outer is not used; particles take that of inner")
  end
  local name = ("subjet(inner=%s, outer=%s, radius=%s)"):format(inner.name, outer.name,
    report.number(chosen.radius))
  return Observable.wrap(arrays.merged(outer, { name = name, weight = inner.weight, memo = {} },
    chosen))
end

---@class Stage a stretch of evolution under one recursion
---@field observable table
---@field from number
---@field to number

---How any observable is evolved from a scale: in one stage, or in two if it crosses mu_sub.
---@param handle table an observable
---@param from number
---@param mu_sub number?
---@return fun(to: number): Stage[]
function subjet.route(handle, from, mu_sub)
  local state = Observable.state(handle)
  if mu_sub and not state.inner then
    report.fail("mu_sub serves subjet observables, and '%s' is not one", state.name)
  elseif state.inner and not mu_sub then
    report.note("no mu_sub is given, so the outer recursion serves at every scale")
  end
  return function(to)
    if not mu_sub then return { { observable = state.outer or handle, from = from, to = to } } end
    local function stage(first, last)
      local part = math.min(first, last) < mu_sub and state.inner or state.outer
      return { observable = part, from = first, to = last }
    end
    if (from - mu_sub) * (to - mu_sub) >= 0 then return { stage(from, to) } end
    return { stage(from, mu_sub), stage(mu_sub, to) }
  end
end

---@param state SetState of a subjet observable
---@param scales number[]
---@param chosen table the options of set:evolve
---@return SetState[]
function subjet.evolve(state, scales, chosen)
  local stages_to = subjet.route(state.observable, state.mu, chosen.mu_sub)
  local function advance(start, stage)
    return require("gff.evolve").run(arrays.merged(start, { observable = stage.observable }),
      { stage.to }, chosen)[1]
  end
  local at_mu_sub
  return arrays.map(scales, function(mu)
    local stages = stages_to(mu)
    if stages[2] then at_mu_sub = at_mu_sub or advance(state, stages[1]) end
    local result = advance(stages[2] and at_mu_sub or state, stages[#stages])
    if stages[2] and result.numerical_error then
      result.numerical_error = result.numerical_error + (at_mu_sub.numerical_error or 0)
    end
    return arrays.merged(result, { observable = state.observable })
  end)
end

return subjet
