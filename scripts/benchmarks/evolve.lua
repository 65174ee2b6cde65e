-- Evolution as a whole process, against the exact solutions and the published scheme.
local evolving = require "scripts.benchmarks.evolving"
local reference = require "spec.support.reference"
local timing = require "scripts.benchmarks.timing"

local KAPPAS = { track = 1, ptd = 2, wef_half = 0.5 }
local RUNS = 21

local as_function, judge = evolving.as_function, evolving.judge
local run, start_file = evolving.run, evolving.start_file

local function exact_cases()
  local results = {}
  print "Evolution from a Lua function, 11 partons, 100 GeV to 4 TeV, whole process"
  for _, bins in ipairs { 200, 2000 } do
    for _, name in ipairs(reference.names) do
      local result = run(name, nil, bins, RUNS)
      results[name] = results[name] or result
      local before = timing.released and run(name, nil, bins, RUNS, { program = timing.released })
      timing.row(("%s, %d bins"):format(name, bins), result.seconds,
        "%3.0f MB  distance %.1e  own estimate %.1e  least bin %.0e%s", result.megabytes,
        result.distance, result.estimate, result.least, bins == 200 and ""
          or ("  %.1f times 200 bins"):format(result.seconds / results[name].seconds))
      if before then
        timing.row("  released", before.seconds, "%.2f times as long",
          before.seconds / result.seconds)
      end
    end
  end
  return results
end

local function tight_accuracy()
  print "The same on 200 bins with accuracy = 1e-5"
  for _, name in ipairs(reference.names) do
    local result = run(name, nil, 200, 7, { accuracy = 1e-5 })
    local usual = run(name, nil, 200, 11, { program = timing.released })
    timing.row(name, result.seconds, "distance %.1e  own estimate %.1e  %.1f times the default%s",
      result.distance, result.estimate, result.seconds / usual.seconds,
      timing.released and " as released" or "")
  end
end

local function starts_from_jets()
  print "Starts from the bundled jets, once extracted"
  local function measure(program, ...)
    local printed = timing.output(("%s scripts/benchmarks/evolve_jets.lua '%s' %s 2>/dev/null")
      :format(program, ...))
    return tonumber(printed:match "%S+"), printed:match "%s([^\n]*)"
  end
  for _, case in ipairs {
    { "node_product(kappa=1)", "1e-3" }, { "wef(kappa=2)", "1e-3" },
    { "wef(kappa=1, weight=charged)", "1e-3" }, { "wef(kappa=0.5, weight=charge)", "1e-3" },
    { "node_product(kappa=1)", "default" }, { "node_product(kappa=1)", "replicas" },
  } do
    local seconds, said = measure(timing.program, table.unpack(case))
    local before = timing.released and measure(timing.released, table.unpack(case))
    timing.row(table.concat(case, ", "), seconds, "%s%s", said,
      before and ("  %.1f times faster than released"):format(before / seconds) or "")
  end
end

local function ways_to_write(ptd)
  print "Ways to write xhat, from the start of ptd on 200 bins, whole process"
  local formula = run("ptd", 'return "max(z*x1, (1-z)*x2)"', 200, 7)
  local branching = run("ptd",
    as_function "local a, b = z * x1, (1 - z) * x2; if a > b then return a else return b end", 200,
      7)
  timing.row("max as a formula", formula.seconds, "%3.0f MB", formula.megabytes)
  if timing.released then
    local before = run("ptd", 'return "max(z*x1, (1-z)*x2)"', 200, 7, { program = timing.released })
    timing.row("  released", before.seconds, "%3.0f MB  %.2f times as long", before.megabytes,
      before.seconds / formula.seconds)
  end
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
  tight_accuracy()
  starts_from_jets()
  ways_to_write(results.ptd)
  if with_baseline then published_scheme(results) end
end
