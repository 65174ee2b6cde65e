-- gff plot: draws sets, their moments or measured data.
local arrays = require "gff.base.arrays"
local data = require "gff.cli.data"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
local sets = require "gff.cli.sets"
require "gff.analysis.plot" -- declares the options that check these flags

local plot = {
  about = "draw sets and data, in the terminal or to a file",
  forms = { "SET... [OPTIONS]", "OBS... [JETS...] [OPTIONS]", "--data FILE [OPTIONS]" },
  groups = sets.with_source_flags({
    title = "Output", key = "own", owner = "gff.plot",
    arrays.merged(output.flags.plot, { name = "output", letter = "o" }), output.flags.plot,
    { name = "moments", value = "N,...", about = "draw these moments against the scale",
      read = flags.numbers },
    groups.envelope,
  }, {
    title = "Data", key = "data",
    { name = "data", value = "FILE", repeats = true,
      about = "also draw this histogram, as FILE or FILE:NAME (repeatable)" },
    data.flags.values, data.flags.points, data.flags.fractions,
  }, groups.picture, groups.scales, groups.band, groups.solver, groups.coupling),
}

---@param operands string[]
---@param given table<string, table>
---@return table[] items the starts and what they evolve to; with --fractions, mixtures of the last
local function drawn_sets(operands, given)
  local sources = inputs.sources(operands, given)
  sets.vet_evolution(sources, given)
  local starts = sets.starting(sources, given)
  local evolved = given.scales.to and sets.evolved(starts, given)
  if not given.data.fractions then return { starts, evolved } end
  local shares = data.fractions(given, #(evolved or starts), "set that is drawn")
  return arrays.map(evolved or starts, function(set, i) return set:mix(shares[i]) end)
end

---@param operands string[]
---@param given table<string, table>
function plot.run(operands, given)
  local words = given.data.data
  if not words and (given.data.values or given.data.points) then
    errors.usage "--values and --points have no effect without --data"
  elseif words and not operands[1] then
    flags.refuse(given, { { key = "data", data.flags.fractions }, groups.scales, groups.band,
      groups.solver, groups.coupling, groups.observable, groups.binning, groups.jets,
      groups.start }, "without a set")
  end
  local items = data.read(words or {}, given)
  if operands[1] or not words then items[#items + 1] = drawn_sets(operands, given) end
  output.draw(items, given.own.output or given.own.plot, given, { moments = given.own.moments })
end

return plot
