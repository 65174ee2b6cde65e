-- method = "shower": the evolution equation as a Monte Carlo, which needs no grid.
local arrays = require "gff.arrays"
local core = require "gff.core.shower"
local cutoff = require "gff.shower.cutoff"
local leaves = require "gff.shower.leaves"
local observable = require "gff.observable"
local options = require "gff.options"
local partons = require "gff.partons"
local rebin = require "gff.rebin"
local report = require "gff.report"
local samples = require "gff.shower.samples"

local shower = {}

local DEFAULT_JETS, DEFAULT_SEED = 100000, 1
local SEED_SPACING = 2654435761 -- odd, so that different seeds stay different
local ROUNDING = require("gff.core.tally").edge_rounding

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

---@param chosen table options, with the coupling
---@param from number
---@param to number
---@return number tau
function shower.time(chosen, from, to)
  if to < from then
    report.fail("a shower only runs upward, not from %s to %s; a set can go down with method = "
      .. "\"table\"", report.energy(from), report.energy(to))
  end
  return chosen.coupling:tau(from, to)
end

---@param observables table[] all folded on the same trees
---@param sources userdata[] by parton; quarks that share one are showered once
---@param stage {from: number, to: number}
---@param chosen table the options
---@return ShowerJob
function shower.prepare(observables, sources, stage, chosen)
  -- A shower that starts where another ended must not use the same random numbers.
  local seed = (chosen.seed or DEFAULT_SEED) * SEED_SPACING + math.floor(1e4 * math.log(stage.from))
  local job = {
    recursions = arrays.map(observables,
      function(handle) return observable.recursion_of(observable.class.state(handle)) end),
    sources = sources,
    tau = shower.time(chosen, stage.from, stage.to),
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
  return (require("gff.evolve.edges").grown(edges, least, greatest))
end

---Each replica has a shower of its own, so their scatter holds the error of the Monte Carlo too.
---@param state SetState
---@param replicas table<string, Column>[]
---@param job ShowerJob
---@param edges number[]
---@return table<string, Column>[]
local function evolve_replicas(state, replicas, job, edges)
  return arrays.map(replicas, function(columns, i)
    local sources = leaves.of_set(arrays.merged(state, { columns = columns }), true)
    local jets = shower.run(arrays.merged(job, { sources = sources, seed = job.seed + i }))
    return samples.columns(jets, state.nf, edges)
  end)
end

---@param state SetState
---@param scales number[]
---@param chosen table
---@param replicas table<string, Column>[]?
---@return Evolved[]
function shower.evolve(state, scales, chosen, replicas)
  local times = arrays.map(scales, function(mu) return shower.time(chosen, state.mu, mu) end)
  local sources = leaves.of_set(state)
  return arrays.map(scales, function(mu, i)
    if times[i] == 0 then
      local copies = rebin.each(state.columns, function(column) return arrays.merged(column) end)
      return { edges = state.edges, columns = copies, replicas = replicas }
    end
    local job = shower.prepare({ state.observable }, sources, { from = state.mu, to = mu }, chosen)
    local jets = shower.run(job)
    local edges = covering(state.edges, select(2, samples.survey(jets, state.nf, 0)))
    return {
      edges = edges,
      columns = samples.columns(jets, state.nf, edges),
      replicas = replicas and evolve_replicas(state, replicas, job, edges),
    }
  end)
end

return shower
