local partons = require "gff.qcd.partons"
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local case = reference.load("track", 100)
local track = gff.observable { xhat = case.xhat }

local function at_4_tev(draws, jets)
  local given = { mu = 4000, edges = case.edges, jets = jets }
  for _, parton in ipairs(partons.all(5)) do
    local exact = case.evolved[parton] or case.evolved.quark
    given[parton] = draws and shapes.drawn(exact, draws) or exact
  end
  return track:distribution(given)
end

local function down(high, options)
  local messages, low = support.messages(function() return high:evolve(100, options) end)
  return reference.distance(low, case.start, case.edges), low, messages
end

describe("evolving downwards", function()
  it("recovers the start from 10,000 jets, and says that it regularised", function()
    for seed = 1, 3 do
      math.randomseed(seed)
      local distance, low, messages = down(at_4_tev(10000, 10000))
      assert.near(0, distance, 0.08)
      assert.matches("regularised, with a strength chosen from the set's statistical", messages)
      assert.is_nil(messages:find "warning")
      for _, parton in ipairs(partons.all(5)) do
        assert.is_true(math.min(table.unpack(low:probabilities(parton))) >= 0)
      end
    end
  end)

  it("judges the noise by roughness where the set has no errors", function()
    math.randomseed(4)
    local distance, _, messages = down(at_4_tev(10000))
    assert.near(0, distance, 0.08)
    assert.matches("how rough", messages)
  end)

  it("gives the raw result when asked", function()
    math.randomseed(5)
    local distance, _, messages = down(at_4_tev(10000, 10000), { regularise = false })
    assert.is_true(distance > 0.2)
    assert.equal("", messages)
  end)

  it("does not blur a set that has no noise", function()
    assert.near(0, down(at_4_tev()), 5e-3)
  end)

  it("owns up where no distribution could have evolved into the set", function()
    local high = gff.wef { kappa = 0.5 }:extract(gff.sample(4000))
    local given = { from = 4000, to = 100 }
    for _, parton in ipairs(partons.all(5)) do
      given[parton] = { high:mean(parton), high:moment(parton, 2) }
    end
    local exact = support.quietly(function() return high.observable:evolve_moments(given).g end)
    assert.is_true(exact[2] < exact[1] ^ 2) -- a negative variance
    local messages, low = support.messages(function() return high:evolve(100) end)
    assert.matches("warning: this set is too narrow", messages)
    assert.is_true(low.numerical_error > 0.5)
  end)

  it("tends to the start as the step shrinks, and keeps the moments of the equations", function()
    local start = gff.wef { kappa = 2 }:extract(gff.sample(100))
    local near, far = table.unpack(support.quietly(function() return start:evolve { 99.9, 60 } end))
    for _, parton in ipairs { "g", "u" } do
      assert.near(0, support.distance(start:probabilities(parton),
        require("spec.support.pulls").within(near, parton, start:edges())), 5e-3)
      for _, low in ipairs { near, far } do
        local exact = start.observable:evolve_moments { set = start, to = low.mu }[parton]
        support.close(exact[1], low:mean(parton), 1e-5)
        support.close(exact[2], low:moment(parton, 2), 1e-5)
      end
    end
  end)

  for _, name in ipairs { "ptd", "wef_half", "node_product" } do
    it("has the bias of its smoothing in its error, for " .. name, function()
      local hard = reference.load(name, 100)
      local given = { mu = 4000, edges = hard.edges, jets = 10000 }
      math.randomseed(6)
      for _, parton in ipairs(partons.all(5)) do
        given[parton] = shapes.drawn(hard.evolved[parton] or hard.evolved.quark, 10000)
      end
      local high = gff.observable { xhat = hard.xhat }:distribution(given)
      local low = support.quietly(function() return high:evolve(100) end)
      local distance = reference.distance(low, hard.start, hard.edges)
      assert.is_true(distance < low.numerical_error and low.numerical_error < 0.5)
    end)
  end

  it("refuses to go down to the Landau pole", function()
    local start = gff.wef { kappa = 2 }:extract(gff.sample(100), { range = { 0, 1 }, bins = 50 })
    support.quietly(function()
      support.fails(function() start:evolve(0.24) end, "cannot be evolved down so far")
    end)
  end)

  it("goes up and down in one call", function()
    local _, sets = support.messages(function() return at_4_tev():evolve { 10000, 100, 4000 } end)
    assert.near(0, reference.distance(sets[2], case.start, case.edges), 5e-3)
    assert.same(at_4_tev():evolve(10000):probabilities "g", sets[1]:probabilities "g")
  end)
end)
