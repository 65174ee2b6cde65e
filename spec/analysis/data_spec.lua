local histograms = require "spec.support.histograms"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local ptd, EDGES = gff.wef { kappa = 2 }, { 0, 0.1, 0.3, 1 }
local G, QUARK = { 0.6, 0.3, 0.1 }, { 0.2, 0.4, 0.4 }

-- A histogram as it would be read from a file.
local function measured(probabilities, errors, edges)
  local lines = { "low high probability error" }
  for i, probability in ipairs(probabilities) do
    lines[i + 1] = ("%.17g %.17g %s %.17g"):format((edges or EDGES)[i], (edges or EDGES)[i + 1],
      probability == "-" and "-" or ("%.17g"):format(probability), errors and errors[i] or 0)
  end
  return support.quietly(function()
    return gff.histogram(support.write("data", table.concat(lines, "\n")), { values = "counts" })
  end)
end

local function blend(gluons)
  local mixed = {}
  for i in ipairs(G) do mixed[i] = gluons * G[i] + (1 - gluons) * QUARK[i] end
  return mixed
end

local function sample(gluons, errors, probabilities)
  return { measured(probabilities or blend(gluons), errors),
    fractions = { g = gluons, quark = 1 - gluons } }
end

local function near(expected, actual, tolerance)
  assert.near(0, support.distance(expected, actual), tolerance or 1e-12)
end

local function compare(prediction, data)
  return support.quietly(function() return gff.compare(prediction, data) end)
end

local function exact(more)
  local given = { mu = 100, edges = EDGES, g = G, quark = QUARK }
  for key, value in pairs(more or {}) do given[key] = value end
  return ptd:distribution(given)
end

describe("set:mix", function()
  it("adds the partons by their fractions, where quark is the singlet", function()
    local mixed = exact { nf = 1, d = { 1, 0, 0 } }:mix { g = 0.5, [1] = 0.3, quark = 0.2 }
    near({ 0.3 + 0.4 + 0.02, 0.15 + 0.04, 0.05 + 0.04 }, mixed:probabilities())
    assert.same(EDGES, mixed:edges())
    assert.near(0.72 * 0.05 + 0.19 * 0.2 + 0.09 * 0.65, mixed:mean(), 1e-12)
    support.fails(function() mixed:errors() end, "no errors")
  end)

  it("keeps the means within bins and the errors of extracted jets", function()
    local set = ptd:extract(gff.sample(100), { bins = 4, range = { 0, 0.5 } })
    assert.near(0.25 * set:mean "g" + 0.75 * set:mean "u", set:mix { g = 0.25, u = 0.75 }:mean(),
      1e-14)
    near(set:errors "singlet", set:mix { quark = 1 }:errors())
  end)

  it("counts flavours that share their jets once", function()
    for i, size in ipairs(exact { jets = 100 }:mix { g = 0.5, u = 0.25, d = 0.25 }:errors()) do
      assert.near(math.sqrt(G[i] * (1 - G[i]) + QUARK[i] * (1 - QUARK[i])) / 20, size, 1e-12)
    end
  end)

  it("makes a band of an envelope", function()
    local band = gff.envelope { exact(), exact { g = QUARK } }:mix { g = 0.5, quark = 0.5 }
    local centre, least, greatest = band:probabilities()
    near(blend(0.25), centre)
    near({ 0.2, 0.35, 0.25 }, least)
    near({ 0.4, 0.4, 0.4 }, greatest)
    near({ 0.30375, 0.2525, 0.35 }, { band:mean() }, 0.01)
  end)

  it("refuses fractions that are none", function()
    for words, fractions in pairs { ["sum to 0.6, not 1"] = { g = 0.6 },
      ["is negative"] = { g = 1.1, u = -0.1 }, ["did you mean 'quark'"] = { g = 0.5, quarks = 0.5 },
      ["no parton 't'"] = { t = 1 }, ["given twice"] = { g = 0.5, [21] = 0.5 } } do
      support.fails(function() exact():mix(fractions) end, words)
    end
  end)
end)

describe("gff.fractions", function()
  it("gives the rows of a table, or the fractions at a pT", function()
    local path = support.write("fractions.tsv", histograms.fractions)
    assert.same({ g = 0.5, u = 0.3, ubar = 0.05, d = 0.15 }, gff.fractions(path, 200))
    assert.same({ low = 100, high = 200, pt = 130, fractions = gff.fractions(path, "0.1 TeV") },
      gff.fractions(path)[1])
    assert.matches("\npT from 200 GeV .*: d = 0.15, g = 0.5, u = 0.3, ubar = 0.05",
      tostring(gff.fractions(path)))
    support.fails(function() gff.fractions(path, 50) end, "no row for a pT of 50 GeV")
  end)

  it("names the line of a fault", function()
    for words, row in pairs { [":2: the fractions sum to 0.9"] = "1 2 0.5 0.4",
      [":2: expected 4 cells"] = "1 2 1", [":2: low must be below"] = "2 1 0.5 0.5" } do
      support.fails(function() gff.fractions(support.write("f", "low high g u\n" .. row)) end,
        words)
    end
  end)
end)

