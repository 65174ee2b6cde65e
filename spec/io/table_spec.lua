local formats = require "spec.support.formats"
local reading = require "spec.support.reading"

local CLEAN, changed, refuses = formats.table, reading.changed, reading.refuses

-- The clean table with each line's cells rearranged, and joined by `separator`.
local function rewritten(separator, rearrange)
  local row = -1
  return (CLEAN:gsub("[^\n]+", function(line)
    if line:find "^#" then return line end
    local cells = {}
    for cell in line:gmatch "[^,]+" do cells[#cells + 1] = cell end
    row = row + 1
    return table.concat(rearrange and rearrange(cells, row) or cells, separator)
  end))
end

local function each_cell(change)
  return function(cells, row)
    for i, cell in ipairs(cells) do cells[i] = change(cell, row, i) end
  end
end

local function with_header(header)
  return changed(CLEAN, "jet,parton,weight,pdgid,px,py,pz,E", header)
end

local function long_table(jets)
  local lines = {}
  for jet = 0, jets - 1 do
    for i = 1, 3 do lines[#lines + 1] = ("%d,%d.25,0.5,0,%d.625\n"):format(jet, i, i) end
  end
  return table.concat(lines)
end

describe("a table of jets", function()
  local expected = reading.text(CLEAN)

  it("gives each jet's label, weight and particles", function()
    local list, messages, jets = reading.text(CLEAN)
    assert.same({ 21, -2, 1 }, reading.field(list, "parton"))
    assert.same({ 1, -0.5, 2 }, reading.field(list, "weight"))
    assert.same({ px = 1.2, py = 0.5, pz = 0, E = 1.4, pdgid = -321, charge = -1 },
      list[1].particles[3])
    assert.same({ "", 100, "ee" }, { messages, jets.mu, jets.metric })
  end)

  local function comma(cell) return (cell:gsub("%.", ",")) end
  for name, text in pairs {
    tabs = rewritten "\t",
    semicolons = rewritten ";",
    ["aligned columns"] = rewritten("  ", each_cell(function(c) return ("%8s"):format(c) end)),
    ["spaces after commas"] = rewritten ", ",
    quotes = rewritten(",", each_cell(function(cell) return '"' .. cell .. '"' end)),
    ["decimal commas"] = rewritten(";", each_cell(comma)),
    ["quoted decimal commas"] =
      rewritten(",", each_cell(function(cell) return '"' .. comma(cell) .. '"' end)),
    ["columns reversed"] = rewritten(",", function(c)
      return { c[8], c[7], c[6], c[5], c[4], c[3], c[2], c[1] }
    end),
    ["a pandas index"] = rewritten(",", function(c, row)
      table.insert(c, 1, row > 0 and row - 1 or "")
    end),
    ["an index that the header leaves out"] = rewritten(" ", function(c, row)
      if row > 0 then table.insert(c, 1, row - 1) end
    end),
    ["units after a space"] = changed(rewritten " ", "px py pz E", "px [GeV] py pz E (GeV)"),
    ["a title that is mostly numbers"] = "Pythia 8.311 100 0.6\n" .. CLEAN,
    ["names of particles' columns"] =
      with_header "jet,parton,weight,part_pid,part_px,particle_py,constituent_pz,part_energy",
    ["ids as floats"] = rewritten(",", each_cell(function(cell, row, i)
      return row > 0 and i <= 4 and i ~= 3 and cell .. ".0" or cell
    end)),
    ["numpy's savetxt"] = changed(rewritten(" ", each_cell(function(cell, row)
      return row > 0 and ("%.18e"):format(cell) or cell
    end)), "jet ", "# jet "),
    ["other names"] = with_header "Jet_ID,Flavour,W,PDG_ID,p_x [GeV],PY,pz (GeV/c),Energy",
    ["a column called id"] = with_header "jet,parton,weight,id,px,py,pz,E",
    ["partons by name"] = CLEAN:gsub(",21,", ",Gluon,"):gsub(",%-2,", ",ubar,"),
    ["a byte-order mark and CRLF"] = "\u{feff}" .. CLEAN:gsub("\n", "\r\n"),
    ["lone CRs"] = CLEAN:gsub("\n", "\r"),
    ["UTF-16"] = formats.utf16("\u{feff}Jets \u{1d707}\n" .. CLEAN, "<"),
    ["unmarked big-endian UTF-16"] = formats.utf16(CLEAN, ">"),
    ["titles and empty rows"] = "Run 3,,,\nOf px, py, pz, E\n\n" .. CLEAN:gsub("\n", "\n,,,,\n\n"),
    ["a spreadsheet's comment"] = changed(CLEAN, "# mu = 100", '"# mu = 0,1 TeV";;;'),
    ["minus signs"] = CLEAN:gsub("%-", "\u{2212}"),
  } do
    it("reads the same with " .. name, function()
      local list, messages, jets = reading.text(text)
      assert.same(expected, list)
      assert.same({ "", 100 }, { messages, jets.mu })
    end)
  end

  it("says which columns it does not use", function()
    local list, messages = reading.text(rewritten(",", function(c, row)
      table.insert(c, 6, row > 0 and '"a, ""b"""' or "remark")
      table.insert(c, row > 0 and 2 or "status")
    end))
    assert.same(expected, list)
    assert.matches("^note: .*not using the columns remark, status;", messages)
    local wide = "jet,px,py,pz,E" .. (",extra"):rep(40) .. "\n0,1,0,0,1" .. (",0"):rep(40) .. "\n"
    assert.matches("extra, extra, ...;", select(2, reading.text(wide)), 1, true)
  end)

  it("takes an event column for the jet's, and parts jets by both", function()
    local list = reading.text(with_header "event,parton,weight,pid,px,py,pz,e")
    assert.same(reading.field(expected, "particles"), reading.field(list, "particles"))
    list = reading.text "event,jet,px,py,pz,E\n7,0,1,0,0,1\n7,1,1,0,0,1\n8,1,1,0,0,1\n"
    assert.same({ 7, 7, 8 }, reading.field(list, "event"))
  end)

  it("turns pt, eta or y, phi and m into momenta", function()
    local by_eta, messages =
      reading.text(("jet pt eta phi m\n0 4 %.17g -7 12\n"):format(math.log(2)))
    local p = by_eta[1].particles[1]
    assert.near(4 * math.cos(7), p.px, 1e-14)
    assert.near(3, p.pz, 1e-14)
    assert.near(13, p.E, 1e-14)
    assert.matches("metric = pp", messages)
    p = reading.text(("jet pt y phi m\n0 3 %.17g 0 4\n"):format(math.log(2)))[1].particles[1]
    assert.near(3.75, p.pz, 1e-14)
    assert.near(6.25, p.E, 1e-14)
  end)

  it("heeds units in the header, in a comment and in the option", function()
    local row = "0,3000,4000,0,5000\n"
    assert.equal(5, reading.text("jet,px/MeV,py [MeV],pz_MeV,E (MeV)\n" .. row)[1].E)
    assert.equal(5, reading.text("jet,pt [MeV],eta,phi,m\n0,3000,0,0,4000\n")[1].E)
    assert.equal(5, reading.text("# units = MeV\njet,px,py,pz,E\n" .. row)[1].E)
    assert.equal(5, reading.text("jet,px,py,pz,E\n" .. row, { units = "MeV" })[1].E)
  end)

  it("labels quarks of no flavour, and leaves 0 unlabelled", function()
    local list = reading.text "jet,parton,px,py,pz,E\n0,q,1,0,0,1\n1,0,1,0,0,1\n2,g,1,0,0,1\n"
    assert.same({ "quark", false, 21 }, reading.field(list, "parton"))
  end)

  it("rounds every number as the C library does", function()
    math.randomseed(5)
    local lines, numbers = { "jet,px,py,pz,E" }, {}
    for i = 1, 6000 do
      local style = ("%%.%d%s"):format(math.random(0, 20), ({ "f", "g", "e" })[i % 3 + 1])
      local text = style:format((math.random() - 0.5) * 10 ^ math.random(-12, 12))
      lines[i + 1], numbers[i] = ("0,%s,0,0,1.0e13"):format(text), tonumber(text) + 0.0
    end
    local jet = reading.text(table.concat(lines, "\n") .. "\n")[1]
    assert.same(numbers, reading.field(jet.particles, "px"))
  end)

  it("may be several tables joined, if they agree on mu", function()
    assert.equal(6, #reading.text(CLEAN .. rewritten ";"))
    local mixed = CLEAN .. changed(CLEAN, "100", "200")
    refuses(mixed, nil, "input:9:", "mu is 200 here, but 100 GeV above")
    assert.equal(6, #reading.text(mixed, { mu = 150 }))
    local list, messages = reading.text("jet,px,py,pz,E\n" .. long_table(30):rep(2))
    assert.equal(60, #list)
    assert.matches("numbering starts again 1 time, first in line 92", messages)
  end)

  for _, case in ipairs {
    { "8.75", "nan", "input:4: px is NaN" },
    { "8.75", "1e999", "input:4: px is '1e999', which is not a finite number" },
    { "8.75", "0x10", "input:4: px is '0x10'" },
    { "8.75", "1e200", "input:4: a momentum is infinite, or over the limit" },
    { "8.75", "", "input:4: the px cell is empty" },
    { "8.75", "8,75", "input:4: the line has 9 cells", "decimal commas" },
    { "1.2,", '"1,200",', "input:5: px is '1,200', but earlier numbers have '.'" },
    { "9.25", "-9.25", "input:4: the energy is negative" },
    { ",22,8", ",22.5,8", "input:4: pdgid is '22.5'" },
    { "2,1,2", "2,22,2", "input:8: parton is '22'" },
    { "0,21,1,22", "0,1,1,22", "input:4: the parton differs" },
    { "0,21,1,22", "0,21,2,22", "input:4: the weight differs" },
    { "2,1,2", "0,21,1", "input:8: this jet or event has rows further up" },
    { "2,1,2,-211,40", "#N/A,1,2,-211,#N/A", "input:8: px is '#N/A'" },
    { ",pz,", ",z,", "input:2: the header has no column pz" },
    { "weight", "energy", "input:2: the header has two columns that mean E" },
    { "jet,", "row,", "input:2: the header has no column jet or event" },
    { "100", "high", "input:1: mu is 'high'" },
    { "100", "4,000", "input:1: mu is '4,000'" },
  } do
    it("is refused with: " .. case[3], function()
      refuses(changed(CLEAN, case[1], case[2]), nil, table.unpack(case, 3))
    end)
  end

  it("names the line of a bad row wherever a batch ends", function()
    for jets = 8191, 8193 do
      refuses("jet,px,py,pz,E\n" .. long_table(jets) .. "99999,x,0,0,1\n", nil,
        ("input:%d: px is 'x'"):format(3 * jets + 2))
    end
  end)

  it("skips and counts whole jets on request", function()
    local list, messages = reading.text(changed(CLEAN, "-0.25", "NaN"), { skip_bad = true })
    assert.same({ expected[1], expected[3] }, list)
    assert.matches("skipped 1 jet .*input:6: pz is NaN", messages)
    list, messages = reading.text(changed(CLEAN, "2,1,2", "junk\n2,1,2"), { skip_bad = true })
    assert.same({ expected[1] }, list) -- the line may have been either neighbour's
    assert.matches("skipped 2 jets", messages)
  end)

  it("warns of columns that look swapped", function()
    local _, messages = reading.text "jet,px,py,pz,E\n0,13,3,4,1\n0,13,4,3,1\n"
    assert.matches("E is well below |p| for 2 particles, first in line 2", messages)
  end)

  it("is never cut within a line unnoticed", function()
    local text = "jet,px,py,pz,E\n" .. long_table(5)
    for size = #text - 17, #text - 2 do
      refuses(text:sub(1, size), { skip_bad = true }, "input:16:", "cut off")
    end
    local list, messages = reading.text(text:sub(1, -2))
    assert.same(reading.text(text), list)
    assert.matches("line 16.*cut off%?", messages)
  end)

  it("is refused when it has no rows, or is no table", function()
    refuses("", nil, "input: the file is empty")
    refuses("# mu = 100\n\n", nil, "empty but for comments")
    refuses("jet,px,py,pz,E\n", nil, "no jets", "line 1")
    refuses("Dear Sir,\n", nil, "format is not recognised")
    refuses("\x7fELF\2\1\1\0\0\0", nil, "binary file")
    refuses("root\0\0\xf5", nil, "ROOT file")
  end)

  it("has limits on lines, columns and particles", function()
    refuses(CLEAN .. ("9"):rep(5 << 20), nil, "input:9:", "limit of 4194304 bytes")
    refuses("jet,px,py,pz,E" .. (",x"):rep(2000) .. "\n0\n", nil, "limit of 1024 columns")
    refuses(("0 0 0 0.\n"):rep(1000001), nil, "input:1000001:", "limit of 1000000 particles")
  end)
end)
