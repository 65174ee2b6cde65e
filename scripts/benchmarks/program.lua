-- What a user waits for at the shell.
local timing = require "scripts.benchmarks.timing"

return function()
  print "The program"
  local baseline = timing.process("lua5.4 -e ''", 101)
  local start = timing.process(timing.program .. " -e ''", 101)
  timing.row("gff -e ''", start, "%.1f ms more than lua5.4", 1000 * (start - baseline))
  if timing.released then
    local before = timing.process(timing.released .. " -e ''", 101)
    timing.row("  released", before, "%.1f ms more than lua5.4", 1000 * (before - baseline))
  end
  local main_job = timing.program .. " evolve examples/first.lua --to 4TeV"
  timing.row("read, measure, extract, evolve and print", timing.process(main_job, 11), "%3.0f MB",
    (timing.memory(main_job .. " 2>&1")))
end
