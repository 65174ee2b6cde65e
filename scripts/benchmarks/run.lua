-- Runs the groups of benchmarks that scripts/bench was asked for.
package.path = "./?.lua;" .. package.path
local timing = require "scripts.benchmarks.timing"

local GROUPS = {
  paper = function() require "scripts.benchmarks.evolve"(true) end,
  evolve = function() require "scripts.benchmarks.evolve"(false) end,
  jets = function() require "scripts.benchmarks.jets"() end,
  theory = function() require "scripts.benchmarks.theory"() end,
  program = function() require "scripts.benchmarks.program"() end,
}

timing.folder = table.remove(arg, 1)
local chosen = #arg > 0 and arg or { "paper", "jets", "theory", "program" }
for _, name in ipairs(chosen) do
  if not GROUPS[name] then
    io.stderr:write("scripts/bench: the groups are paper, evolve, jets, theory and program\n")
    os.exit(2)
  end
end

io.stdout:setvbuf "line"
print(("%s, %d threads; medians of wall-clock time"):format(
  timing.output "lscpu":match "Model name:%s*([^\n]*)" or "unknown processor",
  gff.configure {}.threads))
for _, name in ipairs(chosen) do GROUPS[name]() end
