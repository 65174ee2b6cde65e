local envelope = require "gff.analysis.envelope"
local support = require "spec.support"
local valued = require "spec.support.valued"

local track = valued.track

local function given(scheme, g)
  return track:distribution { mu = 100, scheme = scheme, edges = { 0, 0.5, 1 }, jets = 100,
    g = g or { 0.4, 0.6 }, quark = { 0.5, 0.5 } }
end

describe("the scheme of a set", function()
  it("is the jet scheme unless told otherwise", function()
    assert.same({ "jet", "jet", "msbar" }, { given().scheme,
      gff.load "spec/fixtures/format1_evolved.tsv".scheme,
        track:delta { mu = 1, scheme = "msbar" }.scheme })
    support.fails(function() given "MSbar" end, "did you mean 'msbar'")
    assert.matches("# scheme = msbar",
      support.shell "gff extract ptd --scheme msbar --bins 2 -o -".out)
  end)

  it("is kept by all that is made from the set", function()
    local set = given "msbar"
    local both = gff.envelope { set, given("msbar", { 0.1, 0.9 }) }
    for _, made in ipairs { set:transform(math.exp), set:replicas { count = 2 }[1], both,
      both:average(),
      both:transform(math.exp), gff.load(support.saved(set)),
      gff.merge { track:extract(valued.gluons { { 0.3 } }, { scheme = "msbar" }) } } do
      assert.equal("msbar", made.scheme)
      assert.matches("MS-bar scheme", tostring(made), 1, true)
    end
  end)

  it("must agree in a merge and in an envelope", function()
    support.fails(function() gff.envelope { given(), given "msbar" } end, "scheme jet", "msbar")
    local jets = valued.gluons { { 0.3 } }
    support.fails(function() gff.merge { track:extract(jets),
      track:extract(jets, { scheme = "msbar" }) } end,
      "different schemes")
  end)
end)

describe("a summary is printed for", function()
  it("lists of sets, and cumulants by parton", function()
    assert.matches("^set of .*%(20 in all%)$", tostring(given():replicas { count = 20 }))
    assert.matches("^cumulants\n  g +1 +2$", tostring(gff.cumulants { g = { 1, 3 } }))
  end)
end)

describe("sets of one observable from different files", function()
  it("have labels of their own in a table", function()
    local one, other = support.saved(given()), support.saved(given(nil, { 0.1, 0.9 }))
    for _, command in ipairs { "moments", "roc", "roc --to 200,300" } do
      local rows = support.shell(("gff %s %s %s"):format(command, one, other)).out
      assert.matches("(" .. one .. ")", rows:match "\n([^\n]*)", 1, true)
      assert.matches("(" .. other .. ")", rows:match "([^\n]*)\n$", 1, true)
    end
  end)
end)

describe("an envelope around one member", function()
  it("has that member's values at its centre, wherever it goes", function()
    local members = { given(nil, { 0.1, 0.9 }), given(), given(nil, { 0.5, 0.5 }) }
    local band = envelope.around(members, 2)
    assert.same({ members[2]:mean "g", members[3]:mean "g", members[1]:mean "g" },
      { band:mean "g" })
    assert.same({ 0.4, 0.6 }, (band:probabilities "g"))
    assert.equal(members[2]:transform(math.exp):mean "g", (band:transform(math.exp):mean "g"))
    assert.equal(track:evolve_moments { set = members[2], to = { 200, 500 } }[2].singlet[2],
      band:evolve_moments { to = { 200, 500 } }[2].singlet[2])
  end)
end)
