local partons = require "gff.qcd.partons"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local saved = support.saved

local function contents(set)
  local all = { tostring(set), tostring(set.observable), tostring(set.coupling), set.mu, set.nf,
    set:edges(), set.numerical_error }
  for _, parton in ipairs(partons.all(set.nf)) do
    all[parton] = { set:probabilities(parton), set:underflow(parton), set:overflow(parton),
      set:moment(parton, 2), (select(2, pcall(set.errors, set, parton))) }
  end
  return all
end

local plain = shapes.powers { g = 1, quark = 2, bins = 7, jets = 300 }

describe("a saved set", function()
  local charge = gff.wef { kappa = 0.5, weight = "charge", tree = 0.5 }
  local _, extracted = support.messages(function() -- which warns of the jets outside the range
    return charge:extract(gff.sample(4000), { range = { -0.5, 1 / 3 }, bins = 9 })
  end)

  for what, set in pairs {
    ["from arrays"] = plain,
    ["from jets"] = extracted,
    ["with replicas"] = support.quietly(function() -- which warns that seven bins are wide
      return plain:evolve(500, { replicas = 3, coupling = { loops = 1 } })
    end),
    ["of subjets"] = gff.subjet { inner = gff.leading { weight = "charge" },
      outer = gff.wef { kappa = 1 }, radius = 0.05 }:delta { mu = 10 },
    ["in another variable"] = plain:transform(function(x) return 1 - x end),
  } do
    it(what .. " comes back exactly", function()
      local path = saved(set)
      assert.same(contents(set), contents(gff.load(path)))
      assert.equal(support.read(path), support.read(saved(gff.load(path))))
    end)
  end

  it("keeps the other shapes that were evolved beside it", function()
    local Set, shape = require("gff.set.set").class, shapes.powers { g = 2, quark = 3, bins = 7 }
    local columns = Set.state(shape).columns
    local set = Set.wrap(require("gff.base.arrays").merged(Set.state(plain),
      { shapes = { columns, columns } }))
    assert.same(Set.state(set).shapes, Set.state(gff.load(saved(set))).shapes)
  end)

  it("evolves as the set itself does", function()
    local function evolved(set) -- with the warning that seven bins are wide
      return { support.messages(function() return contents(set:evolve(4000)) end) }
    end
    assert.same(evolved(plain), evolved(gff.load(saved(plain))))
  end)

  it("is read by numpy and gnuplot as it is", function()
    local path = saved(extracted)
    local python = support.shell(([[/usr/bin/python3 -c 'import numpy
table = numpy.loadtxt("%s"); print(len(table), table[3, 2])']]):format(path))
    local rows, value = python.out:match "(%d+) (%S+)"
    assert.same({ 9, extracted:probabilities "g"[4] }, { tonumber(rows), tonumber(value) })
    local gnuplot = support.shell(
      ([[gnuplot -e 'stats "%s" using 3 nooutput; print STATS_sum']]):format(path))
    assert.near(1 - extracted:underflow "g" - extracted:overflow "g", tonumber(gnuplot.err), 1e-12)
  end)

  it("needs its observable back only where that has no formula", function()
    local function xhat(z, x1, x2) return z == 0 and x2 or z ^ 2 * x1 + (1 - z) ^ 2 * x2 end
    local called = gff.observable(xhat)
    local low = called:distribution { mu = 100, edges = plain:edges(), g = plain:probabilities "g",
      quark = plain:probabilities "u" }
    local path = saved(low)
    assert.equal(low:mean "g", gff.load(path):mean "g")
    support.fails(function() gff.load(path):evolve(500) end, "observable = ")
    assert.equal(low:evolve(500):mean "g",
      gff.load(path, { observable = called }):evolve(500):mean "g")
    support.fails(function() gff.load(path, { observable = "track" }) end, "another observable")
  end)

  it("survives Windows and spreadsheets", function()
    local text = support.read(saved(extracted))
    for _, variant in ipairs {
      "\u{feff}" .. text:gsub("\n", "\r\n"), (text:gsub("\t", ",")), (text:gsub("\t", ";")),
      (text:gsub("\n([^#][^\n]*)", function(row) return "\n" .. row:gsub("%.", ",") end)),
    } do
      assert.same(contents(extracted), contents(gff.load(support.write("set.tsv", variant))))
    end
  end)

  it("stays whole when a save over it fails", function()
    local path = saved(plain)
    local before = support.read(path)
    local run = support.shell(("trap '' XFSZ; ulimit -f 1; gff -e 'gff.wef{kappa = 2}"
      .. ":delta{mu = 1, bins = 500}:save \"%s\"'"):format(path))
    assert.equal(1, run.status)
    assert.matches(path, run.err, 1, true)
    assert.equal(before, support.read(path))
  end)
end)

describe("gff.load", function()
  local text = support.read(saved(plain))
  local function loading(content)
    return function() gff.load(support.write("bad.tsv", content)) end
  end

  it("refuses a file cut at any byte", function()
    local parse = require("gff.set.file").parse
    for length = 0, #text - 2 do
      support.fails(function() parse(text:sub(1, length), "cut.tsv") end, "cut.tsv")
    end
    support.fails(loading(text:sub(1, #text // 2)), "bad.tsv:1", "cut off")
  end)

  for what, case in pairs {
    ["an empty file"] = { "", "empty" },
    ["another kind of file"] = { "jet,px\n1,2\n", "not a gff set" },
    ["a later format"] = { text:gsub("format 2", "format 99"), "newer gff" },
    ["a lost row"] = { text:gsub("\n0\t[^\n]*", ""), "expected 7 rows" },
    ["a changed probability"] = { text:gsub("(\n0\t[^\t]*\t)0.1", "%10.2"), "'g' sum to 1.1" },
    ["a word among the numbers"] = { text:gsub("\n0\t", "\nzero\t"), "zero", "not a finite" },
    ["two sets"] = { text .. text, "a second set" },
    ["code in place of the formula"] = { text:gsub("xhat = ", "xhat = os.exit() or "),
      "bad.tsv:3" },
  } do
    it("refuses " .. what, function() support.fails(loading(case[1]), table.unpack(case, 2)) end)
  end

  it("refuses input past its limits without reading on", function()
    local head = text:match "^(.-\n)0\t"
    for endless, words in pairs {
      [head .. "\0" .. text:match "\n(0\t[^\n]*)"] = "but there are more",
      [head .. "\0# note = x"] = "limit of 100000", ["\0# words"] = "not a gff set",
      [head .. "\0# mu += " .. ("1 "):rep(1000)] = "limit of 64 MB",
      [head:gsub("bins = 7", "bins = 1e9") .. "\0# more"] = "to 1000000",
    } do
      local start, line = endless:match "(.*)%z(.*)"
      local run = support.shell(("(cat %s; yes %s) | gff -e 'gff.load \"-\"'"):format(
        support.write("head.tsv", start), support.quote(line)))
      assert.matches(words, run.err, 1, true)
    end
  end)

  it("names a missing file", function()
    support.fails(function() gff.load "no/such.tsv" end, "no/such.tsv", "No such file")
  end)
end)

describe("a damaged set", function()
  local parse = require("gff.set.file").parse
  local extracted = support.read "spec/fixtures/format1_extracted.tsv"

  it("is refused for sums of distances that no jets in a bin could give", function()
    for _, key in ipairs { "sumw2d", "sumw2d2" } do
      local text = support.read "spec/fixtures/format2_extracted.tsv"
        :gsub("(# g " .. key .. " = %S+ )%S+", "%19e9")
      support.fails(function() parse(text, "bad.tsv") end, "do not fit their bins")
    end
  end)

  for what, case in pairs {
    ["a sum of weights"] = { "(# g sumw = %S+ )", "%11", "damaged" },
    ["a sum of squares"] = { "(# u sumw2 = %S+ %S+ )", "%11", "u_error of bin 2" },
    ["a sum of values"] = { "(# g sumwx = %S+ %S+ %S+ )%S+", "%1-1", "g_mean of bin 3" },
    ["a number of jets"] = { "(# g jets = )%d+", "%17", "cannot come from 7 jets" },
    ["the list of labels"] = { "# counted = [^\n]*", "", "belongs to a line that is missing" },
    ["the number of flavours"] = { "nf = 5", "nf = 4", "nf is 4" },
    ["half of a subjet observable"] = { "# tree", "# radius = 0.1\n# tree", "inner xhat" },
  } do
    it("is refused for " .. what, function()
      support.fails(function() parse(extracted:gsub(case[1], case[2]), "bad.tsv") end, case[3])
    end)
  end

  it("is refused for a mean outside its bin, where no weights were signed", function()
    local text = support.read "spec/fixtures/format1_evolved.tsv"
      :gsub("(\n0\t[^\n]*\t)%S+\n", "%17\n")
    support.fails(function() parse(text, "bad.tsv") end, "mean of bin 1, 7, lies outside")
  end)

  it("is refused for any line that is lost from format 2", function()
    for _, name in ipairs { "extracted", "evolved", "transformed" } do
      local text = support.read("spec/fixtures/format2_" .. name .. ".tsv")
      for from, line, to in text:gmatch "()([^\n]*)\n()" do
        if not line:find "^# lines" then
          support.fails(function() parse(text:sub(1, from - 1) .. text:sub(to), "bad.tsv") end,
            "bad.tsv")
        end
      end
    end
  end)
end)

describe("format 2 opens:", function()
  it("an extracted set, pooled, and one in another variable", function()
    local set = gff.load "spec/fixtures/format2_extracted.tsv"
    local fresh = support.quietly(function()
      return set.observable:extract(gff.sample(4000), { edges = set:edges(), pool = true, nf = 1 })
    end)
    assert.near(fresh:moment("d", 3), set:moment("d", 3), 1e-12)
    assert.near(fresh:moment_error "d-dbar", set:moment_error "d-dbar", 1e-12)
    local moved = gff.load "spec/fixtures/format2_transformed.tsv"
    assert.near(4 * fresh:moment("g", 2), moved:moment("g", 2), 1e-12)
  end)

  it("an evolved set, with its scheme, theory and thresholds", function()
    local set = gff.load "spec/fixtures/format2_evolved.tsv"
    assert.same({ "msbar", "nlo", 2, 2 },
      { set.scheme, set.theory, set.scale_factor, #set:replicas() })
    assert.near(gff.coupling { thresholds = { c = 1.3 }, alphas = 0.3, mu = 2 }:alphas(1),
      set.coupling:alphas(1), 1e-12)
    assert.matches("MS-bar scheme; evolved at NLO, scale factor 2", tostring(set), 1, true)
  end)
end)

describe("set:save", function()
  it("writes what the name says", function()
    for name, start in pairs { ["x.yoda.gz"] = "BEGIN YODA_", ["x.tsv.gz"] = "# gff set" } do
      local path = support.folder() .. "/" .. name
      plain:save(path)
      assert.matches(start, support.shell("gzip -dc " .. path).out, 1, true)
    end
  end)
end)

describe("format 1 still opens:", function()
  it("an extracted set", function()
    local set = gff.load "spec/fixtures/format1_extracted.tsv"
    local fresh = set.observable:extract(gff.sample(4000), { edges = set:edges() })
    assert.same({ 4000, "charge", { -2, -1, -0.25, 0, 0.25, 1, 2 } },
      { set.mu, set.observable.weight, set:edges() })
    for _, parton in ipairs(partons.all(5)) do
      assert.near(0, support.distance(fresh:probabilities(parton), set:probabilities(parton)),
        1e-12)
      assert.near(0, support.distance(fresh:errors(parton), set:errors(parton)), 1e-12)
      assert.near(fresh:mean(parton), set:mean(parton), 1e-12)
    end
  end)

  it("an evolved set with replicas", function()
    local set = gff.load "spec/fixtures/format1_evolved.tsv"
    assert.same({ 'pTD; "tracks"', "pi+: 1, pi-: 1, else: 0", "kt", 500, 3, 1 },
      { set.observable.name, set.observable.weight, set.observable.tree, set.mu, set.nf,
        set.coupling.loops })
    assert.near(0.2, set.coupling:alphas(10), 1e-14)
    assert.equal(0.001194854564432439, set.numerical_error)
    assert.equal(0.3776971719516326, set:probabilities "u"[1])
    assert.equal(0.03065033708014363, set:errors "g"[1])
    assert.equal(0.8117260217362801, set:replicas()[2]:probabilities "g"[1])
  end)

  it("a set from signed weights, whose means it kept within their bins", function()
    assert.near(1.63 / 3, gff.load "spec/fixtures/format1_signed.tsv":mean "g", 1e-12)
  end)

  it("a shard, which merges with one made today", function()
    local ptd, options = gff.wef { kappa = 2 }, { edges = { 0, 0.1, 0.3, 1 }, pool = true }
    local whole = ptd:extract(gff.sample(4000), options)
    options.shard = "2/2"
    local merged = gff.merge { "spec/fixtures/format1_shard.tsv",
      ptd:extract(gff.sample(4000), options) }
    assert.near(0, support.distance(whole:probabilities "s", merged:probabilities "s"), 1e-12)
    assert.near(whole:mean "g", merged:mean "g", 1e-12)
  end)
end)
