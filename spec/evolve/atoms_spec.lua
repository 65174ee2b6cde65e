local pulls = require "spec.support.pulls"
local support = require "spec.support"

local NAMED = "s = min(z, 1-z); h = z > 0.5 ? x1 : x2; "
local CF, CA = 4 / 3, 3

local function counting(formula, weight)
  return gff.observable { xhat = NAMED .. formula, weight = weight or "zero" }
end

local function atom(set, parton, value)
  local atoms = require("gff.set.set").class.state(set).columns[parton].atoms
  for i, x in ipairs(atoms.values) do
    if x == value then return atoms.probabilities[i] end
  end
  return 0
end

describe("an observable with separate values", function()
  local jets = gff.sample(100):load()

  -- The gluon's mean at 4 TeV, from scripts/oracle/counts.py.
  for _, case in ipairs {
    { "s > 0.1 ? (h + 1) % 2 : h", "zero", 0.5011 },
    { "s > 0.05 ? (x1 == x2 ? x1 + 1 : max(x1, x2)) : h", "all", 5.0332 },
    { "s > 0.1 and h < 5 ? h + 1 : h", "zero", 4.6663 },
    { "s > 0.1 ? h + 1 : h", "zero", 5.9393 },
  } do
    it("has the exact mean on any bins, for " .. case[1], function()
      for _, bins in ipairs { {}, { edges = { 0, 0.7, 3.1 } } } do
        local high = support.quietly(function()
          return counting(case[1], case[2]):extract(jets, bins):evolve(4000)
        end)
        assert.near(case[3], high:mean "g", 1e-4)
        assert.is_true(high.numerical_error < 1e-5)
      end
    end)
  end

  it("stays at 0 with the Sudakov factor, for a cut that depends on x", function()
    -- Below the cut a gluon turns into a quark, and back, at a rate under 1e-4.
    local cut, zero = 1e-5, counting "s > 1e-5 / (1 + h) ? h + 1 : h"
    local high, tau = zero:delta { mu = 100, at = 0 }:evolve(150), gff.coupling {}:tau(100, 150)
    assert.near(math.exp(-tau * CF * (-2 * math.log(cut) - 1.5)), atom(high, "u", 0), 1e-5)
    assert.near(math.exp(-tau * (CA * (-2 * math.log(cut) - 11 / 6) + 5 / 3)), atom(high, "g", 0),
      1e-5)
  end)

  it("agrees with the shower, which returns atoms too", function()
    local low = counting("s > 0.1 ? floor((x1 + x2) / 2) + sign(s - 0.3) : h"):extract(jets)
    local exact = low:evolve(1000)
    local showered = low:evolve(1000, { method = "shower", jets = 5000, replicas = 0 })
    for value = -4, 2 do
      local p = atom(exact, "g", value)
      assert.near(p, atom(showered, "g", value), 4 * math.sqrt(p / 5000) + 2e-4)
    end
  end)

  it("comes back from 4 TeV, and hardly moves in a short step down", function()
    local low = counting("s > 0.1 ? h + 1 : h"):extract(jets)
    local back, near = low:evolve(4000):evolve(100), low:evolve(99.9)
    for value = 0, 12 do
      assert.near(atom(low, "g", value), atom(back, "g", value), 1e-5)
      assert.near(atom(low, "g", value), atom(near, "g", value), 1e-4)
    end
  end)

  it("keeps its atoms at NLO, and follows the moment equations", function()
    local low = counting("s > 0.1 ? h + 1 : h"):extract(jets)
    local said, high = support.messages(function() return low:evolve(4000, { theory = "nlo" }) end)
    local exact = support.quietly(function()
      return low.observable:evolve_moments { set = low, to = 4000, theory = "nlo" }
    end)
    assert.is_nil(said:find "grid")
    for _, parton in ipairs { "g", "u" } do
      local mean, second = table.unpack(exact[parton])
      local variance = second - mean ^ 2
      assert.near(mean, high:mean(parton), high.numerical_error * math.sqrt(variance))
      support.close(variance, high:cumulant(parton, 2), 2 * high.numerical_error)
    end
    assert.is_true(high.numerical_error < 2e-3)
    assert.is_true(atom(high, "g", 6) > 0.1)
  end)

  it("carries replicas", function()
    local low = counting("s > 0.1 ? h + 1 : h"):extract(jets)
    support.close(low:moment_error "g", low:evolve(101, { replicas = 200 }):moment_error "g", 0.2)
  end)
end)

