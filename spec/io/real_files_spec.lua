-- Files that other people's programs wrote, and FastJet's jets in them.
local files = require "gff.base.files"
local reading = require "spec.support.reading"
local support = require "spec.support"

local with_shared = support.with_shared(it, pending)

local function by_pt(jets)
  table.sort(jets, function(a, b) return a.pt > b.pt end)
  return jets
end

local function last_digit(json)
  return 10 ^ -#json:match '"rap": %-?%d+%.(%d+)'
end

local function assert_same_jets(expected, found, tolerance)
  assert.equal(#expected, #found)
  by_pt(found)
  for i, jet in ipairs(by_pt(expected)) do
    for name, value in pairs(jet) do assert.near(value, found[i][name], tolerance) end
  end
end

describe("real files:", function()
  for name, facts in pairs {
    ["h2_pp_146weights.hepmc.gz"] = { 6, 2574 },
    ["h2_ee_tautau.hepmc"] = { 100, 400 },
    ["h2_pp_nounits.hepmc"] = { 1, 554 },
    ["h2_pp_last_event.hepmc.gz"] = { 1, 556 },
    ["h2_pp_lhcb_mislabelled_mev.hepmc.gz"] = { 27, 518, "contradict the units in 27 events" },
    ["h3_ee_tautau.hepmc3"] = { 100, 400 },
    ["h3_partons.hepmc3"] = { 10, 131 },
    ["h3_eeH_pythia.hepmc3.gz"] = { 100, 6497 },
    ["h3_gun_mev.hepmc3"] = { 3, 15 },
    ["h3_eposlhc.hepmc3.gz"] = { 1, 1319 },
    ["h3_pythia6.hepmc3"] = { 1, 24 },
    ["fj_single-event.dat"] = { 1, 354 },
    ["fj_single-ee-event.dat"] = { 1, 70 },
    ["fj_HZ-event-Hmass115.dat"] = { 1, 777 },
    ["fj_pileup_6col.dat.gz"] = { 1, 3109 },
  } do
    with_shared(name .. " has its events and particles", "formats/" .. name, function(path)
      local events, messages = reading.events(path)
      local particles = 0
      for _, event in ipairs(events) do particles = particles + #event.particles end
      assert.same({ facts[1], facts[2] }, { #events, particles })
      assert.matches(facts[3] or name:find "^fj" and "^note: [^\n]*px py pz E[^\n]*$" or "^$",
        messages)
      assert.equal(name:find "^h" ~= nil or name:find "6col" ~= nil,
        events[1].particles[1].pdgid ~= nil)
    end)
  end

  with_shared("one weight of 146 is chosen", "formats/h2_pp_146weights.hepmc.gz", function(path)
    local events, messages = reading.events(path, { event_weight = "Weight" })
    assert.near(254.6, events[1].weight, 0.05)
    assert.equal("", messages)
  end)

  with_shared("wrong units are put right", "formats/h2_pp_lhcb_mislabelled_mev.hepmc.gz",
    function(path)
      local events, messages = reading.events(path, { units = "GeV" })
      assert.near(6500, events[1].particles[1].E, 0.01)
      assert.equal("", messages)
    end)

  local EE, PP = "h3_eeH_pythia.hepmc3.gz", "pp13TeV_first80.txt.gz"
  for name, case in pairs {
    ["ee_njets3-Durham-eeH"] = { EE, { algorithm = "durham", exclusive = 3 } },
    ["ee_inclusive-EEKt-p-1-R1.0"] = { EE, { algorithm = -1, radius = 1, min_pt = 5 } },
    ["ee_njets4-EEKt-p1-R2.0"] = { EE, { algorithm = 1, radius = 2, exclusive = 4 } },
    ["pp_inclusive-AntiKt"] = { PP, { algorithm = "antikt", radius = 0.4, min_pt = 5 } },
    ["pp_inclusive-CA"] = { PP, { algorithm = "ca", radius = 0.4, min_pt = 5 } },
    ["pp_inclusive-Kt"] = { PP, { algorithm = "kt", radius = 0.4, min_pt = 5 } },
  } do
    with_shared("jets match " .. name, "formats/ref_" .. name .. ".json", function(path)
      case[2].neutrinos = true
      local found, event = {}, 0
      for _, jet in ipairs(reading.all(support.shared("formats/" .. case[1]), case[2])) do
        found[jet.event] = found[jet.event] or {}
        table.insert(found[jet.event], jet)
      end
      local text = files.read(path)
      for list in text:gmatch '"jets": (%b[])' do
        local expected = {}
        for y, phi, pt in list:gmatch '"rap": (%S+),%s*"phi": (%S+),%s*"pt": (%S+)' do
          expected[#expected + 1] = { rapidity = y + 0, phi = phi + 0, pt = pt + 0 }
        end
        if event < 80 or case[1] == EE then
          assert_same_jets(expected, found[event] or {}, last_digit(text) * 0.51)
        end
        event = event + 1
      end
      assert.equal(100, event)
    end)
  end

  with_shared("jets match FastJet's own example", "formats/ref_fj_test-script-output.txt.gz",
    function(path)
      local expected = {}
      local rows = files.read(path):match "n constituents\n(.-)\n\n"
      for y, phi, pt in rows:gmatch "%d+ +(%S+) +(%S+) +(%S+) +%d+" do
        expected[#expected + 1] = { rapidity = y + 0, phi = phi + 0, pt = pt + 0 }
      end
      assert_same_jets(expected, reading.all(support.shared "formats/fj_single-event.dat",
        { algorithm = "kt", radius = 1, min_pt = 5 }), 1e-8)
    end)

  with_shared("the .npz has its jets", "jets/pythia_pp_zjet.npz", function(path)
    local list = reading.all(path)
    assert.equal(800, #list)
    for _, jet in ipairs(list) do assert.is_true(jet.pt > 499 and jet.pt < 551) end
  end)

  with_shared("YODA 1 and 2 agree", "formats/yoda2_histo1d_v3.yoda", function(path)
    local new = gff.histogram(path)
    local old = gff.histogram(support.shared "formats/yoda1_histo1d_v2.yoda")
    assert.same({ old:edges(), old:probabilities() }, { new:edges(), new:probabilities() })
    assert.near(9 / 69, new:probabilities()[10], 1e-15)
  end)

  with_shared("one histogram of Rivet's is chosen", "formats/yoda1_rivetexample.yoda.gz",
    function(path)
      local histogram = gff.histogram(path, "ALEPH_1991_S2435284/d01-x01-y01")
      assert.near(0.4, histogram:probabilities()[10], 1e-15)
    end)
end)
