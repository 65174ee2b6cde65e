-- What the leaves of a shower are drawn from: the atoms and bins of a set, or the values of single
-- jets. A *source* holds that for one parton; see src/evolve/shower/shower.h.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local core = require "gff.core.shower"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local leaves = {}

local WORTH_A_NOTE = 1e-6 -- of the total weight: the rounding of a distribution read from text
-- A bin is drawn from as this many flat slices. Above FINE_GRID bins, one will do. Both by taste.
local CUTS, FINE_GRID = 16, 2000

---@param nf integer
---@param key_of fun(name: string): any the same for partons that start alike
---@param source_of fun(name: string): userdata, number with the share that had to be cancelled
---@param quiet boolean?
---@return userdata[] sources in the order of the partons; those that start alike share one
local function gather(nf, key_of, source_of, quiet)
  local known, most_negative = {}, 0
  local sources = arrays.map(partons.all(nf), function(name)
    local key, negative = key_of(name), 0
    if not known[key] then known[key], negative = source_of(name) end
    most_negative = math.max(most_negative, negative)
    return known[key]
  end)
  if most_negative > WORTH_A_NOTE and not quiet then
    report.note("a shower cannot draw negative probabilities, so those (up to %s of the total) "
      .. "were cancelled against their neighbours", report.percent(most_negative))
  end
  return sources
end

---@param state SetState
---@param quiet boolean? say nothing of negative probabilities
---@return userdata[] sources
function leaves.of_set(state, quiet)
  local cuts = #state.edges > FINE_GRID and 1 or CUTS
  local function first_alike(name)
    for _, other in ipairs(partons.all(state.nf)) do
      if binned.alike(state.columns[other], state.columns[name]) then return other end
    end
  end
  return gather(state.nf, first_alike,
    function(name) return core.source_of_bins(state.edges, state.columns[name], cuts) end, quiet)
end

---@param by_parton table<string, Sample>
---@param nf integer
---@param quiet boolean? say nothing of negative weights
---@return userdata[] sources
function leaves.of_samples(by_parton, nf, quiet)
  return gather(nf, function(name) return by_parton[name] end, function(name)
    return core.source_of_jets(by_parton[name].weights, table.concat(by_parton[name].values))
  end, quiet)
end

return leaves
