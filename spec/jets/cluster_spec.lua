local support = require "spec.support"
local toy = require "spec.support.toy_jets"

-- Its value tells one tree from another.
local function xhat(z, x1, x2) return z * x1 + (1 - z) * x2 + math.sqrt(4 * z * (1 - z)) end

local function value_of(jet, tree, metric)
  local jets = toy.jets({ jet }, { metric = metric })
  return gff.observable { xhat = xhat, tree = tree }:measure(jets)[1]
end

local function turned_about_the_beam(jet, angle)
  local turned, c, s = {}, math.cos(angle), math.sin(angle)
  for i, p in ipairs(jet) do
    turned[i] = { c * p[1] - s * p[2], s * p[1] + c * p[2], p[3], p[4] }
  end
  return turned
end

describe("clustering", function()
  before_each(function() math.randomseed(7) end)

  for _, metric in ipairs { "ee", "pp" } do
    it("agrees with a search over all pairs, for any p, with the metric " .. metric, function()
      local jets = {}
      for size = 1, 26 do
        jets[size] = turned_about_the_beam(toy.random_jet(size), size % 3 * math.pi / 2)
      end
      local loaded = toy.jets(jets, { metric = metric }):load()
      for _, p in ipairs { -200, -1, -0.3, 0, 0.5, 1, 2, 200 } do
        for i, value in ipairs(gff.observable { xhat = xhat, tree = p }:measure(loaded)) do
          support.close(toy.measure(jets[i], xhat, p, metric), value, 1e-12)
        end
      end
    end)

    it("gives a jet the same tree alone and among others, with the metric " .. metric, function()
      -- On a lattice nearly all distances are tied; the pairs back to back sum to no direction.
      local jets = {}
      for i = 1, 60 do
        local jet = toy.random_jet(i % 3 == 0 and math.random(90) or 1)
        for _ = 1, i % 3 == 0 and 0 or math.random(0, 30) do
          jet[#jet + 1] = toy.particle(math.random(0, 3), math.random(4) / 8, math.random(4) / 8)
        end
        if i % 7 == 0 then jet = { { 0, 2, 0, 2 }, { 0, -2, 0, 2 }, { 0, 0, 0, 1 }, jet[1] } end
        if i % 11 == 0 then table.insert(jet, toy.particle(1e-170, 0.3, 0.1)) end
        jets[i] = jet
      end
      local loaded = toy.jets(jets, { metric = metric }):load()
      for _, p in ipairs { -1, 0, 0.5, 1 } do
        for i, value in ipairs(gff.observable { xhat = xhat, tree = p }:measure(loaded)) do
          assert.equal(value_of(jets[i], p, metric), value)
        end
      end
    end)

    it("leaves weighted fractions independent of the tree, with the metric " .. metric, function()
      local jet, sum, squares = toy.random_jet(40), 0, 0
      for _, p in ipairs(jet) do
        local k = metric == "ee" and p[4] or math.sqrt(p[1] ^ 2 + p[2] ^ 2)
        sum, squares = sum + k, squares + k ^ 2
      end
      local jets = toy.jets({ jet }, { metric = metric })
      for _, tree in ipairs { "antikt", "ca", "kt" } do
        local values = gff.wef { kappa = 2, tree = tree }:measure(jets)
        support.close(squares / sum ^ 2, values[1], 1e-13)
      end
    end)

    it("tells angles of 1e-10 apart, with the metric " .. metric, function()
      local function at(scale)
        local jet = {}
        for i, angle in ipairs { 0, 7, 1, 9.5, 3.2 } do
          jet[i] = turned_about_the_beam({ toy.particle(i, angle * scale, 0) }, 0.7)[1]
        end
        return jet
      end
      support.close(toy.measure(at(1e-3), xhat, 0, metric), value_of(at(1e-10), 0, metric), 1e-12)
    end)
  end

  it("breaks a tie in favour of the particles that come first", function()
    local left, middle = toy.particle(1, -0.1, 0), toy.particle(2, 0, 0)
    local right = toy.particle(4, 0.1, 0)
    support.close(xhat(3 / 7, xhat(1 / 3, 1, 1), 1), value_of({ left, middle, right }), 1e-14)
    support.close(xhat(6 / 7, xhat(4 / 6, 1, 1), 1), value_of({ right, middle, left }), 1e-14)
  end)

  it("joins duplicates first", function()
    local twin, other = toy.particle(3, 0.1, 0.2), toy.particle(2, 0.1, 0.21)
    for _, tree in ipairs { -1, 0, 1 } do
      support.close(xhat(1 / 4, 1, xhat(1 / 2, 1, 1)), value_of({ twin, other, twin }, tree), 1e-14)
    end
  end)

  it("leaves out particles with no energy, and for pp those with no pt", function()
    local jet = toy.random_jet(6)
    local padded = { { 0, 0, 0, 0 }, table.unpack(jet) }
    assert.equal(value_of(jet, -1, "ee"), value_of(padded, -1, "ee"))
    table.insert(padded, 4, { 0, 0, 30, 30 })
    assert.equal(value_of(jet, -1, "pp"), value_of(padded, -1, "pp"))
  end)

  it("copes with a particle at rest, and with branches that are back to back", function()
    local jet = { { 0, 0, 0, 1 }, { 2, 0, 0, 2 }, { -2, 0, 0, 2 }, { 0, 0, -3, 3 } }
    support.close(18 / 64, gff.wef { kappa = 2 }:measure(toy.jets { jet })[1], 1e-14)
  end)

  it("handles a jet of ten thousand particles beside small ones", function()
    local jets = { toy.random_jet(2), toy.random_jet(10000), toy.random_jet(3) }
    local count = gff.observable { xhat = "x1 + x2" }
    assert.same({ 2, 10000, 3 }, count:measure(toy.jets(jets)))
  end)
end)
