local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local support = require "spec.support"

local function random_edges(low, high, count)
  local edges = { low, high }
  for i = 3, count do edges[i] = low + (high - low) * math.random() end
  table.sort(edges)
  return edges
end

-- Signed points, half of them at three atoms, and their distribution.
local function random_points(edges)
  local points, atoms = {}, { values = { 0, 0.37, 1 }, probabilities = { 0, 0, 0 } }
  local zeroes = arrays.filled(#edges + 1, 0)
  local sums = { sumw = zeroes, sumwx = arrays.slice(zeroes), sumwd2 = arrays.slice(zeroes),
    atoms = atoms }
  for i = 1, 200 do
    local x, w = atoms.values[i % 6] or 1.2 * math.random(), (math.random() - 0.2) / 60
    local slot = binned.slot_of(edges, x)
    points[i], sums.sumw[slot] = { x, w }, sums.sumw[slot] + w
    sums.sumwx[slot] = sums.sumwx[slot] + w * x
    sums.sumwd2[slot] = sums.sumwd2[slot] + w * (x - (edges[slot - 1] or 0)) ^ 2
    if atoms.values[i % 6] then atoms.probabilities[i % 6] = atoms.probabilities[i % 6] + w end
  end
  return points, binned.from_sums(edges, sums)
end

describe("the binned distribution", function()
  it("puts a value within rounding of an edge above it, but for the last edge", function()
    local slots = arrays.map({ -1e-9, -1e-17, 0.1 + 0.2, 0.3 - 1e-16, 0.3 - 1e-9, 1 + 2e-16,
      1.001 },
      function(x) return binned.slot_of({ 0, 0.3, 1 }, x) end)
    assert.same({ 1, 2, 3, 3, 2, 3, 4 }, slots)
  end)

  it("keeps the atoms and two moments of signed points through any rebinning", function()
    math.randomseed(3)
    for _ = 1, 100 do
      local edges, others = random_edges(0, 1, math.random(2, 30)), random_edges(-0.1, 1.1, 20)
      local points, column = random_points(edges)
      local moved = binned.rebin(edges, column, others)
      for order = 0, 2 do
        local right = arrays.sum(arrays.map(points, function(p) return p[2] * p[1] ^ order end))
        assert.near(right, binned.moment(edges, column, order), 1e-12)
        assert.near(right, binned.moment(others, moved, order), 1e-12)
      end
      assert.same(column.atoms, moved.atoms)
      assert.near(0, support.distance(column.probabilities,
        binned.rebin(edges, column, edges).probabilities), 1e-13)
    end
  end)

  it("has every moment of a straight line that fills one bin", function()
    local line = { probabilities = { 0, 1, 0 }, means = { 0, 2 / 3, 1 },
      spreads = { 0, 1 / 18, 0 } }
    for order = 0, 100, 5 do
      support.close(2 / (order + 2), binned.moment({ 0, 1 }, line, order), 1e-9)
    end
    assert.near(0.25, binned.rebin({ 0, 1 }, line, { 0, 0.5, 1 }).probabilities[2], 1e-15)
  end)

  it("adds distributions, and tells their continuum from their atoms", function()
    local spike = { probabilities = { 0, 1, 0 }, means = { 0, 1, 1 },
      atoms = { values = { 1 }, probabilities = { 1 } } }
    local sum = binned.sum({ 0, 1 }, { { column = spike, share = 0.25 },
      { column = { probabilities = { 0, 1, 0 } }, share = 0.75 } })
    assert.same({ 0.625, { 0.25 } }, { sum.means[2], sum.atoms.probabilities })
    local rest = binned.continuum({ 0, 1 }, sum)
    assert.same({ 0.75, 0.5 }, { rest.probabilities[2], rest.means[2], rest.atoms })
  end)
end)
