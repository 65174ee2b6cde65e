local formats = require "spec.support.formats"
local reading = require "spec.support.reading"
local support = require "spec.support"

local changed, field, refuses = reading.changed, reading.field, reading.refuses
local FIND = { algorithm = "antikt", radius = 0.8 }

local function events_of(text, options)
  return reading.events(support.write("input", text), options)
end

local function sizes(list)
  local counts = {}
  for i, item in ipairs(list) do counts[i] = #item.particles end
  return counts
end

local function with(options)
  return require("gff.base.arrays").merged(FIND, options)
end

for version = 2, 3 do
  describe("HepMC" .. version, function()
    local function hepmc(events, names) return formats.hepmc(version, events, names) end
    local text = hepmc({ formats.dijet { 2, 5 }, formats.dijet { -1, 7 } }, { "Weight", "a b" })

    it("gives the final particles and weight of each event, the last included", function()
      local list, messages = events_of(text)
      assert.same({ { 5, 5 }, { 2, -1 }, { 1, 2 }, "" },
        { sizes(list), field(list, "weight"), field(list, "number"), messages })
      assert.same({ px = 24, py = 7, pz = 0, E = 25, pdgid = 211, charge = 1 },
        list[2].particles[1])
    end)

    it("may be joined, follow a banner, and lack units, weights and its last line end", function()
      local bare = formats.dijet()
      bare.units = nil
      local list = events_of("* PYTHIA *\n\n" .. text .. "\n" .. hepmc { bare }:sub(1, -2))
      assert.same({ 2, -1, 1 }, field(list, "weight"))
      assert.same(list[1].particles, list[3].particles)
    end)

    it("has its weight chosen by name or number", function()
      assert.same({ 5, 7 }, field(events_of(text, { event_weight = "a b" }), "weight"))
      assert.same({ 2, -1 }, field(events_of(text, { event_weight = "Weight" }), "weight"))
      assert.same({ 5, 7 }, field(events_of(text, { event_weight = 2 }), "weight"))
      refuses(text, { event_weight = "c" }, "no weight is called 'c'", "'Weight', 'a b'")
      refuses(text, { event_weight = 3, skip_bad = true }, "weight number 3", "has 2")
    end)

    it("has no columns to name", function()
      refuses(text, { columns = "px py pz E" }, "columns is for tables")
    end)

    local function weight_under(names, options, weights)
      local list, messages = events_of(hepmc({ formats.dijet(weights or { 2, 5, 7 }) }, names),
        options)
      return list[1].weight, messages
    end

    it("takes the nominal weight as Rivet does, and warns where it is not in use", function()
      for _, name in ipairs { "Weight", "DEFAULT", "nominal", "0", "", " Nominal " } do
        assert.same({ 5, "" }, { weight_under { "up", name, "down" } }, name)
      end
      assert.equal(7, (weight_under { "Default", "Weight", "" }))
      assert.equal(5, (weight_under { "up", "0", "Weight" }))
      local weight, messages = weight_under { "up", "down", "pdf" }
      assert.equal(2, weight)
      assert.matches("the first, 'up', is in use", messages)
      assert.matches("^[^\n]*in 2 events, the weight in use is 'a b', not 'Weight'[^\n]*$",
        select(2, events_of(text, { event_weight = 2 })))
    end)

    it("keeps the place of a weight, whatever blanks, quotes and breaks are in names", function()
      local line_break = version == 3 and "\\|" or "\n"
      for _, odd in ipairs { " muR=2  muF=1 ", "a\tb", 'say "up"', "up" .. line_break,
        line_break .. "up", "back\\\\" } do
        assert.equal(7, (weight_under({ "x", odd, "last" }, { event_weight = "last" })), odd)
        assert.equal(7, (weight_under { "x", odd, "Default" }), odd)
      end
      assert.equal(5,
        (weight_under({ "x", " muR=2  muF=1", "y" }, { event_weight = "muR=2 muF=1" })))
      local broken = { "Weight", "scale" .. line_break .. "up", "last" }
      assert.equal(2, (weight_under(broken)))
      if version == 2 then
        assert.equal(7, (weight_under(broken, { event_weight = "last" })))
      else
        support.fails(function() weight_under(broken, { event_weight = "last" }) end, "4 names")
        assert.equal(7, (weight_under({ "x Default y" }, { event_weight = "y" })))
      end
    end)

    it("is read under the other version's listing line, with a warning", function()
      local keys = { [2] = "IO_GenEvent", [3] = "Asciiv3" }
      local list, messages = events_of((text:gsub(keys[version], keys[5 - version])))
      assert.same(events_of(text), list)
      assert.matches("2 events of HepMC" .. version .. " under", messages)
    end)

    it("has units by event, which the masses check and an option overrides", function()
      local pion = { 0, 0, 1000, math.sqrt(1000 ^ 2 + 139.57 ^ 2), 211, mass = 139.57 }
      local mixed = hepmc { { pion, units = "MEV" }, { pion, units = "GEV" } }
      local list, messages = events_of(mixed)
      assert.same({ 1, 1000 }, { list[1].particles[1].pz, list[2].particles[1].pz })
      assert.matches("masses contradict the units in 1 event ", messages)
      list, messages = events_of(mixed, { units = "MeV" })
      assert.same({ 1, "" }, { list[2].particles[1].pz, messages })
    end)

    it("warns of events with no final state", function()
      local undecayed = { { 3, 4, 0, 5, 21, status = 2 } }
      local list, messages = reading.text(hepmc { undecayed, undecayed }, FIND)
      assert.same({}, list)
      assert.matches("no particle has status 1 in 2 events", messages)
    end)

    it("gives whole events or an error, when cut at any byte", function()
      local path, whole, read = support.write("input", ""), events_of(text), 0
      for size = #"HepMC::", #text - 2 do
        assert(io.open(path, "wb")):write(text:sub(1, size)):close()
        local good, list, messages = pcall(reading.events, path, { skip_bad = true })
        assert.matches(good and "no END_EVENT_LISTING" or "input:", good and messages or list)
        if good then
          assert.same({ table.unpack(whole, 1, #list) }, list)
          read = read + 1
        end
      end
      assert.is_true(read >= 4 and read < 50)
    end)

    it("loses no event to a missing footer, also where files are joined", function()
      local open = text:gsub("HepMC::[^\n]*END[^\n]*\n", "")
      local list, messages = events_of(open .. text .. open)
      assert.same({ 2, -1, 2, -1, 2, -1 }, field(list, "weight"))
      assert.matches("2 listings with no END_EVENT_LISTING", messages)
      refuses(open:gsub("[^\n]*\n$", "") .. text, nil, "cut off")
    end)

    for _, case in ipairs {
      { "211 24", "211 nan", "px is 'nan'" },
      { "0 25 0", "0 -25 0", "the energy is negative" },
      { "U GEV", "U FURLONG", "the unit is 'FURLONG'" },
      { "U GEV", "Oops", "this is not a HepMC line" },
      { "2 5\n", "nan 5\n", "the weight is NaN" },
    } do
      it("names the line, or skips the event, where " .. case[3], function()
        local bad = changed(text, case[1], case[2])
        local _, line = text:sub(1, (text:find(case[1], 1, true))):gsub("\n", "")
        refuses(bad, nil, ("input:%d: %s"):format(line + 1, case[3]))
        local list, messages = events_of(bad, { skip_bad = true })
        assert.same({ -1 }, field(list, "weight"))
        assert.matches("skipped 1 event", messages)
      end)
    end

    it("gives labelled jets without neutrinos, and their mean E R as mu", function()
      local list, _, jets = reading.text(text, FIND)
      assert.same({ { -2, 2, -2, 2 }, { 50.25, 38, 50.25, 38 }, { 2, 2, -1, -1 }, "ee" },
        { field(list, "parton"), field(list, "E"), field(list, "weight"), jets.metric })
      local messages, mu = support.messages(function() return jets.mu end)
      assert.near(0.8 * (50.25 + 38) / 2, mu, 1e-12)
      assert.matches("mu = 35.3 GeV, the mean E R", messages)
      assert.same({ 2, 3, 2, 3 }, sizes(reading.text(text, with { neutrinos = true })))
    end)

    it("labels by the last particles of status 3, or by the signal vertex", function()
      local event = formats.dijet()
      event[1] = { 50, 1, 0, 51, 21, status = 3, ends = -1 }
      event[3].status, event[4].status = 3, 3
      assert.same({ -2, 2 }, field(reading.text(hepmc { event }, with { metric = "ee" }), "parton"))
      for i = 1, 48 do event[9 + i] = { 0, i, 0, i, 21, status = 3, parent = -1 } end
      local shower = reading.text(hepmc { event }, with { metric = "ee" })
      assert.same({ false, false }, field(shower, "parton"))
      assert.matches("hard process can be told in 1 event",
        select(2, reading.text(hepmc { event }, with { metric = "ee" })))
      event = formats.dijet()
      event[3].status, event[4].status, event.signal = 11, 11, -1
      local herwig = hepmc { event }:gsub("alphaQCD 0.118", "signal_process_vertex -1")
      assert.same({ -2, 2 }, field(reading.text(herwig, FIND), "parton"))
    end)
  end)
end

describe("HepMC2 with a quote missing from a weight's name", function()
  it("loses no line to that name", function()
    local text = formats.hepmc(2, { formats.dijet { 2 }, formats.dijet { 3 } }, { "0" })
    assert.same(events_of(text), (events_of(changed(text, '"0"', '"0'))))
  end)
end)

describe("HepMC2 as HepMC 3.1 writes it", function()
  it("may have no weights", function()
    local text = changed(formats.hepmc(2, { formats.dijet() }), " 0 0 \n", " 0N 0 \n")
    local list = events_of(text)
    assert.same({ { 5 }, { 1 } }, { sizes(list), field(list, "weight") })
  end)
end)

describe("finding jets", function()
  local text = formats.hepmc(3, { formats.dijet() })

  it("gives a parton to one jet at most, and only if it is near", function()
    local narrow = { algorithm = "kt", radius = 0.25 }
    assert.same({ -2, false, false, false }, field(reading.text(text, narrow), "parton"))
    narrow.match = 1
    assert.same({ -2, 2, false, false }, field(reading.text(text, narrow), "parton"))
    assert.same({ 21, 21 }, field(reading.text(text, with { parton = "g" }), "parton"))
  end)

  it("gives no parton to a jet with under a tenth of its energy", function()
    local event = formats.dijet()
    event[5], event[6] = { 4.9, 0, 0, 4.9, 22, parent = 3 }, { 0, 30, 0, 30, 22, parent = 3 }
    local list = reading.text(formats.hepmc(3, { event }), FIND)
    assert.same({ -2, false, false }, field(list, "parton"))
  end)

  it("warns when a label is given to jets however soft", function()
    assert.matches("however soft", select(2, reading.text(text, with { parton = "g" })))
    assert.equal("", select(2, reading.text(text, with { parton = "g", hardest = 1 })))
  end)

  it("takes the hardest of those that pass the cuts", function()
    assert.same({ 50.25 }, field(reading.text(text, with { hardest = 1 }), "E"))
    assert.same({ 38 }, field(reading.text(text, with { hardest = 1, max_rapidity = 0.1 }), "E"))
  end)

  it("copes with too few particles, and needs a number for Durham", function()
    local list, messages = reading.text(text, { algorithm = "durham", exclusive = 6 })
    assert.same({ 1, 1, 1, 1 }, sizes(list))
    assert.matches("fewer particles than exclusive jets in 1 event", messages)
    refuses(text, { algorithm = "durham" }, "option exclusive")
  end)

  it("says what it chose for itself", function()
    assert.matches("finding anti-kt jets (ee, R = 0.6)", select(2, reading.text(text)), 1, true)
  end)

  it("loses no particle, however odd, and the jets can be measured", function()
    local odd = "0 0 0 0\n0 0 5 5\n0 0 -5 5\n3 4 0 5\n3 4 0 5\n3 -4 0 5\n-0 -0 1e-9 1e-9\n"
    for _, metric in ipairs { "ee", "pp" } do
      local list, _, jets = reading.text(odd, with { metric = metric })
      assert.equal(7, require("gff.base.arrays").sum(sizes(list)))
      for _, value in ipairs(gff.wef { kappa = 1 }:measure(jets)) do
        assert.near(1, value, 1e-12)
      end
    end
  end)

  it("measures mu on a pipe without using it up", function()
    local result = support.shell(("gff -e '%s' <%s"):format(
      'local jets = gff.jets("-", {radius = 1}) print(jets.mu, jets:each()().E)',
      support.write("input", text)))
    assert.equal("44.125\t50.25\n", result.out)
  end)

  it("refuses a HepMC3 event that has lost a particle, or announces too many", function()
    refuses(text:gsub("P 9[^\n]*\n", ""), nil, "input:3: the event announces 9 particles")
    refuses(changed(text, "E 1 1 9", "E 1 1 4000000000"), { skip_bad = true }, "limit")
  end)
end)

describe("FastJet text", function()
  it("has events ended by #END, or one with no mark", function()
    local rows = "3 4 0 5\n#SUBSTART\n0 3 4 5\n"
    assert.same({ 2, 0, 2 }, sizes(events_of("# px py pz E\n" .. rows .. "#END\n#END\n" .. rows
      .. "#END")))
    assert.same({ 2 }, sizes(events_of(rows)))
    refuses(rows .. "#END\n" .. rows, nil, "input:7:", "cut off")
  end)

  it("takes other spellings of #END, and warns of gaps in a file with none", function()
    assert.same({ 1, 1, 1 },
      sizes(events_of "3 4 0 5\n#ENDEVENT\n3 4 0 5\n# end\n3 4 0 5\n#END 3\n"))
    local gapped = "3 4 0 5\n\n3 4 0 5\n# event 3\n3 4 0 5\n#SUBSTART\n3 4 0 5\n\n"
    local list, messages = events_of(gapped)
    assert.same({ 4 }, sizes(list))
    assert.matches("one event, despite 2 gaps, the first above line 3", messages)
    assert.not_matches("warning", select(2, events_of(gapped .. "#END\n")))
  end)

  it("does not take the numbers of particles for those of events", function()
    local text = ("0 3 4 0 5\n1 0 1.5 2 2.5\n2 3 0 4 5.5\n"):rep(4)
    refuses(text, nil, "input:1:", "seems to number particles")
    assert.same({ 12 }, sizes(events_of(text, { columns = "_ px py pz E" })))
  end)

  it("has PDG ids only when told, or beyond doubt", function()
    local function ids(first, second, options)
      local text = ("3 4 0 5 %s\n0 3 4 5 %s\n"):format(first, second)
      return field(events_of(text, options)[1].particles, "pdgid")
    end
    assert.same({ 211, 22 }, ids(211, 22))
    assert.same({ -211, 22 }, ids("-211 -1", "22 0"))
    assert.same({ false, false }, ids(0, 1))
    assert.same({ false, false }, ids(1, 2))
    assert.same({ false, false }, ids(83, 91))
    assert.same({ 1, 21 }, ids(1, 21, { columns = "px py pz E pdgid" }))
  end)

  it("may number its events in a first column", function()
    local list = events_of "4 3 4 0 5\n4 0 3 -4 5\n9 0 1.5 2 2.5\n"
    assert.same({ { 4, 9 }, { 2, 1 } }, { field(list, "number"), sizes(list) })
  end)

  it("is not assumed of numbers that are no four-momenta", function()
    local text = ("5.5 3.3 4.4 0\n"):rep(5)
    refuses(text, nil, "input:1:", "option columns")
    assert.equal(5.5, events_of(text, { columns = { "E", "px", "py", "pz" } })[1].particles[1].E)
  end)
end)
