local arrays = require "gff.base.arrays"
local pulls = require "spec.support.pulls"
local reference = require "spec.support.reference"
local shapes = require "spec.support.shapes"
local support = require "spec.support"

local function betas(observable, edges, more)
  return observable:distribution(arrays.merged({ mu = 100, edges = edges,
    g = shapes.binned(edges, shapes.beta(4, 9)), quark = shapes.binned(edges, shapes.beta(4, 5)),
  }, more or {}))
end

local UNIT = support.equal_edges(0, 1, 50)
local low = betas(gff.wef { kappa = 2 }, UNIT)

describe("set:evolve", function()
  it("leaves its start alone, and is the identity at the same scale", function()
    local before = low:probabilities "g"
    assert.equal(4000, low:evolve "4 TeV".mu)
    assert.same(before, low:probabilities "g")
    assert.same(before, low:evolve(100):probabilities "g")
  end)

  it("goes to many scales, in the order given, as it goes to each or in two steps", function()
    local sets = low:evolve { 4000, "500 GeV", 100, 4000 }
    assert.same({ 4000, 500, 100, 4000 }, arrays.map(sets, function(set) return set.mu end))
    assert.same(low:evolve(4000):probabilities "u", sets[1]:probabilities "u")
    assert.near(0, support.distance(low:evolve(500):probabilities "g", sets[2]:probabilities "g"),
      2e-4)
    assert.near(0,
      support.distance(sets[2]:evolve(4000):probabilities "g", sets[1]:probabilities "g"), 1e-3)
  end)

  it("keeps its edges, and adds bins where the probability goes", function()
    local start = betas(gff.wef { kappa = 0.5 }, UNIT)
    local high = start:evolve(4000)
    local edges = high:edges()
    assert.same(UNIT, arrays.slice(edges, 1, #UNIT))
    assert.is_true(edges[#edges] > 1.5)
    assert.near(0.02, edges[#edges] - edges[#edges - 1], 1e-12)
    assert.is_true(high:overflow "g" > 0 and high:overflow "g" < 1e-5)
    local exact = start.observable:evolve_moments { from = 100, to = 4000, g = { 4 / 13 },
      quark = { 4 / 9 } }
    support.close(exact.g[1], high:mean "g", 1e-4)
  end)

  it("adds bins below too", function()
    local high = betas(gff.entropy {}, UNIT):evolve(4000)
    assert.is_true(high:edges()[1] < -2 and high:underflow "g" < 1e-5)
  end)

  it("gives the same on unequal bins", function()
    local case, kept = reference.load("ptd", 800), {}
    for i = 0, 120 do
      local index = 1 + math.floor(800 * (i / 120) ^ 2)
      if index ~= kept[#kept] then kept[#kept + 1] = index end
    end
    local function pooled(probabilities)
      return arrays.map(arrays.slice(kept, 2),
        function(index, i) return arrays.sum(arrays.slice(probabilities, kept[i], index - 1)) end)
    end
    case.edges = arrays.map(kept, function(index) return case.edges[index] end)
    for _, stage in ipairs { case.start, case.evolved } do
      stage.g, stage.quark = pooled(stage.g), pooled(stage.quark)
    end
    assert.near(0, reference.distance(reference.start(case):evolve(4000), case.evolved, case.edges),
      3e-4)
  end)

  it("depends on the coupling through tau alone, and remembers the coupling", function()
    local coupling = gff.coupling { alphas = 0.2, mu = 100, loops = 1 }
    local beta0 = 23 / 3
    local fall = math.exp(0.1091508775 * beta0 / 2) -- of alpha_s, over the default's tau
    local mu = 100 * math.exp(2 * math.pi / (0.2 * beta0) * (fall - 1))
    local high = low:evolve(mu, { coupling = coupling })
    assert.near(0, support.distance(low:evolve(4000):probabilities "g", high:probabilities "g"),
      1e-6)
    assert.equal(coupling, high:evolve(1e5).coupling)
  end)

  it("mixes as many flavours as the coupling has", function()
    for nf = 3, 6 do
      local running = gff.coupling { alphas = 0.2, mu = 10, nf = nf }
      local high = betas(low.observable, UNIT, { nf = nf }):evolve(4000, { coupling = running })
      local exact = low.observable:evolve_moments { from = 100, to = 4000, g = { 4 / 13 },
        quark = { 4 / 9 }, coupling = running }
      assert.equal(nf, high.nf)
      support.close(exact.g[1], high:mean "g", 1e-4)
    end
  end)

  it("gives the very same on any number of threads", function()
    local function with_threads(threads)
      return support.with_threads(threads,
        function() return betas(gff.leading {}, UNIT):evolve(4000):probabilities "g" end)
    end
    assert.same(with_threads(1), with_threads(3))
  end)

  it("builds no table when the same observable is evolved again", function()
    -- An observable keeps a copy of its function, so the calls are counted by a function of C's.
    local next_number = ("."):rep(2e7):gmatch "()."
    local start = betas(gff.observable(function(z, x1, x2)
      return z ^ 1.5 * x1 + (1 - z) ^ 1.5 * x2 + 0 * next_number()
    end), UNIT)
    local function calls_to(mu)
      local before = next_number()
      return start:evolve(mu):probabilities "g", next_number() - before
    end
    local first, building = calls_to(4000)
    local second, again = calls_to(4000)
    assert.same(first, second)
    assert.is_true(math.max(again, (select(2, calls_to(3000)))) < building / 10)
  end)

  it("warns where the start lies outside its edges", function()
    local narrow = low.observable:extract(gff.sample(4000), { range = { 0, 0.2 } })
    assert.matches("outside the set's edges",
      (support.messages(function() narrow:evolve(5000) end)))
  end)
end)

describe("method 'paper'", function()
  local case = reference.load("wef_half", 25)
  local start = reference.start(case)

  local function distance(options)
    options.method = "paper"
    return reference.distance(start:evolve(4000, options), case.evolved, case.edges)
  end

  it("gives what a plain program of the published scheme gives #build", function()
    local folder, rows = support.folder(), {}
    for bin, gluon in ipairs(case.start.g) do
      rows[bin] = ("%.17g"):format(gluon) .. (" %.17g"):format(case.start.quark[bin]):rep(10)
    end
    local run = support.shell(("cc -O2 scripts/baselines/paper_scheme.c -o %s/scheme -lgsl -lm && "
      .. "%s/scheme 0.5 %g %g 25 < %s"):format(folder, folder, case.edges[1], case.edges[26],
      support.write("start", table.concat(rows, "\n"))))
    assert.equal(0, run.status, run.err)
    local expected = { g = {}, u = {} }
    for g, u in run.out:gmatch "(%S+)%s+%S+%s+%S+%s+(%S+)[^\n]*" do
      table.insert(expected.g, tonumber(g))
      table.insert(expected.u, tonumber(u))
    end
    assert.near(0,
      reference.distance(start:evolve(4000, { method = "paper" }), expected, case.edges),
      1e-6)
  end)

  it("heeds its parameters", function()
    local usual = distance { rough = 100, fine = 10 }
    assert.is_true(distance { rough = 4, fine = 1 } > 1.5 * usual)
    local stepped = distance { rough = 100, fine = 10, tolerance = 0.1, max_step = 100 }
    assert.are_not.equal(usual, stepped)
    assert.near(usual, stepped, 1e-3)
  end)

  it("conserves probability at each of many scales", function()
    for _, set in ipairs(start:evolve({ 4000, 300 }, { method = "paper", rough = 100 })) do
      assert.near(1, arrays.sum(pulls.within(set, "g", set:edges())) + set:overflow "g"
        + set:underflow "g", 1e-9)
    end
  end)
end)

describe("set:evolve refuses", function()
  local function with_xhat(xhat)
    return function() betas(gff.observable(xhat), UNIT):evolve(500) end
  end
  local function with(...)
    local arguments = table.pack(...)
    return function() low:evolve(table.unpack(arguments, 1, arguments.n)) end
  end
  local function failing(result)
    return with_xhat(function(z, x1, x2)
      if x2 > 0.3 and x2 < 0.7 then return result() end
      return z * x1 + (1 - z) * x2
    end)
  end

  for what, case in pairs {
    ["an xhat that raises"] = { failing(function() error "no luck" end), "no luck", "z = ",
      "x2 = " },
    ["NaN"] = { failing(function() return 0 / 0 end), "NaN", "z = ", "x1 = " },
    ["infinity"] = { failing(function() return math.huge end), "inf", "z = " },
    ["a non-number"] = { failing(function() return {} end), "table", "z = " },
    ["an unsafe recursion"] = { with_xhat "x1 + x2", "IR safe" },
    ["the Landau pole"] = { with(0.2275), "Landau pole" },
    ["a scale just above it"] = { with(0.228), "too near the Landau pole" },
    ["a scale below it, among others"] = { with { 500, 0.1 }, "Landau pole" },
    ["no scale"] = { with(), "the scale" },
    ["a scale that is no energy"] = { with(0 / 0), "the scale" },
    ["an unknown option"] = { with(500, { acuracy = 1e-3 }), "accuracy" },
    ["an unknown method"] = { with(500, { method = "tabel" }), "table" },
    ["an option of another method"] = { with(500, { rough = 10 }), "serves method 'paper'" },
    ["more flavours than the set has"] = { with(500, { coupling = { nf = 6 } }), "6 flavours" },
    ["a table past the memory limit"] = {
      function()
        shapes.powers { g = 1, quark = 2, bins = 2000 }:evolve(500, { method = "paper" })
      end,
      "memory limit of 2 GB",
    },
  } do
    it(what, function() support.fails(table.unpack(case)) end)
  end
end)
