local support = require "spec.support"

local with_shared = support.with_shared(it, pending)

local function run(name, path, more)
  return support.shell(("cd %s && gff %s %s %s"):format(support.quote(support.folder()),
    support.quote(support.root .. "/examples/measured/" .. name),
    path and support.quote(path) or "", more or ""))
end

describe("examples/measured", function()
  it("say where to get their data", function()
    for _, name in ipairs { "cms_ptd.lua", "atlas_charge.lua" } do
      local result = run(name)
      assert.equal(2, result.status)
      assert.matches("doi:10.17182/hepdata", result.err, 1, true)
    end
  end)

  -- The expected numbers were worked out step by step, without unmix, mix or compare.
  with_shared("predict CMS's pTD at higher pT #build",
    "formats/measured/CMS_2021_I1920187_pTD.yoda.gz", function(path)
      local result = run("cms_ptd.lua", path, "cms.pdf 2")
      assert.equal(0, result.status, result.err)
      assert.matches("g +0.0615 0.2840 0.3098 0.2090 0.0989 0.0368", result.out)
      assert.matches("quark +0.0334 0.1370 0.2425 0.2594 0.2186 0.1092", result.out)
      local rows = result.out:gmatch "no evolution +(%S+).-LO +(%S+)"
      for _, expected in ipairs { { 565, 99 }, { 162, 275 } } do
        local still, evolved = rows()
        support.close(expected[1], tonumber(still), 0.01)
        support.close(expected[2], tonumber(evolved), 0.02)
      end
      local documented = support.read "man/gff-measured.md":gmatch "| NLO | (%d+) |"
      local printed = result.out:gmatch "\n  NLO +(%S+)"
      for _ = 1, 2 do support.close(tonumber((documented())), tonumber((printed())), 0.02) end
    end)

  with_shared("rest on a start whose errors take chi-squared from 99 to about 64",
    "formats/measured/CMS_2021_I1920187_pTD.yoda.gz", function(path)
      local function measured(number) return gff.histogram(path,
        ("d%02d-x01-y01"):format(number)) end
      local low = gff.wef { kappa = 2 }:unmix { mu = 0.4 * 132.3,
        { measured(3), fractions = { g = 0.1353, quark = 0.8647 } },
        { measured(4), fractions = { g = 0.7539, quark = 0.2461 } } }
      local rows, scales, chi2 = gff.fractions "examples/measured/fractions_cms13_central.tsv", {},
        0
      for i = 1, 9 do scales[i] = 0.4 * rows[i + 4].pt end
      support.quietly(function()
        for i, high in ipairs(low:evolve(scales)) do
          chi2 = chi2 + gff.compare(high:mix(rows[i + 4].fractions), measured(549 + i)).chi2
        end
      end)
      support.close(64, chi2, 0.1)
    end)

  with_shared("predict the widths of ATLAS's jet charge, and too low a mean #build",
    "formats/measured/ATLAS_2015_I1393758.yoda.gz", function(path)
      local result, count = run("atlas_charge.lua", path), 0
      assert.equal(0, result.status, result.err)
      local row = "\n(0%.%d) +%a+ +(%a+) +(%S+) to (%S+)"
      for kappa, quantity, least, most in result.out:gmatch(row) do
        count = count + 1
        if quantity == "mean" then
          assert.near(0.75, tonumber(least), 0.1)
        elseif kappa ~= "0.3" then -- which does not agree; see man/gff-measured.md
          assert.is_true(tonumber(least) >= 0.94 and tonumber(most) <= 1.06)
        end
      end
      assert.equal(12, count)
    end)
end)
