-- Evolution as a whole process, against the exact solutions and the published scheme.
local arrays = require "gff.arrays"
local partons = require("gff.partons").all(5)
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local timing = require "scripts.benchmarks.timing"

local KAPPAS = { track = 1, ptd = 2, wef_half = 0.5 }
local RUNS = 21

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

local function run(name, source, bins, runs)
  local case = reference.load(name)
  local command = ("%s scripts/benchmarks/evolve_one.lua %s %g %g %s"):format(timing.program,
    write("xhat.lua", source or as_function("return " .. case.formula)), case.edges[1],
    case.edges[201], start_file(name, bins))
  local result = { seconds = timing.process(command, runs) }
  result.megabytes, result.printed = timing.memory(command)
  result.distance, result.least = judge(case, result.printed, bins)
  result.estimate = tonumber(result.printed:match "# (%S+)")
  return result
end

local function exact_cases()
  local results = {}
  print "Evolution from a Lua function, 11 partons, 100 GeV to 4 TeV, whole process"
  for _, bins in ipairs { 200, 2000 } do
    for _, name in ipairs(reference.names) do
      local result = run(name, nil, bins, RUNS)
      results[name] = results[name] or result
      timing.row(("%s, %d bins"):format(name, bins), result.seconds,
        "%3.0f MB  distance %.1e  own estimate %.1e  least bin %.0e%s", result.megabytes,
        result.distance, result.estimate, result.least, bins == 200 and ""
          or ("  %.1f times 200 bins"):format(result.seconds / results[name].seconds))
    end
  end
  return results
end

local function ways_to_write(ptd)
  print "Ways to write xhat, from the start of ptd on 200 bins, whole process"
  local formula = run("ptd", 'return "max(z*x1, (1-z)*x2)"', 200, 7)
  local branching = run("ptd",
    as_function "local a, b = z * x1, (1 - z) * x2; if a > b then return a else return b end", 200,
      7)
  timing.row("max as a formula", formula.seconds, "%3.0f MB", formula.megabytes)
  timing.row("max written with if", branching.seconds, "%3.0f MB  %.2f times the formula",
    branching.megabytes, branching.seconds / formula.seconds)
  local called = run("ptd", as_function "return z == 0 and x2 or z^2*x1 + (1-z)^2*x2", 200, 7)
  timing.row("ptd, in a form that cannot be compiled", called.seconds,
    "%3.0f MB  distance %.1e  %.1f times the compiled one", called.megabytes, called.distance,
    called.seconds / ptd.seconds)
end

local function published_scheme(results)
  print "The published scheme on 200 bins, one run each"
  for _, name in ipairs { "track", "ptd", "wef_half" } do
    local case = reference.load(name)
    local seconds, printed = timing.once(timing.output,
      ("%s/paper_scheme %g %g %g 200 <%s 2>/dev/null"):format(timing.folder, KAPPAS[name],
        case.edges[1], case.edges[201], start_file(name, 200)))
    timing.row(name, seconds, "distance %.1e  gff is %.0f times faster", judge(case, printed, 200),
      seconds / results[name].seconds)
  end
end

return function(with_baseline)
  local results = exact_cases()
  ways_to_write(results.ptd)
  if with_baseline then published_scheme(results) end
end
