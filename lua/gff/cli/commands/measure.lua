-- gff measure: a row for each jet, with the value of each observable.
local each_batch = require("gff.jets.measure").each_batch
local format_number = require("gff.core.system").format_number
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"

local measure = {
  about = "print its value on each jet",
  forms = { "OBS... [JETS...] [OPTIONS]" },
  groups = { { title = "Output", key = "own", output.flags.table }, groups.observable,
    groups.jets },
}

---@param batch table as gff.measure streams them
---@param before integer how many jets came earlier
---@return string rows
local function rows_of(batch, before)
  local rows = {}
  for i, parton in ipairs(batch.partons) do
    local row = ("%d\t%d\t%s"):format(before + i, parton, format_number(batch.weights[i]))
    for _, values in ipairs(batch.values) do row = row .. "\t" .. format_number(values[i]) end
    rows[i] = row .. "\n"
  end
  return table.concat(rows)
end

---@param operands string[]
---@param given table<string, table>
function measure.run(operands, given)
  local observables, paths = inputs.observables_and_paths(operands, given)
  local header, count = { "jet", "parton", "weight" }, 0
  for _, observable in ipairs(observables) do header[#header + 1] = observable.name end
  local jets, pending = inputs.jets(paths, given), output.row(header)
  output.stream(given.own.output, function(write)
    each_batch(observables, jets, function(batch)
      write(pending .. rows_of(batch, count))
      pending, count = "", count + #batch.partons -- no header before jets that cannot be read
    end)
    write(pending)
  end)
end

return measure
