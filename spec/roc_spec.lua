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

  it("does not learn the noise by likelihood", function()
    math.randomseed(9)
    local lists = { g = drawn(5000, math.random), quark = drawn(5000, math.random) }
    assert.near(0.5, gff.roc(lists, { by = "likelihood" }).auc, 0.04)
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
    ["not a difference"] = function() gff.roc(set, { signal = "u-d" }) end,
    ["did you mean 'likelihood'"] = function() gff.roc(set, { by = "likelyhood" }) end,
    ["from 0 to 1"] = function() gff.roc(set):mistag(50) end,
    ["must be a gff jets"] = function() gff.roc(set.observable) end,
  } do
    it(words, function() support.fails(action, words) end)
  end
end)
