-- gff moments: a row for each scale and parton; the moment equations take them to other scales.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local labels = require "gff.cli.labels"
local options = require "gff.base.options"
local output = require "gff.cli.output"
local partons = require "gff.qcd.partons"
local sets = require "gff.cli.sets"
require "gff.evolve.moments.solver" -- declares the options that check these flags

local DEFAULT_ORDER = 2 -- enough for the mean and the variance

local moments = {
  about = "print its moments, and evolve them without a grid",
  forms = { "OBS... [JETS...] [OPTIONS]", "SET... [OPTIONS]",
    "OBS --mu ENERGY --start g=M1,... --start quark=M1,... --to ENERGY,..." },
  groups = sets.with_source_flags({
    title = "Moments", key = "own", owner = "obs:evolve_moments",
    { name = "order", value = "N", about = "up to this order (default: 2)", read = flags.number },
    { name = "cumulants", about = "print cumulants" },
    { name = "partons", value = "NAME,...", about = "which to print, such as g,singlet,u-d",
      read = flags.list_of(options.any) },
    { name = "start", value = "PARTON=M1,...", about = "start from these moments (repeatable)",
      read = flags.named(flags.numbers), repeats = true },
    output.flags.table,
  }, groups.scales, groups.coupling),
}

---@class MomentStart
---@field observable table
---@field label string?
---@field nf integer
---@field options table for obs:evolve_moments

---@param sources Sources
---@param given table<string, table>
---@return MomentStart[]
local function typed_starts(sources, given)
  if sources.sets or sources.paths[1] or sources.observables[2] then
    errors.usage "--start goes with one observable, and no jets or sets"
  end
  if not (given.jets.mu and given.scales.to) then errors.usage "--start needs --mu and --to" end
  flags.refuse(given, { groups.jet_reading, groups.grid, groups.start }, "with --start")
  local chosen = { from = given.jets.mu, nf = given.binning.nf, order = given.own.order,
    scheme = given.binning.scheme }
  for parton, numbers in pairs(flags.by_name(given.own.start)) do
    chosen[flags.number_or_text(parton)] = numbers
  end
  return { { observable = sources.observables[1], nf = chosen.nf or partons.default_nf,
    options = chosen } }
end

---@param sources Sources
---@param given table<string, table>
---@return MomentStart[]
local function starts_of(sources, given)
  if given.own.start then return typed_starts(sources, given) end
  local starts = sets.starting(sources, given)
  local names = labels.of(starts)
  return arrays.map(starts, function(set, i)
    return { observable = set.observable, label = names[i], nf = set.nf,
      options = { set = set, order = given.own.order or DEFAULT_ORDER } }
  end)
end

---@param start MomentStart
---@param given table<string, table>
---@return {mu: number, of: fun(parton: string): number[]}[] scales
local function scales_of(start, given)
  local set, to = start.options.set, given.scales.to
  if not to then
    return { { mu = set.mu, of = function(parton)
      return arrays.map(arrays.filled(start.options.order, set),
        function(_, order) return set:moment(parton, order) end)
    end } }
  end
  local evolved = start.observable:evolve_moments(
    arrays.merged(start.options, sets.plan_options(given, start.nf), { to = to }))
  return arrays.map(evolved, function(result, i)
    return { mu = to[i], of = function(parton) return result[parton] end }
  end)
end

---@param start MomentStart
---@param own table
---@return string[] names
local function partons_shown(start, own)
  for _, parton in ipairs(own.partons or {}) do
    local terms = flags.vetted(partons.combination, parton, start.nf)
    if own.cumulants and parton:find "%a%s*%-" then
      errors.usage("'%s', a difference of %d partons, has no cumulants", parton, #terms)
    end
  end
  return own.partons or { "g", "singlet", table.unpack(partons.quarks(start.nf)) }
end

---@param operands string[]
---@param given table<string, table>
function moments.run(operands, given)
  local own, sources = given.own, inputs.sources(operands, given)
  sets.vet_evolution(sources, given)
  local header, rows = { "observable", "mu", "parton" }, {}
  for _, start in ipairs(starts_of(sources, given)) do
    local shown = partons_shown(start, own)
    for _, scale in ipairs(scales_of(start, given)) do
      for _, parton in ipairs(shown) do
        local numbers = own.cumulants and gff.cumulants(scale.of(parton)) or scale.of(parton)
        for n in ipairs(numbers) do header[n + 3] = (own.cumulants and "k" or "m") .. n end
        rows[#rows + 1] = output.row { start.label or start.observable.name, scale.mu, parton,
          table.unpack(numbers) }
      end
    end
  end
  output.deliver(own.output, output.row(header) .. table.concat(rows))
end

return moments
