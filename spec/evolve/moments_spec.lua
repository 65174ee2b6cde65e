local reference = require "spec.support.reference"
local support = require "spec.support"

local TAU = gff.coupling():tau(100, 4000)
local ptd = gff.wef { kappa = 2 }

local function evolve(observable, start, from, to)
  local given = { from = from or 100, to = to or 4000 }
  for parton, moments in pairs(start) do given[parton] = moments end
  return observable:evolve_moments(given)
end

local function beta_moments(a, b, order)
  local moments = {}
  for n = 1, order do moments[n] = (moments[n - 1] or 1) * (a + n - 1) / (a + b + n - 1) end
  return moments
end

local function betas(order)
  return { g = beta_moments(2, 9, order), quark = beta_moments(2, 5, order) }
end

local function assert_same(expected, actual, tolerance)
  for parton, moments in pairs(expected) do
    for n, moment in ipairs(moments) do
      assert.near(moment, actual[parton][n], tolerance * math.abs(moment) + 1e-13)
    end
  end
end

-- exp(TAU matrix) applied to the means {singlet, gluon}, by Sylvester's formula.
local function exact_means(kernels, means)
  local high, low = table.unpack(kernels.eigenvalues)
  local result = {}
  for i, row in ipairs(kernels.matrix) do
    local slope = row[1] * means[1] + row[2] * means[2]
    result[i] = (math.exp(high * TAU) * (slope - low * means[i])
      - math.exp(low * TAU) * (slope - high * means[i])) / (high - low)
  end
  return result
end

describe("obs:evolve_moments", function()
  for _, name in ipairs(reference.names) do
    it("matches the exact moments of " .. name .. ", up and down", function()
      local case = reference.load(name)
      local observable, moments = gff.observable { xhat = case.xhat }, case.moments
      assert_same(moments.evolved, evolve(observable, moments.start), 1e-8)
      assert_same(moments.start, evolve(observable, moments.evolved, 4000, 100), 1e-7)
    end)
  end

  it("follows the closed-form kernels, however slow the end point", function()
    for _, kappa in ipairs { 0.02, 0.1, 0.5, 1, 2, 6, 40 } do
      local kernels = gff.kernels(kappa)
      local result = evolve(gff.wef { kappa = kappa },
        { g = { 0.3 }, quark = { 0.5 }, u = { 0.7 }, d = { 0.3 } })
      local means = exact_means(kernels, { 0.5, 0.3 })
      support.close(means[1], result.singlet[1], 1e-9)
      support.close(means[2], result[21][1], 1e-9)
      if kappa >= 0.1 then
        support.close(0.4 * math.exp(TAU * kernels.q_to_qg), result["u-d"][1], 1e-9)
      end
    end
  end)

  it("keeps a spike at 1 for kappa = 1, to order 40", function()
    local ones = require("gff.base.arrays").filled(40, 1)
    assert_same({ g = ones, b = ones }, evolve(gff.wef { kappa = 1 }, { g = ones, quark = ones }),
      1e-10)
  end)

  it("gives the same low moments, however far the higher ones outgrow them", function()
    for xi, highest in pairs { [10] = 4, [14] = 3, [16] = 2 } do
      local function up_to(order)
        return gff.full_tree { kappa = 2, xi = xi }:evolve_moments { from = 100, to = 4000,
          g = { 1, 1.5, 3, 8 }, quark = { 0.5, 0.4, 0.5, 0.7 }, order = order }.g
      end
      local all = up_to(highest)
      for order = 1, highest - 1 do support.close(up_to(order)[order], all[order], 1e-8) end
    end
  end)

  it("gives the node product 2 (1 - pTD) at kappa = 2, to order 10", function()
    local function mapped(moments)
      local result = {}
      for n = 1, #moments do
        local sum, term = 1, 1
        for k = 1, n do
          term = -term * (n - k + 1) / k
          sum = sum + term * moments[k]
        end
        result[n] = 2 ^ n * sum
      end
      return result
    end
    local start = betas(10)
    local plain = evolve(ptd, start)
    local nodes = evolve(gff.node_product { kappa = 2 },
      { g = mapped(start.g), quark = mapped(start.quark) })
    assert_same({ g = mapped(plain.g), u = mapped(plain.u) }, nodes, 1e-9)
  end)

  it("keeps high orders exact when the odd ones vanish and the even ones soar", function()
    local even = { 0, 1, 0, 3, 0, 15, 0, 105, 0, 945 }
    local result = evolve(gff.wef { kappa = 0.1 }, { g = even, quark = even })
    support.close(exact_means(gff.kernels(0.2), { 1, 1 })[2], result.g[2], 1e-9)
    assert.equal(0, result.g[9])
  end)

  it("gives the same low moments whatever the highest order", function()
    for _, observable in ipairs { ptd, gff.node_product { kappa = 0.1 }, gff.entropy {} } do
      assert_same(evolve(observable, betas(3)), evolve(observable, betas(20)), 1e-9)
    end
  end)

  it("integrates across a jump in z", function()
    local cut = 0.1234
    local counter = gff.observable {
      xhat = function(z, x1, x2)
        return z * x1 + (1 - z) * x2 + (math.min(z, 1 - z) > cut and 1 or 0)
      end,
    }
    local result = evolve(counter, { g = { 0 }, quark = { 0 } })
    local log, width = math.log((1 - cut) / cut), 1 - 2 * cut
    local square = ((1 - cut) ^ 3 - cut ^ 3) / 3
    local quark_rate = 4 / 3 * (2 * log - 1.5 * width)
    local gluon_rate = 3 * (2 * log - 1.5 * width - square) + 5 * square
    -- This combination is the one that the mixing leaves alone.
    support.close(TAU * (2.5 * quark_rate + 8 / 3 * gluon_rate),
      2.5 * result.u[1] + 8 / 3 * result.g[1], 1e-10)
  end)

  it("takes affine functions that do not look it", function()
    local expected = evolve(ptd, betas(4))
    local disguises = {
      function(z, x1, x2)
        local a, b = z ^ 2 * x1, (1 - z) ^ 2 * x2
        return math.max(a, b) + math.min(a, b)
      end,
      support.opaque(function(z, x1, x2) return z ^ 2 * x1 + (1 - z) ^ 2 * x2 end),
    }
    for _, xhat in ipairs(disguises) do
      local observable = gff.observable { xhat = xhat }
      assert.is_false(observable.affine)
      assert_same(expected, evolve(observable, betas(4)), 1e-10)
    end
  end)

  it("starts from a set, and goes to many scales with any coupling", function()
    local running = gff.coupling { alphas = 0.2, mu = 10, nf = 4, loops = 1 }
    local results = ptd:evolve_moments {
      set = ptd:delta { mu = 10, at = 0.5, nf = 4 }, order = 3, to = { 10, "1 TeV" },
      coupling = running,
    }
    assert.same({ 0.5, 0.25, 0.125 }, results[1].cbar)
    assert.is_nil(results[2].b)
    local direct = ptd:evolve_moments {
      from = 10, to = 1000, coupling = running, [21] = results[1].g, quark = results[1].u,
    }
    assert.same(direct, results[2])
  end)

  it("warns of a set that belongs to another observable", function()
    assert.matches("xhat differs", (support.messages(function()
      ptd:evolve_moments { set = gff.entropy {}:delta { mu = 10 }, to = 100 }
    end)))
  end)

  it("points other recursions to evolve", function()
    for _, xhat in ipairs {
      "max(z*x1, (1-z)*x2)", "sqrt(z*x1^2 + (1-z)*x2^2)", "(z*sqrt(x1) + (1-z)*sqrt(x2))^2",
      "z*x1 + (1-z)*x2 + 1e-5*z*(1-z)*x1*x2", "min(z*x1 + (1-z)*x2, 1000)",
    } do
      support.fails(function() evolve(gff.observable { xhat = xhat }, betas(2)) end,
        "not affine", "use evolve")
    end
  end)

  it("refuses bad input", function()
    local function refuses(given, ...)
      support.fails(function() ptd:evolve_moments(given) end, ...)
    end
    refuses({ from = 100, to = 200, quark = { 1 } }, "gluons are needed")
    refuses({ from = 100, to = 200, g = { 1, 1 }, quark = { 1 } }, "'quark' has 1 moments")
    refuses({ to = 200, g = { 1 }, quark = { 1 } }, "from is needed")
    refuses({ from = 100, to = 0.1, g = { 1 }, quark = { 1 } }, "Landau pole")
    refuses({ from = 100, to = 200, g = { 0 / 0 }, quark = { 1 } }, "g[1]", "NaN")
    refuses({ from = 100, to = 200, g = { 1 }, quark = { 1 }, mu_sub = 150 }, "subjet")
    refuses({ set = ptd:delta { mu = 10 }, from = 10, to = 200 }, "not both")
    refuses({ set = ptd:delta { mu = 10 }, to = 200, coupling = { nf = 6 } }, "nf = 6")
    support.fails(function() evolve(gff.wef { kappa = 0 }, betas(2)) end, "safe")
    support.fails(function() evolve(gff.observable { xhat = "z*x1 + (1-z)^2*x2" }, betas(2)) end,
      "symmetric")
    -- The integral of dz / (z ln z) diverges.
    support.fails(function()
      evolve(gff.observable { xhat = "z*x1 + (1-z)*x2 - 1/log(z*(1-z))" }, betas(2))
    end, "too slowly")
  end)
end)

