-- joint:evolve: a shower that folds every observable on the same trees (eg:GFFjointevolution).
local arrays = require "gff.arrays"
local check = require "gff.check"
local coupling = require "gff.coupling"
local Joint = require("gff.joint").class
local leaves = require "gff.shower.leaves"
local Observable = require("gff.observable").class
local options = require "gff.options"
local report = require "gff.report"
local samples = require "gff.shower.samples"
local shower = require "gff.shower"
local subjet = require "gff.subjet"

local read_options = options.define("joint:evolve", arrays.merged(shower.readers, {
  coupling = coupling.read,
  mu_sub = options.energy,
}))

---@param state JointState
---@param mu_sub number?
---@return fun(to: number): {observables: table[], from: number, to: number}[] stages_to
local function route(state, mu_sub)
  local routes, guide = {}, nil
  for k, handle in ipairs(state.observables) do
    routes[k] = Observable.state(handle).inner and subjet.route(handle, state.mu, mu_sub)
    guide = guide or routes[k]
  end
  guide = guide or subjet.route(state.observables[1], state.mu, mu_sub)
  return function(to)
    return arrays.map(guide(to), function(stage, i)
      local observables = arrays.map(state.observables,
        function(handle, k) return routes[k] and routes[k](to)[i].observable or handle end)
      return { observables = observables, from = stage.from, to = stage.to }
    end)
  end
end

---@param jets table<string, Sample>
---@param nf integer
---@param k integer which observable
---@return number[] values with the least and the greatest among them
local function some_values(jets, nf, k)
  local alone = samples.map(jets, nf,
    function(sample) return samples.new({ sample.values[k] }, sample.weights) end)
  local picked, least, greatest = samples.survey(alone, nf, 10)
  return table.move({ least, greatest }, 1, 2, #picked + 1, picked)
end

---@param self table
---@param mu number|string|table a scale, or a list of them
---@param given table?
---@return table joint or a list of them
local function evolve(self, mu, given)
  local state, chosen = Joint.state(self), read_options(given)
  chosen.coupling = chosen.coupling or state.coupling or coupling.default(state.nf)
  if chosen.coupling.nf ~= state.nf then
    report.fail("joint:evolve: the coupling has %d flavours, but the distribution has %d",
      chosen.coupling.nf, state.nf)
  end
  local stages_to = route(state, chosen.mu_sub)
  local function evolve_to(to)
    local jets = state.samples
    for _, stage in ipairs(stages_to(to)) do
      for k, handle in ipairs(stage.observables) do
        check.require_evolvable(handle, some_values(jets, state.nf, k))
      end
      if shower.time(chosen, stage.from, stage.to) > 0 then
        local sources = leaves.of_samples(jets, state.nf)
        jets = shower.run(shower.prepare(stage.observables, sources, stage, chosen))
      end
    end
    return Joint.wrap(arrays.merged(state, { mu = to, samples = jets, coupling = chosen.coupling }))
  end
  if type(mu) ~= "table" then return evolve_to(options.energy(mu, "joint:evolve: mu")) end
  return arrays.map(options.list_of(options.energy)(mu, "joint:evolve: mu"), evolve_to)
end

return { evolve = evolve }
