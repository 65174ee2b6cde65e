-- gff compare: chi-squared and the pulls of a prediction against measured data.
local arrays = require "gff.base.arrays"
local comparisons = require "gff.analysis.compare"
local data = require "gff.cli.data"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
local report = require "gff.base.report"
local sets = require "gff.cli.sets"

local compare = {
  about = "compare a prediction with measured data",
  forms = { "SET DATA... --fractions SHARES... [--to ENERGY,...] [OPTIONS]",
    "HISTOGRAM DATA... [OPTIONS]" },
  groups = {
    { title = "Data, each as FILE or FILE:NAME", key = "data", data.flags.fractions,
      data.flags.values, data.flags.points },
    { title = "Output", key = "own",
      arrays.merged(output.flags.table, { about = "write the bins and their pulls to FILE" }),
      output.flags.plot },
    groups.scales, groups.band, groups.solver, groups.coupling, groups.sets, groups.picture,
  },
}

---@param path string of a set file, which may hold a set for each of the data
---@param count integer of data
---@param given table<string, table>
---@return table[] histograms one for each
local function mixtures(path, count, given)
  local shares, all = data.fractions(given, count, "DATA"), inputs.load_sets({ path }, given)
  local made = #all * (given.scales.to and #given.scales.to or 1)
  if made ~= 1 and made ~= count then
    errors.usage("there are %d predictions for %d DATA; give one scale, or one for each", made,
      count)
  end
  sets.vet_evolution({ sets = all }, arrays.merged(given, { binning = {} }))
  if given.scales.to then all = sets.evolved(all, given) end
  return arrays.map(shares, function(one, i) return (all[i] or all[1]):mix(one) end)
end

---@param word string
---@param count integer of data
---@param given table<string, table>
---@return table[] predictions one for each
local function predictions_of(word, count, given)
  if given.data.fractions then
    if given.data.points then errors.usage "a set predicts a distribution, not --points" end
    return mixtures(word, count, given)
  end
  flags.refuse(given, { groups.scales, groups.band, groups.solver, groups.coupling, groups.sets },
    "without a set and its --fractions")
  local path, name = inputs.place(word)
  return arrays.filled(count, (given.data.points and gff.points or gff.histogram)(path, name))
end

---@param fits table[]
---@param words string[] the data's
---@return string
local function summary(fits, words)
  if not fits[2] then return tostring(fits[1]) .. "\n" end
  local chi2, ndf = 0, 0
  local parts = arrays.map(fits, function(fit, i)
    chi2, ndf = chi2 + fit.chi2, ndf + fit.ndf
    return ("%s: %s\n\n"):format(words[i], fit)
  end)
  return ("%sin all: chi-squared %s for %d degrees of freedom\n"):format(table.concat(parts),
    report.number(chi2, 4), ndf)
end

---@param fits table[]
---@param words string[] the data's
---@return string
local function as_table(fits, words)
  local lines = { output.row { "sample", "low", "high", "data", "data_error", "prediction",
    "prediction_error", "pull" } }
  for i, fit in ipairs(fits) do
    for _, row in ipairs(comparisons.rows(comparisons.class.state(fit))) do
      lines[#lines + 1] = output.row { words[i], table.unpack(row) }
    end
  end
  return table.concat(lines)
end

---@param word string FILE or FILE:NAME
---@return string title without the folders, which would not fit above a frame
local function title_of(word)
  local path, name = inputs.place(word)
  return path:match "[^/]*$" .. (name and ":" .. name:match "[^/]*$" or "")
end

---@param operands string[]
---@param given table<string, table>
function compare.run(operands, given)
  inputs.require_operand(operands, "a prediction (a set file or a histogram)")
  if not operands[2] then errors.usage "the data are needed, after the prediction" end
  output.vet_picture(given)
  inputs.protect(data.paths(operands), given)
  local words = arrays.slice(operands, 2)
  local measured, predictions = data.read(words, given), predictions_of(operands[1], #words, given)
  local fits = arrays.map(measured, function(one, i) return gff.compare(predictions[i], one) end)
  if given.own.output then output.deliver(given.own.output, as_table(fits, words)) end
  if given.own.output ~= "-" then output.write(summary(fits, words)) end
  if given.own.plot then
    output.draw({}, given.own.plot, given, { panels = arrays.map(fits, function(fit, i)
      return { fit, title = given.picture.title or fits[2] and title_of(words[i]) or nil }
    end) })
  end
end

return compare
