-- What a set knows within wide bins must survive every way of evolving it.
local arrays = require "gff.base.arrays"
local support = require "spec.support"

local jets = gff.sample(100):load()
local ptd, steep = gff.wef { kappa = 2 }, gff.wef { kappa = 4 }

local function on_bins(observable, bins)
  return observable:extract(jets, { range = { 0, 1 }, bins = bins, pool = true })
end

local function assert_as_moments(start, to, options, tolerance)
  local right = gff.cumulants(start.observable:evolve_moments { set = start, to = to,
    theory = options.theory })
  local evolved = support.quietly(function() return start:evolve(to, options) end)
  for _, parton in ipairs { "g", "u" } do
    support.close(right[parton][1], evolved:mean(parton), tolerance)
    support.close(right[parton][2], evolved:cumulant(parton, 2), tolerance)
  end
  return evolved
end

describe("on wide bins", function()
  for _, bins in ipairs { 2, 5, 20 } do
    it(("the table keeps the variance of the moment equations, on %d"):format(bins), function()
      for _, observable in ipairs { ptd, steep } do
        local start = on_bins(observable, bins)
        assert_as_moments(start, 100.01, {}, 5e-3)
        assert_as_moments(start, 4000, {}, 5e-3)
        assert_as_moments(start, 400, { theory = "nlo" }, 5e-3)
      end
    end)
  end

  it("the distribution is that of fine bins", function()
    local fine, wide = on_bins(ptd, 400):evolve(4000, { accuracy = 2e-3 }), {}
    for i, probability in ipairs(fine:probabilities "g") do
      wide[(i + 39) // 40] = (wide[(i + 39) // 40] or 0) + probability
    end
    assert.is_true(arrays.distance(wide, on_bins(ptd, 10):evolve(4000):probabilities "g") < 1e-3)
  end)

  it("the shower keeps it too", function()
    assert_as_moments(on_bins(ptd, 2), 200, { method = "shower", jets = 200000, replicas = 0 },
      0.03)
  end)

  it("going down keeps a peak that one bin holds", function()
    local high = steep:extract(gff.sample(4000), { range = { 0, 1 }, bins = 20, pool = true })
    assert_as_moments(high, 3999, {}, 1e-3)
    assert_as_moments(high, 400, {}, 1e-2)
    assert_as_moments(high, 3500, { theory = "nlo" }, 2e-2)
  end)

  it("a distribution far from the origin keeps it, in silence", function()
    local start = gff.observable { xhat = "z*x1 + (1-z)*x2",
      weight = "charged: 1000001, else: 1000000" }:extract(jets, { bins = 3 })
    for _, to in ipairs { 99.999, 100.001 } do
      local said, evolved = support.messages(function() return start:evolve(to) end)
      assert.is_nil(said:match "warning")
      support.close(start:cumulant("g", 2), evolved:cumulant("g", 2), 2e-3)
    end
  end)

  it("a change of scheme gives the variance of fine bins", function()
    local function variance(bins)
      return support.quietly(function()
        return on_bins(ptd, bins):convert "msbar":cumulant("g", 2)
      end)
    end
    support.close(variance(400), variance(5), 5e-3)
  end)

  it("unmixing two mixtures gives the variances back", function()
    local start, few, many = on_bins(ptd, 5), { g = 0.2, quark = 0.8 }, { g = 0.7, quark = 0.3 }
    local again = support.quietly(function()
      return ptd:unmix { mu = 100, replicas = 0, { start:mix(few), fractions = few },
        { start:mix(many), fractions = many } }
    end)
    support.close(start:cumulant("g", 2), again:cumulant("g", 2), 1e-9)
  end)

  it("a saved set keeps the variance", function()
    local evolved = on_bins(ptd, 5):evolve(4000)
    local loaded = gff.load(support.saved(evolved))
    support.close(evolved:cumulant("g", 2), loaded:cumulant("g", 2), 1e-12)
  end)

  it("the error of a higher moment is warned of, if it rests on their shape", function()
    local function said(bins, order)
      return (support.messages(function() on_bins(ptd, bins):moment_error("g", order) end))
    end
    assert.matches("scatter of x^3 lies within the bins", said(1, 3), 1, true)
    assert.equal("", said(1, 1) .. said(10, 3))
  end)

  it("a width that going down cannot reach is warned of", function()
    local high = steep:extract(gff.sample(4000), { range = { 0, 1 }, bins = 5, pool = true })
    assert.matches("the standard deviation of %w+ at 400 GeV .* but the moment equations give",
      (support.messages(function() high:evolve(400) end)))
  end)
end)