describe("an atom beside a continuum", function()
  local tau = gff.coupling {}:tau(100, 1000)
  local function agree(exact, low)
    local showered = low:evolve(exact.mu, { method = "shower", jets = 40000, replicas = 0 })
    for _, parton in ipairs { "g", "u" } do
      local others, gap = pulls.within(showered, parton, exact:edges()), 0
      for i, p in ipairs(exact:probabilities(parton)) do
        gap = gap + p - others[i]
        assert.near(0, gap, 0.01) -- 2 / sqrt(jets)
      end
    end
  end

  it("leaves its edge at once, to the side where soft emission takes it", function()
    local empty_bin = { ["z^2*x1 + (1-z)^2*x2"] = 3, ["z*x1 + (1-z)*x2 + z*(1-z)"] = 2 }
    for formula, empty in pairs(empty_bin) do
      local low = gff.observable(formula):delta { mu = 100, at = 0.5, range = { 0, 1 }, bins = 4 }
      for _, options in ipairs { { accuracy = 1e-3 }, { method = "shower", jets = 2000 } } do
        assert.near(0, low:evolve(110, options):probabilities "u"[empty], 1e-5)
      end
    end
  end)

  it("lasts under grooming, with the Sudakov factor, through a second evolution", function()
    local low = counting("s > 0.1 ? h + s : h"):delta { mu = 100, at = 0, range = { -1, 1 } }
    -- With no hard splitting, (gluon, quark) follows a linear equation, which is stepped here.
    local function over(rate, from, to)
      local sum = 0
      for i = 1, 4000 do sum = sum + rate(from + (to - from) * (i - 0.5) / 4000) end
      return sum * (to - from) / 4000
    end
    local function q_to_g(s) return CF * (1 + s * s) / (1 - s) end
    local function g_to_q(s) return 5 * (s * s + (1 - s) ^ 2) end
    local quark_loss = over(function(s) return CF * (1 + (1 - s) ^ 2) / s end, 0.1, 0.5)
      + over(q_to_g, 0, 0.5)
    local gluon_loss = over(g_to_q, 0, 0.5)
      + over(function(s) return 2 * CA * ((1 - s) / s + s / (1 - s) + s * (1 - s)) end, 0.1, 0.5)
    local to_gluon, to_quark, g, q = over(q_to_g, 0, 0.1), over(g_to_q, 0, 0.1), 1, 1
    for _ = 1, 100000 do
      g, q = g + (to_quark * q - gluon_loss * g) * tau / 1e5,
        q + (to_gluon * g - quark_loss * q) * tau / 1e5
    end
    for _, high in ipairs { low:evolve(1000), low:evolve(300):evolve(1000) } do
      assert.near(g, atom(high, "g", 0), 1e-4)
      assert.near(q, atom(high, "u", 0), 1e-4)
    end
    local back = support.quietly(function() return low:evolve(1000):evolve(100) end)
    assert.near(1, atom(back, "u", 0), 0.01)
  end)

  it("is seen by a recursion that tests for it", function()
    local low = counting("s > 0.1 and h == 0 ? s : h"):delta { mu = 100, at = 0, range = { -1, 1 } }
    agree(low:evolve(1000), low)
  end)

  it("is kept where the recursion makes it", function()
    local low = counting("s > 0.3 ? h + s : s > 0.1 ? floor(h) + 1 : h")
      :delta { mu = 100, at = 0, range = { 0, 10 }, bins = 20 }
    local high = low:evolve(1000, { accuracy = 1e-3 })
    agree(high, low)
    assert.is_true(atom(high, "u", 1) > 0.1)
  end)
end)
