-- gff evolve
local errors = require "gff.host.errors"
local groups = require "gff.commands.groups"
local inputs = require "gff.commands.inputs"
local output = require "gff.commands.output"
local sets = require "gff.commands.sets"

local evolve = {
  about = "evolve its distributions to other scales",
  forms = { "OBS... [JETS...] --to ENERGY,... [OPTIONS]", "SET... --to ENERGY,... [OPTIONS]" },
  groups = sets.with_source_flags(groups.scales,
    { title = "Output", key = "own", output.flags.sets, output.flags.plot },
    groups.solver, groups.coupling, groups.picture),
}

---@param operands string[]
---@param given table<string, table>
function evolve.run(operands, given)
  if operands[1] and not given.scales.to then errors.usage "--to is needed, as in --to 4TeV" end
  output.vet_picture(given)
  local sources = inputs.sources(operands, given)
  output.vet_paths(given.own.output, #(sources.sets or sources.observables) * #given.scales.to)
  sets.vet_evolution(sources, given)
  local starts = sets.starting(sources, given)
  output.results(sets.evolved(starts, given), starts, given)
end

return evolve
