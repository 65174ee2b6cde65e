-- What belongs to single particles: their own charges, cuts on them, and thresholds in weights.
local reading = require "spec.support.reading"
local support = require "spec.support"
local weights = require "gff.observable.weights"

local function fraction(weight, jets)
  return gff.wef { kappa = 1, weight = weight }:measure(jets)[1]
end

local function jets_of(text, options)
  return gff.jets(support.write("input", text), options)
end

describe("a stated charge", function()
  it("wins over the id, and leaves it to the id where it is missing", function()
    local jets = jets_of [[
jet,pdgid,charge,px,py,pz,E
0,1,0,10,0,0,10
0,7000211,-1.0,20,1,0,20.1
0,211,,30,0,1,30.1
0,211,0,39,1,1,39.8
]]
    assert.near(0.502, fraction("charged", jets), 1e-14)
    assert.near(0.1, fraction("charge", jets), 1e-14)
    assert.near(0.1, fraction(function(particle) return particle.charge end, jets), 1e-14)
    assert.near(0.301, fraction("pion and positive", jets), 1e-14)
  end)

  it("serves without ids, in a file or in Lua, but not for what needs them", function()
    for _, jets in ipairs {
      jets_of "jet,px,py,pz,E,charge\n0,30,0,0,30,-0.667\n0,0,10,0,10,0\n",
      gff.jets { { 30, 0, 0, 30, charge = -2 / 3 }, { pt = 10, eta = 0, phi = 1, charge = 0 } },
    } do
      assert.near(-0.5, fraction("charge", jets), 1e-14)
      support.fails(function() fraction("pion", jets) end, "needs PDG ids,")
      support.fails(function() fraction(function(p) return p.pdgid end, jets) end, "needs PDG ids,")
    end
  end)

  it("is refused only where it is needed, if it is no charge", function()
    local jets = jets_of "jet,pdgid,charge,px,py,pz,E\n0,211,0.21,3,4,0,5\n"
    assert.equal(1, fraction("pion", jets))
    support.fails(function() fraction("charged", jets) end, "no multiple of 1/3")
  end)

  it("changes its sign when antiquarks are pooled with quarks", function()
    local jets = gff.jets({ { parton = "u", { 3, 4, 0, 5, charge = 1 } },
      { parton = "d", { 3, 4, 0, 5, charge = 0 } }, { parton = "g", { 3, 4, 0, 5, charge = 0 } } },
      { mu = 100 })
    local _, set = support.messages(function()
      return gff.wef { kappa = 1, weight = "charge" }:extract(jets,
        { pool = true, nf = 2, edges = { -1.5, -0.5, 0.5, 1.5 } })
    end)
    assert.same({ 1, -1 }, { set:mean "u", set:mean "ubar" })
  end)
end)

-- pt 30, 3 and 1; the second is at eta = 1.0986.
local JET = { { 30, 0, 0, 30, 211 }, { 3, 0, 4, 5, -211 }, { 0, 1, 0, 1, 22 } }
local ROWS = "0,211,30,0,0,30\n0,-211,3,0,4,5\n0,22,0,1,0,1\n"

describe("cuts on particles", function()
  it("take them out of jets in files and in Lua", function()
    for energy, cut in pairs {
      [35] = { min_particle_pt = 3 }, [30] = { min_particle_energy = "5001 MeV" },
      [31] = { max_particle_eta = 1.09 }, [36] = { max_particle_eta = 1.1 },
    } do
      assert.equal(energy, reading.all(JET, cut)[1].E)
      assert.equal(energy, reading.text("jet,pdgid,px,py,pz,E\n" .. ROWS, cut)[1].E)
    end
  end)

  it("come before jets are found or cut, and say when they empty a jet", function()
    local text = "event,pdgid,px,py,pz,E\n" .. ROWS
    local list = reading.text(text,
      { algorithm = "kt", exclusive = 2, metric = "ee", radius = 4, min_particle_pt = 2 })
    assert.same({ 30, 5 }, reading.field(list, "E"))
    assert.same({}, reading.text(text, { min_particle_pt = 2, min_energy = 35.5 }))
    for _, source in ipairs { JET, support.write("input", text) } do
      assert.matches("left out 1 jet with no particle",
        select(2, reading.all(source, { min_particle_pt = 31 })))
    end
  end)
end)

describe("a threshold in a weight", function()
  it("leaves a soft particle in the jet's momentum", function()
    local jets = gff.jets(JET)
    for rule, sum in pairs {
      ["pt > 3: charge"] = 30, ["pt >= 3: charge"] = 25, ["charged and pt < 3.5"] = 5,
      ["pt <= 1000 MeV: 7, E < 0.01 TeV and not pt > 3: 2, else: 1"] = 47,
      ["abs(E > 1: charge)"] = 35,
    } do
      assert.near(sum / 36, fraction(rule, jets), 1e-15, rule)
    end
    assert.near(35 / 36, fraction("pt > 2", gff.jets { { 30, 0, 0, 30 }, { 3, 0, 4, 5 },
      { 0, 1, 0, 1 } }), 1e-15)
  end)

  it("leaves later rules reachable, and may be a parameter as any weight may", function()
    local weight = weights.read("pt > k: 1, pi+: -w/2", "weight", { k = 0.1, w = 3, unused = 0 })
    assert.same({ "pt > 0.1: 1, pi+: -3/2", { k = true, w = true } },
      { weight.text, weight.params })
    assert.same({ -1.5, 1 }, weights.values(weight, 211))
    support.fails(function() weights.read("pt > -1", "weight") end, "0 or more")
  end)
end)
