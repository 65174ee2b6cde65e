local arrays = require "gff.base.arrays"
local pulls = require "spec.support.pulls"
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local case = reference.load("ptd", 50)
local ptd = gff.wef { kappa = 2 }

local function sample(jets)
  return ptd:distribution { mu = 100, edges = case.edges, jets = jets,
    g = shapes.drawn(case.start.g, jets), quark = shapes.drawn(case.start.quark, jets) }
end

local function root_mean_square(values)
  return math.sqrt(arrays.sum(arrays.map(values, function(x) return x * x end)) / #values)
end

-- The errors of quantities, and the quantities: the mean, the AUC and some bins.
local function results(set)
  local roc = gff.roc(set)
  local values, errors = { set:mean "g", roc.auc }, { set:moment_error "g", roc.auc_error }
  table.move(pulls.within(set, "g", case.edges), 2, 6, 3, values)
  table.move(set:errors "g", 2, 6, 3, errors)
  return values, errors
end

describe("a replica", function()
  local low = gff.wef { kappa = 2 }:extract(gff.sample(100))

  it("has its set's errors", function()
    assert.same(low:errors "g", low:replicas { count = 2 }[1]:errors "g")
  end)

  it("evolves as it does beside its set, and on the same tables", function()
    local built = require("gff.evolve.table.solver").tables_built
    local beside, before = low:evolve(4000, { replicas = 3 }):replicas(), built()
    for i, replica in ipairs(low:replicas { count = 3 }) do
      assert.same(beside[i]:probabilities "u", replica:evolve(4000):probabilities "u")
    end
    assert.equal(before, built())
  end)
end)

describe("statistical errors", function()
  it("are binomial for a counted distribution", function()
    local set = shapes.powers { g = 1, quark = 2, bins = 100, jets = 400 }
    support.close(math.sqrt(0.01 * 0.99 / 400), set:errors "g"[7], 1e-9)
    support.close(math.sqrt(1 / 12 / 400), set:moment_error "g", 0.01)
    support.close(math.sqrt((1 / 5 - 1 / 9) / 400), set:moment_error("g", 2), 0.01)
  end)

  it("of a moment scale with x, though their squares would leave the range of numbers", function()
    local low = gff.wef { kappa = 2 }:extract(gff.sample(4000))
    for _, set in ipairs { low, low:evolve(5000, { replicas = 5 }) } do
      local function errors(factor, parton)
        return set:transform(function(x) return factor * x end):moment_error(parton, 10)
      end
      for _, factor in ipairs { 2 ^ -80, 2 ^ 80 } do
        for _, parton in ipairs { "g", "u-d" } do
          assert.near(1, errors(factor, parton) / factor ^ 10 / errors(1, parton), 1e-6)
        end
      end
      support.fails(function() errors(1e40, "g") end, "too large", "set:transform")
    end
  end)

  it("count flavours that share a histogram as the same jets", function()
    local set = shapes.powers { g = 1, quark = 2, bins = 10, jets = 400 }
    support.close(set:errors "u"[5], set:errors "singlet"[5], 1e-12)
    assert.equal(0, set:errors "u-d"[5])
  end)

  it("match, after evolution, the scatter between independent samples", function()
    math.randomseed(1)
    local _, errors = results(sample(2000):evolve(4000, { replicas = 200 }))
    local pairs_of_samples, differences = 40, arrays.map(errors, function() return {} end)
    for pair = 1, pairs_of_samples do
      local a, b = sample(2000):evolve(4000), sample(2000):evolve(4000)
      differences[1][pair] = a:mean "g" - b:mean "g"
      differences[2][pair] = gff.roc(a).auc - gff.roc(b).auc
      for i = 3, #errors do
        differences[i][pair] = a:probabilities "g"[i - 1] - b:probabilities "g"[i - 1]
      end
    end
    -- The scatter of 40 pairs is itself uncertain by 11%, and that of the replicas by 5%.
    for i, error in ipairs(errors) do
      support.close(root_mean_square(differences[i]) / math.sqrt(2), error, 0.35)
    end
  end)

  it("match, after evolution, the differences between halves of the bundled jets", function()
    local parts, all = {}, {}
    for i = 1, 16 do parts[i] = {} end
    local values, count = ptd:measure(gff.sample(100)), 0
    for jet in gff.sample(100):each() do
      count = count + 1
      table.insert(parts[(count - 1) // 1000 + 1], { jet.parton == 21, values[count] })
    end
    for first = 1, 16, 2 do
      local halves = {}
      for half = 1, 2 do
        local given = { mu = 100, edges = case.edges, jets = 500, g = arrays.filled(50, 0),
          quark = arrays.filled(50, 0) }
        for _, jet in ipairs(parts[first + half - 1]) do
          local bins, bin = jet[1] and given.g or given.quark, math.min(50, 1 + jet[2] // 0.02)
          bins[bin] = bins[bin] + 1 / 500
        end
        halves[half] = { results(ptd:distribution(given):evolve(4000, { replicas = 40 })) }
      end
      local a, b = table.unpack(halves)
      for i = 1, #a[1] do
        all[#all + 1] = (a[1][i] - b[1][i]) / math.sqrt(a[2][i] ^ 2 + b[2][i] ^ 2)
      end
    end
    assert.near(1, root_mean_square(all), 0.35)
  end)

  it("reach the mean of extracted jets as the moment equations say", function()
    local low = gff.wef { kappa = 0.5, weight = "charge" }:extract(gff.sample(4000))
    local high = low:evolve(1e5, { replicas = 200 })
    local shrinking = high:mean "u-ubar" / low:mean "u-ubar" -- a non-singlet mean only scales
    support.close(shrinking * low:moment_error "u-ubar", high:moment_error "u-ubar", 0.15)
  end)

  it("come from replicas that depend on the seed alone, and stay with the set", function()
    math.randomseed(2)
    local low = sample(500)
    local function evolved(seed) return low:evolve(500, { replicas = 5, seed = seed }) end
    assert.same(evolved(1):errors "g", evolved(1):errors "g")
    assert.are_not.same(evolved(1):errors "g", evolved(2):errors "g")
    assert.same(low:evolve(500):probabilities "g", evolved(1):probabilities "g")
    -- The first step shrinks the errors, but not what wide bins hide, which is warned of.
    assert.equal(5, #support.quietly(function() return evolved(1):evolve(4000) end):replicas())
    assert.equal(3, #low:replicas { count = 3 })
  end)

  it("are never made up", function()
    local exact = shapes.powers { g = 1, quark = 2, bins = 10 }
    support.fails(function() exact:errors "g" end, "no statistical errors", "how many jets")
    support.fails(function() exact:evolve(500, { replicas = 10 }) end, "no statistical errors")
    support.fails(function() sample(100):evolve(500):moment_error "g" end, "replicas = 100")
  end)
end)
