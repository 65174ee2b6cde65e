local core = require "gff.core.moments"
local reference = require "spec.support.reference"
local support = require "spec.support"

local NLO = { theory = "nlo" }
local ptd = gff.wef { kappa = 2 }

local function evolved(set, to, given)
  return support.quietly(function() return set:evolve(to, given or NLO) end)
end

local function moments_of(case, observable, more)
  local given = { from = 100, to = 4000, theory = "nlo", scheme = case.scheme }
  for _, record in ipairs { case.moments.start, more } do
    for key, value in pairs(record) do given[key] = value end
  end
  observable = observable or gff.observable { xhat = case.formula, tree = case.tree }
  return support.quietly(function() return observable:evolve_moments(given) end)
end

-- pTD with the means 0.09 and 0.15, from Beta distributions.
local function ptd_start()
  local edges, given = support.equal_edges(0, 1, 200), { mu = 100 }
  for parton, mean in pairs { g = 0.09, quark = 0.15 } do
    local p, total = {}, 0
    for i = 1, 200 do
      local x = (i - 0.5) / 200
      p[i] = x ^ 4 * (1 - x) ^ (5 / mean - 6)
      total = total + p[i]
    end
    for i = 1, 200 do p[i] = p[i] / total end
    given[parton] = p
  end
  given.edges = edges
  return ptd:distribution(given)
end

describe("the 1 -> 3 kernel", function()
  -- The kinds of src/qcd/triple.h that make up a sequence of flavours, counted from 1.
  local function kinds_of(flavours)
    local places, gluons = {}, 0
    for place, name in ipairs(flavours) do
      places[name], gluons = place, gluons + (name == "g" and 1 or 0)
    end
    if gluons == 3 then return { 1 } end
    if gluons > 0 then return { gluons == 2 and 4 + places.q or 1 + places.g } end
    if places.Q then return { 7 + places.q } end
    return { 7 + places.qbar % 3 + 1, 7 + (places.qbar + 1) % 3 + 1, 10 + places.qbar }
  end

  it("is that of the reference, on three trees", function()
    local rows = 0
    for line in io.lines "spec/reference/nlo/kernel.tsv" do
      local tree, f1, f2, f3, pair, z, m, _, k = line:match(("(%S+)%s*"):rep(9))
      if tonumber(pair) then
        local finite, msbar = core.triple(tonumber(z), tonumber(pair),
          ({ ca = 0, kt = 1, antikt = -1 })[tree])
        local sum_m, sum_k = 0, 0
        for _, kind in ipairs(kinds_of { f1, f2, f3 }) do
          sum_m, sum_k = sum_m + finite[kind], sum_k + msbar[kind]
        end
        support.close(tonumber(m), sum_m, 1e-4)
        support.close(tonumber(k), sum_k, 1e-4)
        rows = rows + 1
      end
    end
    assert.is_true(rows > 100)
  end)
end)

