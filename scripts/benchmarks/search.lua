-- The default search, and what it gains on jets that it never saw.
local timing = require "scripts.benchmarks.timing"

local function search() return gff.search { jets = gff.sample(100) } end

return function()
  print "Searching"
  local two, best = timing.call({ threads = 2, runs = 3 }, search)
  local one = timing.call({ threads = 1, runs = 1 }, search)
  timing.row("the default family, 100 GeV, two threads", two,
    "gains %.4f +- %.4f in AUC over the node product",
    gff.auc_difference(best.observable, gff.node_product { kappa = 1 }, best.held_out))
  timing.row("the same on one thread", one, "%.1f ms for each of %d candidates",
    1000 * one / best.candidates, best.candidates)
end
