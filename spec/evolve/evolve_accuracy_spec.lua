local arrays = require "gff.base.arrays"
local partons = require "gff.qcd.partons"
local pulls = require "spec.support.pulls"
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local TAU = 0.1091508775 -- from 100 GeV to 4 TeV

local function assert_probabilities(set)
  for _, parton in ipairs(partons.all(set.nf)) do
    local probabilities = set:probabilities(parton)
    local outside = set:underflow(parton) + set:overflow(parton)
    assert.is_true(math.min(set:underflow(parton), set:overflow(parton),
      table.unpack(probabilities)) >= 0)
    assert.near(1, arrays.sum(probabilities) + outside, 1e-9)
    assert.is_true(outside < 1e-5)
  end
end

describe("evolution", function()
  for _, name in ipairs(reference.names) do
    it("gives the exact solution for " .. name .. ", and knows its error", function()
      local case = reference.load(name)
      local high = reference.start(case):evolve(4000)
      local distance = reference.distance(high, case.evolved, case.edges)
      assert.near(0, distance, 1e-4)
      assert.near(0, math.log(high.numerical_error / distance), math.log(5))
      assert_probabilities(high)
      for parton, m in pairs(case.moments.evolved) do
        local scale = math.max(math.abs(m[1]), math.sqrt(m[2] - m[1] ^ 2))
        assert.near(m[1], high:mean(parton == "quark" and "c" or parton), 1e-4 * scale)
      end
    end)
  end

  it("is as exact on 800 bins, and as exact as asked for on 200", function()
    local fine, case = reference.load("ptd", 800), reference.load "ptd"
    assert.near(0, reference.distance(reference.start(fine):evolve(4000), fine.evolved, fine.edges),
      1e-4)
    local rough = reference.start(case):evolve(4000, { accuracy = 1e-2 })
    local distance = reference.distance(rough, case.evolved, case.edges)
    assert.is_true(distance > 1e-4 and distance < 1e-2, distance)
  end)

  -- Each is an exact case in the variable f(x): not affine, and on unequal bins.
  for _, twin in ipairs {
    { "ptd", "sqrt(z^2*x1^2 + (1-z)^2*x2^2)", math.sqrt },
    { "track", "x1^z * x2^(1-z)", math.exp },
    { "track", "1/(z/x1 + (1-z)/x2)", function(x) return 1 / (3 - 2 * x) end },
    { "track", "1 - (1-x1)^z * (1-x2)^(1-z)", function(x) return 1 - math.exp(-x) end },
    { "entropy", "(z*x1)^z * ((1-z)*x2)^(1-z)", math.exp },
  } do
    it("gives the exact solution for " .. twin[2], function()
      local case = reference.load(twin[1])
      case.edges = arrays.map(case.edges, function(x) return twin[3](x) end)
      local observable = gff.observable { xhat = twin[2] }
      local high = reference.start(case, observable):evolve(4000)
      assert.is_false(observable.affine)
      assert.near(0, reference.distance(high, case.evolved, case.edges), 5e-4)
      assert_probabilities(high)
    end)
  end

  it("agrees with a second solver for the leading particle", function()
    local start = { g = shapes.beta(4, 12), quark = shapes.beta(5, 6) }
    local edges = support.equal_edges(0, 1, 100)
    local high = gff.leading {}:distribution { mu = 100, edges = edges,
      g = shapes.binned(edges, start.g), quark = shapes.binned(edges, start.quark) }:evolve(4000)
    assert.near(0, reference.distance(high, require "spec.support.leading"(start, TAU), edges),
      5e-4)
  end)

  it("gives the same for a function that cannot be compiled", function()
    local case = reference.load "full_tree"
    local called = gff.observable(function(z, x1, x2)
      return z == 0 and x2 or case.xhat(z, x1, x2)
    end)
    assert.is_false(called.compiled)
    local high = reference.start(case, called):evolve(4000)
    assert.near(0, reference.distance(high, case.evolved, case.edges), 3e-4)
  end)

  it("takes sharp edges and distinct flavours, as the moment equations show", function()
    local edges, given, moments = support.equal_edges(-1, 1, 200), { mu = 10 }, { from = 10 }
    for i, parton in ipairs(partons.all(5)) do
      local low, high = -0.5 + 0.07 * i, 0.05 * i
      given[parton] = shapes.binned(edges,
        function(x) return math.max(0, math.min(1, (x - low) / (high - low))) end)
      moments[parton] = { (high + low) / 2, (high ^ 3 - low ^ 3) / (high - low) / 3 }
    end
    local observable = gff.full_tree { kappa = 0.8, xi = -1 }
    local high = observable:distribution(arrays.merged(given, { edges = edges })):evolve(1000)
    assert_probabilities(high)
    for parton, exact in pairs(observable:evolve_moments(arrays.merged(moments, { to = 1000 }))) do
      assert.near(exact[1], high:mean(parton), 1e-4 * math.sqrt(exact[2]))
      support.close(exact[2], high:moment(parton, 2), 1e-3)
    end
  end)

  it("does not depend on the unit of x", function()
    local case = reference.load "wef_half"
    case.edges = arrays.scaled(case.edges, 1e-30)
    local high = reference.start(case):evolve(4000)
    assert.near(0, reference.distance(high, case.evolved, case.edges), 3e-4)
  end)

  it("keeps the probability that a recursion pins to a bound", function()
    local edges, jets = support.equal_edges(0, 1, 100), 40000
    local low = gff.observable "max(0, z*x1 + (1-z)*x2 - z*(1-z))":distribution { mu = 100,
      edges = edges, g = shapes.binned(edges, shapes.beta(4, 9)),
      quark = shapes.binned(edges, shapes.beta(3, 4)) }
    local high = low:evolve(4000)
    assert.same(edges, high:edges())
    assert_probabilities(high)
    pulls.bins(high:probabilities "g",
      low:evolve(4000, { method = "shower", jets = jets }):probabilities "g", jets)
  end)

  -- The harder branch's value is kept, so spikes only pass between gluons and quarks.
  it("keeps spikes in their bins", function()
    local winner = gff.observable { xhat = "z < 0.5 ? x2 : x1", weight = "charge" }
    local low = winner:extract(gff.sample(100))
    local given = { from = 100, to = 4000 }
    for _, parton in ipairs(partons.all(5)) do given[parton] = { low:mean(parton) } end
    local high = low:evolve(4000)
    assert.near(winner:evolve_moments(given).g[1], high:mean "g", 1e-5)
    for bin, probability in ipairs(low:probabilities "g") do
      if probability == 0 then assert.near(0, high:probabilities "g"[bin], 1e-6) end
    end
  end)

  it("takes a spike out over the end of its edges, and knows its error", function()
    local root, jets = gff.wef { kappa = 0.5 }, 40000
    local low = root:delta { mu = 100, bins = 20 }
    local high, showered = low:evolve(1000), low:evolve(1000, { method = "shower", jets = jets })
    local edges = arrays.slice(high:edges(), 21, 60)
    assert.is_true(high.numerical_error < 2e-3)
    pulls.bins(pulls.within(high, "u", edges), pulls.within(showered, "u", edges), jets)
  end)

  it("keeps the mean where nearly all of the probability crowds at zero", function()
    local low = gff.wef { kappa = 10 }:extract(gff.sample(100))
    local given = { from = 100, to = 4000 }
    for _, parton in ipairs(partons.all(5)) do given[parton] = { low:mean(parton) } end
    support.close(low.observable:evolve_moments(given).g[1], low:evolve(4000):mean "g", 1e-3)
  end)

  it("starts close to the Landau pole", function()
    local case = reference.load("track", 50)
    local low = gff.wef { kappa = 1 }:distribution { mu = 0.24, edges = case.edges,
      g = case.start.g, quark = case.start.quark }
    -- In the end every parton has the mean that evolution conserves.
    local m = case.moments.start
    local conserved = (2.5 * m.quark[1] + 8 / 3 * m.g[1]) / (2.5 + 8 / 3)
    assert.near(conserved, low:evolve(100):mean "u", 1e-4)
  end)

  it("gives the Les Houches valence distribution", function()
    local edges = support.equal_edges(0, 1, 200)
    local function half_valence(x) -- the integral of 5.1072 x^-0.2 (1 - x)^3 / 2
      return 2.5536 * x ^ 0.8 * (1 / 0.8 - 3 * x / 1.8 + 3 * x ^ 2 / 2.8 - x ^ 3 / 3.8)
    end
    local soft = shapes.binned(edges, function(x) return shapes.beta(3, 3)(2 * x) end)
    local low = gff.leading {}:distribution { mu = math.sqrt(2), edges = edges, g = soft,
      quark = soft, u = shapes.binned(edges, half_valence) }
    local _, high = support.messages(function()
      return low:evolve(100, { accuracy = 1e-3,
        coupling = gff.coupling { alphas = 0.35, mu = math.sqrt(2), loops = 1, nf = 4 } })
    end)
    local valence = pulls.within(high, "u-ubar", edges)
    local function at(edge) -- 2 x F(x), from the cubic through the four bins about an edge
      local near, far = valence[edge] + valence[edge + 1], valence[edge - 1] + valence[edge + 2]
      return edge * (7 * near - far) / 6
    end
    support.close(2.3123e-2, at(140), 1e-3)
    support.close(4.3443e-4, at(180), 1e-3)
  end)

  it("takes the bundled jets' gluon means where the moment equations do", function()
    local jets = gff.sample(100):load()
    for observable, means in pairs {
      [gff.wef { kappa = 2 }] = { 0.0919, 0.0609 },
      [gff.node_product { kappa = 1 }] = { 5.066, 6.599 },
      [gff.full_tree { kappa = 2, xi = 4 }] = { 5.306, 7.772 },
    } do
      local low = observable:extract(jets)
      local high = low:evolve(4000)
      support.close(means[1], low:mean "g", 1e-3)
      support.close(means[2], high:mean "g", 1e-3)
      assert_probabilities(high)
    end
  end)

  it("follows the shower over twenty decades of x", function()
    local low = gff.wef { kappa = 20 }:extract(gff.sample(100))
    local showered = low:evolve(4000, { method = "shower", jets = 20000, replicas = 0 })
    assert.near(showered:probabilities "g"[1], low:evolve(4000):probabilities "g"[1], 0.008)
  end)

  it("follows the noise of a start, as the exact solution of a count does", function()
    -- Each splitting above the cut adds one bin, whatever the softer branch, so the bins of this
    -- continuum move as the values of a count do, which the solver for atoms has exactly.
    local step = "s = min(z, 1-z); h = z > 0.5 ? x1 : x2; s > 0.02 ? h + 1 : h"
    local edges, given = support.equal_edges(0, 80, 80), { mu = 100, g = {}, quark = {} }
    local counts = { g = {}, quark = {} }
    math.randomseed(4)
    for parton, values in pairs(counts) do
      for i = 1, 1500 do values[i] = math.random(0, 39) + math.random(0, 39) end
      for bin = 1, 80 do given[parton][bin] = 0 end
      for _, x in ipairs(values) do given[parton][x + 1] = given[parton][x + 1] + 1 / #values end
    end
    local observable = gff.observable(step)
    given.edges = edges
    local high = observable:distribution(given):evolve(4000, { accuracy = 1e-3 })
    local exact = gff.joint({ observable }, counts, { mu = 100 })
      :marginal(observable, { edges = edges }):evolve(4000)
    for _, parton in ipairs { "g", "u" } do
      local distance = support.distance(pulls.within(exact, parton, edges),
        pulls.within(high, parton, edges))
      assert.is_true(distance < high.numerical_error and high.numerical_error < 1e-3)
    end
  end)

  it("takes jets of one particle, which are atoms, at a tiny kappa", function()
    for _, observable in ipairs { gff.wef { kappa = 0.05 }, gff.node_product { kappa = 0.05 } } do
      local low = observable:extract(gff.sample(100))
      support.close(observable:evolve_moments { set = low, to = 4000, order = 1 }.g[1],
        support.quietly(function() return low:evolve(4000) end):mean "g", 1e-3)
    end
  end)

  it("follows that noise alike on any number of threads, and to each of several scales", function()
    local low = gff.node_product { kappa = 1 }:extract(gff.sample(100))
    local function with_threads(count)
      local previous = gff.configure { threads = count }
      local sets = low:evolve({ 500, 4000 }, { accuracy = 2e-3, replicas = 2 })
      gff.configure(previous)
      return sets
    end
    local one, three = with_threads(1), with_threads(3)
    assert.same(one[2]:replicas()[2]:probabilities "u", three[2]:replicas()[2]:probabilities "u")
    local alone = low:evolve(500, { accuracy = 2e-3 })
    assert.near(0, support.distance(pulls.within(alone, "u", low:edges()),
      pulls.within(one[1], "u", low:edges())), alone.numerical_error + one[1].numerical_error)
  end)

  it("stops at the jump that a cut in z leaves in x", function()
    local groomed = gff.observable { weight = "zero",
      xhat = "s = min(z, 1-z); s > 0.1 ? s : z > 0.5 ? x1 : x2" }
    local high = groomed:extract(gff.sample(100), { bins = 20, range = { 0, 0.5 } }):evolve(1000)
    assert.near(0, high:probabilities "g"[4], high.numerical_error / 2)
  end)

  it("keeps the mean where it comes from a tail many decades long", function()
    local low, given = gff.wef { kappa = 20 }:extract(gff.sample(100)), { from = 100, to = 4000 }
    for _, parton in ipairs(partons.all(5)) do given[parton] = { low:mean(parton) } end
    local high = low:evolve(4000)
    for parton, exact in pairs(low.observable:evolve_moments(given)) do
      support.close(exact[1], high:mean(parton), 1e-3)
    end
  end)

  it("keeps the spike of kappa = 1", function()
    local energy = gff.wef { kappa = 1 }
    local extracted = energy:extract(gff.sample(4000))
    for _, high in ipairs { extracted:evolve(40000), energy:delta { mu = 10 }:evolve(4000) } do
      assert.near(1, math.max(table.unpack(high:probabilities "g")), 1e-9)
      assert.near(1, high:mean "u", 1e-9)
      assert.near(1, high:moment("g", 2), 1e-9)
    end
  end)
end)
