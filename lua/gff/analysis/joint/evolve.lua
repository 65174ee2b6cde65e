-- joint:evolve: a shower that folds every observable on the same trees.
local arrays = require "gff.base.arrays"
local check = require "gff.observable.check"
local Joint = require("gff.analysis.joint").class
local leaves = require "gff.evolve.shower.leaves"
local Observable = require("gff.observable.observable").class
local options = require "gff.base.options"
local plan = require "gff.evolve.plan"
local replicas = require "gff.analysis.joint.replicas"
local report = require "gff.base.report"
local samples = require "gff.set.samples"
local set = require "gff.set.set"
local shower = require "gff.evolve.shower.solver"

local OWNER = "joint:evolve"
local read_options = options.define(OWNER, arrays.merged(shower.readers, plan.readers))

---@param state JointState
---@param to number
---@param chosen table
---@return Plan course each of whose segments has the `observables` that serve there
local function plan_for(state, to, chosen)
  local guide = state.observables[1]
  for _, handle in ipairs(state.observables) do
    guide = Observable.state(handle).inner and handle or guide
  end
  local course = plan.new(arrays.merged(state, { observable = guide }), { to }, chosen, OWNER)
  shower.vet(course)
  for _, segment in ipairs(course.routes[1] or {}) do
    local part = segment.observable == Observable.state(guide).inner and "inner" or "outer"
    segment.observables = arrays.map(state.observables,
      function(handle) return Observable.state(handle)[part] or handle end)
  end
  return course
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

---@param jobs ShowerJob[]
---@return fun(start: table<string, Sample>, index: integer, gain: number): table<string, Sample>
local function smaller_showers(jobs)
  return function(jets, index, gain)
    for _, job in ipairs(jobs) do
      jets = arrays.merged(jets, shower.run(arrays.merged(job, {
        sources = leaves.of_samples(jets, #job.sources // 2, true), seed = job.seed + index,
        jets = math.max(1, math.floor(job.jets / gain + 0.5)) })))
    end
    return jets
  end
end

---@param self table
---@param mu number|string|table a scale, or a list of them
---@param given table?
---@return table joint or a list of them
local function evolve(self, mu, given)
  local state, chosen = Joint.state(self), read_options(given)
  if chosen.theory == "nlo" then report.fail("%s: joint distributions have no NLO form", OWNER) end
  if chosen.coupling and not chosen.coupling.thresholds and chosen.coupling.nf ~= state.nf then
    report.fail("%s: the coupling has %d flavours, but the distribution has %d", OWNER,
      chosen.coupling.nf, state.nf)
  end
  local function evolve_to(to)
    local course, jets, jobs = plan_for(state, to, chosen), state.samples, {}
    for i, segment in ipairs(course.routes[1] or {}) do
      for k, handle in ipairs(segment.observables) do
        check.require_evolvable(handle, some_values(jets, state.nf, k))
      end
      local sources = leaves.of_samples(jets, segment.nf)
      jobs[i] = shower.prepare(segment.observables, sources, segment, chosen)
      jets = arrays.merged(jets, shower.run(jobs[i])) -- flavours below their threshold stand still
    end
    local result = arrays.merged(state, { mu = to, samples = jets, coupling = course.coupling,
      scale_factor = course.scale_factor })
    if jobs[1] then
      result.filled = nil
      result.replicas = replicas.evolved(state, chosen.seed, smaller_showers(jobs))
    end
    return Joint.wrap(result)
  end
  if type(mu) ~= "table" then return evolve_to(options.energy(mu, OWNER .. ": mu")) end
  return set.list(arrays.map(options.list_of(options.energy)(mu, OWNER .. ": mu"), evolve_to))
end

return { evolve = evolve }
