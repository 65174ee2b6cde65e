-- The next order as a whole process, beside the leading order of the released program.
local evolving = require "scripts.benchmarks.evolving"
local timing = require "scripts.benchmarks.timing"

return function()
  print "NLO from a Lua function, 11 partons, 200 bins, 100 GeV to 4 TeV, whole process"
  for _, name in ipairs { "track", "track_msbar", "ptd", "jet_charge", "node_product_ca",
    "node_product_kt", "full_tree_antikt" } do
    local nlo = evolving.run("nlo/" .. name, nil, 200, 5, { theory = "nlo" })
    local lo = evolving.run("nlo/" .. name, nil, 200, 11, { program = timing.released })
    timing.row(name, nlo.seconds, "%3.0f MB  distance %.1e  own estimate %.1e  %.1f times LO%s",
      nlo.megabytes, nlo.distance, nlo.estimate, nlo.seconds / lo.seconds,
      timing.released and " as released" or "")
  end
end
