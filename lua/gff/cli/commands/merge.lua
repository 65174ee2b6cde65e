-- gff merge: one set from those of different jets, such as shards.
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"

local merge = {
  about = "join sets that were extracted from different jets",
  forms = { "SET... [OPTIONS]" },
  groups = { { title = "Output", key = "own", output.flags.sets }, groups.sets },
}

---@param operands string[]
---@param given table<string, table>
function merge.run(operands, given)
  inputs.require_operand(operands, "a set file")
  output.vet_paths(given.own.output, 1)
  output.results({ gff.merge(inputs.load_sets(operands, given)) }, {}, given)
end

return merge
