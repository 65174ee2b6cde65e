local formats = require "spec.support.formats"
local lfs = require "lfs"
local reading = require "spec.support.reading"
local support = require "spec.support"

local function open_files()
  local count = 0
  for _ in lfs.dir "/proc/self/fd" do count = count + 1 end
  return count
end

local function script(code)
  return "gff " .. support.write("script.lua", code)
end

describe("gff.jets", function()
  local path = support.write("jets.csv", formats.table)
  local expected = reading.all(path)

  it("reads a list of files in order, again and again, loaded or not", function()
    local jets = gff.jets { path, support.write("b", reading.compressed("xz", formats.table)) }
    for _, source in ipairs { jets, jets, jets:load() } do
      local count = 0
      for jet in source:each() do
        assert.same(expected[count % 3 + 1], jet)
        count = count + 1
      end
      assert.equal(6, count)
    end
  end)

  it("refuses a missing file at once", function()
    support.fails(function() gff.jets { path, "absent.csv" } end, "absent.csv", "No such file")
    support.fails(function() gff.jets() end, "name of a file")
    support.fails(function() gff.jets(path, { raduis = 1 }) end, "did you mean 'radius'")
  end)

  it("mixes files that disagree only when told to", function()
    local function beside(old, new)
      return { path, support.write("other", reading.changed(formats.table, old, new)) }
    end
    support.fails(function() gff.jets(beside("100", "4 TeV")) end, "mu = 100 GeV", "mu = 4000 GeV")
    support.fails(function() gff.jets(beside("# mu = 100", "")) end, "other has no mu")
    support.fails(function() gff.jets(beside("jet,", "# metric = pp\njet,")) end, "other has pp")
    local list = beside("100", "200")
    list.mu = 200
    local _, messages, jets = reading.all(list)
    assert.equal(200, jets.mu)
    assert.matches("^warning: using mu = 200 GeV .*jets.csv states 100 GeV$", messages)
  end)

  it("applies cuts and a label", function()
    assert.same({ expected[3] }, (reading.all(path, { min_energy = 41.25 })))
    assert.same({ expected[1], expected[2] }, (reading.all(path, { max_rapidity = 0.2 })))
    assert.same({ -3, -3 },
      reading.field(reading.all(path, { min_pt = 6, parton = "sbar" }), "parton"))
    support.fails(function() gff.jets(path, { hardest = 1 }) end, "holds jets")
  end)

  it("takes a label for each file", function()
    for _, labels in ipairs { { "quark", 21 }, "q,g" } do
      assert.same({ "quark", "quark", "quark", 21, 21, 21 },
        reading.field(reading.all({ path, path }, { parton = labels }), "parton"))
    end
    support.fails(function() gff.jets(path, { parton = "q,g" }) end, "one for each file (1)")
  end)

  it("refuses a weight that needs PDG ids where there are none", function()
    local jets = gff.jets(support.write("bare.csv", "jet,px,py,pz,E\n0,1,0,0,1\n"))
    support.fails(function() gff.wef { kappa = 1, weight = "charge" }:measure(jets) end,
      "needs PDG ids", "bare.csv")
  end)

  it("holds no file open after a loop that breaks or raises", function()
    local jets = gff.sample(100)
    collectgarbage()
    collectgarbage "stop"
    finally(function() collectgarbage "restart" end)
    local before = open_files()
    for jet in jets:each() do
      if jet.parton == 21 then break end
    end
    assert.has_error(function()
      for _ in jets:each() do error "stop" end
    end)
    assert.equal(before, open_files())
  end)

  it("prints a summary without reading on", function()
    local jets = gff.jets(support.write("bad.csv", formats.table .. "junk\n"))
    assert.matches("bad.csv\n  table; streamed; mu = 100 GeV; PDG ids; parton", tostring(jets))
    assert.matches("3 jets of 6 particles in memory", tostring(gff.jets(path):load()))
  end)

  it("reads a pipe once, and says so the second time", function()
    local result = support.shell("gzip <" .. path .. " | " .. script [[
      local jets = gff.jets "-"
      local loaded = jets:load()
      for _ = 1, 2 do for jet in loaded:each() do io.write(jet.parton, " ") end end
      jets:each()]])
    assert.equal("21 -2 1 21 -2 1 ", result.out)
    assert.matches("standard input is a pipe, which can be read only once", result.err)
  end)

  it("can be interrupted while a pipe is silent", function()
    local pipe = support.folder() .. "/pipe"
    local result = support.shell(("mkfifo %s; timeout --preserve-status -k 20 -s INT 1 %s"):format(
      pipe, script(("gff.jets %q"):format(pipe))))
    assert.matches("interrupted", result.err)
  end)

  it("needs no more memory for twenty times the jets #build", function()
    local function peak(copies)
      local sample = support.root .. "/examples/jets/pythia_mu100_R0.6.csv.zst"
      local result = support.shell(("for i in $(seq %d); do cat %s; done | %s"):format(copies,
        support.quote(sample), script [[
          gff.jets("-", {min_energy = "9 TeV"}):load()
          print(io.open "/proc/self/status":read "a":match "VmHWM:%s*(%d+)")]]))
      return assert(tonumber(result.out), result.err)
    end
    assert.is_true(peak(20) < peak(1) + 4096)
  end)

  it("reads the same where the decimal mark is a comma #build", function()
    local folder = support.folder()
    local result = support.shell(("localedef -i de_DE -f ISO-8859-1 %s/de && LOCPATH=%s %s"):format(
      folder, folder, script(([[
        assert(os.setlocale "de")
        local p = gff.jets(%q):each()().particles[1]
        print(p.px == 1.5, p.E == 1.25e30, gff.histogram(%q):probabilities()[1] == 0.25)]]):format(
        support.write("a", "jet,px,py,pz,E\n0,1.5,0,0,1.25e30\n"),
        support.write("b", "0 0.5 0.25\n0.5 1 0.75\n")))))
    assert.equal("true\ttrue\ttrue\n", result.out, result.err)
  end)
end)

