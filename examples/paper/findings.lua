-- Prints each of the paper's claims, put to the test.
local study = require "study"

local map, main, low, high, evolved = study.map, study.main, study.low, study.high, study.evolved

local function deviation(envelope, parton)
  return math.sqrt(math.max(0, envelope:average():cumulant(parton, 2)))
end

-- A claim's test gives whether it holds (nil if these samples cannot tell), then the evidence as
-- a format and its numbers.
local claims = {}

local function claim(words, test)
  claims[#claims + 1] = { words = words, test = test }
end

local function largest_difference(a, b)
  local largest = 0
  for i = 1, #a do largest = math.max(largest, math.abs(a[i] - b[i])) end
  return largest
end

local function values(observable)
  return observable:measure(study.samples[100][1].jets)
end

claim("gluon means exceed quark means by about (CA/CF)^(1 - κ), to 25%", function()
  local ratios = map({ 0.5, 2 }, function(kappa)
    local sets = low(study.wef(kappa, "all"))
    return sets:mean "g" / sets:mean "singlet"
  end)
  return math.abs(ratios[1] / 1.5 - 1) < 0.25 and math.abs(ratios[2] * 2.25 - 1) < 0.25,
    "%.3f against 1.5 for κ = 0.5; %.3f against 0.444 for κ = 2", ratios[1], ratios[2]
end)

claim("the jet radius matters less than the parton shower", function()
  local widths = map({ "shower", "radius" }, function(fixed)
    local average, least, most = study.sharing(study.wef(0.5, "all"), fixed):mean "g"
    return 100 * (most - least) / average
  end)
  if widths[1] == 0 or widths[2] == 0 then return nil, "needs several radii and showers" end
  return widths[1] < widths[2],
    "the gluon mean for κ = 0.5 spans %.1f%% over radii, %.1f%% over showers", table.unpack(widths)
end)

-- The x below which a share of the gluons lie, interpolated within its bin.
local function quantile(edges, probabilities, share)
  for i, probability in ipairs(probabilities) do
    if share < probability then
      return edges[i] + (edges[i + 1] - edges[i]) * share / probability
    end
    share = share - probability
  end
  return edges[#edges]
end

-- The middle of the shortest stretch that holds half the gluons: noise moves it less than the mode.
local function peak(envelope)
  local edges, probabilities = envelope:edges(), envelope:probabilities "g"
  local width, middle = math.huge, nil
  for share = 0, 0.499, 0.001 do
    local from = quantile(edges, probabilities, share)
    local to = quantile(edges, probabilities, share + 0.5)
    if to - from < width then width, middle = to - from, (from + to) / 2 end
  end
  return middle
end

claim("evolution moves the peaks as the showers do, to a quarter of the shift", function()
  local shares = map({ 0.5, 2 }, function(kappa)
    local observable = study.wef(kappa, "all")
    local start = peak(low(observable))
    return (peak(evolved(observable)) - start) / (peak(high(observable)) - start)
  end)
  return math.abs(shares[1] - 1) < 0.25 and math.abs(shares[2] - 1) < 0.25,
    "the gluon peak goes %.2f of the way for κ = 0.5, %.2f for κ = 2", table.unpack(shares)
end)

claim("widths agree better for κ = 2 than for κ = 0.5", function()
  local ratios = map({ 2, 0.5 }, function(kappa)
    local observable = study.wef(kappa, "all")
    return deviation(evolved(observable), "g") / deviation(high(observable), "g")
  end)
  return math.abs(ratios[1] - 1) < math.abs(ratios[2] - 1),
    "evolved over extracted gluon width: %.2f and %.2f", table.unpack(ratios)
end)

claim("κ = 1 on all particles is a spike at 1, and stays one", function()
  local sets = evolved(study.wef(1, "all"))
  local mean, width = sets:mean "g", deviation(sets, "g")
  return math.abs(mean - 1) < 1e-6 and width < 1e-3, "evolved mean %.6f, width %.1g", mean, width
end)

local function means_around(kappas, limit)
  local first, second = study.near_limit(kappas[1]), study.near_limit(kappas[2])
  return map({ 1, 2 }, function(i)
    return { first[i]:mean "g", second[i]:mean "g", study.at_limit(limit)[i]:mean "g" }
  end)
end

local function limit_evidence(means)
  return "gluon means %.4f, %.4f, limit %.4f at 100 GeV; %.4f, %.4f, limit %.4f at 4 TeV",
    means[1][1], means[1][2], means[1][3], table.unpack(means[2])
end

claim("κ = 0.99 and 1.01 bracket the limit κ → 1", function()
  local means = means_around({ 0.99, 1.01 }, study.entropy)
  local function holds(row) return row[1] < row[3] and row[3] < row[2] end
  return holds(means[1]) and holds(means[2]), limit_evidence(means)
end)

claim("κ = 4 and 6 approach the leading particle", function()
  local means = means_around({ 4, 6 }, study.leading)
  local function holds(row) return row[1] > row[2] and row[2] > row[3] end
  return holds(means[1]) and holds(means[2]), limit_evidence(means)
end)

claim("means grow for κ < 1 and shrink for κ > 1", function()
  local larger = map({ 0.5, 1, 2 }, function(kappa) return gff.kernels(kappa).eigenvalues[1] end)
  return larger[1] > 0 and math.abs(larger[2]) < 1e-12 and larger[3] < 0,
    "the larger eigenvalue is %.3f, %.3f and %.3f for κ = 0.5, 1 and 2",
    larger[1], math.abs(larger[2]), larger[3]
end)

-- The moments of the average set at 100 GeV, and at 10^7 GeV by the moment equations.
local function far_moments(observable)
  local start = low(observable):average()
  return table.unpack(observable:evolve_moments { set = start, to = { 100, 1e7 } })
end

claim("for κ = 1 the sum of the singlet and gluon means is constant", function()
  local near, far = far_moments(study.wef(1, "charged"))
  local function change(quark_share, gluon_share)
    return quark_share * (far.singlet[1] - near.singlet[1]) + gluon_share * (far.g[1] - near.g[1])
  end
  return math.abs(change(1, 1)) < 1e-9,
    "up to 10^7 GeV it changes by %.1e, and nf TF S + 2 CF g by %.0e", change(1, 1),
    change(5 / 2, 8 / 3)
end)

claim("u - d: the mean dies away; the second moment grows only for κ = 0.5", function()
  local holds, factors = true, {}
  for i, kappa in ipairs { 0.5, 1, 2 } do
    local near, far = far_moments(study.wef(kappa, "charged"))
    factors[i], factors[i + 3] = far["u-d"][1] / near["u-d"][1], far["u-d"][2] / near["u-d"][2]
    holds = holds and factors[i] < 1 and (math.abs(factors[i + 3]) > 1) == (kappa < 1)
  end
  return holds, "factors up to 10^7 GeV for κ = 0.5, 1, 2: %.2f, %.2f, %.2f and %.2f, %.2f, %.2f",
    table.unpack(factors)
end)

claim("the moment equations agree with the evolved distributions, to 0.5%", function()
  local worst = 0
  for _, observable in ipairs { study.wef(0.5, "charged"), study.ptd, study.node(1, "ca") } do
    local mean = low(observable):evolve_moments { to = 4000 }.g[1]
    worst = math.max(worst, math.abs(evolved(observable):mean "g" / mean - 1))
  end
  return worst < 0.005, "gluon means differ by at most %.1e of their size", worst
end)

claim("the node product at κ = 2 equals 2 (1 - pTD) on every tree", function()
  local expected = map(values(study.ptd), function(ptd) return 2 * (1 - ptd) end)
  local worst = math.max(table.unpack(map(study.trees, function(tree)
    return largest_difference(values(study.node(2, tree)), expected)
  end)))
  return worst < 1e-12, "no jet differs by more than %.0e", worst
end)

claim("anti-kt gives larger node products for κ = 1, and smaller for κ = 4", function()
  local function means(kappa)
    return map(study.trees, function(tree) return main(low(study.node(kappa, tree))):mean "g" end)
  end
  local one, four = means(1), means(4)
  return one[1] > math.max(one[2], one[3]) and four[1] < math.min(four[2], four[3]),
    "gluon means on anti-kt, C/A, kt: %.2f, %.2f, %.2f and %.3f, %.3f, %.3f",
    one[1], one[2], one[3], table.unpack(four)
end)

local function misses_on_each_tree(observable_on)
  local misses = map(study.trees, function(tree)
    local observable = observable_on(tree)
    return 100 * (evolved(observable):mean "g" / high(observable):mean "g" - 1)
  end)
  return largest_difference(misses, { 0, 0, 0 }) < 5,
    "the evolved gluon mean is off by %+.1f%%, %+.1f%%, %+.1f%% on anti-kt, C/A, kt",
    table.unpack(misses)
end

claim("the κ = 1 node product evolves as in the showers on every tree, to 5%",
  function() return misses_on_each_tree(function(tree) return study.node(1, tree) end) end)

claim("the ξ = 2 full-tree observable evolves as in the showers on every tree, to 5%", function()
  return misses_on_each_tree(function(tree) return study.full_tree(2, "charged", tree) end)
end)

claim("the full-tree observable at ξ = 0 is a weighted energy fraction", function()
  local fraction = values(study.wef(2, "charged"))
  local worst = math.max(table.unpack(map(study.trees, function(tree)
    return largest_difference(values(study.full_tree(0, "charged", tree)), fraction)
  end)))
  return worst < 1e-12, "no jet differs by more than %.0e", worst
end)

-- How far an observable's AUC lies above pTD's, on the main sample at 100 GeV and at 4 TeV.
local function gains_over_ptd(observable)
  local aucs = {}
  for i, mu in ipairs { 100, 4000 } do
    aucs[2 * i - 1], aucs[2 * i] = study.roc[mu](observable).auc, study.roc[mu](study.ptd).auc
  end
  return aucs[1] - aucs[2], aucs[3] - aucs[4],
    ("AUC %.3f against %.3f at 100 GeV, %.3f against %.3f at 4 TeV"):format(table.unpack(aucs))
end

claim("the κ = 1 node product discriminates better than pTD, the more so at 4 TeV", function()
  local at_low, at_high, evidence = gains_over_ptd(study.node(1, "ca"))
  return at_low > 0 and at_high > at_low, evidence
end)

claim("the κ = 4 node product discriminates worse than pTD", function()
  local at_low, at_high, evidence = gains_over_ptd(study.node(4, "ca"))
  return at_low < 0 and at_high < 0, evidence
end)

claim("ξ = 4 is within 0.02 of pTD at 100 GeV, and better at 4 TeV", function()
  local at_low, at_high, evidence = gains_over_ptd(study.full_tree(4, "all", "ca"))
  return math.abs(at_low) < 0.02 and at_high > 0, evidence
end)

claim("discrimination is not monotonic in ξ", function()
  local aucs = map({ 0, 2, 4, 6 },
    function(xi) return study.roc[100](study.full_tree(xi, "all", "ca")).auc end)
  local first, second, third = aucs[2] - aucs[1], aucs[3] - aucs[2], aucs[4] - aucs[3]
  return first * second < 0 or second * third < 0,
    "AUC %.3f, %.3f, %.3f, %.3f for ξ = 0, 2, 4, 6 at 100 GeV", table.unpack(aucs)
end)

local function three_aucs(observable)
  local start, predicted = gff.roc(low(observable)).auc, gff.roc(evolved(observable)).auc
  local found = gff.roc(high(observable)).auc
  return start, predicted, found,
    ("AUC %.3f at 100 GeV, %.3f evolved, %.3f extracted at 4 TeV"):format(start, predicted, found)
end

claim("evolution improves the κ = 1 node product's AUC, but less than the showers do", function()
  local start, predicted, found, evidence = three_aucs(study.node(1, "ca"))
  return start < predicted and predicted < found, evidence
end)

for _, observable in ipairs { study.node(2, "ca"), study.full_tree(4, "all", "ca") } do
  claim(observable.name .. ": the AUC barely evolves, as in the showers, to 0.02", function()
    local start, predicted, found, evidence = three_aucs(observable)
    return math.abs(predicted - start) < 0.02 and math.abs(predicted - found) < 0.02, evidence
  end)
end

claim("the subjet spike at x = 1 outlasts evolution, and is weaker in the showers", function()
  local function above(set)
    local edges, sum = set:edges(), set:overflow "g"
    for i, probability in ipairs(set:probabilities "g") do
      if edges[i] > 0.979 then sum = sum + probability end
    end
    return sum
  end
  local predicted, measured = above(study.subjet().predicted), above(study.subjet().measured)
  return predicted > 0.02 and measured < predicted,
    "gluon probability above 0.98: %.3f evolved, %.3f in jets", predicted, measured
end)

claim("from 100 to 1000 fine bins, no density changes by more than 0.0006", function()
  local _, differences = study.fine_difference(100, "g")
  local worst = math.max(table.unpack(map(differences, function(d) return math.abs(d) end)))
  return worst < 6e-4, "the gluon's changes by at most %.1e", worst
end)

claim("downward evolution is unstable, above all for gluons", function()
  local negative = map({ "g", "singlet" }, function(parton)
    local sum, set = 0, main(study.lowered(0.5))
    for _, probability in ipairs(set:probabilities(parton)) do
      sum = sum + math.max(0, -probability)
    end
    return sum
  end)
  return negative[1] > 0.01 and negative[1] > negative[2],
    "negative probability for κ = 0.5: %.3f for gluons, %.3f for quarks", table.unpack(negative)
end)

return function()
  print "\nThe paper's findings, on these jets:\n"
  for _, one in ipairs(claims) do
    local result = table.pack(one.test())
    local verdict = result[1] == nil and "untested" or result[1] and "holds" or "DIFFERS"
    print(("%-9s%s\n%9s%s"):format(verdict, one.words, "", string.format(table.unpack(result, 2))))
  end
end