describe("evolution at NLO", function()
  for _, name in ipairs { "track", "track_msbar", "ptd", "jet_charge", "node_product_ca",
    "node_product_kt", "full_tree_antikt" } do
    local case = reference.load("nlo/" .. name)

    it("gives the exact distributions of " .. name .. ", and knows its error", function()
      local high = evolved(reference.start(case), 4000)
      local distance = reference.distance(high, case.evolved, case.edges)
      assert.near(0, distance, 1e-3)
      assert.is_true(distance < 2 * high.numerical_error + 2e-4) -- the reference's own error
      assert.same({ case.scheme, "nlo" }, { high.scheme, high.theory })
    end)

    it("gives the exact moments of " .. name, function()
      local found = moments_of(case)
      for parton, moments in pairs(case.moments.evolved) do
        for n, moment in ipairs(moments) do
          assert.near(moment, found[parton][n], 2e-5 * math.max(1, math.abs(moment)))
        end
      end
    end)
  end

  it("takes a recursion that is not affine, and cannot be compiled", function()
    local case = reference.load "nlo/ptd"
    for i, edge in ipairs(case.edges) do case.edges[i] = math.sqrt(edge) end
    local root = gff.observable(support.opaque(
      function(z, x1, x2) return math.sqrt(z ^ 2 * x1 ^ 2 + (1 - z) ^ 2 * x2 ^ 2) end))
    local high = evolved(reference.start(case, root), 4000)
    assert.near(0, reference.distance(high, case.evolved, case.edges), 2e-3)
  end)

  it("does not depend on the tree for track functions in MS-bar", function()
    local case = reference.load "nlo/track_msbar"
    for _, tree in ipairs { "kt", "antikt", 0.5, -4 } do
      local found = moments_of(case, gff.wef { kappa = 1, tree = tree })
      for n = 1, 4 do assert.near(case.moments.evolved.g[n], found.g[n], 5e-6) end
    end
  end)

  support.with_shared(it, pending)("gives the published track functions at 1 TeV",
    "formats/track_evolution", function(folder)
      -- The first two moments of the series 1 + 2 Re sum b_n exp(2 pi i n x) on [0, 1].
      local function moments(re, im, offset)
        local first, second = 1 / 2, 1 / 3
        for n = 1, 100 do
          local k, a, b = 2 * math.pi * n, re[offset + n], im[offset + n]
          first, second = first + 2 * b / k, second + 4 * a / k ^ 2 + 2 * b / k
        end
        return { first, second }
      end
      local function start(name)
        local parts = { re = {}, im = {} }
        for part, list in pairs(parts) do
          for line in io.lines(("%s/T%s_initial_coeff_%s.txt"):format(folder, name, part)) do
            list[#list + 1] = tonumber(line)
          end
        end
        return moments(parts.re, parts.im, 0)
      end
      local re, im = {}, {}
      for line in io.lines(folder .. "/NLO_fourier_coeff_mu_1000.0.txt") do
        local a, sign, b = line:match "(%S+) ([+-]) (%S+)im"
        re[#re + 1], im[#im + 1] = tonumber(a), tonumber(sign .. b)
      end
      for _, tree in ipairs { "ca", "kt", "antikt" } do
        local found = gff.wef { kappa = 1, tree = tree }:evolve_moments { from = 100, to = 1000,
          theory = "nlo", scheme = "msbar", g = start "g", quark = start "q" }
        for parton, offset in pairs { u = 0, g = 100 } do
          local exact = gff.cumulants(moments(re, im, offset))
          for n = 1, 2 do assert.near(exact[n], gff.cumulants(found[parton])[n], 2e-5) end
        end
      end
    end)

  it("follows a jump in z, in the table as in the moments", function()
    local case = reference.load "nlo/track"
    local stepped = gff.observable "z*x1 + (1-z)*x2 + (min(z, 1-z) > 0.1 ? 0.05 : 0)"
    local high, exact = evolved(reference.start(case, stepped), 4000), moments_of(case, stepped)
    for n = 1, 2 do assert.near(exact.g[n], high:moment("g", n), 5e-5) end
  end)

  it("moves the mean of pTD with the scale factor", function()
    for theory, means in pairs {
      lo = { 0.0576392, 0.0597231, 0.0615474 }, nlo = { 0.0546003, 0.0553157, 0.0561321 },
    } do
      local band = ptd_start():band(4000, { theory = theory })
      local centre, least, greatest = band:mean "g"
      for i, found in ipairs { least, centre, greatest } do
        assert.near(means[i], found, 5e-5)
        assert.near(means[i], ptd:evolve_moments { from = 100, to = 4000, theory = theory,
          scale_factor = 2 ^ (i - 2), g = { 0.09 }, quark = { 0.15 } }.g[1], 5e-6)
      end
    end
  end)

  it("takes the bundled jets to the reference's mean, with replicas, at several scales", function()
    local low = ptd:extract(gff.sample(100), { pool = true })
    local sets = evolved(low, { 4000, 100, 500 }, { theory = "nlo", replicas = 3 })
    assert.near(0.056401, sets[1]:mean "g", 1e-4)
    assert.equal(low:mean "g", sets[2]:mean "g")
    support.close(ptd:evolve_moments { set = low, to = 500, theory = "nlo" }.g[1],
      sets[3]:mean "g", 1e-3)
    assert.is_true(sets[1]:moment_error "g" > 0)
  end)

  it("goes down as it came up", function()
    local case = reference.load "nlo/track"
    local back = evolved(evolved(reference.start(case), 300), 100)
    assert.near(0, reference.distance(back, case.start, case.edges), 5e-3)
  end)

  it("does not depend on the number of threads", function()
    local function on(threads)
      return support.with_threads(threads, function()
        return evolved(reference.start(reference.load "nlo/track"), 4000):probabilities "g"
      end)
    end
    assert.same(on(1), on(3))
  end)

  it("warns where a fixed order fails, and only there", function()
    local function warnings(action) return (support.messages(action)) end
    assert.equal("", warnings(function() ptd_start():evolve(4000, NLO) end))
    assert.matches("negative bins.*%-2%.7%%", warnings(function()
      reference.start(reference.load "nlo/node_product_kt"):evolve(4000, NLO)
    end))
    local half = gff.wef { kappa = 0.5 }
    local said = warnings(function()
      half:evolve_moments { set = half:extract(gff.sample(100)), to = 4000, theory = "nlo" }
    end)
    assert.matches("variance of g .* is negative", said)
    assert.matches("as large as the leading term", said)
  end)

  it("refuses by name what has no NLO form", function()
    for _, method in ipairs { "paper", "shower" } do
      support.fails(function() ptd_start():evolve(200, { theory = "nlo", method = method }) end,
        method, "no NLO form")
    end
    local subjet = gff.subjet { inner = ptd, outer = gff.wef { kappa = 1 }, radius = 0.1 }
    support.fails(function()
      subjet:delta { mu = 100 }:evolve(4000, { theory = "nlo", mu_sub = 400 })
    end, "subjet", "no NLO form")
    support.fails(function()
      gff.joint(ptd, { g = { 0.1, 0.2 }, quark = { 0.3, 0.4 } }, { mu = 100 }):evolve(200, NLO)
    end, "joint", "no NLO form")
    support.fails(function() gff.wef { kappa = 0.05 }:evolve_moments { from = 100, to = 200,
      theory = "nlo", g = { 1 }, quark = { 1 } } end, "too slowly for NLO")
  end)
end)

describe("set:convert", function()
  it("gives the MS-bar mean of pTD, which evolving keeps in that scheme", function()
    local low = ptd_start()
    local msbar = support.quietly(function() return low:convert "msbar" end)
    assert.near(0.063249, msbar:mean "g", 5e-5)
    assert.near(1, msbar:moment("u", 0), 1e-12)
    assert.equal("msbar", evolved(msbar, 200).scheme)
    assert.equal(low, low:convert "jet")
  end)

  it("grows the edges for what a splitting moves beyond them, and carries replicas", function()
    local low = gff.node_product { kappa = 2 }:distribution { mu = 100, edges = { 0, 0.25, 0.5 },
      g = { 0.5, 0.5 }, quark = { 0.5, 0.5 }, jets = 1000 }
    local msbar = support.quietly(function() return low:convert("msbar", { replicas = 4 }) end)
    assert.is_true(#msbar:edges() > 3)
    assert.near(0, msbar:overflow "g", 1e-5)
    assert.is_true(msbar:errors "g"[1] > 0)
  end)
end)

describe("the next order", function()
  it("refuses a scale where alpha_s passes 1", function()
    local low = gff.wef { kappa = 2 }:delta { mu = 100 }
    support.fails(function() low:evolve(0.24, { theory = "nlo" }) end, "Landau pole for NLO")
  end)
end)
