local reference = require "spec.support.reference"
local support = require "spec.support"
local toy = require "spec.support.toy_jets"

local with_threads = support.with_threads

local COLUMNS = {
  ptd = gff.wef { kappa = 2 },
  track = gff.wef { kappa = 1, weight = "charged" },
  ["charge_0.5"] = gff.wef { kappa = 0.5, weight = "charge" },
  entropy = gff.entropy {},
  leading_charged = gff.leading { weight = "charged" },
  node_1_antikt = gff.node_product { kappa = 1, tree = "antikt" },
  node_1_ca = gff.node_product { kappa = 1 },
  node_1_kt = gff.node_product { kappa = 1, tree = "kt" },
  node_4_kt = gff.node_product { kappa = 4, tree = "kt" },
  full_2_4_ca = gff.full_tree { kappa = 2, xi = 4 },
  ["full_2_-2_charged_antikt"] = gff.full_tree { kappa = 2, xi = -2, weight = "charged",
    tree = "antikt" },
  ["subjet_0.05"] = gff.subjet { inner = gff.wef { kappa = 1 }, outer = gff.wef { kappa = 2 },
    radius = 0.05 },
}

describe("obs:measure", function()
  for mu, count in pairs { [100] = 16000, [4000] = 4000 } do
    it("gives FastJet's values on the jets at " .. mu .. " GeV", function()
      local jets = gff.sample(mu):load()
      local expected = reference.table("fastjet_pythia_mu" .. mu .. "_R0.6")
      for name, observable in pairs(COLUMNS) do
        local values = observable:measure(jets)
        assert.equal(count, #values)
        for i, value in ipairs(expected[name]) do
          assert.near(value, values[i], 1e-10 * math.max(1e-2, math.abs(value)), name .. " " .. i)
        end
      end
    end)
  end

  math.randomseed(3)
  local sample = toy.sample(2000)
  local jets = toy.jets(sample)

  it("gives the same streamed or loaded, on any number of threads", function()
    local observable = COLUMNS["full_2_-2_charged_antikt"]
    local alone = with_threads(1, function() return observable:measure(jets) end)
    assert.equal(2000, #alone)
    assert.same(alone, (with_threads(3, function() return observable:measure(jets) end)))
    assert.same(alone, observable:measure(jets:load()))
  end)

  it("keeps the trees of loaded jets apart, however many kinds there are", function()
    local loaded = jets:load()
    for _, tree in ipairs { 0, 1, 0, -1, 0.5, 2, 1, -2, 0, 1 } do
      local observable = gff.node_product { kappa = 1, tree = tree }
      assert.same(observable:measure(jets), observable:measure(loaded))
    end
  end)

  it("calls a function that cannot be compiled, even with several threads", function()
    local called = gff.observable(
      support.opaque(function(z, x1, x2) return z ^ 2 * x1 + (1 - z) ^ 2 * x2 end))
    assert.is_false(called.compiled)
    assert.same(COLUMNS.ptd:measure(jets),
      (with_threads(4, function() return called:measure(jets) end)))
  end)

  it("gives a jet of one particle that particle's weight", function()
    local single = toy.jets { { toy.particle(5, 0, 0, -321) }, { toy.particle(5, 0, 0, 22) } }
    assert.same({ -1, 0 }, COLUMNS["charge_0.5"]:measure(single))
  end)

  it("weighs each particle by its species", function()
    local sum = gff.observable { xhat = "x1 + x2", weight = function(p) return p.pdgid end }
    for i, value in ipairs(sum:measure(jets)) do
      for _, particle in ipairs(sample[i]) do value = value - particle[5] end
      assert.equal(0, value)
    end
  end)

  it("says where xhat fails, the same on any number of threads", function()
    local broken = gff.observable { xhat = "z*x1 + (1-z)*x2 + log(z - 0.001)" }
    local function message(threads)
      return select(2, pcall(with_threads, threads, function() broken:measure(jets) end))
    end
    assert.matches("xhat returned NaN at z = 0.000", message(1), 1, true)
    assert.equal(message(1), message(3))
  end)

  it("needs PDG ids only for a weight that depends on them", function()
    local bare = gff.jets(support.write("bare.csv", "jet,px,py,pz,E\n0,1,0,0,1\n0,0,3,0,3\n"))
    assert.same({ 10 / 16 }, COLUMNS.ptd:measure(bare))
    support.fails(function() COLUMNS.track:measure(bare) end, "PDG id")
  end)

  it("refuses what is not jets", function()
    support.fails(function() COLUMNS.ptd:measure "jets.csv" end, "must be a gff jets")
    support.fails(function() COLUMNS.ptd.measure(jets) end, "with ':'")
  end)
end)
