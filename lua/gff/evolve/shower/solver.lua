-- method = "shower": the evolution equation as a Monte Carlo, which needs no grid.
local arrays = require "gff.base.arrays"
local core = require "gff.core.shower"
local cutoff = require "gff.evolve.shower.cutoff"
local driver = require "gff.evolve.driver"
local growth = require "gff.core.growth"
local leaves = require "gff.evolve.shower.leaves"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local ROUNDING = require("gff.core.tally").edge_rounding
local samples = require "gff.set.samples"

local shower = {}

local DEFAULT_JETS, DEFAULT_SEED = 100000, 1
local SEED_SPACING = 2654435761 -- odd, so that different seeds stay different

---@type table<string, Reader> the options of a shower
shower.readers = {
  jets = options.integer(1, 10000000),
  seed = options.seed,
  cutoff = options.such_that("a share of the jet's energy, from 1e-100 to 0.1",
    function(value) return type(value) == "number" and value >= 1e-100 and value <= 0.1 end),
}

---@class ShowerJob
---@field recursions userdata[]
---@field sources userdata[] by parton
---@field tau number
---@field jets integer
---@field seed integer
---@field cutoff number

---@param observables table[] all folded on the same trees
---@param sources userdata[] by parton; quarks that share one are showered once
---@param segment Segment
---@param chosen table the options
---@return ShowerJob
function shower.prepare(observables, sources, segment, chosen)
  -- A shower that starts where another ended must not use the same random numbers.
  local seed = (chosen.seed or DEFAULT_SEED) * SEED_SPACING
    + math.floor(1e4 * math.log(segment.from))
  local job = {
    recursions = arrays.map(observables,
      function(handle) return observable.recursion_of(observable.class.state(handle)) end),
    sources = sources,
    tau = plan.tau(segment),
    jets = chosen.jets or DEFAULT_JETS,
    seed = seed,
  }
  job.cutoff = cutoff.choose(job, chosen.cutoff)
  return job
end

---@param job ShowerJob
---@return table<string, Sample>
function shower.run(job)
  local results, known, weights = {}, {}, nil
  for i, name in ipairs(partons.all(#job.sources // 2)) do
    local key = name == "g" and name or job.sources[i]
    local settings = arrays.merged(job, { parton = i - 1, mark = 0, seed = job.seed & 0xffffffff })
    known[key] = known[key] or samples.new(core.run(job.recursions, job.sources, settings), weights)
    results[name], weights = known[key], known[key].weights
  end
  return results
end

---@param edges number[]
---@param least number
---@param greatest number
---@return number[] edges that cover these values, but for rounding
local function covering(edges, least, greatest)
  local first, last = edges[1], edges[#edges]
  if first - least <= ROUNDING * math.abs(first) then least = first end
  if greatest - last <= ROUNDING * math.abs(last) then greatest = last end
  return (growth.grown(edges, least, greatest))
end

---@param course Plan
function shower.vet(course)
  local route = course.routes[1]
  if route and route[1].to < route[1].from then
    report.fail("a shower only runs upward, not from %s to %s; a set can go down with method = "
      .. "\"table\"", report.energy(route[1].from), report.energy(route[#route].to))
  end
end

---Each scale has a shower from the leg's start. So has each replica, and their scatter then holds
---the error of the Monte Carlo too.
---@param leg Leg
---@param state SetState
---@param chosen table
---@return Prepared
local function prepare(leg, state, chosen)
  local sources, jobs = leaves.of_set(state), {}
  local results = arrays.map(leg, function(segment, i)
    jobs[i] = shower.prepare({ segment.observable }, sources,
      arrays.merged(segment, { from = leg[1].from }), chosen)
    local jets = shower.run(jobs[i])
    local edges = covering(state.edges, select(2, samples.survey(jets, state.nf, 0)))
    return { edges = edges, columns = samples.columns(jets, state.nf, edges) }
  end)
  return driver.prepared(results, function(columns, index)
    local drawn = leaves.of_set(arrays.merged(state, { columns = columns }), true)
    return arrays.map(jobs, function(job, i)
      local jets = shower.run(arrays.merged(job, { sources = drawn, seed = job.seed + index }))
      return samples.columns(jets, state.nf, results[i].edges)
    end)
  end)
end

---@type Solver
shower.solver = { readers = shower.readers, vet = shower.vet, prepare = prepare }

return shower
