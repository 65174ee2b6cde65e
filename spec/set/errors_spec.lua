local arrays = require "gff.base.arrays"
local scatter = require("gff.set.statistics").scatter
local support = require "spec.support"
local valued = require "spec.support.valued"

local track = valued.track
local function same(x) return x end

describe("with weights of both signs, an extracted set", function()
  math.randomseed(7)
  local list = {}
  for i = 1, 500 do
    local x = math.random() ^ 2
    list[i] = { x, (i % 5 == 0 and -1 or 1) * (0.1 + 3 * x * math.random()) }
  end
  local function sum(f)
    return arrays.sum(arrays.map(list, function(j) return f(j[1], j[2]) end))
  end
  local total = sum(function(_, w) return w end)
  local mean = sum(function(x, w) return w * x end) / total
  local variance = sum(function(x, w) return w * (x - mean) ^ 2 end) / total
  local error = math.sqrt(sum(function(x, w) return (w * (x - mean)) ^ 2 end)) / total
  local jets = valued.gluons(list)

  it("has the jets' mean, its error and their variance, on any bins", function()
    for _, bins in ipairs { 1, 3, 40, 1000 } do
      local set = track:extract(jets, { range = { 0, 1 }, bins = bins })
      for _, each in ipairs { set, gff.load(support.saved(set:transform(same, { bins = 7 }))) } do
        support.close(mean, each:mean "g", 1e-11)
        support.close(variance, each:cumulant("g", 2), 1e-9)
        support.close(error, each:moment_error "g", 1e-9)
      end
    end
  end)

  it("has replicas whose means scatter by that error, even in one bin", function()
    local replicas = track:extract(jets, { range = { 0, 1 }, bins = 1 }):replicas { count = 1000 }
    support.close(error, scatter(arrays.map(replicas, function(r) return { r:mean "g" } end))[1],
      0.08)
  end)

  it("is rebinned to the errors that extraction on those bins gives", function()
    local coarse = { range = { 0, 1 }, bins = 4 }
    local rebinned = track:extract(jets, { range = { 0, 1 }, bins = 100 }):transform(same, coarse)
    assert.near(0, support.distance(track:extract(jets, coarse):errors "g", rebinned:errors "g"),
      1e-13)
  end)

  it("keeps the mean where the weights in a bin cancel", function()
    for weight, right in pairs { 0.71, 1.63 / 3 } do
      local few = valued.gluons { { 0.21, weight }, { 0.29, -1 }, { 0.7, 1 }, { 0.8, 1 } }
      local set = track:extract(few, { range = { 0, 1 }, bins = 10 })
      for _, each in ipairs { set, set:transform(same), set:transform(same, { bins = 3 }) } do
        assert.near(right, gff.load(support.saved(each)):mean "g", 1e-12)
      end
    end
  end)

  it("is refused if they cancel but for rounding, and warned of if they nearly do", function()
    local none = valued.gluons { { 0.1, 0.1 }, { 0.5, 0.2 }, { 0.9, -0.3 } }
    support.fails(function() track:extract(none) end, "gluon", "positive")
    support.fails(function() gff.joint(track, none) end, "gluon", "positive")
    local little = valued.gluons { { 0.1, 1 }, { 0.9, -0.9 } }
    local said, set = support.messages(function() return track:extract(little) end)
    assert.matches("cancel to less than", said)
    assert.matches("variance<0", tostring(set))
    assert.matches("no distribution has", (support.messages(function() set:cumulant("g", 2) end)))
  end)

  it("does not depend on the unit of the weights, however small", function()
    local options = { range = { 0, 1 }, bins = 5 }
    local function scaled(first, last, factor)
      return valued.gluons(arrays.map(arrays.slice(list, first, last),
        function(jet) return { jet[1], jet[2] * factor } end))
    end
    for _, factor in ipairs { 1e-60, 1e-170, 1e-300 } do
      local merged = gff.merge { support.saved(track:extract(scaled(1, 201, factor), options)),
        track:extract(scaled(202, 500, factor), options) }
      support.close(error, merged:moment_error "g", 1e-9)
      support.close(error, gff.joint(track, scaled(1, 500, factor)):marginal():moment_error "g",
        1e-9)
    end
  end)
end)

describe("over independent samples, the scatter is the claimed error", function()
  local function sample()
    local jets = {}
    for i = 1, 150 do
      local parton, a, b = ({ "g", "d", "dbar" })[i % 3 + 1], 0.7 * math.random(),
        0.3 * math.random()
      if parton == "d" then a, b = b, a end
      jets[i] = valued.jet(parton, a, 0.5 + math.random(), b)
    end
    return gff.jets(jets, { mu = 100 })
  end
  math.randomseed(9)
  local samples = arrays.map(arrays.filled(200, true), sample)

  -- The scatter of 200 samples is itself uncertain by 5%.
  local function assert_covered(make, partons)
    local found, claimed = {}, {}
    for i, jets in ipairs(samples) do
      local set = support.quietly(function() return make(jets) end)
      found[i] = {}
      for k, parton in ipairs(partons) do
        found[i][2 * k - 1], found[i][2 * k] = set:mean(parton), set:probabilities(parton)[2]
        if i <= 5 then
          claimed[2 * k - 1] = (claimed[2 * k - 1] or 0) + set:moment_error(parton) / 5
          claimed[2 * k] = (claimed[2 * k] or 0) + set:errors(parton)[2] / 5
        end
      end
    end
    for k, size in ipairs(scatter(found)) do assert.near(size, claimed[k], 0.17 * size + 1e-8) end
  end

  for _, weight in ipairs { "charged", "charge", "pi+: 1, else: 0" } do
    it("for pooled jets with the weight " .. weight, function()
      local observable = gff.wef { kappa = 1, weight = weight }
      assert_covered(function(jets)
        return observable:extract(jets, { edges = { -1, -0.1, 0.3, 1 }, nf = 1, pool = true })
      end, { "g", "d", "singlet", "d-dbar" })
    end)
  end

  it("for flavours that the singlet stands in for, after a change of variable", function()
    assert_covered(function(jets)
      return track:extract(jets, { range = { 0, 1 }, bins = 3, nf = 3 }):transform(math.exp)
    end, { "u", "singlet", "d-s" })
  end)
end)

describe("pooling", function()
  it("makes the gluon its own mirror image, so that evolution keeps u opposite to ubar", function()
    local charge = gff.wef { kappa = 0.1, weight = "charge" }
    local set = charge:extract(gff.sample(4000), { pool = true })
    local moments = charge:evolve_moments { set = set, to = 1e5, order = 1 }
    assert.near(0, set:mean "g", 1e-12)
    assert.near(-moments.u[1], moments.ubar[1], 1e-9)
    local doubled = gff.load(support.saved(set:transform(function(x) return 2 * x end)))
    support.close(4 * set:moment_error "u", doubled:moment_error "u-ubar", 0.2)
  end)
end)
