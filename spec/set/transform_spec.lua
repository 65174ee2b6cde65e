local shapes = require "spec.support.shapes"
local support = require "spec.support"

local function total(set, parton)
  local sum = set:underflow(parton) + set:overflow(parton)
  for _, probability in ipairs(set:probabilities(parton)) do sum = sum + probability end
  return sum
end

describe("set:transform", function()
  local set = shapes.powers { g = 1, quark = 2, jets = 1000 }

  it("keeps each bin's probability under a rising function", function()
    local root = set:transform(math.sqrt)
    assert.same(set:probabilities "u", root:probabilities "u")
    assert.same(set:errors "u", root:errors "u")
    assert.near(0.5, root:edges()[51], 1e-15)
    assert.near(2 / 3, root:mean "g", 1e-5)
    assert.near(4 / 5, root:mean "u", 1e-5)
  end)

  it("turns the bins round under a falling one", function()
    local flipped = set:transform(function(x) return 2 * (1 - x) end)
    assert.same({ 0, 2 }, { flipped:edges()[1], flipped:edges()[201] })
    assert.equal(set:probabilities("u")[200], flipped:probabilities("u")[1])
    assert.near(2 * (1 - set:mean "u"), flipped:mean "u", 1e-13)
  end)

  it("folds a function that is not monotonic", function()
    local folded = set:transform(function(x) return math.abs(2 * x - 1) end, { bins = 7 })
    for _, density in ipairs(folded:density "u") do assert.near(1, density, 1e-9) end
  end)

  it("fills given bins, and keeps what falls outside them", function()
    local edges = { 0.3, 0.45, 0.5, 0.9 }
    local root = set:transform(math.sqrt, { edges = edges })
    local exact = shapes.binned(edges, function(y) return y ^ 4 end)
    assert.near(0, support.distance(exact, root:probabilities "u"), 2e-5)
    assert.near(0.3 ^ 4, root:underflow "u", 1e-5)
    assert.near(1 - 0.9 ^ 4, root:overflow "u", 1e-5)
  end)

  it("takes a function that is infinite at an edge", function()
    local logarithm = set:transform(math.log)
    assert.near(1, total(logarithm, "g"), 1e-12)
    assert.near(-1, logarithm:mean "g", 1e-3)
  end)

  it("moves a spike as a spike", function()
    local spike = gff.wef { kappa = 1 }:delta { mu = 100 }
    local moved = spike:transform(function(x) return 3 * x end, { bins = 4, range = { 0, 4 } })
    assert.same({ 0, 0, 0, 1 }, moved:probabilities "g")
    assert.near(3, moved:mean "g", 1e-14)
    assert.near(5, spike:transform(function() return 5 end):mean "g", 1e-14)
  end)

  it("names the variable, and cannot be evolved", function()
    local root = set:transform(math.sqrt, { name = "root" })
    assert.matches("set of root at 100 GeV", tostring(root))
    support.fails(function() root:evolve(200) end, "root")
  end)

  it("refuses a function with no value where there is probability", function()
    support.fails(function() set:transform(function(x) return math.sqrt(x - 0.5) end) end,
      "not finite at x = ")
    support.fails(function() set:transform(function() end) end, "gives nil at x = 0")
    support.fails(function() set:transform "x" end, "must be a function")
    support.fails(function() set:transform(math.sqrt, { edges = { 0, 1 }, bins = 3 }) end, "either")
  end)
end)
