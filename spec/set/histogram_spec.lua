local arrays = require "gff.base.arrays"
local histograms = require "spec.support.histograms"
local reading = require "spec.support.reading"
local support = require "spec.support"

local changed = reading.changed

local TEXTS = arrays.merged(histograms.yoda, histograms.plain, histograms.hepdata)

local function read(text, options)
  local messages, histogram = support.messages(function()
    return gff.histogram(support.write("input", text), options)
  end)
  return histogram, messages
end

local function refuses(text, options, ...)
  support.fails(function() read(text, options) end, ...)
end

local function as_set(histogram)
  return gff.wef { kappa = 0.5 }:distribution { mu = 100, g = histogram, quark = histogram }
end

describe("gff.histogram", function()
  for name, text in pairs(TEXTS) do
    it("reads probabilities and errors from " .. name, function()
      local histogram, messages = read(text)
      assert.same({ { 0, 1, 2, 4 }, { 0.125, 0.375, 0.5 }, "" },
        { histogram:edges(), histogram:probabilities(), messages })
      assert.near(0, support.distance({ 0.125, 0.25, 0.25 }, histogram:errors()), 1e-15)
      assert.near(0, support.distance({ 0.125, 0.25, 0.25 }, as_set(histogram):errors "g"), 1e-15)
    end)
  end

  it("keeps the underflow and overflow", function()
    for _, text in ipairs {
      changed(TEXTS.yoda1, "Overflow\t0", "Overflow\t8"),
      changed(TEXTS.yoda2, "4\n0", "4\n8"),
      TEXTS.counts .. "4 inf 8 0\n",
    } do
      assert.equal(0.5, as_set(read(text)):overflow "g")
    end
  end)

  it("asks what the values are when it matters and nothing says", function()
    local text = "0 1 2\n1 3 3\n"
    refuses(text, nil, "counts or a density")
    assert.same({ 0.25, 0.75 }, read(text, { values = "density" }):probabilities())
    assert.same({ 0.25, 0.75 }, read "0 2 10\n2 4 30\n":probabilities())
  end)

  it("tells a density from counts by the heading", function()
    for first, headings in pairs {
      [0.25] = { "events per unit x", "Events / 0.05", "1/N dN/dx", "dσ/dλ [pb]", "pdf",
        "N [1/GeV]",
        "$\\frac{1}{\\sigma}\\frac{\\mathrm{d}\\sigma}{\\mathrm{d}p_T}$", "sigma [fb GeV^{-1}]",
        "probability density", "counts / bin width", "DSIG/DPT", "entries per GeV" },
      [0.4] = { "events (NNPDF3.1)", "Events / bin", "counts per bin", "sigma [pb]", "yield" },
    } do
      for _, heading in ipairs(headings) do
        local histogram, messages = read("low,high," .. heading .. "\n0,1,2\n1,3,3\n")
        assert.same({ heading, first, "" }, { heading, histogram:probabilities()[1], messages })
      end
    end
    for _, heading in ipairs { "events / dijet", "events per jet", "CT18 PDF", "value" } do
      refuses("low,high," .. heading .. "\n0,1,2\n1,3,3\n", nil, heading, "option values")
    end
  end)

  it("asks when the total is at odds with the heading or the format", function()
    refuses("low,high,events\n0,1,0.5\n1,3,0.25\n", nil, "counts by their heading",
      "integrate to 1")
    local scatter = "BEGIN YODA_SCATTER2D /REF/A/x\n0.5 0.5 0.5 0.4 0 0\n2 1 1 %s 0 0\n"
      .. "END YODA_SCATTER2D\n"
    refuses(scatter:format(0.6), nil, "a density by their format", "sum to 1")
    assert.same({ 0.4, 0.6 }, read(scatter:format(0.6), { values = "counts" }):probabilities())
    assert.equal("", select(2, read(scatter:format(0.302))))
    assert.matches("taking the values for a density", select(2, read(scatter:format(7))))
  end)

  it("says what it assumed", function()
    assert.matches("a density, since they integrate to 1.01", select(2, read "0 1 0.41\n1 3 0.3\n"))
    assert.matches("per unit of a logarithm", select(2, read "low,high,dN/dlog(x)\n1,2,1\n2,3,1\n"))
    local histogram, messages = read "a,b,centre,jets\n0,1,0.5,1\n1,2,1.5,3\n"
    assert.same({ 0.25, 0.75 }, histogram:probabilities())
    assert.matches("taking 'a' and 'b' for the edges", messages)
  end)

  it("finds the edges between centres only if they are evenly spaced", function()
    for _, head in ipairs { "x,y,error\n", "#: name: T\nN_ch,P,other\n" } do
      local rows, name = "1,1,1\n2,3,1\n%d,4,1\n", head:find "#" and "P" or nil
      local histogram, messages = read(head .. rows:format(3), name)
      assert.same({ { 0.5, 1.5, 2.5, 3.5 }, { 0.125, 0.375, 0.5 } },
        { histogram:edges(), histogram:probabilities() })
      assert.matches("halfway", messages)
      refuses(head .. rows:format(5), name, "only the centres", "gff.points")
    end
  end)

  it("leaves out the bins that YODA masks", function()
    local histogram, messages = read("BEGIN YODA_HISTO1D_V3 /x\n---\nEdges(A1): [0, 1, 2, 3]\n"
      .. "MaskedBins: [0, 2]\n" .. ("1 1 0 0 1\n"):rep(4) .. "2 2 0 0 2\nEND YODA_HISTO1D_V3\n")
    assert.same({ 0.25, 0, 0.25 }, (histogram:probabilities()))
    assert.matches("no value", messages)
  end)

  it("knows a density by the names that programs give it", function()
    for name in ("dn_dx dndx dNevents_dx dprob_dx events_over_width counts_per_width "
      .. "events_per_GeV"):gmatch "%S+" do
      assert.same({ 0.25, 0.75 }, (read("low,high," .. name .. "\n0,1,7\n1,4,7\n"):probabilities()),
        name)
    end
  end)

  it("reads HEPData's blocks without their remarks", function()
    local block = "x,x LOW,x HIGH,%s\n0.5,0,1,1\n1.5,1,2,%d\n\n"
    assert.same({ 0.25, 0.75 },
      (read(block:format("quark", 1) .. block:format("gluon", 3), "gluon"):probabilities()))
  end)

  it("counts a total error once", function()
    local function errors(labels, row)
      return read(("BEGIN YODA_ESTIMATE1D_V3 /x\n---\nEdges(A1): [0, 1]\nErrorLabels: [%s]\n"
        .. "nan\n1 %s\nnan\nEND YODA_ESTIMATE1D_V3\n"):format(labels, row)):errors()[1]
    end
    for _, total in ipairs { "", "total", "TOTAL", "Total uncertainty", "stat+sys",
      "Total (stat+syst)" } do
      local labels = ('"stat", "%s", "sys"'):format(total)
      assert.equal(5, errors(labels, "-3 3 -5 5 -4 4"))
      assert.equal(5, errors(labels, "-3 3 --- --- -4 4"))
    end
    assert.equal(5, errors('"stat", "total sys"', "-3 3 -4 4"))
    assert.same({ 5 }, read "BEGIN YODA_SCATTER2D /x\n.5 .5 .5 1 5 5 3 3 4 4\nEND YODA_SCATTER2D\n"
      :errors())
  end)

  it("refuses a stream that has no end as soon as it passes a limit", function()
    local long = ("x"):rep(4000)
    for _, case in ipairs {
      { "BEGIN YODA_SCATTER2D /x", "1 1 1 1 1 1", "100000 bins" },
      { "BEGIN YODA_SCATTER2D /x", "Key: " .. long, "32 MB" },
      { "", "# " .. long, "32 MB" },
      { "dependent_variables:", "- " .. long, "32 MB" },
    } do
      local result = support.shell(
        ("(echo '%s'; yes -- '%s') | gff -e 'gff.histogram \"-\"'"):format(table.unpack(case)))
      assert.matches("limit of " .. case[3], result.err)
    end
  end)

  it("keeps only the wanted object of a YODA file", function()
    local others = changed(TEXTS.yoda1, "/A/x", "/A/x[MUR=2]"):rep(3000)
    local path = support.write("many.yoda", others .. TEXTS.yoda2 .. others)
    local function kilobytes() return collectgarbage() and collectgarbage "count" end
    local before, most = kilobytes(), 0
    debug.sethook(function() most = math.max(most, kilobytes()) end, "", 200000)
    local histogram = gff.histogram(path, "x")
    debug.sethook()
    assert.same({ 0.125, 0.375, 0.5 }, histogram:probabilities())
    assert.is_true(most > 0 and most < before + #others / 2048)
  end)

  it("warns of gaps and of bins with no value", function()
    local histogram, messages = read "0 1 1\n2 3 -\n3 4 3\n"
    assert.same({ 0.25, 0, 0, 0.75 }, histogram:probabilities())
    assert.matches("no value count as empty: 2, the first at line 2", messages)
  end)

  it("chooses among several by the end of the path, and passes over raw copies", function()
    local both = TEXTS.yoda2 .. changed(TEXTS.yoda1, "/A/x", "/RAW/A/x")
    assert.matches("(/A/x)", tostring((read(both))), 1, true)
    both = both .. changed(TEXTS.estimate, "/A/x", "/A/y")
    assert.matches("(/A/y)", tostring((read(both, "y"))), 1, true)
    refuses(both, nil, "2 histograms (/A/x, /A/y)", "option name")
    refuses(both, { name = "z" }, "no histogram 'z'")
  end)

  it("chooses among the columns of a table by name, and never unasked", function()
    local text = "low,high,gluon,quark,gluon_err,quark_err\n0,1,1,6,1,2\n1,2,3,2,1,4\n"
    refuses(text, nil, "several columns of values (gluon, quark)", "option name")
    refuses(text, "u", "no column 'u'")
    refuses("0 1 1\n1 2 3\n", "u", "no header")
    local quark = as_set((read(text, "quark")))
    assert.same({ { 0.75, 0.25 }, { 0.25, 0.5 } }, { quark:probabilities "g", quark:errors "g" })
    for _, header in ipairs { "low high centre N", "low high width count" } do
      assert.same({ 0.25, 0.75 }, read(header .. "\n0 1 0.5 1\n1 2 1.5 3\n"):probabilities())
    end
  end)

  it("does not take HEPData's centres for the values, wherever they stand", function()
    local text = "SIG,PT HIGH,PT LOW,PT\n3,1,0,0.5\n1,2,1,1.5\n"
    assert.same({ 0.75, 0.25 }, read(text):probabilities())
    assert.same({ 0.75, 0.25 }, read("#: name: T\n" .. text):probabilities())
    assert.same({ 0.25, 0.5 },
      read "#: T\nz_max,z_max LOW,z_max HIGH,N,error\n1,0,2,1,1\n3,2,4,3,2\n":errors())
  end)

  it("names the line of a fault", function()
    refuses(changed(TEXTS.yoda1, "\t3\t4", "\tnan\t4"), nil, "input:10: the sum of weights is NaN")
    refuses(changed(TEXTS.yoda2, "1\t1\t0\t0\t1\n", ""), nil, "input:3: 4 edges need 5 rows")
    refuses("0 1 1\n2 1 1\n", nil, "input:2: the edges are out of order")
    refuses("0 2 1\n1 3 1\n", nil, "input:2: this bin overlaps")
    refuses("0 1 1\n1 2 nan\n", nil, "input:2: value is NaN")
    refuses("0 1 1\n1 2\n", nil, "input:2: expected 3 cells")
    refuses("#REF!,1,1\n1,2,1\n", nil, "input:1: '#REF!' is not a number")
    refuses("0 1 900\n1 2 1,200\n", nil, "input:2: a comma here may mark decimals or thousands")
    refuses("0 1 0\n1 2 0\n", nil, "sums to 0")
    refuses("\n", nil, "empty")
  end)

  it("refuses YODA that is cut anywhere before its last word", function()
    for size = #"BEGIN YODA_H", #TEXTS.yoda1 - 2 do
      refuses(TEXTS.yoda1:sub(1, size), nil, "cut off")
    end
  end)

  it("gives a distribution or names the file, whatever is done to one", function()
    math.randomseed(7)
    local PIECES = { "", "\n", "nan", "inf", "-", "1e308", "1e-320", ",", '"', "#", "%", "0", "\t" }
    local path, accepted = support.write("input", ""), 0
    for _, name in ipairs(arrays.keys(TEXTS)) do
      for _ = 1, 100 do
        local text = TEXTS[name]
        for _ = 1, math.random(3) do
          local at = math.random(#text)
          text = text:sub(1, at) .. PIECES[math.random(#PIECES)] .. text:sub(at + math.random(4))
        end
        assert(io.open(path, "wb")):write(text):close()
        local ok, problem = pcall(support.messages, function()
          local set = as_set(gff.histogram(path))
          require("gff.base.options").edges(set:edges(), "edges")
          assert.near(1, set:moment("g", 0), 1e-6)
        end)
        assert.is_true(ok or tostring(problem):find(path, 1, true) == 1, text .. tostring(problem))
        accepted = accepted + (ok and 1 or 0)
      end
    end
    assert.is_true(accepted > 100)
  end)
end)

describe("a set saved as YODA", function()
  it("reads back, parton by parton, with its errors and overflow", function()
    local set = gff.wef { kappa = 2 }:extract(gff.sample(100), { bins = 10, range = { 0, 0.5 } })
    local path = support.folder() .. "/ptd.yoda"
    set:save(path)
    for _, parton in ipairs { "g", "ubar", "singlet" } do
      local copy = as_set(gff.histogram(path, parton))
      assert.same(set:edges(), copy:edges())
      assert.near(0, support.distance(set:probabilities(parton), copy:probabilities "g"), 1e-14)
      assert.near(0, support.distance(set:errors(parton), copy:errors "g"), 1e-14)
      assert.near(set:overflow(parton), copy:overflow "g", 1e-14)
    end
    local sumwx = support.read(path):match "Total\tTotal\t%S+\t%S+\t(%S+)"
    assert.near(set:mean "g", tonumber(sumwx), 1e-14)
  end)

  local exact = gff.wef { kappa = 2 }:distribution { mu = 100, edges = { 0, 0.5, 1, 2 },
    g = { 0.75, 0.25, 0 }, quark = { 0, 1, 0 } }

  -- YODA gives a mean only if sumw^2 / sumw2 is above 0, and a variance only if it is above 1.
  it("has many effective entries in each filled bin, and reads back with no errors", function()
    local path, filled = support.folder() .. "/exact.yoda", 0
    exact:save(path)
    for sumw, sumw2 in support.read(path):gmatch "\n[%w.]+\t[%w.]+\t(%S+)\t(%S+)" do
      filled = filled + (tonumber(sumw) ~= 0 and 1 or 0)
      assert.is_true(tonumber(sumw) == 0 or tonumber(sumw2) > 0 and sumw ^ 2 / sumw2 > 1e6)
    end
    assert.equal(3 + 2 * 11, filled)
    support.fails(function() gff.histogram(path, "g"):errors() end, "has no errors")
  end)

  it("is compressed if its name says so", function()
    local path = support.folder() .. "/exact.yoda.gz"
    exact:save(path)
    assert.matches("^BEGIN YODA_HISTO1D", support.shell("gzip -dc " .. support.quote(path)).out)
  end)
end)
