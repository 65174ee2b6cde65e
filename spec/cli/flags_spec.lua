local dispatch = require "gff.cli.dispatch"
local flags = require "gff.cli.flags"
local groups = require "gff.cli.groups"
local options = require "gff.base.options"
local support = require "spec.support"

describe("the commands' flags", function()
  local manual = support.read "man/gff.md"

  for _, name in ipairs(dispatch.names) do
    it("of " .. name .. " are in its help and in the manual", function()
      local help = support.shell("gff " .. name .. " --help")
      assert.matches("^Usage: gff " .. name, help.out)
      assert.matches("### `gff " .. name, manual, 1, true)
      for _, group in ipairs(require("gff.cli.commands." .. name).groups) do
        for _, flag in ipairs(group) do
          local pattern = "%-%-" .. flag.name:gsub("-", "%%-") .. "[ `]"
          assert.matches(pattern, help.out)
          assert.is_truthy(manual:find(pattern), "the manual lacks --" .. flag.name)
        end
      end
    end)
  end

  it("that all commands take are in the manual", function()
    for flag in support.shell("gff list --help").out:gmatch "%-%-%a[%w-]*" do
      assert.matches(flag, manual, 1, true)
    end
  end)

  for group, elsewhere in pairs {
    jets = {}, binning = { "mu", "shard" }, coupling = { "nf" },
    solver = { "coupling", "mu_sub", "theory", "scale_factor" },
  } do
    it("cover the options of " .. groups[group].owner, function()
      local declared, covered = {}, {}
      for option in pairs(options.all[groups[group].owner]) do declared[option] = true end
      for _, option in ipairs(elsewhere) do covered[option] = true end
      for _, flag in ipairs(groups[group]) do covered[flags.option_of(flag)] = true end
      assert.same(declared, covered)
    end)
  end

  it("take values after a space or '=', and end at '--'", function()
    local operands, given = flags.read({ "--range", "-1, 2.5", "-z*x1", "--event_weight=2",
      "--pool", "-", "--", "--bins" }, { groups.binning, groups.jets })
    assert.same({ "-z*x1", "-", "--bins" }, operands)
    assert.same({ binning = { range = { -1, 2.5 }, pool = true }, jets = { event_weight = 2 } },
      given)
  end)

  it("take an energy's unit after a space", function()
    local operands, given = flags.read({ "--to", "500", "GeV,4", "TeV", "TeV.csv" },
      { groups.scales })
    assert.same({ { "TeV.csv" }, { 500, 4000 } }, { operands, given.scales.to })
  end)
end)

describe("bash completion", function()
  for line, expected in pairs {
    ["ev"] = "evolve",
    ["-j 2 evolve ptd --meth"] = "--method",
    ["evolve ptd --method sh"] = "shower",
    ["evolve ptd --theory n"] = "nlo",
    ["extract ptd --scheme m"] = "msbar",
    ["measure ptd --units M"] = "MeV",
    ["measure ptd --max-p"] = "--max-particle-eta",
    ["check node"] = "node_product",
    ["measure ptd Makef"] = "Makefile",
    ["script.lua --t"] = "",
  } do
    it("completes gff " .. line, function()
      local script = ('. scripts/gff.bash; COMP_WORDS=(gff %s);'
        .. 'COMP_CWORD=$((${#COMP_WORDS[@]} - 1));'
        .. '_gff gff "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'):format(line)
      assert.equal(expected .. "\n", support.shell("bash -c " .. support.quote(script)).out)
    end)
  end
end)
