-- gff extract: each observable's set at the scale of the jets.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
require "gff.set.extract" -- declares the options that check these flags

local extract = {
  about = "make its set of distributions from jets",
  forms = { "OBS... [JETS...] [OPTIONS]" },
  groups = {
    { title = "Output", key = "own", owner = "obs:extract",
      output.flags.sets, output.flags.plot,
      { name = "shard", value = "I/N", about = "take only part I of N, for gff merge" } },
    groups.observable, groups.binning, groups.jets, groups.picture,
  },
}

---@param operands string[]
---@param given table<string, table>
function extract.run(operands, given)
  local own = given.own
  if own.shard and not (given.binning.range or given.binning.edges) then
    errors.usage "shards must agree on their edges, so --shard needs --range LOW,HIGH or --edges"
  end
  output.vet_picture(given)
  local observables, paths = inputs.observables_and_paths(operands, given)
  output.vet_paths(own.output, #observables)
  local sets = gff.extract(observables, inputs.jets(paths, given),
    arrays.merged(given.binning, { shard = own.shard }))
  output.results(sets, {}, given)
end

return extract
