-- gff evolve: sets at other scales, from jets, saved sets, histograms or a delta function.
local errors = require "gff.cli.errors"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
local sets = require "gff.cli.sets"

local evolve = {
  about = "evolve its distributions to other scales",
  forms = { "OBS... [JETS...] --to ENERGY,... [OPTIONS]", "SET... --to ENERGY,... [OPTIONS]" },
  groups = sets.with_source_flags(groups.scales,
    { title = "Output", key = "own", output.flags.sets, output.flags.plot },
    groups.band, groups.solver, groups.coupling, groups.picture),
}

---A file holds one set, so -o saves the members of each band, the central one last.
---@param bands table[]
---@param starts table[]
---@param given table<string, table>
local function deliver_bands(bands, starts, given)
  local own, members = given.own, {}
  for _, band in ipairs(bands) do
    local low, centre, high = table.unpack(band:members())
    table.move({ low, high, centre }, 1, 3, #members + 1, members)
  end
  if own.output then
    output.results(members, {}, { own = { output = own.output } })
  elseif own.plot ~= "-" then
    for _, band in ipairs(bands) do output.write(tostring(band) .. "\n") end
  end
  if own.plot then output.draw({ starts, bands }, own.plot, given) end
end

---@param operands string[]
---@param given table<string, table>
function evolve.run(operands, given)
  if operands[1] and not given.scales.to then errors.usage "--to is needed, as in --to 4TeV" end
  output.vet_picture(given)
  local sources = inputs.sources(operands, given)
  output.vet_paths(given.own.output, #(sources.sets or sources.observables) * #given.scales.to
    * (sets.wants_band(given) and 3 or 1))
  sets.vet_evolution(sources, given)
  local starts = sets.starting(sources, given)
  local evolved = sets.evolved(starts, given)
  if sets.wants_band(given) then
    deliver_bands(evolved, starts, given)
  else
    output.results(evolved, starts, given)
  end
end

return evolve
