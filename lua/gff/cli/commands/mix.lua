-- gff mix: the histogram of a sample with given parton fractions.
local arrays = require "gff.base.arrays"
local data = require "gff.cli.data"
local errors = require "gff.cli.errors"
local groups = require "gff.cli.groups"
local Histogram = require("gff.set.histogram").class
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
local sets = require "gff.cli.sets"

local mix = {
  about = "print the histogram of a sample with given parton fractions",
  forms = { "SET --fractions SHARES [OPTIONS]", "OBS [JETS...] --fractions SHARES [OPTIONS]" },
  groups = sets.with_source_flags(
    { title = "The sample", key = "data", data.flags.fractions },
    { title = "Output", key = "own", output.flags.table, output.flags.plot, groups.envelope },
    groups.scales, groups.band, groups.solver, groups.coupling, groups.picture),
}

---@param histogram table
---@return string text a table that gff.histogram reads
local function as_table(histogram)
  local state = Histogram.state(histogram)
  local _, least, greatest = histogram:probabilities()
  local extras = { least = least, greatest = greatest, shape_shift = histogram:shape_errors() }
  local names = arrays.keys(extras)
  local header = { "low", "high", "probability", state.errors and "error" }
  local lines = { output.row(table.move(names, 1, #names, #header + 1, header)) }
  for slot, probability in ipairs(state.probabilities) do
    local low, high = state.edges[slot - 1], state.edges[slot]
    local row = { low or -math.huge, high or math.huge, probability,
      state.errors and state.errors[slot] }
    for _, name in ipairs(names) do row[#row + 1] = extras[name][slot - 1] or 0 / 0 end
    if low and high or probability ~= 0 then lines[#lines + 1] = output.row(row) end
  end
  return table.concat(lines)
end

---@param operands string[]
---@param given table<string, table>
function mix.run(operands, given)
  output.vet_picture(given)
  local sources = inputs.sources(operands, given)
  inputs.protect(operands, given)
  local shares = data.fractions(given, 1, "set")[1]
  sets.vet_evolution(sources, given)
  local all = sets.starting(sources, given)
  if all[2] or given.scales.to and given.scales.to[2] then
    errors.usage "gff mix takes one set, at one scale"
  end
  local histogram = (given.scales.to and sets.evolved(all, given) or all)[1]:mix(shares)
  if given.own.output or given.own.plot ~= "-" then
    output.deliver(given.own.output, as_table(histogram))
  end
  if given.own.plot then output.draw({ histogram }, given.own.plot, given) end
end

return mix
