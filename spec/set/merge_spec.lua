local support = require "spec.support"
local toy = require "spec.support.toy_jets"

local saved = support.saved
local jet_charge = gff.wef { kappa = 0.5, weight = "charge" }
local PARTONS = { "g", "d", "dbar", "u", "ubar", "s", "sbar", "c", "cbar", "b", "bbar" }

local function assert_same_set(expected, actual)
  assert.same({ expected.mu, expected:edges() }, { actual.mu, actual:edges() })
  for _, parton in ipairs(PARTONS) do
    for _, method in ipairs { "probabilities", "errors" } do
      assert.near(0, support.distance(expected[method](expected, parton),
        actual[method](actual, parton)), 1e-13)
    end
    for _, method in ipairs { "mean", "underflow", "overflow" } do
      assert.near(expected[method](expected, parton), actual[method](actual, parton), 1e-13)
    end
  end
end

local function extract(jets, options, observable)
  options = options or {}
  options.range = options.range or { -2, 2 }
  return (observable or jet_charge):extract(jets, options)
end

describe("shards and gff.merge", function()
  math.randomseed(9)
  local sample = toy.sample(400)
  for _, jet in ipairs(sample) do jet.weight = math.random() - 0.1 end
  local path = toy.file(sample)
  local jets = gff.jets(path)
  local whole = extract(jets)
  local function shard(name, of) return extract(of or jets, { shard = name }) end

  it("give the set of one run, with shards counted from 1 or from 0", function()
    assert_same_set(whole, gff.merge { shard "1/3", shard "2/3", shard "3/3" })
    assert_same_set(whole, gff.merge { shard "2/3", shard "0/3", shard "1/3" })
    assert_same_set(whole, gff.merge { shard "1/1" })
  end)

  it("do so with pooled conjugates, through files, from loaded jets", function()
    local function part(name) return saved(extract(jets:load(), { shard = name, pool = true })) end
    assert_same_set(extract(jets, { pool = true }), gff.merge { part "1/2", part "2/2" })
  end)

  it("give each shard both quarks and gluons, though they alternate", function()
    for _, name in ipairs { "1/2", "2/2" } do
      local tallies = require("gff.set.set").class.state(shard(name)).tallies
      assert.near(100, tallies.g.jets, 3)
    end
  end)

  it("save and merge shards that lack partons, or have no jets at all", function()
    local few = toy.jets { toy.random_jet(3, 21), toy.random_jet(4, "quark") }
    local paths = {}
    for i = 1, 5 do paths[i] = saved(extract(few, { shard = i .. "/5" })) end
    assert_same_set(extract(few), gff.merge(paths))
    support.fails(function() gff.load(paths[2]):mean "g" end, "no gluon jets; merge it")
    support.fails(function() gff.load(paths[2]):evolve(200) end, "merge it")
    assert.matches("2/5", tostring(gff.load(paths[2])))
  end)

  it("merge the sets of different files, and sets that were merged", function()
    local first = toy.jets { table.unpack(sample, 1, 150) }
    local second = toy.jets { table.unpack(sample, 151) }
    local halves = gff.merge { shard("1/2", first), shard("2/2", first) }
    assert_same_set(whole, gff.merge { halves, extract(second) })
  end)

  it("merge a file of quarks with a file of gluons", function()
    local quarks, gluons = {}, {}
    for _, jet in ipairs(sample) do table.insert(jet.parton == 21 and gluons or quarks, jet) end
    assert_same_set(whole, gff.merge {
      extract(toy.jets(quarks), { shard = "1/1" }), extract(toy.jets(gluons), { shard = "1/1" }) })
  end)

  it("warn of missing shards, which can be added later", function()
    local messages, part = support.messages(
      function() return gff.merge { shard "1/3", shard "3/3" } end)
    assert.equal("warning: gff.merge: 1 of 3 shards is missing: 2", messages)
    assert_same_set(whole, gff.merge { saved(part), shard "2/3" })
    support.fails(function() gff.merge { part, shard "1/3" } end, "shard 1/3 is given twice")
  end)

  it("do not count a jet twice in silence", function()
    support.fails(function() gff.merge { shard "0/2", shard "2/2" } end, "given twice")
    support.fails(function() gff.merge { shard "1/2", shard "2/3" } end, "may hold the same jets")
    assert.matches("set 1 and set 2 seem to hold the same jets",
      (support.messages(function() gff.merge { whole, whole } end)))
  end)

  it("refuse sets that differ", function()
    local function refuses(words, options, observable)
      local other = support.quietly(function() return extract(jets, options, observable) end)
      support.fails(function() gff.merge { whole, other } end, "set 1 and set 2", words)
    end
    refuses("observables: xhat", {}, gff.wef { kappa = 0.6, weight = "charge" })
    refuses("observables: weight", {}, gff.wef { kappa = 0.5, weight = "charged" })
    refuses("observables: tree", {}, gff.wef { kappa = 0.5, weight = "charge", tree = "kt" })
    refuses("scales: 100 and 200 GeV", { mu = 200 })
    refuses("edges: number 2", { range = { -2, 3 } })
    refuses("flavours", { nf = 4 })
    refuses("pool", { pool = true })
  end)

  it("tell Lua functions apart that have the same name and no formula", function()
    local function set_of(pion, kappa)
      return saved(extract(jets, {}, gff.observable {
        xhat = support.opaque(function(z, x1, x2) return z ^ kappa * x1 + (1 - z) ^ kappa * x2 end),
        weight = function(particle) return particle.pdgid == pion and 1 or 0 end,
      }))
    end
    local first = set_of(211, 1)
    support.messages(function() return gff.merge { first, set_of(211, 1) } end)
    support.fails(function() gff.merge { first, set_of(211, 2) } end, "observables: xhat")
    support.fails(function() gff.merge { first, set_of(-211, 1) } end, "observables: weight")
  end)

  it("refuse what holds no counts", function()
    local made = jet_charge:delta { mu = 100 }
    support.fails(function() gff.merge { made, made } end, "set 1 holds no counts")
    support.fails(function() gff.merge {} end, "at least one")
    support.fails(function() gff.merge { whole, 3 } end, "must be a gff set")
  end)

  it("ask for a range, and a well-formed shard, before any work", function()
    support.fails(function() jet_charge:extract(jets, { shard = "1/2" }) end, "range")
    for _, name in ipairs { "3/2", "0/0", "-1/2", "1", "1/2/3", 1, "1/99999999999999999999" } do
      support.fails(function() shard(name) end, "must be I/N")
    end
  end)
end)