describe("obs:unmix", function()
  local ERRORS = { 0.01, 0.01, 0.01 }

  it("undoes a mixture of two samples exactly, with the means where they are known", function()
    local set = ptd:unmix { mu = 53, nf = 3, sample(0.2, ERRORS), sample(0.7) }
    near(G, set:probabilities "g")
    near(QUARK, set:probabilities "sbar")
    assert.same({ 53, 3 }, { set.mu, set.nf })
    local jets = ptd:extract(gff.sample(100), { bins = 4, range = { 0, 0.5 } })
    local a, b = { g = 0.9, quark = 0.1 }, { g = 0.3, quark = 0.7 }
    set = ptd:unmix { mu = 100, { jets:mix(a), fractions = a }, { jets:mix(b), fractions = b } }
    assert.near(jets:mean "g", set:mean "g", 1e-12)
  end)

  it("weights more samples by their errors, and says when they do not fit", function()
    -- With samples at 0, 1 and 1, the gluon is the weighted mean of the last two.
    local other = { 0.5, 0.3, 0.2 }
    local messages, set = support.messages(function()
      return ptd:unmix { mu = 53, sample(0, ERRORS), sample(1, ERRORS),
        sample(1, { 0.02, 0.02, 0.02 }, other) }
    end)
    near({ 0.58, 0.3, 0.12 }, set:probabilities "g")
    assert.matches("chi-squared is 40 for 2 degrees", messages, 1, true)
  end)

  it("carries the errors with their correlation, so that mixing gives them back", function()
    local function counted(gluons)
      local p = blend(gluons)
      return sample(gluons, { math.sqrt(p[1] * (1 - p[1]) / 1e4),
        math.sqrt(p[2] * (1 - p[2]) / 1e4),
        math.sqrt(p[3] * (1 - p[3]) / 1e4) })
    end
    local a, b = counted(0.4), counted(0.6)
    local set = ptd:unmix { mu = 53, a, b, replicas = 2000 }
    for _, each in ipairs { set, gff.load(support.saved(set)) } do
      for i, size in ipairs(a[1]:errors()) do
        support.close(size, each:mix(a.fractions):errors()[i], 0.06)
        -- g = 3 b - 2 a
        support.close(math.sqrt(4 * size ^ 2 + 9 * b[1]:errors()[i] ^ 2), each:errors "g"[i], 0.06)
      end
    end
    support.fails(function() ptd:unmix { mu = 53, a, b, replicas = 0 }:errors "g" end, "no statis")
  end)

  it("keeps negative bins, and warns of them and of a weight with a sign", function()
    local messages, set = support.messages(function()
      return gff.wef { kappa = 1, weight = "charge" }:unmix { mu = 53, sample(0.4, nil, blend(0.2)),
        sample(0.6, nil, blend(0.8)) }
    end)
    near(blend(2), set:probabilities "g")
    assert.matches("gluon distribution is negative in 1 of its bins, by 0.2", messages)
    assert.matches("weight with a sign", messages)
  end)

  it("refuses what cannot be separated", function()
    local function fails(words, ...)
      local given = { mu = 53, ... }
      support.fails(function() ptd:unmix(given) end, words)
    end
    fails("too alike", sample(0.5), sample(0.52))
    fails("two or more samples", sample(0.5))
    fails("same edges", sample(0.1),
      { measured(G, nil, { 0, 0.2, 0.3, 1 }), fractions = { g = 1 } })
    fails("lack values in different bins", sample(0.1), sample(1, nil, { 0.5, "-", 0.5 }))
    fails("only some of the histograms have errors", sample(0), sample(0.5), sample(1, ERRORS))
    fails("sample 2 must be a table", sample(0), measured(G))
  end)
end)

