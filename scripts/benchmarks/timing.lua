-- Clocks for functions and for whole processes.
local system = require "gff.core.system"

local timing = { program = system.binary(), released = os.getenv "GFF_RELEASED" }

function timing.output(command)
  local pipe = assert(io.popen(command))
  local text = pipe:read "a"
  assert(pipe:close(), "failed: " .. command)
  return text
end

function timing.median(values)
  table.sort(values)
  return (values[(#values + 1) // 2] + values[#values // 2 + 1]) / 2
end

function timing.once(action, ...)
  local start = system.seconds()
  local result = action(...)
  return system.seconds() - start, result
end

-- The seconds that `action` takes on what `prepare` gives, and its result.
function timing.call(how, action, prepare)
  local previous, times, result = gff.configure { threads = how.threads }, {}, nil
  for run = 1, how.runs do
    local input = prepare and prepare()
    collectgarbage()
    times[run], result = timing.once(action, input)
  end
  gff.configure(previous)
  return timing.median(times), result
end

-- The seconds that a command takes. It runs without a shell, whose start would count.
function timing.process(command, runs)
  local report = timing.folder .. "/times.json"
  timing.output(("hyperfine --shell=none --style=none --warmup 2 --runs %d --export-json %s \"%s\""
    .. " 2>%s/hyperfine.log"):format(runs, report, command, timing.folder))
  local file <close> = assert(io.open(report))
  return tonumber(file:read "a":match '"median": ([^,]+)')
end

-- The peak memory of a command in MB, and what it printed.
function timing.memory(command)
  local report = timing.folder .. "/memory"
  local printed = timing.output(("env time -f %%M -o %s %s"):format(report, command))
  local file <close> = assert(io.open(report))
  return file:read "n" * 1024 / 1e6, printed
end

function timing.row(work, seconds, format, ...)
  print(("  %-44s %9.1f ms  "):format(work, 1000 * seconds) .. format:format(...))
end

return timing
