local support = require "spec.support"

describe("gff search", function()
  local folder = support.folder()
  local function run(command) return support.shell("cd " .. folder .. " && " .. command) end

  it("gives what gff.search does, as a file that the other commands read", function()
    local found = run [[gff search wef --param kappa=1.5:3 --param w=0.5 --candidates 8 \
      --weight 'charged: 1, else: w' --seed 3 --efficiency 0.8 -o best.lua]]
    local best = support.quietly(function()
      return gff.search { jets = gff.sample(100), xhat = "wef", weight = "charged: 1, else: w",
        params = { kappa = { 1.5, 3 }, w = 0.5 }, candidates = 8, seed = 3, efficiency = 0.8 }
    end)
    assert.equal(tostring(best) .. "\n", found.out)
    local difference = gff.auc_difference(best.observable, gff.wef { kappa = 2 }, gff.sample(100))
    local printed = run "gff roc best.lua ptd --difference".out:match "\nbest\tptd\t(%S+)"
    assert.near(difference, tonumber(printed), 1e-6)
  end)

  for command, words in pairs {
    ["search wef --param kappa=3:1"] = "LOW below HIGH",
    ["search --worst-case"] = "two or more files",
    ["search --over k"] = "without --plot",
    ["search --accuracy 1e-3"] = "without --to",
    ["roc ptd --difference"] = "two or more observables",
  } do
    it("refuses " .. command, function()
      local refused = run("gff " .. command)
      assert.equal(2, refused.status)
      assert.matches(words, refused.err, 1, true)
    end)
  end
end)
