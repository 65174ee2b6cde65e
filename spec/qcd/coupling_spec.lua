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

  it("gives the Les Houches values, with and without thresholds", function()
    for _, case in ipairs {
      { 0.117574, 1, { c = 2 ^ 0.5 } }, { 0.110902, 2, { c = 2 ^ 0.5 } },
      { 0.122306, 1, { c = 2 ^ 0.5, b = 4.5, t = 175 } }, { 0.116032, 2, { c = 2 ^ 0.5, b = 4.5 } },
    } do
      local coupling = gff.coupling { alphas = 0.35, mu = 2 ^ 0.5, loops = case[2],
        thresholds = case[3] }
      assert.near(case[1], coupling:alphas(100), 1e-6)
    end
  end)

  it("is continuous at thresholds, and tau is its integral across them", function()
    local coupling = gff.coupling { alphas = 0.118, thresholds = { c = 1.3, b = 4.75, t = 173 } }
    support.close(0.118, coupling:alphas(91.1876), 1e-13)
    for _, mass in pairs(coupling.thresholds) do
      support.close(coupling:alphas(mass), coupling:alphas(mass * (1 + 1e-12)), 1e-11)
    end
    local sum, steps = 0, 20000
    for i = 1, steps do sum = sum + coupling:alphas(1000 ^ ((i - 0.5) / steps)) end
    support.close(-sum / steps * math.log(1000) / math.pi, coupling:tau(1000, 1), 1e-7)
  end)

  it("refuses thresholds that skip a quark, are out of order or contradict nf", function()
    support.fails(function() gff.coupling { thresholds = { b = 4.75 } } end, "from c upward")
    support.fails(function() gff.coupling { thresholds = { c = 5, b = 4 } } end, "a lower one")
    support.fails(function() gff.coupling { thresholds = { c = 1.3 }, nf = 5 } end, "nf = 5")
  end)

  it("warns when too few flavours run down from the Z mass", function()
    local function messages(given) return (support.messages(function() gff.coupling(given) end)) end
    assert.matches("3 flavours.*too large", messages { nf = 3 })
    assert.equal("", messages { nf = 3, alphas = 0.3, mu = 2 })
  end)

  it("refuses scales at or below the Landau pole", function()
    support.fails(function() gff.coupling():alphas(0.2275) end, "Landau pole", "0.2275 GeV")
    support.fails(function() gff.coupling():tau(100, 0.1) end, "Landau pole")
  end)

  it("refuses a reference scale with no value", function()
    support.fails(function() gff.coupling { mu = 10 } end, "alphas is needed")
  end)
end)
