-- gff roc: a row of AUC and mistag rates for each observable or set, or their whole curves.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local labels = require "gff.cli.labels"
local options = require "gff.base.options"
local output = require "gff.cli.output"
local report = require "gff.base.report"
local sets = require "gff.cli.sets"
require "gff.analysis.roc" -- declares the options that check these flags

local read_efficiency = options.such_that("from 0 to 1", function(x) return x >= 0 and x <= 1 end)

local roc = {
  about = "say how well it tells quark jets from gluon jets",
  forms = { "OBS... [JETS...] [OPTIONS]", "SET... [OPTIONS]" },
  groups = sets.with_source_flags({
    title = "Discrimination", key = "roc", owner = "gff.roc",
    { name = "by", value = "cut|likelihood", about = "a cut on x (the default), or on the ratio" },
    { name = "signal", value = "PARTON", about = "the jets to keep (default: singlet)" },
    { name = "background", value = "PARTON", about = "the jets to reject (default: g)" },
  }, {
    title = "Output", key = "own", output.flags.table, output.flags.plot,
    { name = "efficiency", value = "E,...", about = "give the mistag rate at these (default: 0.5)",
      read = flags.list_of(function(text, what)
        return read_efficiency(flags.number(text, what), what)
      end) },
    { name = "curve", about = "print the whole curve" },
    { name = "difference", about = "print each AUC less the last observable's, with its error" },
    groups.envelope,
  }, groups.scales, groups.band, groups.solver, groups.coupling, groups.picture),
}

---@class Result
---@field name string
---@field mu number|string
---@field roc table

---@param sources Sources
---@param given table<string, table>
---@return Result[] results from each jet's own value, with no bins
local function from_values(sources, given)
  local jets = inputs.jets(sources.paths, given)
  if sources.observables[2] then jets = jets:load() end
  return arrays.map(sources.observables, function(observable)
    local curve = gff.roc(observable, jets, given.roc)
    return { name = observable.name, mu = jets.mu or "nan", roc = curve }
  end)
end

---@param sources Sources
---@param given table<string, table>
---@return Result[]
local function from_sets(sources, given)
  local starts = sets.starting(sources, given)
  local names, all = labels.of(starts), given.scales.to and sets.evolved(starts, given) or starts
  return arrays.map(all, function(set, i) -- each start gave as many sets
    local name = names[(i - 1) * #starts // #all + 1]
    return { name = name, mu = set.mu, roc = gff.roc(set, given.roc) }
  end)
end

---@param results Result[]
---@param own table
---@param banded boolean
---@return string
local function summary(results, own, banded)
  local efficiencies = own.efficiency or { 0.5 }
  local header = { "observable", "mu", "auc", table.unpack(banded
    and { "auc_low", "auc_high" } or { "auc_error" }) }
  local fields = arrays.slice(header, 3)
  for _, efficiency in ipairs(efficiencies) do
    header[#header + 1] = "mistag_at_" .. report.number(efficiency)
  end
  return output.row(header) .. table.concat(arrays.map(results, function(result)
    local row = { result.name, result.mu }
    for _, field in ipairs(fields) do
      row[#row + 1] = result.roc[field] and report.number(result.roc[field]) or "nan"
    end
    for _, efficiency in ipairs(efficiencies) do
      row[#row + 1] = report.number((result.roc:mistag(efficiency)))
    end
    return output.row(row)
  end))
end

---@param results Result[]
---@return string
local function curves(results)
  local rows = { output.row { "observable", "mu", "efficiency", "mistag" } }
  for _, result in ipairs(results) do
    local efficiencies, mistags = result.roc:curve()
    for i, efficiency in ipairs(efficiencies) do
      rows[#rows + 1] = output.row { result.name, result.mu, efficiency, mistags[i] }
    end
  end
  return table.concat(rows)
end

---@param sources Sources
---@param given table<string, table>
---@return string
local function differences(sources, given)
  local observables, jets = sources.observables, inputs.jets(sources.paths, given):load()
  local rows = { output.row { "observable", "less", "auc_difference", "error" } }
  local last = #observables
  for i = 1, last - 1 do
    local difference, error = gff.auc_difference(observables[i], observables[last], jets, given.roc)
    rows[i + 1] = output.row { observables[i].name, observables[last].name,
      report.number(difference), report.number(error) }
  end
  return table.concat(rows)
end

---@param operands string[]
---@param given table<string, table>
function roc.run(operands, given)
  local own = given.own
  output.vet_picture(given)
  local sources = inputs.sources(operands, given)
  sets.vet_evolution(sources, given)
  local unbinned = sets.come_from_jets(sources, given)
    and not (given.scales.to or own.envelope or next(given.binning))
  if own.difference then
    if not (unbinned and sources.observables[2]) or given.roc.by or own.curve or own.plot
      or own.efficiency then
      errors.usage("--difference takes two or more observables and jets; it does not go with sets, "
        .. "bins, --to, --by, --curve, --efficiency or --plot")
    end
    output.deliver(own.output, differences(sources, given))
    return
  end
  local results = (unbinned and from_values or from_sets)(sources, given)
  output.deliver(own.output,
    own.curve and curves(results) or summary(results, own, own.envelope or sets.wants_band(given)))
  if own.plot then
    output.draw(arrays.map(results, function(result) return result.roc end), own.plot, given)
  end
end

return roc
