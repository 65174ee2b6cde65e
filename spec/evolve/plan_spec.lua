local reference = require "spec.support.reference"
local support = require "spec.support"

local ptd = gff.wef { kappa = 2 }
local running = gff.coupling { alphas = 0.118, thresholds = { c = 1.3, b = 4.75 } }

local function start(mu, nf)
  local case = reference.load "track"
  return ptd:distribution { mu = mu, nf = nf, edges = case.edges, g = case.start.g,
    quark = case.start.quark }
end

-- The closed equation for the means of pTD, stepped through ln mu with each range's flavours.
local function means_by_steps(from, to, means)
  local steps, g, quarks = 20000, means.g, { means.quark, means.quark, means.quark }
  for step = 1, steps do
    local mu = from * (to / from) ^ ((step - 0.5) / steps)
    local nf = 3 + (mu > 1.3 and 1 or 0) + (mu > 4.75 and 1 or 0)
    local p = gff.kernels { kappa = 2, nf = nf }
    local time = running:alphas(mu) / math.pi * math.log(to / from) / steps
    local sum = 3 * quarks[1] + (nf > 3 and quarks[2] or 0) + (nf > 4 and quarks[3] or 0)
    for i = 1, nf - 2 do quarks[i] = quarks[i] + time * (p.q_to_qg * quarks[i] + p.q_to_gq * g) end
    g = g + time * (p.g_to_gg * g + 2 * p.g_to_qq * sum)
  end
  return { g = g, u = quarks[1], c = quarks[2], b = quarks[3] }
end

describe("an evolution through thresholds", function()
  local low = start(1)
  local exact = means_by_steps(1, 20, { g = low:mean "g", quark = low:mean "u" })

  it("gives the means of the closed equation, by each method", function()
    local moments = ptd:evolve_moments { set = low, to = 20, coupling = running }
    local by_table = low:evolve(20, { coupling = running })
    local by_shower = low:evolve(20, { coupling = running, method = "shower", jets = 20000 })
    for parton, mean in pairs(exact) do
      support.close(mean, moments[parton][1], 1e-4)
      support.close(mean, by_table:mean(parton), 1e-4)
      support.close(mean, by_shower:mean(parton), 0.02)
    end
  end)

  it("leaves a quark still below its threshold, or without one", function()
    for _, coupling in ipairs { running, { alphas = 0.3, mu = 2, thresholds = { c = 1.3 } } } do
      local high = low:evolve(4, { coupling = coupling })
      assert.near(0, support.distance(low:probabilities "b", high:probabilities "b"), 1e-12)
      assert.is_true(high:mean "c" < 0.95 * low:mean "c")
    end
  end)

  it("goes down again, at NLO too, and says that the matching is left out", function()
    local said, up = support.messages(function()
      return ptd:evolve_moments { from = 3, to = 10, theory = "nlo", coupling = running,
        g = { 0.2 }, quark = { 0.3 } }
    end)
    assert.matches("matching", said)
    local given = { from = 10, to = 3, theory = "nlo", coupling = running }
    for parton, moments in pairs(up) do given[parton] = moments end
    local back = support.quietly(function() return ptd:evolve_moments(given) end)
    assert.near(0.3, back.b[1], 1e-7)
    assert.near(0.2, back.g[1], 1e-7)
  end)

  it("agrees with the moments at NLO, and is saved with its coupling", function()
    local given = { theory = "nlo", coupling = running }
    local high = support.quietly(function() return start(3):evolve(10, given) end)
    given.set, given.to = start(3), 10
    local moments = support.quietly(function() return ptd:evolve_moments(given) end)
    for _, parton in ipairs { "g", "u", "b" } do
      assert.near(moments[parton][1], high:mean(parton), 5e-5)
    end
    assert.same(running.thresholds, gff.load(support.saved(high)).coupling.thresholds)
  end)

  it("refuses to cross that of a flavour which the set lacks", function()
    assert.equal(4, start(2, 4):evolve(4, { coupling = running }).nf)
    support.fails(function() start(2, 4):evolve(10, { coupling = running }) end, "nf = 4")
  end)
end)

describe("an evolution in two legs", function()
  it("counts the numerical error of each once", function()
    local subjet = gff.subjet { inner = ptd, outer = gff.wef { kappa = 2 }, radius = 0.1 }
    local case = reference.load "ptd"
    local both = reference.start(case, subjet):evolve(4000, { mu_sub = 400 })
    local in_turn = reference.start(case, ptd):evolve(400):evolve(4000)
    support.close(in_turn.numerical_error, both.numerical_error, 1e-9)
  end)
end)
