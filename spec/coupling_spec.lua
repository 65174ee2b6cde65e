local support = require "spec.support"

describe("the coupling", function()
  it("is the paper's by default", function()
    assert.near(0.1180995, gff.coupling {}:alphas(91.1876), 5e-8)
    assert.near(0.1091508775, gff.coupling():tau(100, 4000), 5e-11)
  end)

  it("follows the one-loop solution", function()
    local coupling = gff.coupling { alphas = 0.35, mu = 2 ^ 0.5, loops = 1, nf = 4 }
    local beta0 = 11 - 2 * 4 / 3
    support.close(0.35 / (1 + 0.35 * beta0 / (4 * math.pi) * math.log(1e4 / 2)),
      coupling:alphas(100), 1e-13)
  end)

  it("passes through its reference value, and tau is its integral", function()
    for nf = 3, 6 do
      local coupling = gff.coupling { alphas = 0.2, mu = 7, nf = nf }
      support.close(0.2, coupling:alphas(7), 1e-13)
      local sum, steps = 0, 2000
      for i = 1, steps do sum = sum + coupling:alphas(5 * 100 ^ ((i - 0.5) / steps)) end
      support.close(sum / steps * math.log(100) / math.pi, coupling:tau(5, 500), 1e-7)
    end
  end)

  it("refuses scales at or below the Landau pole", function()
    support.fails(function() gff.coupling():alphas(0.2275) end, "Landau pole", "0.2275 GeV")
    support.fails(function() gff.coupling():tau(100, 0.1) end, "Landau pole")
  end)

  it("refuses a reference scale with no value", function()
    support.fails(function() gff.coupling { mu = 10 } end, "alphas is needed")
  end)
end)
