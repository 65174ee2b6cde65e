local reference = require "spec.support.reference"
local support = require "spec.support"

local CF = 4 / 3
local ptd = gff.wef { kappa = 2 }

-- The tanh-sinh rule, which does not mind logarithms at the ends.
local function integral(f, from, to)
  local sum, step = 0, 1 / 16
  for k = -46, 46 do
    local u = math.pi / 2 * (math.exp(k * step) - math.exp(-k * step)) / 2
    local place = 1 / (1 + math.exp(-2 * u))
    local slope = math.pi * place * (1 - place) * (math.exp(k * step) + math.exp(-k * step)) / 2
    sum = sum + step * slope * f(from + (to - from) * place)
  end
  return sum * (to - from)
end

-- Eq. (A.6) of the paper as printed, for z < 1 and in units of alpha_s / 2 pi.
local function in_jet(z, scale_log)
  local splitting = CF * (1 + z ^ 2) / (1 - z)
  return 2 * splitting * (scale_log + math.log(z))
    + CF * ((4 * z / (1 - z) + 2 * (1 - z)) * math.log(1 - z) + 1 - z)
end

local function start(name, bins)
  return reference.start(reference.load(name, bins))
end

describe("gff.cross_section", function()
  local spike = ptd:delta { mu = 100, bins = 50 }
  -- A fixed order is poor for a spike, and says so.
  local function quietly(set, chosen)
    return support.quietly(function() return gff.cross_section(set, chosen) end)
  end
  local function total(z, radius)
    return quietly(spike, { z = z, radius = radius or 0.4 }).total
  end

  it("agrees with the three-parton matrix element", function()
    local set = start("track", 20)
    for z, expected in pairs {
      [0.2] = { 31.436, 205.75 }, [0.5] = { 61.357, 64.690 }, [0.8] = { 219.52, 35.375 },
    } do
      local result = gff.cross_section(set, { z = z, radius = 0.02 })
      support.close(expected[1], result.coefficients.quark, 3e-5)
      support.close(expected[2], result.coefficients.gluon, 3e-5)
      local unit = gff.coupling():alphas(100) / (2 * math.pi)
      support.close(unit * (expected[1] * set:density "u"[9] + expected[2] * set:density "g"[9]),
        result.density[9], 3e-5)
    end
  end)

  it("integrates over a range of z", function()
    support.close(integral(total, 0.01, 0.97), total { 0.01, 0.97 }, 1e-10)
    support.close(total { 0.3, 1 }, total { 0.3, 0.8 } + total { 0.8, 1 }, 1e-10)
  end)

  it("gives the jets all the energy, 2 (1 + alpha_s / pi), at any radius", function()
    for _, radius in ipairs { 0.1, 0.6 } do
      local soft = integral(function(z) return z * total(z, radius) end, 0, 0.5)
      local lost = integral(function(z) return total({ 0.5, z }, radius) end, 0.5, 1)
      support.close(2 * (1 + gff.coupling():alphas(100) / math.pi),
        soft + total({ 0.5, 1 }, radius) - lost, 1e-9)
    end
  end)

  it("has a total that does not depend on the observable", function()
    local chosen = { z = { 0.6, 1 }, radius = 0.4 }
    local sets = { start("wef_half", 50), start("jet_charge", 50), start("node_product", 40),
      reference.start(reference.load("track", 40), gff.leading {}) }
    for _, set in ipairs(sets) do
      support.close(total(chosen.z), quietly(set, chosen).total, 1e-9)
    end
  end)

  it("spreads a spike as the in-jet coefficient does", function()
    local result = quietly(spike, { z = { 0.5, 1 }, radius = 0.4, ecm = 1000 })
    local unit = 2 * result.alphas / (2 * math.pi)
    local below = 0
    for bin = 1, 41 do below = below + result.sigma[bin] end
    -- z^2 + (1 - z)^2 < 0.82 for z from 0.1 to 0.9.
    support.close(unit * integral(function(z) return in_jet(z, math.log(2)) end, 0.1, 0.9), below,
      2e-3)
    local shift = integral(function(z) return -2 * z * (1 - z) * in_jet(z, math.log(2)) end, 0, 1)
    support.close(1 + unit * shift / result.total, result.mean, 1e-9)
  end)

  it("depends on mu only at order alpha_s^2", function()
    local low = start("track", 200)
    local function change(alphas)
      local running = gff.coupling { alphas = alphas, mu = 100 }
      local chosen = { z = { 0.5, 1 }, radius = 0.4, ecm = 500, coupling = running }
      local high = low:evolve(300, { coupling = running })
      local before, after = support.quietly(
        function() return gff.cross_section(low, chosen), gff.cross_section(high, chosen) end)
      return support.distance(before.sigma, after.sigma), after.mean - before.mean,
        2 * support.distance(low:probabilities "u", high:probabilities "u")
    end
    local bins, mean = change(0.04)
    local half_bins, half_mean, leading_order = change(0.02)
    assert.near(4, bins / half_bins, 0.3)
    assert.near(4, mean / half_mean, 0.3)
    assert.is_true(half_bins < 0.2 * leading_order)
  end)

  it("weighs the flavours by their squared charges, or as told", function()
    local set = ptd:distribution {
      mu = 100, edges = { 0, 0.5, 1 }, g = { 1, 0 }, quark = { 1, 0 }, u = { 0, 1 },
    }
    local function share(flavours)
      local result = gff.cross_section(set, { z = 0.5, radius = 0.4, flavours = flavours })
      return result.sigma[2] / (result.coefficients.quark * result.alphas / (2 * math.pi))
    end
    support.close(2 / 11, share(), 1e-12)
    support.close(1 / 2, share "u", 1e-12)
    support.close(1 / 8, share { u = 1, d = 3 }, 1e-12)
    support.close(1 / 10, share "singlet", 1e-12)
  end)

  it("warns where a fixed order fails", function()
    local function warnings(set, chosen)
      local said, result = support.messages(function() return gff.cross_section(set, chosen) end)
      assert.matches("^cross section in .* total", tostring(result))
      local warned, notes = said:gsub("\n?note: a set in the jet scheme[^\n]*twice\n?", "")
      assert.equal(type(chosen.z) == "table" and chosen.z[2] == 1 and 1 or 0, notes)
      return warned
    end
    assert.equal("", warnings(start("track", 20), { z = { 0.5, 1 }, radius = 0.4 }))
    assert.matches("negative", warnings(spike, { z = { 0.9999, 1 }, radius = 0.01 }))
    assert.matches("far from", warnings(spike, { z = 0.5, radius = 0.4, ecm = "40 TeV" }))
    assert.matches("spike at x = 1", warnings(gff.wef { kappa = 0.5 }:delta { mu = 100 },
      { z = { 0.5, 1 }, radius = 0.4 }))
  end)

  it("refuses bad input", function()
    support.fails(function() total(1) end, "end point needs a range")
    support.fails(function() total { 0, 1 } end, "diverges at 0")
    support.fails(function() total { 0.5, 0.4 } end, "must increase")
    support.fails(function() total(0.5, 2) end, "radius must be")
    support.fails(function() gff.cross_section(ptd, { z = 0.5, radius = 0.4 }) end, "gff set")
    support.fails(function()
      gff.cross_section(spike, { z = 0.5, radius = 0.4, flavours = "g" })
    end, "must be quarks")
  end)
end)
