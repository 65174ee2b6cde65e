-- The Python package, against Lua and the fastjet package; python.py does the work.
local timing = require "scripts.benchmarks.timing"

local node_product = gff.node_product { kappa = 1 }

local function python(words)
  return ("env GFF_LIBRARY=%s/libgff.so scripts/python scripts/benchmarks/python.py %s"):format(
    timing.program:match "(.*)/", words)
end

local function measure_arrays()
  local in_python = {}
  for _, threads in ipairs { 1, 2 } do
    local in_lua = timing.call({ threads = threads, runs = 11 },
      function(jets) return node_product:measure(jets) end,
      function() return gff.sample(100):load() end)
    in_python[threads] = tonumber(timing.output(python("measure " .. threads)))
    timing.row(("measure Awkward arrays, threads = %d"):format(threads), in_python[threads],
      "%.2f times loaded jets in Lua", in_python[threads] / in_lua)
  end
  local baseline = tonumber(timing.output(python "fastjet"):match "(%S+)%s*$") -- below a banner
  timing.row("the same by the fastjet package", baseline, "%.1f times gff on one thread",
    baseline / in_python[1])
end

local function stream_files(format)
  local path, first = timing.folder .. "/jets." .. format, nil
  for _, copies in ipairs { 4, 40 } do
    timing.output(python(("write %s %d"):format(path, copies)))
    local seconds, megabytes = timing.once(timing.memory, python("extract " .. path))
    first = first or megabytes
    timing.row(("extract %d jets from .%s"):format(16000 * copies, format), seconds,
      "%3.0f MB, %.2f times the first", megabytes, megabytes / first)
  end
  os.remove(path)
end

return function()
  print "Python"
  measure_arrays()
  stream_files "parquet"
  stream_files "root"
end
