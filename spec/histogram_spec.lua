local reading = require "spec.support.reading"
local support = require "spec.support"

local changed = reading.changed

-- All hold 1, 3 and 4 parts in the bins between 0, 1, 2 and 4.
local TEXTS = {
  yoda1 = [[
BEGIN YODA_HISTO1D_V2 /A/x
Path: /A/x
Title: a title
  that goes on
---
Total	Total	8	8	0	0	8
Underflow	Underflow	0	0	0	0	0
Overflow	Overflow	0	0	0	0	0
0	1	1	1	0	0	1
1	2	3	4	0	0	3
2	4	4	4	0	0	4
END YODA_HISTO1D
]],
  yoda2 = [[
BEGIN YODA_HISTO1D_V3 /A/x
---
Edges(A1): [0.0e+00, 1.0e+00, 2.0e+00, 4.0e+00]
0	0	0	0	0
1	1	0	0	1
3	4	0	0	3
4	4	0	0	4
0	0	0	0	0
END YODA_HISTO1D_V3
]],
  estimate = [[
BEGIN YODA_ESTIMATE1D_V3 /A/x
---
Edges(A1): [0, 1, 2, 4]
ErrorLabels: ["stat", "sys"]
nan	---	---	---	---
1	-1	1	---	---
3	-1.2	1.2	-1.6	1.6
2	---	---	-0.5	1.5
nan	---	---	---	---
END YODA_ESTIMATE1D_V3
]],
  scatter = [[
# BEGIN YODA_SCATTER2D /A/x
Path=/A/x
0.5	0.5	0.5	1	1	1
1.25	0.25	0.75	3	2	2
3	1	1	2	1	1
# END YODA_SCATTER2D
]],
  counts = "# low high count error\n0 1 1 1\n1 2 3 2\n2 4 4 2\n",
  probabilities = "2\t4\t0.5\t0.25\n0\t1\t0.125\t0.125\n1\t2\t0.375\t0.25\n",
  density = "\u{feff}Title\r\n0;1;0,125;0,125\r\n;;\r\n1;2;0,375;0,25\r\n2;4;0,25;0,125\r\n",
  hepdata = '#: name: Table 1\nx,x LOW,x HIGH,"dN/dx, all",stat +,stat -\n'
    .. "0.5,0,1,1,1,-1\n1.5,1,2,3,2,-2\n3,2,4,2,50%,-50%\n",
}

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
    for _, name in ipairs(require("gff.arrays").keys(TEXTS)) do
      for _ = 1, 300 do
        local text = TEXTS[name]
        for _ = 1, math.random(3) do
          local at = math.random(#text)
          text = text:sub(1, at) .. PIECES[math.random(#PIECES)] .. text:sub(at + math.random(4))
        end
        assert(io.open(path, "wb")):write(text):close()
        local ok, problem = pcall(support.messages, function()
          local set = as_set(gff.histogram(path))
          require("gff.options").edges(set:edges(), "edges")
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
end)
