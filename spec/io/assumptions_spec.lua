-- Where a file does not say what its numbers are, gff checks what it assumes, and says it.
local formats = require "spec.support.formats"
local reading = require "spec.support.reading"
local support = require "spec.support"

local field, refuses = reading.field, reading.refuses

local HADRONIC = { { 42, 0.8, 0.3 }, { 17.5, 0.9, 0.45 }, { 6.25, -0.7, 0.2 } } -- pt, eta, phi

local function rows(write)
  local lines = {}
  for i, p in ipairs(HADRONIC) do
    local pt, eta, phi = table.unpack(p)
    lines[i] = table.concat({ write(pt, eta, phi, pt * (math.exp(eta) + math.exp(-eta)) / 2) }, ",")
  end
  return table.concat(lines, "\n") .. "\n"
end

describe("a table whose names are unknown or absent", function()
  local plain = rows(function(...) return 1, ... end)

  it("is read under the prefix of its one collection of particles", function()
    local expected = reading.text("jet,pt,eta,phi,E\n" .. plain)
    for _, prefix in ipairs { "PFCand_", "Tower.", "trk" } do
      local list, messages = reading.text(("jet,@pt,@eta,@phi,@E\n"):gsub("@", prefix) .. plain)
      assert.same(expected, list)
      assert.truthy(messages:find(prefix .. "*", 1, true))
    end
    refuses("jet,jet_pt,jet_eta,jet_phi,jet_E\n" .. plain, nil, "jet_pt", "option columns")
    refuses("jet,a_pt,a_eta,a_phi,b_pt,b_eta,b_phi\n1,5,1,1,6,1,1\n1,7,2,1,8,2,1\n", nil, "a_pt")
  end)

  it("is not taken for px py pz E when it is pt, eta and phi in any order", function()
    refuses(plain, nil, "no header", "pt, eta and phi", "option columns")
    refuses("n,a,b,c,d\n" .. plain, nil, "'n,a,b,c,d'", "pt, eta and phi")
    refuses(rows(function(pt, eta, phi, e) return eta, phi, pt, e end), nil, "pt, eta and phi")
    refuses(rows(function(pt, eta, phi) return pt, eta, phi, 211 end), nil, "pt, eta and phi")
  end)

  it("is not taken for them when only some rows can tell", function()
    refuses("30 0.1 0.2 30.2\n10 0.15 0.3 10.2\n20 -1.2 2 36.3\n", nil, "pt, eta and phi")
  end)

  it("is not taken for them when it is E px py pz, in a jet along z", function()
    refuses("13 0.1 0.2 12.99\n25 0.3 0.1 24.99\n", nil, "px would be above E", "option columns")
  end)

  it("is read if its numbers are four-momenta, with a note", function()
    local list, messages = reading.events(support.write("input", "a b c d\n24 0.7 0 24.02\n"))
    assert.equal(24.02, list[1].particles[1].E)
    assert.matches("'a b c d' are not known; taking them for px py pz E;", messages)
  end)
end)

