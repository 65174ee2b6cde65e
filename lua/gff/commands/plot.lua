-- gff plot
local arrays = require "gff.arrays"
local flags = require "gff.commands.flags"
local groups = require "gff.commands.groups"
local inputs = require "gff.commands.inputs"
local output = require "gff.commands.output"
local sets = require "gff.commands.sets"

local plot = {
  about = "draw sets, in the terminal or to a file",
  forms = { "SET... [OPTIONS]", "OBS... [JETS...] [OPTIONS]" },
  groups = sets.with_source_flags({
    title = "Output", key = "own", owner = "gff.plot", module = "gff.plot",
    arrays.merged(output.flags.plot, { name = "output", letter = "o" }), output.flags.plot,
    { name = "moments", value = "N,...", about = "draw these moments against the scale",
      read = flags.numbers },
    groups.envelope,
  }, groups.picture, groups.scales, groups.solver, groups.coupling),
}

---@param operands string[]
---@param given table<string, table>
function plot.run(operands, given)
  local sources = inputs.sources(operands, given)
  sets.vet_evolution(sources, given)
  local starts = sets.starting(sources, given)
  output.draw({ starts, given.scales.to and sets.evolved(starts, given) },
    given.own.output or given.own.plot, given, { moments = given.own.moments })
end

return plot
