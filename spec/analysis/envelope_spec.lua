local shapes = require "spec.support.shapes"
local support = require "spec.support"

describe("gff.envelope", function()
  local soft = shapes.powers { g = 1, quark = 2, bins = 50 }
  local hard = shapes.powers { g = 1, quark = 4, bins = 50 }
  local band = gff.envelope { soft, hard }

  it("gives the average, the least and the greatest in each bin", function()
    local average, low, high = band:probabilities "u"
    for i, a in ipairs(soft:probabilities "u") do
      local b = hard:probabilities("u")[i]
      assert.near((a + b) / 2, average[i], 1e-15)
      assert.near(math.min(a, b), low[i], 1e-15)
      assert.near(math.max(a, b), high[i], 1e-15)
    end
    assert.near(0, support.distance(average, band:average():probabilities "u"), 1e-14)
  end)

  it("takes moments and ROC curves member by member", function()
    local average, low, high = band:mean "u"
    assert.near(2 / 3, low, 2e-4)
    assert.near(4 / 5, high, 2e-4)
    assert.near(average, band:average():mean "u", 1e-14)
    local roc = gff.roc(band)
    assert.near(2 / 3, roc.auc_low, 2e-4)
    assert.near(4 / 5, roc.auc_high, 2e-4)
    local _, least, most = roc:mistag(0.5)
    assert.near(1 - 0.5 ^ (1 / 4), least, 2e-4)
    assert.near(1 - 0.5 ^ (1 / 2), most, 2e-4)
  end)

  it("lines up members that have other bins, and loses nothing", function()
    local function uniform(edges)
      local flat = shapes.binned(edges, function(x) return (x - edges[1]) / 2 end)
      return soft.observable:distribution { mu = 100, edges = edges, g = flat, quark = flat }
    end
    local mixed = gff.envelope { uniform { 0, 0.5, 1, 2 }, uniform { -1, -0.3, 0.1, 0.8, 1 } }
    assert.same({ -1, -0.3, 0, 0.5, 1, 2 }, mixed:edges())
    local _, low, high = mixed:density "g"
    assert.near(0, support.distance({ 0, 0, 0.5, 0.5, 0 }, low), 1e-14)
    assert.near(0, support.distance({ 0.5, 0.5, 0.5, 0.5, 0.5 }, high), 1e-14)
  end)

  it("is carried through evolution, to one scale or many", function()
    local evolved = band:evolve { 500, "4 TeV" }
    assert.same({ 500, 4000 }, { evolved[1].mu, evolved[2].mu })
    local _, low, high = evolved[2]:mean "g"
    assert.near(soft:evolve(4000):mean "g", low, 1e-6)
    assert.near(hard:evolve(4000):mean "g", high, 1e-6)

    local _, least, most = band:evolve_moments { to = "4 TeV" }
    support.close(low, least.g[1], 1e-3)
    support.close(high, most.g[1], 1e-3)
  end)

  it("is carried through a change of variable", function()
    local _, low, high = band:transform(function(x) return 1 - x end):mean "u"
    assert.near(1 / 5, low, 2e-4)
    assert.near(1 / 3, high, 2e-4)
  end)

  it("refuses sets that do not belong together", function()
    local other = gff.wef { kappa = 3 }:delta { mu = 100 }
    support.fails(function() gff.envelope { soft, other } end, "xhat", "set 2")
    local later = shapes.powers { g = 1, quark = 1, mu = 200 }
    support.fails(function() gff.envelope { soft, later } end, "100 GeV", "200 GeV")
    support.fails(function() gff.envelope { soft, soft:transform(math.sqrt) } end, "variable")
    support.fails(function() gff.envelope { soft, 3 } end, "must be a gff set")
    support.fails(function() gff.envelope {} end, "at least one")
  end)
end)
