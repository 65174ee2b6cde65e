local lfs = require "lfs"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local low = shapes.powers { g = 1, quark = 2 }
local high = shapes.powers { g = 1.5, quark = 3, mu = 4000 }

local function drawn(given, name)
  given.file = support.folder() .. "/" .. (name or "plot.svg")
  gff.plot(given)
  return support.read(given.file)
end

local ENTITIES = { lt = "<", gt = ">", amp = "&", quot = '"' }

-- The words in an SVG picture, as a set.
local function words_of(svg)
  local words = {}
  for text in svg:gmatch "<text>(.-)</text>" do
    words[text:gsub("%b<>", ""):gsub("&(%a+);", ENTITIES)] = true
  end
  return words
end

local function has_words(svg, ...)
  local words = words_of(svg)
  for _, text in ipairs { ... } do assert.is_true(words[text], "no text '" .. text .. "'") end
end

-- Runs Lua code, in which `set` is a small set, in a new process.
local function run(environment, code)
  local script = support.write("plot.lua", [[
    local set = gff.wef{kappa = 2, name = "pTD"}:distribution{
      mu = 100, edges = {0, 1, 2}, g = {0.8, 0.2}, quark = {0.3, 0.7}}
  ]] .. code)
  return support.shell(("%s %s %s"):format(environment, support.quote(support.program),
    support.quote(script)))
end

