local pulls = require "spec.support.pulls"
local support = require "spec.support"
local valued = require "spec.support.valued"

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

  it("puts a value on an edge where extraction does", function()
    local edges, list = support.equal_edges(0, 1, 100), {}
    for i = 1, 99 do list[i] = { i / 100 } end
    local cells = gff.joint({ valued.track, ptd }, valued.gluons(list)):probabilities("g", edges,
      { 0, 1 })
    for i = 2, 100 do assert.near(1 / 99, cells[i][1], 1e-15) end
  end)

  it("gives marginals errors that hold those of the start", function()
    local start = gff.joint(valued.track, gff.sample(100))
    local marginal = start:evolve(1000, { jets = 5000 }):evolve(4000, { jets = 5000 }):marginal()
    local table_method = start:marginal(1, { bins = 10 }):evolve(4000, { replicas = 100 })
    for _, parton in ipairs { "g", "u", "b" } do
      local showers = 2 * marginal:cumulant(parton, 2) / 5000 -- at most
      local least = table_method:moment_error(parton)
      assert.is_true(marginal:moment_error(parton) > 0.75 * least)
      assert.is_true(marginal:moment_error(parton) < 1.25 * math.sqrt(least ^ 2 + showers))
    end
  end)

  it("has errors that match the scatter of independent starts and showers", function()
    math.randomseed(4)
    local means, claimed = {}, { 0, 0 }
    for i = 1, 300 do
      local values = { g = {}, quark = {} }
      for jet = 1, 60 do values.g[jet], values.quark[jet] = math.random(), math.random() ^ 2 end
      local evolved = gff.joint(valued.track, values, { mu = 100 })
        :evolve(300, { jets = 120, seed = i, cutoff = 1e-3 })
      means[i] = { evolved:mean "g", evolved:mean "d" }
      for k, parton in ipairs(i <= 20 and { "g", "d" } or {}) do
        claimed[k] = claimed[k] + evolved:marginal(1, { bins = 2 }):moment_error(parton) / 20
      end
    end
    -- The scatter of 300 samples is itself uncertain by 4%.
    for k, size in ipairs(require("gff.set.statistics").scatter(means)) do
      support.close(size, claimed[k], 0.15)
    end
  end)

  it("comes back from a file as it was, errors and all", function()
    local sparse = support.quietly(function()
      return gff.joint({ ptd, cubes },
        jets_of { { 21, 1, 5 }, { 21, 2, 3 }, { 1, 1, 7 }, { 2, 3, 2 } })
    end)
    local below_b = { jets = 50, scale_factor = 2,
      coupling = { thresholds = { c = 1.3, b = 2000 }, alphas = 0.118, mu = 91.1876 } }
    for _, joint in ipairs { sparse, low:evolve(500, below_b) } do
      local path = support.saved(joint)
      local loaded = gff.load(path)
      assert.equal(tostring(joint), tostring(loaded))
      assert.same({ joint:values("s", 2) }, { loaded:values("s", 2) })
      assert.same(joint:marginal(2):errors "singlet", loaded:marginal(2):errors "singlet")
      assert.equal(tostring(joint:marginal()), tostring(loaded:marginal()))
      local lost = support.write("lost.tsv", (support.read(path):gsub("\n21\t[^\n]*", "", 1)))
      support.fails(function() gff.load(lost) end, "lost.tsv", "rows of jets")
      support.fails(function() gff.load(path, { observable = { cubes, ptd } }) end,
        "another observable")
    end
    assert.near(0.3, gff.load "spec/fixtures/joint1.tsv":mean "g", 1e-15)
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
    support.fails(function() low:evolve(500, { theory = "nlo" }) end, "no NLO form")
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
