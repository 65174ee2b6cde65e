-- gff check: prints each observable and the verdict of obs:check; the status is 1 if any fails.
local files = require "gff.base.files"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local output = require "gff.cli.output"
local resolve = require "gff.observable.resolve"

local check = {
  about = "say whether it is a fractal observable",
  forms = { "OBS... [OPTIONS]" },
  groups = { groups.observable },
}

---@param observable table
---@return boolean ok
local function print_verdict(observable)
  local result = observable:check()
  output.write(tostring(observable) .. "\n" .. tostring(result) .. "\n")
  output.flush()
  return result.ok
end

---@param operands string[]
---@param given table<string, table>
---@return integer status
function check.run(operands, given)
  inputs.require_operand(operands, "an observable (a file, a built-in or a formula)")
  local status = 0
  for i, word in ipairs(operands) do
    output.write(i > 1 and "\n" or "")
    if not print_verdict(inputs.observable(word, given)) then status = 1 end
  end
  return status
end

local NEXT_STEPS = [[

Next, on the bundled jets (name your own after the file):
  gff evolve OBS --to 4TeV --plot -
  gff roc OBS
  gff measure OBS > values.tsv
]]

---What running a file that only defines an observable does.
---@param path string
---@return integer status
function check.introduce(path)
  local text = files.read(path)
  if not print_verdict(resolve.from_source(text, path, {})) then return 1 end
  local typed = path:find "[^%w./_+-]" and "'" .. path:gsub("'", "'\\''") .. "'" or path
  output.write((NEXT_STEPS:gsub("OBS", { OBS = typed })))
  return 0
end

return check
