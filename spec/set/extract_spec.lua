local support = require "spec.support"
local toy = require "spec.support.toy_jets"

local ptd = gff.wef { kappa = 2 }
local track = gff.wef { kappa = 1, weight = "charged" }
local jet_charge = gff.wef { kappa = 0.5, weight = "charge" }
local at = toy.with_track_fraction

local PARTONS = { g = 21, d = 1, dbar = -1, u = 2, ubar = -2, s = 3, c = 4, bbar = -5 }
local QUARTERS = { range = { 0, 1 }, bins = 4 }

local function assert_near_all(expected, actual)
  assert.near(0, support.distance(expected, actual), 1e-13)
end

-- The set, then the messages.
local function extract(observable, jets, options)
  local messages, set = support.messages(
    function() return observable:extract(toy.jets(jets), options) end)
  return set, messages
end

local function mean_of(values, jets, parton)
  local sum, total = 0, 0
  for i, jet in ipairs(jets) do
    local weight = jet.parton == parton and (jet.weight or 1) or 0
    sum, total = sum + weight * values[i], total + weight
  end
  return sum / total
end

describe("obs:extract", function()
  math.randomseed(5)
  local sample = toy.sample(600)
  local jets = toy.jets(sample)

  it("gives the known gluon means of the bundled jets, on about a hundred bins", function()
    local sets = gff.extract({ ptd, gff.node_product { kappa = 1 },
      gff.full_tree { kappa = 2, xi = 4 } }, gff.sample(100))
    for i, mean in ipairs { 0.0919, 5.066, 5.306 } do
      support.close(mean, sets[i]:mean "g", 6e-4)
      assert.near(110, #sets[i]:edges(), 50)
      assert.same({ 100, 0, 0 }, { sets[i].mu, sets[i]:underflow "g", sets[i]:overflow "g" })
    end
  end)

  it("fills bins by signed weight, and keeps what lies outside", function()
    local set = extract(track, { at(0.1, 21, 1), at(0.3, 21, 3), at(0.35, 21, 2), at(0.5, 21, -1),
      at(0.9, 21, 5), at(0.3, "quark") }, { edges = { 0.2, 0.4, 0.6, 0.8 } })
    assert_near_all({ 0.5, -0.1, 0 }, set:probabilities "g")
    assert_near_all({ 0.1, 0.5 }, { set:underflow "g", set:overflow "g" })
    support.close((0.1 + 0.9 + 0.7 - 0.5 + 4.5) / 10, set:mean "g", 1e-14)
  end)

  it("has the mean of the sample, even where weights cancel in a bin", function()
    local signed = toy.sample(600)
    for i, jet in ipairs(signed) do jet.weight = i % 7 < 2 and -0.1 or 0.1 end
    local set, values = extract(jet_charge, signed), jet_charge:measure(toy.jets(signed))
    for name, id in pairs(PARTONS) do
      assert.near(mean_of(values, signed, id), set:mean(name), 1e-13)
      assert.is_true(math.abs(set:moment(name, 2)) < 5)
    end
  end)

  it("gives binomial errors for equal weights, and wider ones for unequal", function()
    local function error_with(weight)
      local set = extract(track, { at(0.1, 21, 2), at(0.9, 21, 2), at(0.9, 21, 2),
        at(0.9, 21, weight), at(0.5, "quark") }, QUARTERS)
      return set:errors "g"[1]
    end
    support.close(math.sqrt(1 / 4 * 3 / 4 / 4), error_with(2), 1e-14)
    support.close(math.sqrt(4 * 0.6 ^ 2 + (4 + 4 + 1) * 0.4 ^ 2) / 5, error_with(-1), 1e-14)
  end)

  it("keeps a spike in one bin, at an end or on an edge", function()
    local whole = gff.wef { kappa = 1 }
    local noisy = gff.observable { xhat = "z*x1 + (1-z)*x2 + (z - 0.25)*2e-15" }
    for _, observable in ipairs { whole, noisy } do
      assert.equal(1, observable:extract(jets):probabilities "g"[100])
      assert.same({ 0, 0, 1, 0 },
        observable:extract(jets, { range = { 0, 2 }, bins = 4 }):probabilities "g")
      assert.same({ 1, 0 }, observable:extract(jets, { edges = { 1, 2, 3 } }):probabilities "g")
    end
  end)

  it("gives a flavour with no jets the plain mean of the others, with one warning", function()
    local set, messages = extract(track, { at(0.1, 2), at(0.1, 2), at(0.1, 2), at(0.9, -1),
      at(0.5, 21) }, QUARTERS)
    assert.equal("warning: no jets for d, ubar, s, sbar, c, cbar, b, bbar: the singlet stands in",
      messages)
    assert_near_all({ 1, 0, 0, 0 }, set:probabilities "u")
    assert_near_all({ 0.5, 0, 0, 0.5 }, set:probabilities "b")
    assert_near_all({ 0.5, 0, 0, 0.5 }, set:probabilities "singlet")
    support.close(0.5, set:mean "b", 1e-14)
  end)

  it("fills every flavour from jets that are labelled just quark", function()
    local set, messages = extract(track, { at(0.1, "quark"), at(0.6, "q"), at(0.5, 21) }, QUARTERS)
    assert.equal("", messages)
    assert.same({ 0.5, 0, 0.5, 0 }, set:probabilities "cbar")
  end)

  it("says which jets it leaves out", function()
    local set, messages = extract(track, sample, { nf = 4 })
    assert.equal(4, set.nf)
    assert.matches("60 jets of quarks beyond the first 4 flavours", messages)
    messages = select(2, extract(track, { at(0.5, "quark"), table.unpack(sample) }))
    assert.matches("1 quark jets with no flavour were left out", messages)
    messages = select(2, extract(track, sample, { range = { 2, 3 } }))
    assert.matches("100%% of the jets have .* outside the edges", messages)
  end)

  describe("with pool", function()
    local function pooled_mean(values, conjugated)
      return (mean_of(values:measure(jets), sample, 2)
        + mean_of(conjugated:measure(jets), sample, -2)) / 2
    end

    it("adds antiquarks to quarks for an even observable", function()
      local set = track:extract(jets, { pool = true })
      support.close(pooled_mean(track, track), set:mean "u", 1e-13)
      assert.same(set:probabilities "u", set:probabilities "ubar")
      assert.same(track:extract(jets):probabilities "g", set:probabilities "g")
    end)

    it("lets both share one column then, so that errors do not count their jets twice", function()
      local columns = require("gff.set.set").class.state(ptd:extract(jets, { pool = true })).columns
      for _, name in ipairs { "d", "u", "s", "c", "b" } do
        assert.is_true(rawequal(columns[name], columns[name .. "bar"]))
      end
    end)

    it("mirrors them for jet charge", function()
      local set, plain = jet_charge:extract(jets, { pool = true }), jet_charge:extract(jets)
      support.close(plain:mean "u-ubar" / 2, set:mean "u", 1e-12)
      support.close(-set:mean "u", set:mean "ubar", 1e-12)
    end)

    it("is right for a weight that is neither even nor odd", function()
      local function share_of(pion)
        return gff.wef { kappa = 1, weight = function(p)
          return (p.pdgid == pion or p.pdgid == 22 or p.pdgid == 130) and 1 or 0
        end }
      end
      local set = share_of(211):extract(jets, { pool = true })
      support.close(pooled_mean(share_of(211), share_of(-211)), set:mean "u", 1e-13)
      support.close(pooled_mean(share_of(-211), share_of(211)), set:mean "ubar", 1e-13)
    end)
  end)

  it("takes mu from the file, and warns when an option says otherwise", function()
    assert.equal("", select(2, extract(ptd, sample, { mu = "0.1 TeV" })))
    local set, messages = extract(ptd, sample, { mu = 200 })
    assert.equal(200, set.mu)
    assert.matches("mu = 200 GeV is used, though .* at 100 GeV", messages)
    local bare = gff.jets(support.write("bare.csv", (toy.text(sample):gsub("^#.-\n", ""))))
    support.fails(function() ptd:extract(bare) end, "give the option mu")
  end)

  it("refuses jets that make no set, and says why", function()
    support.fails(function() extract(track, { at(0.5, 1) }) end, "no gluon jets")
    support.fails(function() extract(track, { at(0.5, 21) }) end, "no quark jets")
    support.fails(function() extract(track, { at(0.5, 21, -1), at(0.5, 1) }) end,
      "weights of the gluon jets do not sum to a positive number")
    local unlabelled = gff.jets(support.write("a.csv", "# mu = 9\njet,px,py,pz,E\n0,1,0,0,1\n"))
    support.fails(function() ptd:extract(unlabelled) end, "no parton labels")
    support.fails(function() ptd:extract(unlabelled, { shard = "1/2", range = { 0, 1 } }) end,
      "no parton labels")
    support.fails(function() extract(track, { at(0.5, 21, 1e200), at(0.5, 1) }) end, "too large")
  end)

  it("refuses bad options", function()
    for words, options in pairs {
      ["must increase"] = { edges = { 0, 2, 1 } },
      ["must be {low, high}"] = { range = { 0, 1, 2 } },
      ["not both"] = { edges = { 0, 1 }, bins = 3 },
      ["did you mean 'bins'"] = { bin = 3 },
      ["edges of that range"] = { range = { 1, 1 + 1e-15 } },
    } do
      support.fails(function() ptd:extract(jets, options) end, words)
    end
  end)

  it("gives several observables in one pass what it gives each alone", function()
    local observables = { ptd, gff.node_product { kappa = 1, tree = "kt" }, jet_charge }
    for i, set in ipairs(gff.extract(observables, jets, { pool = true })) do
      local alone = observables[i]:extract(jets:load(), { pool = true })
      assert.equal(observables[i], set.observable)
      assert.same(alone:edges(), set:edges())
      assert.same(alone:probabilities "u", set:probabilities "u")
    end
  end)
end)

describe("extraction from a long pipe", function()
  -- Two particles to a jet. The gluons come last, and lie where no quark does.
  local function run(jets)
    local result = support.shell(([[
      awk 'BEGIN { print "# mu = 100\njet,parton,px,py,pz,E"; n = %d
        for (i = 0; i < n; i++) { e = i < n - 1000 ? 1 + i %% 2 : 9; id = e == 9 ? "g" : "q"
          print i "," id ",1,0,0,1\n" i "," id ",0," e ",0," e } }' |
      gff -e 'local set = gff.wef{kappa = 2}:extract(gff.jets "-")
        print(set:mean "u", set:mean "g", set:overflow "g",
          io.open "/proc/self/status":read "a":match "VmHWM:%%s*(%%d+)")']]):format(jets))
    assert.equal("", result.err)
    local quark, gluon, overflow, kilobytes = result.out:match "(%S+)\t(%S+)\t(%S+)\t(%S+)"
    support.close((1 / 2 + 5 / 9) / 2, tonumber(quark), 1e-10)
    support.close(0.82, tonumber(gluon), 1e-12)
    assert.equal(0, tonumber(overflow))
    return tonumber(kilobytes) / 1024
  end

  it("chooses edges from all the jets, in memory that does not grow #build", function()
    local few, many = run(400000), run(1200000)
    assert.is_true(many < 100 and many < few + 10, few .. " MB, then " .. many)
  end)
end)

describe("the spool of measured values", function()
  it("gives back its blocks in order, from memory and from disk, as it grows", function()
    local spool <close> = require("gff.set.extract.spool").new(100)
    local blocks = {}
    for i = 1, 6 do
      local function numbers(value) return string.pack("d", value):rep(i - 1) end
      blocks[i] = { jets = i - 1, partons = numbers(21), weights = numbers(i),
        values = { numbers(-i), numbers(0.5) } }
      spool:add(blocks[i])
      local replayed = {}
      spool:replay(function(block) table.insert(replayed, block) end)
      assert.same(blocks, replayed)
    end
    assert.truthy(spool.file)
  end)

  it("spills into TMPDIR, and leaves nothing there", function()
    local function spill(folder)
      return support.shell("TMPDIR=" .. folder .. [[ gff -e '
        local spool = require("gff.set.extract.spool").new(0)
        spool:add { jets = 1, partons = "12345678", weights = "12345678", values = {} }
        os.execute "ls -l /proc/$PPID/fd"']])
    end
    local folder = support.folder()
    assert.matches(folder .. "/gff-", spill(folder).out, 1, true)
    assert.equal("", support.shell("ls -A " .. folder).out)
    assert.matches("/no/such: No such file.*set TMPDIR", spill "/no/such".err)
  end)
end)
