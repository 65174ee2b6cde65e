local pulls = require "spec.support.pulls"
local support = require "spec.support"

local JETS = 20000
local ptd, cubes = gff.wef { kappa = 2, name = "pTD" }, gff.wef { kappa = 3, name = "cubes" }
local VALUES = {
  g = { { 0.1, 0.2, 0.3, 0.6 }, { 0.3, 0.1, 0.2, 0.2 } },
  quark = { { 0.4, 0.9 }, { 0.2, 0.8 } },
}

local function sum(x, y) return x + y end

local function exact_moments(observable, joint, quantity)
  local given = { from = joint.mu, to = 4000 }
  for _, parton in ipairs { "g", "quark" } do
    given[parton] = {}
    for n = 1, 4 do
      given[parton][n] = joint:mean(parton, function(...) return quantity(...) ^ n end)
    end
  end
  return observable:evolve_moments(given)
end

-- One jet of two particles to a line of {parton, weight, z}.
local function jets_of(rows)
  local lines = { "# mu = 100", "jet,parton,weight,E,px,py,pz" }
  for i, row in ipairs(rows) do
    local label = ("%d,%d,%s"):format(i, row[1], row[2])
    lines[#lines + 1] = ("%s,%d,%d,0,0"):format(label, row[3], row[3])
    lines[#lines + 1] = ("%s,%d,0,%d,0"):format(label, 10 - row[3], 10 - row[3])
  end
  return gff.jets(support.write("jets.csv", table.concat(lines, "\n") .. "\n"))
end

describe("gff.joint", function()
  local low = gff.joint({ ptd, cubes }, VALUES, { mu = 100 })

  it("reads means, covariances and cells from its values", function()
    support.close(0.3, low:mean "g", 1e-14)
    support.close(0.2, low:mean("g", "cubes"), 1e-14)
    support.close(1.15, low:mean("singlet", sum), 1e-14)
    support.close(-0.0025, low:covariance "g", 1e-12)
    support.close(-0.0025 / math.sqrt(0.035 * 0.005), low:correlation("g", ptd, 2), 1e-12)
    assert.same({ { 0.25, 0.25 }, { 0, 0.25 } },
      low:probabilities("g", { 0, 0.25, 0.5 }, { 0, 0.15, 0.3 }))
    assert.same({ { 0.2, 0.8 }, { 1, 1 } }, { low:values("u", 2) })
    assert.matches("correlation -0.189", tostring(low), 1, true)
  end)

  it("evolves each marginal as it would evolve alone", function()
    local high = low:evolve("4 TeV", { jets = JETS })
    for k, observable in ipairs(low.observables) do
      local exact = exact_moments(observable, low, function(...) return (select(k, ...)) end)
      for _, parton in ipairs { "g", "u" } do
        pulls.moments(exact[parton], high:marginal(k, { bins = 1000 }), parton, JETS)
      end
    end
  end)

  it("evolves the correlation: with one kappa, x + y is fractal", function()
    local charged = gff.wef { kappa = 2, weight = "charged" }
    local twins = gff.joint({ ptd, charged }, VALUES, { mu = 100 })
    local total = twins:evolve(4000, { jets = JETS }):distribution(sum, { bins = 1000 })
    pulls.moments(exact_moments(ptd, twins, sum).g, total, "g", JETS)
  end)

  it("folds every observable on the same trees", function()
    local high = gff.joint({ ptd, gff.node_product { kappa = 2 } },
      { g = { { 0.25, 0.5 }, { 1.5, 1 } }, quark = { { 1 }, { 0 } } }, { mu = 100 })
      :evolve(4000, { jets = 1000 })
    assert.near(-1, high:correlation "g", 1e-12)
    assert.near(0, high:mean("d", function(x, y) return math.abs(y - 2 * (1 - x)) end), 1e-14)
  end)

  it("extracts the marginals that extract gives", function()
    local jets, bins = gff.sample(100):load(), { range = { 0, 1 }, bins = 20 }
    local joint = gff.joint({ ptd, "track" }, jets)
    local alone, marginal = ptd:extract(jets, bins), joint:marginal(ptd, bins)
    assert.equal(100, joint.mu)
    for _, parton in ipairs { "g", "d", "bbar" } do
      assert.near(0, support.distance(alone:probabilities(parton), marginal:probabilities(parton)),
        1e-13)
      support.close(alone:mean(parton), joint:mean(parton), 1e-12)
    end
  end)

  it("fills missing flavours with the singlet, and keeps signed weights", function()
    local jets = jets_of { { 21, 2, 5 }, { 21, -1, 4 }, { 21, 3, 1 }, { 2, 1, 5 }, { 2, 1, 5 },
      { -1, 7, 1 } }
    local said, joint = support.messages(function() return gff.joint(ptd, jets) end)
    assert.matches("no jets for d, ubar", said)
    support.close((0.5 + 0.82) / 2, joint:mean "s", 1e-12)
    support.close((2 * 0.5 - 0.52 + 3 * 0.82) / 4, joint:mean "g", 1e-12)
    local noted, high = support.messages(
      function() return joint:evolve(100.001, { jets = JETS }) end)
    assert.matches("cancelled against their neighbours", noted)
    assert.near(joint:mean "g", high:mean "g", 0.01)
  end)

  it("refuses bad input", function()
    local function refuses(values, ...)
      support.fails(function() gff.joint({ ptd, cubes }, values, { mu = 100 }) end, ...)
    end
    refuses({ g = { 1, 2 }, quark = VALUES.quark }, "each of the 2 observables")
    refuses({ g = { { 1 }, { 1, 2 } }, quark = VALUES.quark }, "g[2] has 2 values")
    refuses({ quark = VALUES.quark }, "gluons are needed")
    refuses({ 1, 2 }, "values come by parton")
    support.fails(function() gff.joint(ptd, VALUES) end, "need the option mu")
    support.fails(function() gff.joint(ptd, jets_of { { 21, 1, 5 } }) end, "no quark jets")
    support.fails(function() low:evolve(50) end, "only runs upward")
    support.fails(function() low:mean("g", 3) end, "none of the joint observables")
    support.fails(function() low:mean "u-d" end, "difference")
    support.fails(function() low:mean("g", function(x) return 1 / (x - 0.1) end) end, "(0.1, 0.3)")
    support.fails(function() low:correlation("g", 1, function() return 1 end) end, "single value")
    support.fails(function()
      gff.joint("x1 + x2", { g = { 1 }, quark = { 1 } }, { mu = 100 }):evolve(200)
    end, "safe")
    support.fails(function()
      gff.joint("max(z*x1, (1-z)*x2)", { g = { 1 }, quark = { -1, 1 } }, { mu = 100 }):evolve(200)
    end, "safe", "x2 = -1")
    support.fails(function() gff.joint({ "x1", "x2" }, VALUES, { mu = 100 }):mean("g", "x") end,
      "two of the joint observables")
  end)
end)
