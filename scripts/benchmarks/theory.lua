-- The moment equations, the shower and replicas, against the exact solutions.
local reference = require "spec.support.reference"
local timing = require "scripts.benchmarks.timing"

local function moments()
  local slowest, worst = 0, 0
  for _, name in ipairs(reference.names) do
    local case, given = reference.load(name), { from = 100, to = 4000 }
    for parton, start in pairs(case.moments.start) do given[parton] = start end
    local seconds, evolved = timing.call({ runs = 11 },
      function(observable) return observable:evolve_moments(given) end,
      function() return gff.observable(case.xhat) end)
    slowest = math.max(slowest, seconds)
    worst = math.max(worst, math.abs(evolved.g[4] / case.moments.evolved.g[4] - 1))
  end
  timing.row("moments 1 to 4, the slowest exact case", slowest, "the gluon's 4th is off by %.0e",
    worst)
end

local function shower()
  local case = reference.load "ptd"
  local seconds, high = timing.call({ runs = 5 },
    function(low) return low:evolve(4000, { method = "shower", jets = 100000 }) end,
    function() return reference.start(case) end)
  timing.row("shower, ptd, 100,000 gluons and quarks each", seconds,
    "the gluon's mean is off by %.1f errors",
    (high:mean "g" - case.moments.evolved.g[1]) / high:moment_error "g")
end

local function replicas()
  local jets = gff.sample(100):load()
  local function evolving(count)
    return (timing.call({ runs = 5 }, function(low) low:evolve(4000, { replicas = count }) end,
      function() return gff.wef { kappa = 2 }:extract(jets) end))
  end
  local alone, seconds = evolving(0), evolving(100)
  timing.row("evolve ptd of the bundled jets", alone, "")
  timing.row("the same with 100 replicas", seconds, "%.0f times as long", seconds / alone)
end

return function()
  print "Other solvers"
  moments()
  shower()
  replicas()
end