describe("gff.plot", function()
  it("writes the format that the name ends in", function()
    assert.matches("^%%PDF.*%%%%EOF%s*$", drawn({ low }, "a.pdf"))
    assert.matches("^\137PNG.*IEND", drawn({ low }, "a.PNG"))
    assert.matches("</svg>%s*$", drawn { low })
  end)

  it("labels its axes and curves, in red for gluons and blue for quarks", function()
    local svg = drawn { low, high }
    has_words(svg, "pTD", "probability density", "Gluon, 100 GeV", "Quark, 4 TeV")
    local function colour(label)
      local red, green, blue = svg:match(label .. "</title>.-rgb%( *(%d+), *(%d+), *(%d+)%)")
      return tonumber(red), tonumber(green), tonumber(blue)
    end
    local red, green, blue = colour "Gluon, 100 GeV"
    assert.is_true(red > 3 * math.max(green, blue))
    red, green, blue = colour "Quark, 100 GeV"
    assert.is_true(blue > 3 * math.max(red, green))
  end)

  it("tells sets of one observable and scale apart by their files", function()
    local a, b = support.saved(low), support.saved(shapes.powers { g = 2, quark = 3 })
    local first, second = gff.load(a), gff.load(b)
    has_words(drawn { first, second, high }, "Gluon, 100 GeV, " .. a, "Quark, 100 GeV, " .. b,
      "Gluon, 4 TeV")
    has_words(drawn { gff.roc(first), gff.roc(second) }, "100 GeV, " .. a .. ", AUC 0.667")
    has_words(drawn { first, high }, "Gluon, 100 GeV")
  end)

  it("shows the range that holds the probability", function()
    local edges = support.equal_edges(0, 100, 1000)
    local narrow = shapes.binned(edges, function(x) return math.min(1, x / 0.8) end)
    local words = words_of(drawn {
      low.observable:distribution { mu = 100, edges = edges, g = narrow, quark = narrow } })
    assert.is_true(words[" 0.7"] or words["0.7"])
    assert.is_nil(words[" 100"] or words["100"])
  end)

  it("draws bands, moments, ROC curves, numbers and panels", function()
    local band = gff.envelope { low, shapes.powers { g = 2, quark = 3 } }
    assert.matches("<polygon", drawn { band }, 1, true)
    assert.not_matches("fill%-opacity", drawn { low })
    has_words(drawn { low, high, moments = { 1, 2 } }, "μ [GeV]", "Gluon ⟨x⟩", "Quark ⟨x²⟩")
    has_words(drawn { band, moments = 1, to = "10 TeV", partons = "u-d" }, "u-d ⟨x⟩")
    has_words(drawn { gff.roc(low) }, "Quark efficiency", "Gluon mistag rate", "100 GeV, AUC 0.667")
    has_words(drawn { panels = { { low, title = "one", logy = true },
      { x = { 1, 2 }, y = { 3, 3 }, label = "flat" } } }, "one", "flat")
  end)

  it("merges noisy bins unless told not to", function()
    local function points(given)
      local curves = {}
      for path in drawn(given):gmatch "<path stroke='rgb.->" do curves[#curves + 1] = path end
      return select(2, table.concat(curves):gsub("%sL%d", ""))
    end
    local noisy = shapes.powers { g = 1, quark = 2, jets = 2000 }
    assert.equal(points { low }, points { noisy, merge = 1 })
    assert.is_true(points { noisy } < points { low } - 300)
  end)

  it("shows an observable that spans decades against ln x", function()
    local edges = {}
    for i = 0, 60 do edges[i + 1] = (i / 60) ^ 10 end
    local wide = shapes.powers { g = 0.1, quark = 0.2, edges = edges }
    has_words(drawn { wide }, "probability density in ln x")
    has_words(drawn { wide, logx = false }, "probability density")
  end)

  it("shows sets that lie decades apart against ln x", function()
    local far = shapes.powers { g = 1, quark = 2 }:transform(function(x) return 1000 * x end)
    has_words(drawn { low, far }, "probability density in ln x")
  end)

  it("gives a count one bin to each whole number", function()
    local counts = gff.joint(low.observable, { g = { 2, 3, 4, 5 }, quark = { 1, 2, 3, 4 } },
      { mu = 100 }):marginal(1, { range = { 0, 10 }, bins = 100 })
    local density = require "gff.analysis.plot.density"
    assert.is_true(density.is_count(counts))
    assert.is_false(density.is_count(low))
    local curve = density.curve(counts, "g", "whole", false)
    for x = 1, 6 do
      assert.near(x, curve.x[x + 1], 1e-12)
      assert.near(x >= 2 and x <= 5 and 0.25 or 0, curve.y[x + 1], 1e-12)
    end
  end)

  it("draws other atoms as stems, as high as their probability", function()
    local density = require "gff.analysis.plot.density"
    local curve, stems = density.curve(low.observable:delta { mu = 10, at = 0.5 }, "g", nil, false)
    assert.same({ nil, { 0.5 }, { 1 } }, { curve, stems.x, stems.y })
    has_words(drawn { low.observable:delta { mu = 10 } }, "probability")
  end)

  it("merges the noise that an evolved set keeps, and leaves a smooth one alone", function()
    local density = require "gff.analysis.plot.density"
    local track = gff.wef { kappa = 1, weight = "charged" }
    local noisy = track:extract(gff.sample(100), { bins = 100, range = { 0, 1 } }):evolve(200)
    assert.is_true(density.curve(noisy, "singlet", nil, false).merged > 2)
    assert.equal(1, density.curve(low:evolve(200), "singlet", nil, false).merged)
  end)

  it("names the order when NLO is in the frame, and follows the moment equations at it", function()
    local lo, nlo = low:band(200), low:band(200, { theory = "nlo" })
    has_words(drawn { low, lo, nlo }, "Gluon, 100 GeV", "Gluon, 200 GeV, LO", "Gluon, 200 GeV, NLO")
    local curve = require("gff.analysis.plot.density").curve(lo, "g", 1, false)
    assert.near(0, support.distance(lo:probabilities "g", curve.probabilities), 1e-12)
    local track = require("gff.analysis.plot.moments").panel({ { kind = "set", source = low,
      to = 4000, theory = "nlo", scale_factor = 2, partons = { "g" } } }, { 1 }).curves[1]
    assert.equal("Gluon ⟨x⟩, NLO, scale × 2", track.label)
    assert.near(low.observable:evolve_moments { set = low, to = 4000, theory = "nlo",
      scale_factor = 2 }.g[1], track.y[#track.y], 1e-8)
  end)

  describe("with data", function()
    local data = gff.histogram(support.write("data",
      "low high probability error\n0 0.25 0.2 0.02\n0.25 1 0.8 0.04\n"))
    local mixed = low:mix { g = 1 }

    local function panel_of(items)
      local panel = require("gff.analysis.plot.curves").panel(items, { ratio = true })
      panel.xrange = { 0, 1 }
      return panel, require("gff.analysis.plot.ratio").panel(panel)
    end

    it("puts a prediction on the data's bins, and divides by the data", function()
      local panel, below = panel_of { { kind = "histogram", source = data },
        { kind = "histogram", source = mixed } }
      local points, steps = table.unpack(panel.curves)
      assert.same({ "points", { 0, 0.25 }, { 0.25, 1 } },
        { points.line, points.left, points.right })
      assert.near(0, support.distance({ 0.88, 0.84 / 0.75 }, points.high), 1e-12)
      assert.near(0, support.distance({ 1, 1 }, steps.y), 1e-12)
      assert.near(0, support.distance({ 0.9, 0.95 }, below.curves[1].low), 1e-12)
      assert.near(0, support.distance({ 1.25, 0.9375 }, below.curves[2].y), 1e-12)
    end)

    it("draws a comparison with its ratio, also as text", function()
      local fit = support.quietly(function() return gff.compare(mixed, data) end)
      has_words(drawn { fit }, "Data", "Prediction, 100 GeV", "ratio to data")
      assert.is_nil(words_of(drawn { fit, ratio = false })["ratio to data"])
      has_words(drawn { low, high, ratio = true }, "ratio")
      assert.matches("ratio", run("", "gff.plot{set, set:mix{g = 1}, ratio = true}").out)
      support.fails(function() drawn { data, ratio = true } end, "two things to compare")
    end)
  end)

  it("lets a spike leave the frame when there is something else to see", function()
    local words = words_of(drawn { low.observable:delta { mu = 10 }, low })
    assert.is_true(words[" 1.5"] or words["1.5"])
  end)

  it("draws a spike, and a difference that is zero", function()
    has_words(drawn { low.observable:delta { mu = 10 } }, "Gluon, 10 GeV")
    has_words(drawn { low, partons = "u-d" }, "u-d, 100 GeV")
  end)

  it("passes names, labels and file names on as text", function()
    local folder = support.folder()
    local trace = folder .. "/ran"
    for _, text in ipairs { "`touch " .. trace .. "`", "'; system 'touch " .. trace,
      '"; system "touch ' .. trace, "@m a_b^{2} ~c &d", "\\n \\060 \\U+221E %s $1 # κ",
      "<a> ]]> 01" } do
      local set = shapes.powers { g = 1, quark = 2, name = text }
      local svg = drawn({ { set, label = "L" .. text, partons = "g" }, title = "T" .. text },
        text:gsub("/", "_") .. ".svg")
      has_words(svg, text, "L" .. text, "T" .. text)
      assert.not_matches("]]>", svg, 1, true)
    end
    has_words(drawn { { low, label = "a\nEND\0b\255", partons = "g" },
      title = "one\nsystem 'touch " .. trace .. "'" }, "a END b?", "one")
    assert.is_nil(lfs.attributes(trace))
  end)

  it("draws in the terminal, with no colour codes in a pipe", function()
    local result = run("", "gff.plot(set)")
    assert.same({ 0, "" }, { result.status, result.err })
    assert.matches("probability density.*%*%*%*.*pTD.*Gluon, 100 GeV", result.out)
    assert.not_matches("[\27\f]", result.out)
  end)

  it("says what to install without gnuplot, and leaves an old file whole", function()
    local old = support.write("old.pdf", "old")
    local result = run("PATH=" .. support.folder(), ("gff.plot{set, file = %q}"):format(old))
    assert.equal(1, result.status)
    assert.matches("apt install gnuplot", result.err)
    assert.equal("old", support.read(old))
  end)

  it("leaves an old file whole when gnuplot fails half way", function()
    local old = support.write("old.pdf", "old")
    local broken = support.write("gnuplot", "#!/bin/sh\necho half; echo no fonts >&2; exit 1\n")
    assert(os.execute("chmod +x " .. support.quote(broken)))
    local result = run("PATH=" .. broken:match "(.*)/", ("gff.plot{set, file = %q}"):format(old))
    assert.matches("gnuplot failed: no fonts", result.err)
    assert.equal("old", support.read(old))
  end)

  for words, given in pairs {
    ["nothing to draw"] = {},
    ["item 1 is nil"] = { nil, low },
    ["must end in .pdf, .svg or .png"] = { low, file = "plot.jpg" },
    ["did you mean 'title'"] = { low, titel = "a" },
    ["extract a set from it first"] = { low.observable },
    ["cannot share a frame"] = { low, gff.roc(low) },
    ["2 x but 1 y"] = { x = { 1, 2 }, y = { 1 } },
    ["unknown parton 'q'"] = { low, partons = "q" },
    ["xrange must be positive"] = { low, logx = true, xrange = { 0, 1 } },
    ["nothing to draw for x from 5 to 6"] = { low, xrange = { 5, 6 } },
    ["/no/such/folder"] = { low, file = "/no/such/folder/plot.svg" },
  } do
    it("refuses: " .. words, function() support.fails(function() gff.plot(given) end, words) end)
  end
end)