describe("gff.kernels", function()
  it("conserves momentum at kappa = 1", function()
    for nf = 1, 6 do
      local kernels = gff.kernels { kappa = 1, nf = nf }
      assert.near(0, kernels.q_to_qg + kernels.q_to_gq, 1e-14)
      assert.near(0, kernels.g_to_gg + 2 * nf * kernels.g_to_qq, 1e-14)
      assert.near(0, kernels.eigenvalues[1], 1e-14)
      assert.near(-16 / 9 - nf / 3, kernels.eigenvalues[2], 1e-14)
    end
  end)

  it("has a growing mode only below kappa = 1", function()
    assert.is_true(gff.kernels(0.9).eigenvalues[1] > 0)
    assert.is_true(gff.kernels(1.1).eigenvalues[1] < 0)
    support.fails(function() gff.kernels(0) end, "kappa must be")
  end)
end)

describe("cumulants", function()
  it("are all equal for a Poisson distribution", function()
    assert.same({ 1, 1, 1, 1, 1, 1 }, gff.cumulants { 1, 2, 5, 15, 52, 203 })
    assert.same({ g = { 2, 1 } }, gff.cumulants { g = { 2, 5 } })
  end)

  it("of a set keep their digits far from the origin", function()
    local coin = ptd:distribution {
      mu = 100, edges = { 1e6, 1e6 + 1, 1e6 + 2 }, g = { 0.75, 0.25 }, quark = { 0.5, 0.5 },
    }
    for order, expected in ipairs { 1e6 + 0.75, 3 / 16, 3 / 32, -3 / 128 } do
      support.close(expected, coin:cumulant("g", order), 1e-12)
    end
    support.fails(function() coin:cumulant("u-d", 2) end, "difference")
  end)
end)
