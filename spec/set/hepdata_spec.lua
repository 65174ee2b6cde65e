local histograms = require "spec.support.histograms"
local reading = require "spec.support.reading"
local support = require "spec.support"

local changed, with_shared = reading.changed, support.with_shared(it, pending)
local YAML, CSV = histograms.hepdata.yaml, histograms.hepdata.csv

local function read(text, options)
  return gff.histogram(support.write("input", text), options)
end

local function refuses(text, options, ...)
  support.fails(function() read(text, options) end, ...)
end

local function numbers(histogram)
  return { histogram:edges(), histogram:probabilities(), histogram:errors() }
end

describe("a HEPData table", function()
  for form, text in pairs(histograms.pairs) do
    it("gives the variable that name chooses, as " .. form, function()
      for _, name in ipairs { "gluon", "JET=gluon", "SIG [pb]; JET=gluon", "SIG; 13000 GeV; gluon",
        "Table 2; SQRT(S)=13000; gluon", 2, "2" } do
        assert.same({ { 0, 1, 3 }, { 0.75, 0.25 }, { 0.1, 0.2 } }, numbers(read(text, name)))
      end
      assert.same({ { 0, 1, 3 }, { 0.25, 0.75 }, { 0.025, 0.05 } }, numbers(read(text, "quark")))
      refuses(text, nil, "2 variables (1 'SIG [pb]; JET=quark', 2 'SIG [pb]; JET=gluon')", "name")
      refuses(text, "SIG", "2 variables of that name")
      refuses(text, 3, "no variable 3")
    end)
  end

  it("adds the shifts that go each way, as HEPData does", function()
    local points = gff.points(support.write("input", "#: name: T\nx,y,a +,a -,b +,b -\n"
      .. "1,10,3,-5,4,-12\n2,10,-3,5,-4,12\n3,-10,30%,1,4,\n"))
    assert.same({ 9, 9, 2.5 }, points:errors())
  end)

  it("counts a missing value as empty, and an open bin as the overflow", function()
    for _, text in ipairs { changed(YAML, "'3'", "'-'"), changed(CSV, "3,2,-2", "-,,") } do
      local messages, histogram = support.messages(function() return read(text) end)
      assert.same({ 0.2, 0, 0.8 }, histogram:probabilities())
      assert.matches("no value count as empty: 1", messages)
    end
    local open = read(changed(YAML, "high: 4", "high: .inf"), { values = "counts" })
    assert.same({ { 0, 1, 2 }, { 1 / 6, 0.5 } }, { open:edges(), open:probabilities() })
  end)

  it("names what is wrong", function()
    refuses(changed(YAML, "*energy]", "{value: 7000}]"), nil, "2 independent variables (SQRT(S)")
    refuses("#: name: T\nx,x LOW,x HIGH,y,y LOW,y HIGH,N\n1,0,2,1,0,2,5\n3,2,4,3,2,4,5\n", nil,
      "2 independent variables (x, y)")
    refuses(changed(YAML, ", {low: 2, high: 4}", ""), nil, "input:4:", "3 values", "has 2")
    refuses(changed(YAML, "1.2", "big"), nil, "input:5: 'big' is not a number")
    refuses(changed(YAML, "value: '3'", "value: [3]"), nil, "input:5: value must be a number")
    refuses(changed(YAML, "{value: 1,", "{value: 1, value: 2,"), nil, "'value' is given twice")
    refuses(changed(YAML, "*energy]", "*other]"), nil, "input:13:", "no anchor")
    refuses(changed(CSV, "1.5,1,2", "1.5,<1,2"), nil, "input:4: '<1' is not a number")
    refuses(CSV:sub(1, -7), nil, "input:5: expected 6 cells, not 5")
    refuses(histograms.hepdata.json:sub(1, -9), nil, "cut off")
    refuses('{"data_tables": []}', nil, "index of a HEPData record")
  end)

  it("is refused at once if it nests deeply or its aliases multiply", function()
    refuses("dependent_variables: " .. ("["):rep(1e6), nil, "limit of 32 levels")
    local lines = { "dependent_variables: &a0 [x, x, x, x, x, x, x, x, x]" }
    for i = 1, 12 do
      lines[i + 1] = ("k%d: &a%d [%s]"):format(i, i, ("*a" .. i - 1):rep(9, ", "))
    end
    refuses(table.concat(lines, "\n"), nil, "input:6:", "limit of 500000 items")
    refuses("dependent_variables: &a [*a]", nil, "no anchor")
  end)

  with_shared("gives the same numbers in each form that the site has", "formats/hepdata",
    function(folder)
      local csv = gff.histogram(folder .. "/cms_phistar_download.csv")
      assert.same(numbers(csv), numbers(gff.histogram(folder .. "/cms_phistar_download.json")))
      support.close(228.59 * 0.004 / (0.4958 * 2.124),
        csv:probabilities()[1] / csv:probabilities()[18], 1e-12)
      for _, name in ipairs { "Data", "Expected Background", "GGM 900 600 1.5" } do
        local a, b = gff.points(folder .. "/atlas_met_4columns.csv", name),
          gff.points(folder .. "/atlas_met_4columns.yaml", name)
        assert.same({ { a:x() }, a:y(), a:errors() }, { { b:x() }, b:y(), b:errors() })
      end
      local top = gff.histogram(folder .. "/atlas_topjet_percent.yaml")
      support.close(0.012 * 450 / (4.97 * 50), top:probabilities()[8] / top:probabilities()[1],
        1e-12)
      support.close(math.sqrt(0.15 ^ 2 + 0.24 ^ 2), top:errors()[8] / top:probabilities()[8], 1e-12)
    end)
end)

describe("gff.points", function()
  it("keeps values, errors and ranges as they are, whatever their sum", function()
    local points = gff.points(support.write("input", changed(YAML, "'3'", "-3")))
    assert.same({ { 0.5, 1.4, 3 }, { 0, 1, 2 }, { 1, 2, 4 } }, { points:x() })
    assert.same({ { 1, -3, 2 }, { 1, 2, 1 } }, { points:y(), points:errors() })
    assert.matches("3 points, for x from 0 to 4", tostring(points))
  end)

  it("leaves out a row with no value, and says so", function()
    local messages, points = support.messages(function()
      return gff.points(support.write("input", changed(YAML, "'3'", "'-'")))
    end)
    assert.same({ 1, 2 }, points:y())
    assert.matches("rows with no value: 1", messages)
  end)
end)
