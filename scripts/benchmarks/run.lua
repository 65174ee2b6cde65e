-- Runs the groups of benchmarks that scripts/bench was asked for.
package.path = "./?.lua;" .. package.path
local arrays = require "gff.base.arrays"
local timing = require "scripts.benchmarks.timing"

local GROUPS = {
  paper = function() require "scripts.benchmarks.evolve"(true) end,
  evolve = function() require "scripts.benchmarks.evolve"(false) end,
  jets = function() require "scripts.benchmarks.jets"() end,
  theory = function() require "scripts.benchmarks.theory"() end,
  search = function() require "scripts.benchmarks.search"() end,
  nlo = function() require "scripts.benchmarks.nlo"() end,
  data = function() require "scripts.benchmarks.data"() end,
  python = function() require "scripts.benchmarks.python"() end,
  program = function() require "scripts.benchmarks.program"() end,
}

timing.folder = table.remove(arg, 1)
local chosen = #arg > 0 and arg
  or { "paper", "nlo", "jets", "data", "theory", "search", "python", "program" }
for _, name in ipairs(chosen) do
  if not GROUPS[name] then
    io.stderr:write("scripts/bench: the groups are ", table.concat(arrays.keys(GROUPS), ", "), "\n")
    os.exit(2)
  end
end

io.stdout:setvbuf "line"
print(("%s, %d threads; medians of wall-clock time"):format(
  timing.output "lscpu":match "Model name:%s*([^\n]*)" or "unknown processor",
  gff.configure {}.threads))
for _, name in ipairs(chosen) do GROUPS[name]() end
