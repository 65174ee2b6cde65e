-- The sets that a command works on: loaded, extracted or made from histograms, then evolved.
local arrays = require "gff.base.arrays"
local check = require "gff.observable.check"
local errors = require "gff.cli.errors"
local evolve = require "gff.evolve.evolve"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local Observable = require("gff.observable.observable").class
local report = require "gff.base.report"

local sets = {}

---@param ... FlagGroup a command's own
---@return FlagGroup[] groups those, and the ones that say where starting sets come from
function sets.with_source_flags(...)
  local all = { ... }
  return table.move({ groups.observable, groups.binning, groups.jets, groups.start, groups.sets },
    1, 5, #all + 1, all)
end

---@param observable table
---@param given table<string, table>
---@return table set
local function from_histograms(observable, given)
  local chosen = { mu = given.jets.mu, nf = given.binning.nf, scheme = given.binning.scheme }
  for parton, place in pairs(flags.by_name(given.start.histogram)) do
    local path, name = inputs.place(place)
    chosen[flags.number_or_text(parton)] = gff.histogram(path,
      { name = name, values = given.start.histogram_values })
  end
  return observable:distribution(chosen)
end

---@param sources Sources
---@param given table<string, table>
---@return table[] sets
local function without_jets(sources, given)
  local start = given.start
  if sources.paths[1] or start.histogram and start.delta then
    errors.usage "start from one of jets, --histogram and --delta"
  end
  if not given.jets.mu then errors.usage "--mu is needed: the scale to start from" end
  flags.refuse(given, { groups.jet_reading }, "without jets")
  if start.histogram then
    flags.refuse(given, { groups.grid }, "on histograms, which have their own bins")
    if sources.observables[2] then errors.usage "histograms are of one observable" end
    return { from_histograms(sources.observables[1], given) }
  end
  return arrays.map(sources.observables, function(observable)
    return observable:delta(arrays.merged(given.binning, { mu = given.jets.mu, at = start.delta }))
  end)
end

---@param sources Sources
---@param given table<string, table>
---@return boolean
function sets.come_from_jets(sources, given)
  return not (sources.sets or given.start.histogram or given.start.delta)
end

---@param sources Sources
---@param given table<string, table>
---@return table[] starts sets; with --envelope, envelopes
function sets.starting(sources, given)
  local banded = given.own.envelope
  if not sets.come_from_jets(sources, given) then
    local all = sources.sets or without_jets(sources, given)
    return banded and { gff.envelope(all) } or all
  end
  flags.refuse(given, { groups.start }, "without --histogram")
  local function extract(paths)
    return gff.extract(sources.observables, inputs.jets(paths, given), given.binning)
  end
  if not banded then return extract(sources.paths) end
  if not sources.paths[2] then errors.usage "--envelope needs two or more sets or files of jets" end
  local by_file = arrays.map(sources.paths, function(path) return extract { path } end)
  return arrays.map(sources.observables, function(_, i)
    return gff.envelope(arrays.map(by_file, function(extracted) return extracted[i] end))
  end)
end

---@param given table<string, table>
---@param nf integer?
---@return table? coupling nil where no flag asks for one
function sets.coupling(given, nf)
  if next(given.coupling) == nil then return nil end
  local fixed = not given.coupling.thresholds and nf or nil
  return flags.vetted(gff.coupling, arrays.merged(given.coupling, { nf = fixed }))
end

---@param given table<string, table>
---@param nf integer
---@return table options those that shape the plan of an evolution
function sets.plan_options(given, nf)
  local chosen = arrays.merged(given.scales, { coupling = sets.coupling(given, nf) })
  chosen.to = nil
  return chosen
end

---@param given table<string, table>
---@return boolean
function sets.wants_band(given)
  return given.band ~= nil and given.band.band == true
end

---Refuses, before any jet is read, what could not be evolved afterwards.
---@param sources Sources
---@param given table<string, table>
function sets.vet_evolution(sources, given)
  if not given.scales.to then
    flags.refuse(given, { groups.scales, groups.coupling, groups.solver, groups.band },
      "without --to")
    return
  end
  local vetted, fault = report.try_quietly(sets.coupling, given, given.binning.nf)
  if not vetted then error(fault, 0) end
  flags.vetted(evolve.choose, arrays.merged(given.solver or {}, { theory = given.scales.theory }))
  if sets.wants_band(given) and (given.scales.scale_factor or given.own.envelope) then
    errors.usage "--band goes with neither --scale-factor nor --envelope"
  end
  for _, set in ipairs(sources.sets or {}) do
    if not Observable.state(set.observable).recursion then
      report.fail("the xhat of '%s' has no formula, so the set's file does not hold it; name its "
        .. "file with --observable FILE.lua", set.observable.name)
    end
  end
  for _, observable in ipairs(sources.observables or {}) do
    check.require_evolvable(observable)
  end
end

---@param starts table[] sets or envelopes
---@param given table<string, table>
---@return table[] evolved each start at each scale of --to; with --band, envelopes
function sets.evolved(starts, given)
  local all = {}
  for _, start in ipairs(starts) do
    local nf = (start.members and start:members()[1] or start).nf
    local evolved = start[sets.wants_band(given) and "band" or "evolve"](start, given.scales.to,
      arrays.merged(given.solver, sets.plan_options(given, nf)))
    table.move(evolved, 1, #evolved, #all + 1, all)
  end
  return all
end

return sets
