local pulls = require "spec.support.pulls"
local reference = require "spec.support.reference"
local support = require "spec.support"

local energy, ptd = gff.wef { kappa = 1 }, gff.wef { kappa = 2 }
local paper = gff.subjet { inner = energy, outer = ptd, radius = 0.05 }
local ONES = { 1, 1, 1, 1 }

describe("a subjet observable", function()
  it("is predicted from a spike, with no jets", function()
    for _, high in ipairs(paper:delta { mu = 100 }:evolve({ 120, 1200, 1e5 }, { mu_sub = 100 })) do
      local exact = ptd:evolve_moments { from = 100, to = high.mu, g = ONES, quark = ONES }
      assert.equal(paper, high.observable)
      for _, parton in ipairs { "g", "u" } do
        for n = 1, 2 do support.close(exact[parton][n], high:moment(parton, n), 1e-3) end
      end
    end
  end)

  it("keeps its spike up to mu_sub, and much of it beyond", function()
    local results = paper:delta { mu = 10 }:evolve({ 100, 1200 }, { mu_sub = 100 })
    assert.near(1, results[1]:probabilities "g"[100], 1e-9)
    local jets = 40000
    local showered = paper:delta { mu = 10 }:evolve(1200,
      { mu_sub = 100, method = "shower", jets = jets })
    local edges = support.equal_edges(0, 1, 100)
    for _, parton in ipairs { "g", "u" } do
      pulls.bins(pulls.within(results[2], parton, edges), pulls.within(showered, parton, edges),
        jets)
    end
    assert.is_true(showered:probabilities "u"[100] > 0.3)
  end)

  local mixed = gff.subjet { inner = ptd, outer = gff.entropy {}, radius = 0.1 }
  local low = reference.start(reference.load "ptd", mixed)
  local exact = mixed:evolve_moments { set = low, order = 4, to = 4000, mu_sub = 700 }

  it("evolves its moments by one recursion below mu_sub and the other above", function()
    local plain = reference.start(reference.load "ptd", ptd)
    local middle = ptd:evolve_moments { set = plain, order = 4, to = 700 }
    local rest = { from = 700, to = 4000, g = middle.g, quark = middle.u }
    assert.same(gff.entropy {}:evolve_moments(rest).g, exact.g)
    local back = mixed:evolve_moments {
      from = 4000, to = 100, mu_sub = 700, g = exact.g, quark = exact.u,
    }
    support.close(low:moment("g", 2), back.g[2], 1e-8)
  end)

  it("evolves its distributions in the same two stages, by table, shower and joint", function()
    local high = low:evolve(4000, { mu_sub = 700 })
    for n = 1, 2 do support.close(exact.g[n], high:moment("g", n), 1e-3) end
    -- Two stages draw twice, so the error is that of half as many jets.
    pulls.moments(exact.g, low:evolve(4000, { mu_sub = 700, method = "shower", jets = 10000 }), "g",
      5000)
    local spikes = { g = { { 1 }, { 1 } }, quark = { { 1 }, { 1 } } }
    local joint = gff.joint({ ptd, paper }, spikes, { mu = 10 })
      :evolve(1000, { mu_sub = 100, jets = 10000 })
    for k, from in ipairs { 10, 100 } do
      pulls.moments(ptd:evolve_moments { from = from, to = 1000, g = ONES, quark = ONES }.u,
        joint:marginal(k), "u", 5000)
    end
  end)

  it("says which recursion it uses when mu_sub is not given", function()
    local said, high = support.messages(function()
      return paper:delta { mu = 100 }:evolve(200, { method = "shower", jets = 1000 })
    end)
    assert.matches("outer recursion serves", said)
    assert.is_true(high:mean "g" < 0.95)
  end)

  it("refuses bad input", function()
    local function refuses(given, ...) support.fails(function() gff.subjet(given) end, ...) end
    refuses({ inner = energy, outer = ptd }, "radius is needed")
    refuses({ inner = energy, outer = ptd, radius = -1 }, "positive")
    refuses({ inner = paper, outer = ptd, radius = 0.1 }, "itself a subjet")
    refuses({ inner = 1, outer = ptd, radius = 0.1 }, "inner must be a gff observable")
    refuses({ inner = energy, outer = gff.wef { kappa = 2, tree = "kt" }, radius = 0.1 }, "'ca'")
    support.fails(function() ptd:delta { mu = 100 }:evolve(200, { mu_sub = 150 }) end, "mu_sub")
    support.fails(function()
      gff.subjet { inner = "x1 + x2", outer = ptd, radius = 0.1 }:delta { mu = 10 }
        :evolve(200, { mu_sub = 100 })
    end, "safe")
  end)
end)
