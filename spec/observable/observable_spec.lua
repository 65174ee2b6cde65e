local support = require "spec.support"
local toy = require "spec.support.toy_jets"

local function value(observable, jet) return observable:measure(toy.jets { jet })[1] end

describe("the built-ins", function()
  -- pi+, pi- and a photon, with 0.2, 0.3 and 0.5 of the energy; the pions are closest.
  local jet = { toy.particle(2, 0, 0, 211), toy.particle(3, 0.01, 0, -211),
    toy.particle(5, 0, 0.3, 22) }
  local function xlogx(x) return x * math.log(x) end

  for name, case in pairs {
    wef = { gff.wef { kappa = 3 }, 0.2 ^ 3 + 0.3 ^ 3 + 0.5 ^ 3 },
    ["wef of charge"] = { gff.wef { kappa = 0.5, weight = "charge" }, 0.2 ^ 0.5 - 0.3 ^ 0.5 },
    ["wef of a constant"] = { gff.wef { kappa = 1, weight = -2.5 }, -2.5 },
    node_product = { gff.node_product { kappa = 1 }, 2 * math.sqrt(0.2 * 0.3) + 1 },
    full_tree = { gff.full_tree { kappa = 2, xi = 4 },
      ((0.2 ^ 2 + 0.3 ^ 2) * math.exp(4 * 0.4 * 0.6) + 0.5 ^ 2) * math.exp(1) },
    entropy = { gff.entropy {}, xlogx(0.2) + xlogx(0.3) + xlogx(0.5) },
    leading = { gff.leading {}, 0.5 },
    ["leading, unsigned"] = { gff.leading { weight = "charge" }, 0.3 },
    ["leading, signed"] = { gff.leading { weight = "charge", signed = true }, -0.3 },
  } do
    it("give " .. name .. " as its closed form does", function()
      assert.near(case[2], value(case[1], jet), 1e-14)
      assert.is_true(case[1]:check().ok)
    end)
  end

  it("drop the sign of a lone leading particle too", function()
    local lone = { toy.particle(3, 0, 0, -211) }
    for _, weight in ipairs {
      "charge", "pi-: -1, else: 0", "hadron: charge", -1, "-1", function(p) return p.charge end,
    } do
      assert.equal(1, value(gff.leading { weight = weight }, lone))
      assert.equal(-1, value(gff.leading { weight = weight, signed = true }, lone))
    end
  end)
end)

describe("gff.observable", function()
  it("shows what it was made of, and never changes", function()
    local observable = gff.observable { name = "mine", xhat = "z^k*x1 + (1-z)^k*x2",
      params = { k = 2 }, weight = "charged", tree = "anti-kt" }
    assert.same({ "mine", "z^2*x1 + (1 - z)^2*x2", "charged", "antikt", true },
      { observable.name, observable.formula, observable.weight, observable.tree,
        observable.affine })
    assert.equal(0.25 ^ 2 * 3 + 0.75 ^ 2 * 5, observable:xhat(0.25, 3, 5))
    assert.has_error(function() observable.tree = "kt" end)
  end)

  it("refuses what it cannot use, and suggests what was meant", function()
    support.fails(function() gff.observable {} end, "xhat")
    support.fails(function() gff.observable { xhat = 3 } end, "a function of (z, x1, x2)")
    support.fails(function() gff.observable { xhat = "x1", wieght = 1 } end, "weight")
    support.fails(function() gff.observable { xhat = "x1", tree = "cambridge" } end, "antikt")
    support.fails(function() gff.observable { xhat = math.max, params = {} } end, "formula")
    support.fails(function() gff.wef {} end, "kappa")
  end)
end)