describe("gff.sample", function()
  it("finds the bundled jets from any folder", function()
    local result = support.shell
      [[cd / && gff -e 'print(gff.sample "4 TeV".mu, gff.sample(100):load())']]
    assert.matches("^4000.*16000 jets of 475802 particles", result.out)
  end)

  it("says what there is, and where to point it", function()
    support.fails(function() gff.sample(200) end, "100 GeV and 4000 GeV")
    assert.matches("set GFF_JETS", support.shell "GFF_JETS=/none gff -e 'gff.sample(100)'".err)
  end)
end)

describe("jets from Lua", function()
  it("take back what each() gives", function()
    local list = reading.text(formats.table)
    assert.same(list, (reading.all(list)))
    assert.same({ list[2] }, (reading.all(list[2])))
  end)

  it("may be one list of particles, in any of their forms", function()
    local list, _, jets = reading.all {
      { 3, 0, 4, 5, 211 }, { px = 1, py = 0, pz = 0, e = 1 },
      { pt = 4, eta = math.log(2), phi = 0 },
      parton = "g", weight = 2, mu = 50,
    }
    assert.same({ 1, 21, 2, 50 }, { #list, list[1].parton, list[1].weight, jets.mu })
    assert.near(11, list[1].E, 1e-14)
    assert.near(7, list[1].pz, 1e-14)
  end)

  it("are refused with the place of the fault", function()
    local function refuses(given, words) support.fails(function() gff.jets(given) end, words) end
    refuses({ { { 1, 0, 0, 1 } }, { { 1, 0, 0, 1 }, { 0 / 0, 0, 0, 1 } } }, "jet 2, particle 2: px")
    refuses({ { 1, 0, 0, -1 } }, "the energy is negative")
    refuses({ { 1, 0, 0 } }, "particle 1: E")
    refuses({ { particles = {} } }, "jet 1 has no particles")
    refuses({ { particles = { { 1, 0, 0, 1 } }, parton = "gloun" } }, "parton cannot be 'gloun'")
    refuses({}, "no paths, jets or particles")
    refuses({ { 1, 0, 0, 1 }, radius = 1 }, "an option for files")
  end)
end)
