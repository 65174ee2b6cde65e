-- The paper's observables, and their sets. Each is worked out once, when it is first asked for.
local study = {}

function study.use(samples)
  study.samples = samples
end

local function remembered(make)
  local results = {}
  return function(...)
    local key = ("%q "):rep(select("#", ...)):format(...)
    results[key] = results[key] or make(...)
    return results[key]
  end
end

local function once_each(make)
  local results = {}
  return function(observable)
    results[observable] = results[observable] or make(observable)
    return results[observable]
  end
end

function study.map(items, change)
  local results = {}
  for i, item in ipairs(items) do results[i] = change(item, i) end
  return results
end

study.trees = { "antikt", "ca", "kt" }
study.tree_names = { antikt = "anti-kt", ca = "C/A", kt = "kt" }

study.wef = remembered(function(kappa, weight)
  return gff.wef { kappa = kappa, weight = weight, name = ("wef κ = %g, %s"):format(kappa, weight) }
end)

study.node = remembered(function(kappa, tree)
  return gff.node_product { kappa = kappa, tree = tree,
    name = ("node product κ = %g, %s"):format(kappa, study.tree_names[tree]) }
end)

-- Edges from 0 to 1 that crowd at 0, the more so for a higher power.
local function graded_edges(power)
  local edges = {}
  for i = 0, 60 do edges[i + 1] = (i / 60) ^ power end
  return edges
end

-- For the observables whose peak is narrower than the automatic bins.
local own_edges = {}

study.full_tree = remembered(function(xi, weight, tree)
  local observable = gff.full_tree { kappa = 2, xi = xi, weight = weight, tree = tree,
    name = ("full tree ξ = %g, %s, %s"):format(xi, weight, study.tree_names[tree]) }
  own_edges[observable] = xi < 0 and graded_edges(3) or nil
  return observable
end)

study.ptd = study.wef(2, "all")
study.entropy = gff.entropy { name = "Σ z ln z" }
study.leading = gff.leading { name = "leading z" }

local function extracted(observable, mu, bins, range)
  return gff.envelope(study.map(study.samples[mu], function(sample)
    return observable:extract(sample.jets,
      { mu = mu, pool = true, edges = own_edges[observable], bins = bins, range = range })
  end))
end

-- Envelopes over the samples: extracted at 100 GeV, at 4 TeV, and evolved from one to the other.
study.low = once_each(function(observable) return extracted(observable, 100) end)
study.high = once_each(function(observable) return extracted(observable, 4000) end)
study.evolved = once_each(function(observable) return study.low(observable):evolve(4000) end)

-- Evolved down with no regularisation. Finer bins than these would show nothing but the noise.
study.lowered = remembered(function(kappa)
  local bins, range = table.unpack(kappa < 1 and { 24, { 0, 18 } } or { 60, { 0, 1 } })
  return extracted(study.wef(kappa, "all"), 4000, bins, range):evolve(100, { regularise = false })
end)

function study.main(envelope)
  return envelope:members()[1]
end

-- The envelope at 100 GeV over the samples that share the main one's "shower" or "radius".
function study.sharing(observable, field)
  local kept = {}
  for i, set in ipairs(study.low(observable):members()) do
    if study.samples[100][i][field] == study.samples[100][1][field] then kept[#kept + 1] = set end
  end
  return gff.envelope(kept)
end

-- The main sample's ROC curve, from each jet's value.
study.roc = {}
for _, mu in ipairs { 100, 4000 } do
  study.roc[mu] = once_each(function(observable)
    return gff.roc(observable, study.samples[mu][1].jets)
  end)
end

-- The main sample's sets at 100 GeV and evolved to 4 TeV, in the variable that has a limit:
-- (x - 1)/(kappa - 1) near kappa = 1, and the kappa-th root of x for a large kappa.
study.near_limit = remembered(function(kappa)
  local function change(x) return (x - 1) / (kappa - 1) end
  if kappa > 2 then change = function(x) return math.max(x, 0) ^ (1 / kappa) end end
  local low = study.wef(kappa, "all"):extract(study.samples[100][1].jets,
    { mu = 100, pool = true, edges = kappa > 2 and graded_edges(kappa) or nil })
  return { low:transform(change), low:evolve(4000):transform(change) }
end)

study.at_limit = once_each(function(observable)
  local low = study.main(study.low(observable))
  return { low, low:evolve(4000) }
end)

-- pTD of the subjets whose own scale is 100 GeV, in jets at 4 TeV: from delta(1 - x), and measured.
study.subjet = remembered(function()
  local sample = study.samples[4000][1]
  local observable = gff.subjet { inner = study.wef(1, "all"), outer = study.ptd,
    radius = sample.radius * 100 / 4000, name = "pTD of subjets" }
  local start = observable:delta { mu = 100, bins = 50 }
  return {
    predicted = start:evolve(4000, { mu_sub = 100 }),
    measured = observable:extract(sample.jets, { mu = 4000, pool = true, edges = start:edges() }),
  }
end)

-- kappa = 0.5 at 4 TeV by the paper's own scheme, with this many fine bins at either end of z.
study.by_paper = remembered(function(fine)
  local low = study.wef(0.5, "all"):extract(study.samples[100][1].jets,
    { mu = 100, pool = true, bins = 40, range = { 0, 24 } })
  return low:evolve(4000, { method = "paper", fine = fine })
end)

-- The middles of the bins, and how far the density with `fine` bins lies from that with 1000.
function study.fine_difference(fine, parton)
  local edges, finest = study.by_paper(fine):edges(), study.by_paper(1000):density(parton)
  local middles, differences = {}, {}
  for i, density in ipairs(study.by_paper(fine):density(parton)) do
    middles[i], differences[i] = (edges[i] + edges[i + 1]) / 2, density - (finest[i] or 0)
  end
  return middles, differences
end

return study
