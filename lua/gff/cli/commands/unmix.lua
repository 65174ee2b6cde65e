-- gff unmix: a set from measured samples whose parton fractions differ.
local arrays = require "gff.base.arrays"
local data = require "gff.cli.data"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
require "gff.analysis.unmix" -- declares the options that check these flags

local unmix = {
  about = "make a set from measured samples with known fractions",
  forms = { "OBS DATA DATA... --mu ENERGY --fractions SHARES... [OPTIONS]" },
  groups = {
    { title = "Data, each as FILE or FILE:NAME", key = "data", data.flags.fractions,
      data.flags.values },
    { title = "The set", key = "set", owner = "obs:unmix",
      { name = "mu", value = "ENERGY", about = "the scale of the samples: pT times R" },
      { name = "nf", value = "N", about = "the number of flavours (default: 5)",
        read = flags.number },
      { name = "replicas", value = "N", about = "carry the errors in N replicas (default: 200)",
        read = flags.number },
      { name = "seed", value = "N", about = "for the replicas", read = flags.number } },
    { title = "Output", key = "own", output.flags.sets, output.flags.plot },
    groups.observable, groups.picture,
  },
}

---@param operands string[]
---@param given table<string, table>
function unmix.run(operands, given)
  inputs.require_operand(operands, "an observable")
  if not operands[3] then errors.usage "two or more histograms are needed, after the observable" end
  if not given.set.mu then errors.usage "--mu is needed: the scale of the samples" end
  output.vet_picture(given)
  output.vet_paths(given.own.output, 1)
  inputs.protect(data.paths(operands), given)
  local shares = data.fractions(given, #operands - 1, "histogram")
  local observable = inputs.observable(operands[1], given)
  local samples = arrays.map(data.read(arrays.slice(operands, 2), given),
    function(histogram, i) return { histogram, fractions = shares[i] } end)
  output.results({ observable:unmix(arrays.merged(samples, given.set)) }, {}, given)
end

return unmix
