-- method = "shower": the evolution equation as a Monte Carlo, which needs no grid.
local arrays = require "gff.arrays"
local core = require "gff.core.shower"
local cutoff = require "gff.shower.cutoff"
local leaves = require "gff.shower.leaves"
local observable = require "gff.observable"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"
local samples = require "gff.shower.samples"

local shower = {}

local DEFAULT_JETS, DEFAULT_SEED = 100000, 1
local SEED_SPACING = 2654435761 -- odd, so that different seeds stay different
local ROUNDING = 1e-12 -- as in src/jets/tally.h

---@type table<string, Reader> the options of a shower
shower.readers = {
  jets = options.integer(1, 100000000),
  seed = options.seed,
  cutoff = options.such_that("a share of the jet's energy, from 1e-100 to 0.1",
    function(value) return type(value) == "number" and value >= 1e-100 and value <= 0.1 end),
}

---@class ShowerJob
---@field recursions userdata[]
---@field sources userdata[] by parton
---@field tau number
---@field jets integer
---@field cutoff number?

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
---@return table<string, Sample>
function shower.run(observables, sources, stage, chosen)
  local job = { sources = sources, jets = DEFAULT_JETS, seed = DEFAULT_SEED, mark = 0 }
  for name, read in pairs(shower.readers) do
    if chosen[name] ~= nil then job[name] = read(chosen[name], name) end
  end
  job.tau = shower.time(chosen, stage.from, stage.to)
  -- A shower that starts where another ended must not use the same random numbers.
  job.seed = (job.seed * SEED_SPACING + math.floor(1e4 * math.log(stage.from))) & 0xffffffff
  job.recursions = arrays.map(observables,
    function(handle) return observable.recursion_of(observable.class.state(handle)) end)
  job.cutoff = cutoff.choose(job)
  local results, known = {}, {}
  for i, name in ipairs(partons.all(#sources // 2)) do
    local key = name == "g" and name or sources[i]
    job.parton = i - 1
    known[key] = known[key] or samples.new((core.run(job.recursions, sources, job)))
    results[name] = known[key]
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
  return require("gff.evolve.edges").grown(edges, least, greatest)
end

---@param state SetState
---@param scales number[]
---@param chosen table
---@return SetState[]
function shower.evolve(state, scales, chosen)
  local nf, sources = state.nf, leaves.of_set(state)
  local times = arrays.map(scales, function(mu) return shower.time(chosen, state.mu, mu) end)
  return arrays.map(scales, function(mu, i)
    local edges, columns = state.edges, state.columns
    if times[i] > 0 then
      local jets = shower.run({ state.observable }, sources, { from = state.mu, to = mu }, chosen)
      edges = covering(edges, select(2, samples.survey(jets, nf, 0)))
      columns = samples.columns(jets, nf, edges)
    end
    return {
      observable = state.observable, mu = mu, nf = nf, edges = edges, columns = columns,
      coupling = chosen.coupling,
    }
  end)
end

return shower
