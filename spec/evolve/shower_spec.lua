local pulls = require "spec.support.pulls"
local reference = require "spec.support.reference"
local support = require "spec.support"

local ptd = gff.wef { kappa = 2 }

local function shower(set, mu, given)
  return set:evolve(mu, require("gff.base.arrays").merged({ method = "shower" }, given or {}))
end

describe("the shower", function()
  for name, jets in pairs {
    track = 20000, ptd = 20000, full_tree = 20000, entropy = 10000, jet_charge = 5000,
    node_product = 4000, wef_half = 3000,
  } do
    it("matches the exact solution for " .. name, function()
      local case = reference.load(name)
      local said, high = support.messages(function()
        return shower(reference.start(case), 4000, { jets = jets })
      end)
      assert.equal("", said)
      for parton, exact in pairs(case.evolved) do
        pulls.moments(case.moments.evolved[parton], high, parton, jets)
        pulls.bins(exact, pulls.within(high, parton, case.edges), jets)
      end
    end)
  end

  for _, xhat in ipairs {
    "max(z*x1, (1-z)*x2)", "sqrt(z*x1^2 + (1-z)*x2^2)", "z*x1 + (1-z)*x2 - 2*z*(1-z)*x1*x2",
    "z*x1 + (1-z)*x2 + z*(1-z)*abs(x1 - x2)",
  } do
    it("agrees with the table for " .. xhat, function()
      local jets, case = 30000, reference.load("track", 100)
      local low = reference.start(case, gff.observable { xhat = xhat })
      local exact, high = low:evolve(4000), shower(low, 4000, { jets = jets })
      for _, parton in ipairs { "g", "u" } do
        local moments = {}
        for n = 1, 4 do moments[n] = exact:moment(parton, n) end
        pulls.moments(moments, high, parton, jets)
        pulls.bins(pulls.within(exact, parton, case.edges), pulls.within(high, parton, case.edges),
          jets)
      end
    end)
  end

  local low = reference.start(reference.load("ptd", 50), ptd)

  it("depends on the seed, and not on the threads", function()
    local function run(threads, seed)
      local high = support.with_threads(threads,
        function() return shower(low, 4000, { jets = 3000, seed = seed }) end)
      return { high:probabilities "g", high:mean "u" }
    end
    assert.same(run(1, 7), run(3, 7))
    assert.are_not.same(run(1, 7), run(1, 8))
  end)

  it("gives the same jets for a function that was not compiled", function()
    local called = gff.observable(
      support.opaque(function(z, x1, x2) return z ^ 2 * x1 + (1 - z) ^ 2 * x2 end))
    assert.is_false(called.compiled)
    local start = reference.start(reference.load("ptd", 50), called)
    support.close(shower(low, 4000, { jets = 2000 }):mean "g",
      shower(start, 4000, { jets = 2000 }):mean "g", 1e-13)
  end)

  it("has error bars that match the scatter between seeds", function()
    local squares, count = 0, 0
    for seed = 1, 40, 2 do
      local a, b = shower(low, 4000, { jets = 1000, seed = seed }),
        shower(low, 4000, { jets = 1000, seed = seed + 1 })
      for _, parton in ipairs { "g", "singlet" } do
        local errors = a:errors(parton)
        local first, second = a:probabilities(parton), b:probabilities(parton)
        for bin = 2, 6 do
          squares = squares + (first[bin] - second[bin]) ^ 2 / (2 * errors[bin] ^ 2)
          count = count + 1
        end
      end
    end
    assert.near(1, squares / count, 0.35)
  end)

  it("carries the errors of its start by replicas", function()
    local case = reference.load("ptd", 50)
    local counted = ptd:distribution {
      mu = 100, edges = case.edges, g = case.start.g, quark = case.start.quark, jets = 200,
    }
    local high = shower(counted, 150, { jets = 4000, replicas = 40 })
    support.close(counted:evolve(150, { replicas = 40 }):moment_error("g", 1),
      high:moment_error("g", 1), 0.2)
  end)

  it("includes the error of its start, unasked", function()
    local track = gff.wef { kappa = 1, weight = "charged" }:extract(gff.sample(100))
    local high = shower(track, 150, { jets = 4000 })
    local own = shower(track, 150, { jets = 4000, replicas = 0 }):moment_error "u"
    support.close(math.sqrt(track:moment_error "u" ^ 2 + own ^ 2), high:moment_error "u", 0.2)
  end)

  it("showers identical flavours once", function()
    local alike = { 0.5, 0.5 }
    local high = shower(ptd:distribution {
      mu = 100, edges = { 0, 0.5, 1 }, g = alike, quark = alike, s = { 0.5, 0.5 }, u = { 0, 1 },
    }, 200, { jets = 500 })
    assert.equal(high:mean "d", high:mean "s")
    assert.is_true(high:mean "u" > high:mean "d" + 0.1)
    assert.are_not.equal(high:mean "d", high:mean "g")
  end)

  it("keeps the spike of kappa = 1, and moves all of any other off its point", function()
    local one = shower(gff.wef { kappa = 1 }:delta { mu = 100, bins = 10 }, 4000, { jets = 2000 })
    assert.same({ 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 }, one:probabilities "g")
    local spread = shower(ptd:delta { mu = 100, edges = { 0, 1, 2 } }, 4000, { jets = 2000 })
    assert.is_true(spread:probabilities "u"[2] < 0.003)
  end)

  it("grows the grid, and goes to several scales", function()
    local results = shower(gff.wef { kappa = 0.75 }:delta { mu = 100, bins = 10 }, { 100, 4000 },
      { jets = 500 })
    assert.equal(1, results[1]:mean "g")
    assert.equal(0, results[2]:overflow "g")
    assert.is_true(results[2]:mean "g" > 1.2)
  end)

  it("warns of a cutoff that is too high for the observable", function()
    assert.matches("cutoff of 0.05 matter", (support.messages(function()
      shower(gff.wef { kappa = 0.5 }:delta { mu = 100 }, 4000, { jets = 2000, cutoff = 0.05 })
    end)))
  end)

  it("lowers the cutoff for a narrow peak that has a long tail", function()
    local values = { g = {}, quark = {} }
    for i = 1, 2000 do values.g[i], values.quark[i] = 5 + i / 200, i / 3 end
    local observable = gff.wef { kappa = 0.72 }
    local start = gff.joint({ observable }, values, { mu = 100 })
      :marginal(observable, { range = { 0, 800 }, bins = 40 })
    local jets, peak = 50000, start:evolve(4000):probabilities "g"[1]
    local showered = shower(start, 4000, { jets = jets, replicas = 0 })
    assert.near(peak, showered:probabilities "g"[1], 3 * math.sqrt(peak * (1 - peak) / jets))
  end)

  it("refuses bad input", function()
    support.fails(function() shower(low, 50) end, "only runs upward")
    support.fails(function() shower(low, 200, { jets = 0 }) end, "jets must be")
    support.fails(function() shower(low, 200, { cutoff = 0 }) end, "cutoff must be")
  end)
end)