describe("a column that may hold charges", function()
  local function charges(name, rows_of_id_and_charge, copies)
    local text = "jet,px,py,pz,E,pdgid," .. name .. "\n"
      .. rows_of_id_and_charge:gsub("%S+", "0,3,0,4,5,%0\n"):gsub(" ", "")
    local list, messages = reading.text(text .. (copies == 2 and text:gsub("\n0,", "\n1,") or ""))
    return field(list[#list].particles, "charge"), messages
  end

  it("is taken for them, with a note, if its values show it", function()
    for _, name in ipairs { "Q", "trk_charge", "charge [e]" } do
      local found, messages = charges(name, "1,0 211,1 -321,-1", 2)
      assert.same({ 0, 1, -1 }, found)
      assert.matches("taking the column " .. name .. " for charges;", messages, 1, true)
      assert.not_matches("not using", messages)
    end
    assert.same({ -1, 0 }, (charges("q", "0,-1 0,0")))
  end)

  it("is left alone, with a note, if it is something else", function()
    for name, cells in pairs { q = "-211,1 22,1", jet_charge = "-211,-1 22,-1",
      charge_weight = "-211,-0.4 22,0" } do
      local found, messages = charges(name, cells)
      assert.same({ -1, 0 }, found)
      assert.matches("not using the columns " .. name, messages)
    end
  end)

  it("is read in thirds if that is what the ids show", function()
    local found, messages = charges("charge", "1,0 211,3 11,-3", 2)
    assert.same({ 0, 1, -1 }, found)
    assert.matches("in thirds", messages)
  end)
end)

describe("HepMC events that were cut out of their listing", function()
  it("are named as that", function()
    refuses("E 1 0 1\nU GEV MM\nP 1 0 22 3 0 4 5 0 1\n", nil, "input:1:", "START_EVENT_LISTING")
  end)
end)

describe("a missing jet number", function()
  it("is not taken for the name of another jet", function()
    for _, cell in ipairs { "NaN", "n/a", "#DIV/0!" } do
      refuses(reading.changed(formats.table, "1,-2,-0.5,22,", cell .. ",-2,-0.5,22,"), nil,
        "input:7:")
    end
  end)
end)

describe("a word among the jets' numbers", function()
  it("gives a warning, which names alone do not", function()
    local table_of = "jet,px,py,pz,E\n%s,3,0,4,5\n%s,3,0,4,5\n"
    assert.matches("numbers and names 1 time, first in line 3",
      select(2, reading.text(table_of:format("1", "about 1"))))
    assert.equal("", select(2, reading.text(table_of:format("a", "b"))))
  end)
end)

describe("a particle with pt = 0", function()
  it("is harmless however its direction is spelled, in a table or in Lua", function()
    local ptd = gff.wef { kappa = 2 }
    for _, y in ipairs { "999.9", "-1e10", "99", "inf", "-inf", "nan", "", "3" } do
      for _, names in ipairs { "y,phi,m", "eta,phi,m", "y,phi,E", "eta,phi,E" } do
        local last = names:find "E" and { 30, 10 } or { 0, 0 }
        local text = ("jet,pt,%s\n0,30,0,1,%d\n0,0,%s,%s,0.9\n0,10,0,1.1,%d\n"):format(names,
          last[1], y, y, last[2])
        local list, _, jets = reading.text(text, { metric = "pp" })
        assert.near(0.625, ptd:measure(jets)[1], 1e-14)
        assert.is_true(list[1].E < 50)
      end
    end
    for _, y in ipairs { 999.9, -math.huge, 0 / 0 } do
      for _, name in ipairs { "eta", "y" } do
        local jet = { { pt = 30, eta = 0, phi = 1 }, { pt = 0, [name] = y, phi = y, m = 1 },
          { pt = 10, eta = 0, phi = 1.1 } }
        assert.near(0.625, ptd:measure(gff.jets(jet, { metric = "pp" }))[1], 1e-14)
      end
    end
    refuses("jet,pt,eta,phi\n0,1,nan,0\n", nil, "eta is NaN")
  end)
end)

describe("the arrays of an .npz", function()
  local function npz(numbers, ...)
    return formats.zip("X.npy", formats.npy("<f8", { 1, #numbers // 4, 4 }, numbers), ...)
  end
  local USUAL = { 30, 0.1, 1, 211, 10, 0.2, 1.1, 22 }
  local function list_of(...) return formats.npy("<f8", { select("#", ...) }, { ... }) end

  it("are refused in another layout, which the option columns then reads", function()
    for _, case in ipairs {
      { { 0.02, -0.01, 0.75, 1, 0.1, 0.04, 0.25, 1 }, "JetNet", "eta phi pt _" },
      { { -0.02, -0.01, 0.75, 1, 0.1, 0.04, 0.25, 1 }, "JetNet", "eta phi pt _" },
      { { 18, 24, 0, 30, 0, 10, 20, 22.4 }, "too large for angles", "px py pz E" },
      { { 30, 0.1, 1, 0.14, 10, 0.2, 1.1, 0.49 }, "not whole", "pt y phi m" },
    } do
      refuses(npz(case[1]), nil, "layout", case[2], "option columns")
      local _, _, jets = reading.text(npz(case[1]), { columns = case[3] })
      assert.near(0.625, gff.wef { kappa = 2 }:measure(jets)[1], 1e-14)
    end
    refuses(npz(USUAL), { columns = "pt y phi" }, "the 4 numbers")
  end)

  it("do not have a column of signs or classes taken for quarks", function()
    local _, of_classes = reading.text(npz { 30, 0.1, 1, 2, 10, 0.2, 1.1, 5 })
    assert.matches("for pt y phi _", of_classes)
    local bytes = npz { 30, 0.1, 1, -1, 10, 0.2, 1.1, 0 }
    local _, messages, jets = reading.text(bytes)
    assert.matches("for pt y phi _", messages)
    local charge = gff.wef { kappa = 1, weight = "charge" }
    support.fails(function() charge:measure(jets) end, "needs PDG ids or charges")
    _, _, jets = reading.text(bytes, { columns = "pt y phi charge" })
    assert.near(-0.75, charge:measure(jets)[1], 1e-14)
  end)

  it("give the jets their weights, or ask which to take", function()
    local function weights(options, ...)
      local list, messages = reading.text(npz(USUAL, ...), options)
      return field(list, "weight")[1], messages
    end
    assert.equal(0.25, (weights(nil, "weights.npy", list_of(0.25))))
    assert.matches("not using the arrays mass", select(2, weights(nil, "mass.npy", list_of(9))))
    local two = { "w.npy", list_of(2), "pu_weight.npy", list_of(3) }
    support.fails(function() weights(nil, table.unpack(two)) end, "w, pu_weight", "event_weight")
    assert.equal(3, (weights({ event_weight = "pu_weight" }, table.unpack(two))))
    assert.equal(1, (weights({ event_weight = "none" }, table.unpack(two))))
    refuses(npz(USUAL, "weights.npy", list_of(1, 2)), nil, "one weight for each jet")
    refuses(npz(USUAL, "weights.npy", list_of(0 / 0)), nil, "weights[0]")
  end)
end)
