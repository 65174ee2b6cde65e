local shapes = require "spec.support.shapes"
local support = require "spec.support"

-- The weighted share of pairs in which the quark has the larger value; a tie counts half.
local function share_of_pairs(lists)
  local won, all = 0, 0
  for i, quark in ipairs(lists.quark) do
    for j, gluon in ipairs(lists.g) do
      local weight = lists.weights.quark[i] * lists.weights.g[j]
      won = won + weight * (quark > gluon and 1 or quark == gluon and 0.5 or 0)
      all = all + weight
    end
  end
  return won / all
end

local function drawn(count, draw)
  local values = {}
  for i = 1, count do values[i] = draw() end
  return values
end

describe("gff.roc of a set", function()
  it("has the closed-form area and mistag rate, whichever side the gluons lie", function()
    local above = gff.roc(shapes.powers { g = 1, quark = 3 })
    assert.near(3 / 4, above.auc, 1e-5)
    assert.equal("above", above.side)
    assert.near(1 - 0.5 ^ (1 / 3), above:mistag(0.5), 1e-5)

    local below = gff.roc(shapes.powers { g = 3, quark = 1 })
    assert.near(3 / 4, below.auc, 1e-5)
    assert.equal("below", below.side)
    assert.near(0.4 ^ 3, below:mistag(0.4), 1e-5)
  end)

  it("is the diagonal for equal distributions", function()
    local roc = gff.roc(shapes.powers { g = 2, quark = 2 }, { signal = "u" })
    assert.equal(0.5, roc.auc)
    assert.near(0.3, roc:mistag(0.3), 1e-12)
    assert.is_nil(roc.auc_error)
  end)

  it("of a band is that of its central member", function()
    local members = { shapes.powers { g = 1, quark = 2 }, shapes.powers { g = 1, quark = 3 },
      shapes.powers { g = 1, quark = 9 } }
    local roc = gff.roc(require("gff.analysis.envelope").around(members, 2))
    assert.near(3 / 4, roc.auc, 1e-4)
    assert.near(1 - 0.5 ^ (1 / 3), roc:mistag(0.5), 1e-4)
  end)

  it("averages over several partons", function()
    local set = gff.wef { kappa = 2 }:distribution { mu = 100, edges = { 0, 1, 2 }, g = { 1, 0 },
      u = { 0, 1 }, d = { 0.5, 0.5 }, quark = { 1, 0 } }
    assert.near((1 + 0.75) / 2, gff.roc(set, { signal = "u+d" }).auc, 1e-15)
    assert.near((1 + 0.75 + 0.5) / 3, gff.roc(set, { signal = { "u", "d", "s" } }).auc, 1e-15)
  end)

  it("finds by likelihood what no single cut can", function()
    local set = gff.wef { kappa = 2 }:distribution {
      mu = 100, edges = { 0, 1, 2, 3 }, g = { 0.4, 0.2, 0.4 }, quark = { 0.1, 0.8, 0.1 },
    }
    assert.near(0.5, gff.roc(set).auc, 1e-15)
    local roc = gff.roc(set, { by = "likelihood" })
    assert.near(0.8, roc.auc, 1e-15)
    assert.near(0.2, roc:mistag(0.8), 1e-15)
  end)

  it("gives a curve from (0, 0) to (1, 1), and a summary", function()
    local roc = gff.roc(shapes.powers { g = 1, quark = 3 })
    local efficiencies, mistags = roc:curve()
    assert.same({ 0, 0, 1, 1 },
      { efficiencies[1], mistags[1], efficiencies[#efficiencies], mistags[#mistags] })
    assert.matches("pTD at 100 GeV.*AUC 0.75", tostring(roc))
  end)

  it("has the statistical error that theory gives", function()
    -- Each jet's share in the area is x^3 for a uniform x, or x for a density 3 x^2.
    local exact = math.sqrt((9 / 112 + 3 / 80) / 4000)
    local roc = gff.roc(shapes.powers { g = 1, quark = 3, bins = 50, jets = 4000 }, { signal = 2 })
    support.close(exact, roc.auc_error, 0.25)
  end)
end)

describe("gff.roc of per-jet values", function()
  it("equals the count over pairs, with ties and signed weights", function()
    math.randomseed(7)
    local function weight() return math.random() - 0.1 end
    local lists = {
      quark = drawn(150, function() return math.random(4, 14) end),
      g = drawn(120, function() return math.random(1, 10) end),
      weights = { quark = drawn(150, weight), g = drawn(120, weight) },
    }
    assert.near(share_of_pairs(lists), gff.roc(lists).auc, 1e-13)
  end)

  it("has the statistical error that theory gives", function()
    math.randomseed(8)
    local roc = gff.roc { g = drawn(4000, math.random),
      quark = drawn(4000, function() return math.random() ^ (1 / 3) end) }
    support.close(math.sqrt((9 / 112 + 3 / 80) / 4000), roc.auc_error, 0.05)
  end)

  it("is the same with weights of any size", function()
    local function with(w)
      return gff.roc { quark = { 0.5, 0.6 }, g = { 0.1, 0.3, 0.7, 0.8 },
        weights = { quark = { w, w }, g = { w, 2 * w, w, 3 * w } } }
    end
    for _, w in ipairs { 1, 1e-170, 1e-320, 1e300 } do
      assert.near(4 / 7, with(w).auc, 1e-15)
      assert.near(math.sqrt(170) / 49, with(w).auc_error, 1e-15)
    end
  end)

  it("warns of weights that nearly cancel", function()
    local said = support.messages(function()
      gff.roc { quark = { 1, 2 }, g = { 1, 3 }, weights = { g = { 1, -0.9 } } }
    end)
    assert.matches("'g' nearly cancel", said)
  end)

  it("ties values that differ only by rounding", function()
    assert.equal(0.5, gff.roc { quark = { 0.1 + 0.2 }, g = { 0.3 } }.auc)
    assert.equal(0.5, gff.roc { quark = { 0.1 + 0.2 - 0.3, 1 }, g = { 0, 1 } }.auc)
    local jets = gff.sample(100):load()
    assert.near(0.5, gff.roc(gff.wef { kappa = 1, weight = 0.3 }, jets).auc, 1e-15)
    local function net_charge(rule)
      return gff.roc(gff.wef { kappa = 0, weight = rule }, jets, { signal = "u" }).auc
    end
    assert.near(net_charge "charge", net_charge "positive: 0.1, negative: -0.1", 1e-13)
  end)

  it("keeps apart small values that truly differ", function()
    assert.equal(0.75, gff.roc { quark = { 1e-20, 1 }, g = { 1e-30, 1e-19 } }.auc)
    assert.equal(1, gff.roc { quark = { 1 + 1e-11 }, g = { 1 } }.auc)
    local halvings = {}
    for i = 1, 80 do halvings[i] = 2 ^ -i end
    assert.near(1, gff.roc { quark = halvings, g = { 2 ^ -90 } }.auc, 1e-15)
  end)

  it("agrees with the extracted set on the bundled jets", function()
    local jets = gff.sample(100):load()
    for auc, observable in pairs { [0.75] = gff.wef { kappa = 2 },
      [0.79] = gff.node_product { kappa = 1 } } do
      local unbinned, binned = gff.roc(observable, jets), gff.roc(observable:extract(jets))
      assert.near(auc, unbinned.auc, 0.01)
      assert.near(auc, binned.auc, 0.01)
      support.close(unbinned.auc_error, binned.auc_error, 0.3)
    end
  end)
end)

local function mean_and_scatter(count, trial)
  local sum, squares = 0, 0
  for _ = 1, count do
    local value = trial()
    sum, squares = sum + value, squares + value ^ 2
  end
  return sum / count, math.sqrt(squares / count - (sum / count) ^ 2)
end

-- Both tolerances are three standard errors of the trials.
local function assert_half_within_error(count, make_roc)
  local claimed = 0
  local mean, scatter = mean_and_scatter(count, function()
    local roc = make_roc()
    claimed = claimed + roc.auc_error ^ 2 / count
    return roc.auc
  end)
  assert.near(0.5, mean, 3 * scatter / math.sqrt(count))
  support.close(scatter, math.sqrt(claimed), 3 / math.sqrt(2 * count))
end

local function counted_set(bins, count, draw_quark)
  local edges, g, quark = { 0 }, {}, {}
  for i = 1, bins do edges[i + 1], g[i], quark[i] = i / bins, 0, 0 end
  for _ = 1, count do
    local a, b = math.random(bins), math.floor(draw_quark() * bins) + 1
    g[a], quark[b] = g[a] + 1 / count, quark[b] + 1 / count
  end
  return gff.wef { kappa = 2 }:distribution { mu = 100, edges = edges, g = g, quark = quark,
    jets = count }
end

describe("a likelihood ROC", function()
  it("is a half within its error for two samples of one distribution", function()
    math.randomseed(9)
    for _, bins in ipairs { 4, 100 } do
      assert_half_within_error(100, function()
        local lists = { g = drawn(500, math.random), quark = drawn(500, math.random) }
        table.sort(lists.g)
        return gff.roc(lists, { by = "likelihood", bins = bins })
      end)
    end
  end)

  it("is so for a set too, and for one that is evolved with replicas", function()
    math.randomseed(10)
    assert_half_within_error(40,
      function() return gff.roc(counted_set(100, 500, math.random), { by = "likelihood" }) end)
    local evolved = support.quietly(function()
      return counted_set(100, 500, math.random):evolve(100.5, { replicas = 10 })
    end)
    local roc = gff.roc(evolved, { by = "likelihood" })
    assert.near(0.5, roc.auc, 3 * roc.auc_error)
    assert.matches("cross%-validated", tostring(roc))
  end)

  it("says that it cannot be so for the average of an envelope", function()
    math.randomseed(12)
    local band = gff.envelope { counted_set(100, 500, math.random),
      counted_set(100, 500, math.random) }
    assert.matches("noise raises the AUC",
      (support.messages(function() gff.roc(band:average(), { by = "likelihood" }) end)))
  end)

  it("still finds what is there, in wide features and in single bins", function()
    math.randomseed(11)
    local function middle() return 0.25 + math.random() / 2 end
    local function odd_bins() return (math.random(0, 29) * 2 + 0.5) / 60 end
    for _, source in ipairs { { g = drawn(4000, math.random), quark = drawn(4000, middle) },
      counted_set(60, 4000, middle), counted_set(60, 4000, odd_bins) } do
      local roc = gff.roc(source, { by = "likelihood" })
      assert.near(0.75, roc.auc, 0.03)
      assert.near(0.25, roc:mistag(0.5), 0.03)
    end
  end)
end)

describe("gff.auc_difference", function()
  local ptd, cubes = gff.wef { kappa = 2 }, gff.wef { kappa = 3 }

  local function three_particles(parton, power)
    local particles = {}
    for i = 1, 3 do
      local energy, angle = math.random() ^ power, 0.1 * i * i
      particles[i] = { energy * math.cos(angle), energy * math.sin(angle), 0, energy }
    end
    return { parton = parton, particles = particles, weight = math.random() - 0.1 }
  end

  it("has an error that matches its scatter, far below that of either AUC", function()
    math.randomseed(12)
    local claimed, single, trials = 0, 0, 100
    local _, scatter = mean_and_scatter(trials, function()
      local list = {}
      for i = 1, 200, 2 do
        list[i], list[i + 1] = three_particles("g", 1), three_particles("quark", 3)
      end
      local jets = gff.jets(list, { mu = 100 })
      local difference, error = gff.auc_difference(ptd, cubes, jets)
      assert.near(gff.roc(ptd, jets).auc - gff.roc(cubes, jets).auc, difference, 1e-14)
      claimed, single = claimed + error / trials, gff.roc(ptd, jets).auc_error
      return difference
    end)
    support.close(scatter, claimed, 0.2)
    assert.is_true(claimed < single / 5)
  end)

  it("names a wrong argument", function()
    support.fails(function() gff.auc_difference(ptd, "ptd") end, "second argument must be")
  end)
end)

describe("gff.roc refuses", function()
  local set = shapes.powers { g = 1, quark = 2 }
  for words, action in pairs {
    ["takes a set, an envelope"] = function() gff.roc(3) end,
    ["g is needed"] = function() gff.roc { quark = { 1 } } end,
    ["must be a finite number"] = function() gff.roc { quark = { 0 / 0 }, g = { 1 } } end,
    ["2 values but 1 weights"] = function()
      gff.roc { quark = { 1, 2 }, g = { 1 }, weights = { quark = { 1 } } }
    end,
    ["must be positive in all"] = function()
      gff.roc { quark = { 1 }, g = { 1 }, weights = { g = { -1 } } }
    end,
    ["'g' sum to 0, and"] = function()
      gff.roc { quark = { 1 }, g = { 1, 3, 0 }, weights = { g = { 0.1, 0.2, -0.3 } } }
    end,
    ["not a difference"] = function() gff.roc(set, { signal = "u-d" }) end,
    ["did you mean 'likelihood'"] = function() gff.roc(set, { by = "likelyhood" }) end,
    ["from 0 to 1"] = function() gff.roc(set):mistag(50) end,
    ["must be a gff jets"] = function() gff.roc(set.observable) end,
  } do
    it(words, function() support.fails(action, words) end)
  end
end)
