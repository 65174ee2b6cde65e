-- One evolution of an exact case as a whole process, timed and judged.
local arrays = require "gff.base.arrays"
local partons = require("gff.qcd.partons").all(5)
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local timing = require "scripts.benchmarks.timing"

local function write(name, text)
  local path = timing.folder .. "/" .. name
  local file <close> = assert(io.open(path, "w"))
  assert(file:write(text))
  return path
end

local function as_function(body)
  return "local exp, log = math.exp, math.log\nreturn function(z, x1, x2) " .. body .. " end"
end

-- The start on any number of bins, by cubic interpolation in the tabulated cumulative distribution.
local function start_file(name, bins)
  local columns, rows = reference.table(name), {}
  local function below(parton, edge)
    local cumulative = columns["start_" .. parton] or columns.start_quark
    return shapes.interpolated(cumulative, 1 + 800 * edge / bins, 1, 801)
  end
  for bin = 1, bins do
    rows[bin] = table.concat(arrays.map(partons, function(parton)
      return ("%.12g"):format(math.max(0, below(parton, bin) - below(parton, bin - 1)))
    end), " ")
  end
  return write("start", table.concat(rows, "\n") .. "\n")
end

-- The largest distance of any parton, on the reference's 200 bins, and the least probability.
local function judge(case, printed, bins)
  local worst, least, numbers = 0, math.huge, {}
  for word in printed:gsub("#.*", ""):gmatch "%S+" do numbers[#numbers + 1] = tonumber(word) end
  assert(#numbers == bins * #partons)
  for column, parton in ipairs(partons) do
    local pooled = arrays.filled(200, 0)
    for bin = 0, bins - 1 do
      local probability, into = numbers[bin * #partons + column], 1 + bin * 200 // bins
      pooled[into], least = pooled[into] + probability, math.min(least, probability)
    end
    worst = math.max(worst, arrays.distance(pooled, case.evolved[parton] or case.evolved.quark))
  end
  return worst, least
end

-- `how` may name another `program`, a `theory` and an `accuracy`.
local function run(name, source, bins, runs, how)
  local case = reference.load(name)
  how = how or {}
  local command = ("%s scripts/benchmarks/evolve_one.lua %s %g %g %s %s"):format(
    how.program or timing.program,
    write("xhat.lua", source or as_function("return " .. case.formula)), case.edges[1],
    case.edges[201], start_file(name, bins),
    how.theory and table.concat({ how.theory, case.tree, case.scheme }, " ")
      or how.accuracy or "")
  local result = { seconds = timing.process(command, runs) }
  result.megabytes, result.printed = timing.memory(command)
  result.distance, result.least = judge(case, result.printed, bins)
  result.estimate = tonumber(result.printed:match "# (%S+)")
  return result
end

return { run = run, judge = judge, start_file = start_file, as_function = as_function }
