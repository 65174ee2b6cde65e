local contours = require "gff.analysis.search.contours"
local optimiser = require "gff.core.optimiser"
local support = require "spec.support"
local system = require "gff.core.system"

local function search(given) return support.quietly(function() return gff.search(given) end) end

local function gaussian()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

-- Jets whose shares in pions and in kaons are Gaussian with a width of 0.03, and for the signal
-- shifted by so many widths. The best weights are then in the ratio of the shifts.
local function toy(count, pion_shift, kaon_shift, how)
  how = how or {}
  local list, partons = {}, how.partons or { "quark", "g" }
  for i = 1, count do
    local shifted = i % #partons == 1 and 1 or 0
    local pion = 0.3 + 0.03 * (gaussian() + shifted * pion_shift)
    local kaon = 0.3 + 0.03 * (gaussian() + shifted * kaon_shift)
    local rest = 1 - pion - kaon
    list[i] = { parton = partons[(i - 1) % #partons + 1], weight = how.weight and how.weight(),
      particles = { { pion, 0, 0, pion, 211 }, { 0.96 * kaon, 0.28 * kaon, 0, kaon, 321 },
        { 0.8 * rest, 0, 0.6 * rest, rest, 22 } } }
  end
  return gff.jets(list, { mu = 100 })
end

local function shares(jets, more)
  local given = { jets = jets, xhat = "z*x1 + (1-z)*x2", weight = "pion: 1, kaon: w, else: 0",
    params = { w = { -4, 4 } } }
  for key, value in pairs(more or {}) do given[key] = value end
  return search(given)
end

describe("gff.search", function()
  math.randomseed(1)
  local jets = toy(6000, 0.6, 1.2)
  local best = shares(jets)
  -- Gaussians d = sqrt(0.6^2 + 1.2^2) widths apart: Phi(d / sqrt 2), and Phi(-d) at half.
  local AUC, MISTAG = 0.82861, 0.08986

  it("finds the known best weight, and scores it as theory does", function()
    assert.near(2, best.params.w, 0.5)
    assert.near(AUC, best.auc, 3 * best.auc_error)
    assert.near(MISTAG, best.mistag, 3 * best.mistag_error)
    assert.near(0.009, best.auc_error, 0.001) -- Hanley and McNeil, for 1000 jets of each
    assert.is_true(best.observable:check().ok)
    assert.matches("^pion: 1, kaon: %d%.?%d?, else: 0$", best.observable.weight)
    assert.near(2000, #best.observable:measure(best.held_out), 4)
    assert.equal(best.auc, gff.roc(best.observable, best.held_out).auc)
    assert.matches("held%-out jets.*AUC 0%.8", tostring(best))
  end)

  it("scores a half within its error where there is nothing to find", function()
    local sum, squares, trials = 0, 0, 40
    for seed = 1, trials do
      local found = shares(toy(300, 0, 0, { weight = function() return math.random() - 0.15 end }),
        { seed = seed, candidates = 12 })
      local pull = (found.auc - 0.5) / found.auc_error
      sum, squares = sum + pull / trials, squares + pull ^ 2 / trials
    end
    assert.near(0, sum, 3 / math.sqrt(trials))
    assert.near(1, math.sqrt(squares), 3 / math.sqrt(2 * trials))
  end)

  it("warns when too few jets are held out for an error", function()
    assert.matches("so few jets", (support.messages(function()
      gff.search { jets = toy(30, 1, 1), candidates = 4 }
    end)))
  end)

  it("depends on the seed, and not on the threads", function()
    local function tried(threads, seed)
      local found = support.with_threads(threads, function()
        return shares(jets, { seed = seed, candidates = 4, params = { w = { 5, 9 } } })
      end)
      return { found.params.w, found.auc }
    end
    assert.same(tried(1, 0), tried(3, 0))
    assert.are_not.same(optimiser.new(1):spread(3, 2), optimiser.new(2):spread(3, 2))
  end)

  it("lowers a mistag rate, between any partons", function()
    local flavoured = toy(6000, 0.6, 1.2, { partons = { "b", "u", "d", "g" } })
    local found = shares(flavoured, { signal = "b", background = { "u", "d" }, efficiency = 0.5 })
    assert.near(MISTAG, found.mistag, 3 * found.mistag_error)
    assert.near(AUC, found.auc, 3 * found.auc_error)
    assert.matches("b against u%+d", tostring(found))
  end)

  it("serves the worst of several samples", function()
    -- One sample differs in pions alone and one in kaons, so the worst is best at equal weights.
    local found = shares { toy(6000, 1.5, 0), toy(6000, 0, 1.5) }
    assert.near(1, found.params.w, 0.2)
    assert.equal(math.min(found.rocs[1].auc, found.rocs[2].auc), found.auc)
    assert.near(0.77337, found.auc, 3 * found.auc_error) -- Phi(0.75)
  end)

  it("skips what is not IR safe or not finite, though it would score best", function()
    local found = shares(jets, { weight = "pion: 1, kaon: 2, else: 0", params = { c = { -1, 1 } },
      xhat = "z*x1 + (1-z)*x2 + (c > 0 ? c : z*(1-z)*sqrt(c + 0.5))" })
    assert.is_true(found.params.c >= -0.5 and found.params.c <= 0 and found.skipped > 0)
    assert.is_true(found.observable:check().ok)
    support.fails(function() shares(jets, { xhat = "x1 + x2", candidates = 5 }) end,
      "all 5 candidates were skipped", "not IR safe")
  end)

  it("takes Lua functions and built-ins, and tidies the formula", function()
    local by_function = shares(jets, { params = { w = { -4, 4 }, k = 1, c = 0 },
      xhat = function(z, x1, x2, p) return z ^ p.k * x1 + (1 - z) * x2 * math.exp(p.c * z) end,
      weight = function(particle, p) return ({ [211] = 1, [321] = p.w })[particle.pdgid] or 0 end })
    assert.equal("z*x1 + (1 - z)*x2", by_function.observable.formula)
    assert.equal(best.auc, by_function.auc)
    support.fails(function() by_function:save "-" end, "weight rule")
    local built_in = shares(jets, { xhat = "wef", params = { w = { -4, 4 }, kappa = 1 } })
    assert.equal(best.auc, built_in.auc)
  end)

  it("writes a file that gives the same values", function()
    local path = os.tmpname()
    finally(function() os.remove(path) end)
    best:save(path)
    assert.same(best.observable:measure(jets), gff.observable(path):measure(jets))
  end)

  it("scans and draws the score", function()
    local scan = best:scan { over = "w", points = 5 }
    assert.same({ -4, -2, 0, 2, 4 }, scan.x)
    assert.matches("AUC on the searched jets, over 5 values of w", tostring(scan))
    assert.near(0.66431, scan.scores[3], 0.025) -- Phi(0.6 / sqrt 2)
    assert.near(AUC, scan.scores[4], 0.02)
    local two = shares(jets, { xhat = "wef", params = { w = { -4, 4 }, kappa = { 0.5, 2 } } })
    local path = os.tmpname()
    finally(function() os.remove(path) os.remove(path .. ".svg") end)
    two:plot { over = { "w", "kappa" }, points = 5, file = path .. ".svg" }
    local file <close> = assert(io.open(path .. ".svg"))
    assert.matches("kappa.*pTD, AUC", file:read "a")
    support.fails(function() two:scan { over = "kapa" } end, "did you mean 'kappa'")
  end)

  for words, more in pairs {
    ["has no parameter 'q'"] = { params = { w = { 0, 1 }, q = { 0, 1 } } },
    ["nothing to vary"] = { params = { w = 1 } },
    ["low below high"] = { params = { w = { 1, 0 } } },
    ["share jets"] = { signal = "quark", background = "u" },
    ["no jets of parton 'b'"] = { signal = "b" },
    ["no effect without to"] = { evolution = {} },
    ["did you mean 'accuracy'"] = { to = 200, evolution = { acuracy = 1 } },
  } do
    it("refuses: " .. words, function() support.fails(function() shares(jets, more) end, words) end)
  end
end)

describe("gff.search on the bundled jets", function()
  local jets = gff.sample(100):load()

  it("beats the node product with its default family", function()
    local best = search { jets = jets, candidates = 150 }
    assert.is_true(gff.auc_difference(best.observable, gff.node_product { kappa = 1 },
      best.held_out) > 0.02)
  end)

  it("picks the better of two trees", function()
    local function auc(tree)
      return gff.roc(gff.node_product { kappa = 1, tree = tree }, jets).auc
    end
    local best = search { jets = jets, xhat = "node_product(kappa=1)", tree = { "antikt", "ca" } }
    assert.equal(auc "ca" > auc "antikt" and "ca" or "antikt", best.observable.tree)
  end)

  it("scores after evolving", function()
    local best = search { jets = jets, xhat = "wef", params = { kappa = { 1.5, 3 } }, to = 1000,
      candidates = 3 }
    local direct = support.quietly(
      function() return gff.roc(best.observable:extract(best.held_out):evolve(1000)) end)
    assert.near(direct.auc, best.auc, 1e-3)
    assert.is_true(best.auc_error > 0 and best.auc_error < 0.01 and best.mistag_error > 0)
  end)

  it("answers Ctrl-C with the best so far, and lets the script go on", function()
    local script = [[b = gff.search{jets = gff.sample(100), candidates = 1e6,
      params = {k = {0.2, 2}, s = {0, 1}},
      xhat = function(z, x1, x2, p) return z^p.k*x1 + (1-z)^p.k*x2 end,
      weight = function() -- it is frozen, so it counts its calls in a file
        local calls <close> = io.open(os.getenv "MARK", "a")
        if calls:write ".":seek "end" == 10000 then io.popen "kill -INT $PPID":close() end
        return 1
      end}
      print(b.interrupted, b.auc > 0.7, #b.observable:measure(b.held_out) > 0)]]
    local mark = os.tmpname()
    os.remove(mark)
    finally(function() os.remove(mark) end)
    local pipe = assert(io.popen(("MARK=%s %s -e '%s' 2>&1"):format(mark, system.binary(), script)))
    assert.matches("was interrupted.*true\ttrue\ttrue", pipe:read "a")
    assert.is_true(pipe:close())
  end)
end)

describe("the methods of a search", function()
  -- Least at 0.3 along every axis, in a tilted valley that is 100 times longer than wide.
  local function valley(point)
    local along, across = 0, 0
    for _, x in ipairs(point) do along = along + (x - 0.3) / #point end
    for _, x in ipairs(point) do across = across + (x - 0.3 - along) ^ 2 end
    return along ^ 2 + 1e4 * across
  end

  it("CMA-ES learns a narrow valley", function()
    local generator, points = optimiser.new(1), nil
    generator:start({ 0.9, 0.8, 0.9, 0.7, 0.9 }, 0.15, 8)
    for _ = 1, 300 do
      points = generator:ask()
      local order = { 1, 2, 3, 4, 5, 6, 7, 8 }
      table.sort(order, function(i, j) return valley(points[i]) < valley(points[j]) end)
      generator:tell(order)
    end
    for _, x in ipairs(points[1]) do assert.near(0.3, x, 1e-6) end
  end)

  it("the simplex closes in, past points with no value, and passes errors on", function()
    local least = math.huge
    optimiser.polish(function(point)
      least = math.min(least, valley(point))
      return point[1] > 0.51 and math.huge or valley(point)
    end, { 0.5, 0.5 }, 0.02, 1e-8)
    assert.near(0, least, 1e-12)
    support.fails(function() optimiser.polish(function() error "mine" end, { 0 }, 1, 0) end, "mine")
  end)

  it("contours of a bowl are circles", function()
    local scan = { x = {}, scores = {} }
    for i = 1, 21 do scan.x[i], scan.scores[i] = (i - 11) / 10, {} end
    scan.y = scan.x
    for i, x in ipairs(scan.x) do
      for j, y in ipairs(scan.y) do scan.scores[i][j] = x * x + y * y end
    end
    local lines = contours.at(scan, 0.51)
    assert.equal(1, #lines)
    for i, x in ipairs(lines[1].x) do assert.near(0.51, x * x + lines[1].y[i] ^ 2, 0.003) end
    assert.equal(4, #contours.at(scan, 1.51))
  end)
end)
