local support = require "spec.support"

describe("the moment equations, as a check of the table,", function()
  local jets = gff.sample(100):load()

  it("warn of a mean that lies in a tail which the grid misses", function()
    local low = gff.full_tree { kappa = 2, xi = 16 }:extract(jets, { pool = true })
    local said = support.messages(function() return low:evolve(4000) end)
    assert.matches("but the moment equations give", said)
  end)

  local function said_of(kappa, xi, to)
    local formula = "k = %g; (z^k*x1 + (1-z)^k*x2) * exp(%g*(z*(1-z))^(k/2))"
    local observable, values = gff.observable(formula:format(kappa, xi)), {}
    for i = 1, 1000 do values[i] = i / 1000 end
    local low = gff.joint({ observable }, { g = values, quark = values }, { mu = 100 })
      :marginal(observable, { bins = 20 })
    return (support.messages(function() return low:evolve(to) end))
  end

  it("warn of a width that lies in such a tail", function()
    assert.matches("the standard deviation of g at 1 TeV", said_of(1.8, 8.5, 1000))
  end)

  it("do not stop an evolution by overflowing", function()
    assert.matches("but the moment equations give", said_of(2, 25, 200))
  end)

  it("agree in silence for a narrow window in z", function()
    local window = gff.observable { weight = "zero",
      xhat = "s = min(z, 1-z); z*x1 + (1-z)*x2 + (s > 0.33 and s < 0.34 ? 1 : 0)" }
    local said, high = support.messages(function() return window:extract(jets):evolve(4000) end)
    assert.equal("", said)
    support.close(0.10036, high:mean "g", 1e-3)
  end)
end)
