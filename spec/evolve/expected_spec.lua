local support = require "spec.support"

describe("the moment equations, as a check of the table,", function()
  local jets = gff.sample(100):load()

  it("warn of a mean that lies in a tail which the grid misses", function()
    local low = gff.full_tree { kappa = 2, xi = 16 }:extract(jets, { pool = true })
    local said = support.messages(function() return low:evolve(4000) end)
    assert.matches("but the moment equations give", said)
  end)

  it("agree in silence for a narrow window in z", function()
    local window = gff.observable { weight = "zero",
      xhat = "s = min(z, 1-z); z*x1 + (1-z)*x2 + (s > 0.33 and s < 0.34 ? 1 : 0)" }
    local said, high = support.messages(function() return window:extract(jets):evolve(4000) end)
    assert.equal("", said)
    support.close(0.10036, high:mean "g", 1e-3)
  end)
end)