describe("gff.compare", function()
  local data = measured({ 0.5, 0.3, 0.2 }, { 0.05, 0.01, 0.1 })

  it("gives pulls and chi-squared from the data's errors, taken as uncorrelated", function()
    local fit = compare(exact():mix { g = 1 }, data)
    near({ -2, 0, 1 }, fit.pulls)
    near({ 5, 2 }, { fit.chi2, fit.ndf })
    assert.matches("chi%-squared 5 for 2 degrees.*uncorrelated", tostring(fit))
  end)

  it("adds the prediction's errors, and half of its band", function()
    assert.near(-0.1 / math.sqrt(0.05 ^ 2 + 0.24 / 100),
      compare(exact { jets = 100 }:mix { g = 1 }, data).pulls[1], 1e-12)
    local band = gff.envelope { exact { g = { 0.72, 0.18, 0.1 } },
      exact { g = { 0.48, 0.42, 0.1 } } }
    assert.near(-0.1 / 0.13, compare(band:mix { g = 1 }, data).pulls[1], 1e-12)
  end)

  it("moves the prediction to the data's bins, and scales both within those measured", function()
    local fine = shapes.powers { g = 2, quark = 1 }:mix { g = 1 }
    local part = measured({ 0.01, "-", 0.16 }, { 0.001, 0, 0.001 }, { 0, 0.1, 0.3, 0.5 })
    local messages, fit = support.messages(function() return gff.compare(fine, part) end)
    near({ 0, 1 }, { fit.chi2, fit.ndf })
    assert.is_true(fit.pulls[2] ~= fit.pulls[2])
    assert.matches("83% of the prediction lies outside", messages, 1, true)
    assert.matches("do not resolve", (support.messages(function()
      gff.compare(exact():mix { g = 1 }, measured(G, G, { 0, 0.2, 0.5, 1 }))
    end)))
  end)

  it("has a chi-squared of about 1 for each degree of freedom on random samples", function()
    math.randomseed(3)
    local truth, total, trials = exact():mix { g = 1 }, 0, 300
    for _ = 1, trials do
      local drawn = shapes.drawn(G, 400)
      total = total + compare(truth, measured(drawn,
        { math.sqrt(drawn[1] / 400), math.sqrt(drawn[2] / 400), math.sqrt(drawn[3] / 400) })).chi2
    end
    assert.near(2, total / trials, 0.35)
  end)

  it("compares points without scaling them", function()
    local points = gff.points(support.write("p", "x,y,error\n1,-2,0.5\n5,7,2\n"))
    local fit = compare({ -1, 3 }, points)
    assert.same({ { -2, 2 }, 8, 2 }, { fit.pulls, fit.chi2, fit.ndf })
    support.fails(function() compare({ 1 }, points) end, "1 predictions for 2 points")
  end)

  it("refuses a set, and two sides with no errors", function()
    support.fails(function() compare(exact(), data) end, "mix the set first")
    support.fails(function() compare(exact():mix { g = 1 }, measured(G)) end, "neither side")
  end)
end)

describe("wide bins", function()
  local WIDE = { 0, 0.06, 0.09, 0.13, 0.19, 0.3, 1 }

  local function evolved(edges, jets)
    return support.messages(function()
      return ptd:distribution { mu = 100, edges = edges, jets = jets,
        g = shapes.binned(edges, shapes.beta(4, 30)),
        quark = shapes.binned(edges, shapes.beta(3, 14)) }:evolve(1000):mix { g = 0.5, quark = 0.5 }
    end)
  end

  it("move a result by no more than its shape errors, and the user is told", function()
    local messages, coarse = evolved(WIDE, 1e6)
    assert.matches("start's bins are wide", messages)
    local _, fine = evolved(support.equal_edges(0, 1, 200))
    assert.is_nil(fine:shape_errors())
    local truth, estimates = {}, coarse:shape_errors()
    for bin = 1, #WIDE - 1 do
      truth[bin] = 0
      for i = math.floor(200 * WIDE[bin] + 1.5), math.floor(200 * WIDE[bin + 1] + 0.5) do
        truth[bin] = truth[bin] + fine:probabilities()[i]
      end
    end
    local actual = support.distance(truth, coarse:probabilities())
    local claimed = support.distance(estimates, { 0, 0, 0, 0, 0, 0 })
    assert.is_true(actual < claimed and claimed < 10 * actual, actual .. " " .. claimed)
    local function warns(size)
      return support.messages(function()
        gff.compare(coarse, measured(truth, { size, size, size, size, size, size }, WIDE))
      end):find "bins are wide" ~= nil
    end
    assert.same({ true, false }, { warns(1e-4), warns(0.1) })
    assert.equal("", (evolved(WIDE, 30)))
  end)

  it("are not judged by the error of a bin that only evolution fills", function()
    local edges = support.equal_edges(0, 0.6, 30)
    local function warns(jets)
      local g = shapes.binned(edges, shapes.beta(8, 70))
      g[1], g[2] = 1e-6, g[1] + g[2] - 1e-6
      return support.messages(function()
        ptd:distribution { mu = 100, edges = edges, jets = jets, g = g, quark = g }:evolve(1000)
      end):find "bins are wide" ~= nil
    end
    assert.same({ false, true }, { warns(200), warns(1e6) })
  end)
end)
