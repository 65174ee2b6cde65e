local arrays = require "gff.base.arrays"
local Set = require("gff.set.set").class
local support = require "spec.support"
local valued = require "spec.support.valued"

local jets = gff.sample(4000):load()

local function counting(step)
  return gff.observable { weight = "zero",
    xhat = "h = z > 0.5 ? x1 : x2; min(z, 1-z) > 0.1 ? h + " .. step .. " : h" }
end

local function atoms_of(set, parton)
  return Set.state(set).columns[parton or "g"].atoms
end

-- The share of the gluon jets that have each multiple of the step.
local function assert_counts(set, observable, step)
  local values, shares, kinds = gff.joint(observable, jets):values "g", {}, 0
  for _, x in ipairs(values) do
    local n = math.floor(x / step + 0.5)
    shares[n], kinds = (shares[n] or 0) + 1 / #values, kinds + (shares[n] and 0 or 1)
  end
  local atoms = atoms_of(set)
  assert.equal(kinds, #atoms.values)
  for i, x in ipairs(atoms.values) do
    assert.near(shares[math.floor(x / step + 0.5)], atoms.probabilities[i], 1e-12)
  end
end

describe("the atoms of a set", function()
  for _, step in ipairs { 1, 0.1 } do
    local count = counting(step)

    it("are all the multiples of " .. step .. " that occur, on any bins", function()
      assert_counts(count:extract(jets), count, step)
      assert_counts(count:extract(jets, { edges = { -0.3, 40 } }), count, step)
    end)

    it("survive shards, files and rebinning, in steps of " .. step, function()
      local shards = arrays.map({ "1/3", "2/3", "3/3" }, function(shard)
        return support.saved(count:extract(jets, { range = { 0, 40 }, bins = 3, shard = shard }))
      end)
      local moved = gff.merge(shards):transform(function(x) return x end,
        { edges = { -1, 0.5, 50 } })
      assert_counts(gff.load(support.saved(moved)), count, step)
    end)
  end

  it("go through a function as points, and give every moment", function()
    local count = counting(1)
    local set, both = count:extract(jets, { edges = { 0, 40 } }), gff.joint(count, jets)
    local function parity(x) return x % 2 end
    assert.near(both:mean("u", parity), set:transform(parity):mean "u", 1e-12)
    support.close(both:mean("g", function(x) return x ^ 5 end), set:moment("g", 5), 1e-12)
  end)

  it("follow the rule for edges under a falling function", function()
    local delta = valued.track:delta { mu = 100, at = 0.5, edges = { 0, 0.5, 1 } }
    assert.same({ values = { 0.5 }, probabilities = { 1 } }, atoms_of(delta))
    assert.same({ 0, 1 }, delta:transform(function(x) return 1 - x end):probabilities "g")
  end)

  it("are found beside a continuum, which has none", function()
    math.randomseed(5)
    local list = {}
    for i = 1, 3000 do list[i] = { i > 2700 and 0.37 or i % 1000 == 0 and 1 or math.random() } end
    local atoms = atoms_of(valued.track:extract(valued.gluons(list), { bins = 5 }))
    assert.near(0, support.distance({ 0.37, 1 }, atoms.values), 1e-12)
    assert.near(0, support.distance({ 0.1, 2 / 3000 }, atoms.probabilities), 1e-12)
  end)

  it("are redrawn one by one in a replica", function()
    local set, firsts = counting(1):extract(jets, { edges = { 0, 40 } }), {}
    for i, replica in ipairs(set:replicas { count = 400 }) do
      assert.same(atoms_of(set).values, atoms_of(replica).values)
      firsts[i] = { atoms_of(replica).probabilities[6] }
    end
    local p, count = atoms_of(set).probabilities[6], Set.state(set).tallies.g.jets
    support.close(math.sqrt(p * (1 - p) / count), require("gff.set.statistics").scatter(firsts)[1],
      0.12)
  end)
end)
