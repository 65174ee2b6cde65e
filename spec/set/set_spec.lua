local arrays = require "gff.base.arrays"
local support = require "spec.support"

local ptd = gff.wef { kappa = 2, name = "pTD" }
local GIVEN = { mu = 100, edges = { 0, 0.2, 0.5, 1 }, g = { 0.5, 0.25, 0.25 },
  quark = { 0.25, 0.25, 0.5 }, u = { 0, 0.5, 0.5 } }

local function made(changes)
  local given = arrays.merged(GIVEN, changes or {})
  for key, value in pairs(given) do given[key] = value or nil end
  return ptd:distribution(given)
end

describe("a set from arrays", function()
  local set = made()

  it("gives back what it was given, by name or PDG id", function()
    assert.same(GIVEN.edges, set:edges())
    assert.same(GIVEN.g, set:probabilities "g")
    assert.same(GIVEN.g, set:probabilities(21))
    assert.same(GIVEN.u, set:probabilities(2))
    assert.same(GIVEN.quark, set:probabilities "bbar")
    assert.same(GIVEN.u, made { u = false, [-3] = GIVEN.u }:probabilities "sbar")
    assert.same({ 100, 5, ptd, 0, 0 },
      { set.mu, set.nf, set.observable, set:underflow "g", set:overflow "g" })
  end)

  it("has densities, moments, the singlet and differences", function()
    assert.near(0, support.distance({ 2.5, 0.25 / 0.3, 0.5 }, set:density "g"), 1e-15)
    assert.near(0, support.distance({ 0.225, 0.275, 0.5 }, set:probabilities "singlet"), 1e-15)
    assert.same({ -0.25, 0.25, 0 }, set:probabilities "u-d")
    assert.near(0.5 * 0.1 + 0.25 * 0.35 + 0.25 * 0.75, set:mean "g", 1e-15)
    assert.near(0.5 * 0.35 ^ 2 + 0.5 * 0.75 ^ 2, set:moment("u", 2), 1e-15)
    assert.equal(1, set:moment("u", 0))
  end)

  it("never changes", function()
    local edges, gluon = { 0, 0.2, 0.5, 1 }, { 0.5, 0.25, 0.25 }
    local own = made { edges = edges, g = gluon }
    edges[2], gluon[1], own:edges()[2], own:probabilities "g"[1] = 0.3, 0, 0.3, 0
    assert.same({ GIVEN.edges, GIVEN.g }, { own:edges(), own:probabilities "g" })
    assert.has_error(function() own.mu = 5 end)
  end)

  it("prints as a summary", function()
    assert.matches("set of pTD at 100 GeV: 3 bins from 0 to 1", tostring(set), 1, true)
    assert.matches("\n  g +0.325 ", tostring(set))
  end)

  it("scales counts to probabilities, and says so", function()
    local messages, counted = support.messages(function() return made { g = { 2, 1, 1 } } end)
    assert.matches("sum to 4", messages)
    assert.same(GIVEN.g, counted:probabilities "g")
  end)

  for what, case in pairs {
    ["edges out of order"] = { { edges = { 0, 0.5, 0.2, 1 } }, "edges" },
    ["an edge that is repeated"] = { { edges = { 0, 0.5, 0.5, 1 } }, "edges" },
    ["an array of the wrong length"] = { { u = { 0.5, 0.5 } }, "'u' has 2 probabilities",
      "3 bins" },
    ["a NaN"] = { { g = { 0 / 0, 0.5, 0.5 } }, "g", "NaN" },
    ["no probability"] = { { g = { 0, 0, 0 } }, "sum to 0" },
    ["no gluons"] = { { g = false }, "gluons are needed" },
    ["a missing flavour"] = { { quark = false }, "quark" },
    ["no scale"] = { { mu = false }, "mu is needed" },
    ["a flavour beyond nf"] = { { nf = 3, b = GIVEN.u }, "no parton 'b'" },
  } do
    it("refuses " .. what, function()
      support.fails(function() made(case[1]) end, table.unpack(case, 2))
    end)
  end

  it("refuses an unknown parton", function()
    support.fails(function() set:mean "ubra" end, "ubar")
    support.fails(function() set:mean "t" end, "no parton 't'")
  end)
end)

describe("obs:delta", function()
  it("puts every parton at one point, which need not be an edge", function()
    assert.equal(1, ptd:delta { mu = 10 }:moment("g", 3))
    local set = ptd:delta { mu = 10, at = 0.333, bins = 10, range = { 0, 1 } }
    assert.same({ 0.333, 0.333 ^ 2 }, { set:mean "u", set:moment("g", 2) })
    support.fails(function() ptd:delta { mu = 10, at = 2, range = { 0, 1 } } end, "outside")
  end)
end)
