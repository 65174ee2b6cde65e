local support = require "spec.support"
local toy = require "spec.support.toy_jets"

-- Runs a job, or each task of an array, at once as a local process.
local SBATCH = [[
#!/bin/bash
set -e
tasks=0
while [ "${1:0:2}" = -- ]; do
    case $1 in --array=*) range=${1#*=} tasks=$(seq "${range%-*}" "${range#*-}") ;; esac
    shift
done
for task in $tasks; do SLURM_ARRAY_TASK_ID=$task bash "$@" >&2; done
echo "7;cluster"
]]

describe("the Slurm scripts", function()
  local folder = support.write("sbatch", SBATCH):match "(.*)/"

  local function submit(arguments)
    return support.shell(("cd %s && chmod +x sbatch && PATH=$PWD:$PATH %s %s"):format(
      support.quote(folder), support.quote(support.root .. "/examples/slurm/submit"), arguments))
  end

  it("give the set of one run, from a process for each shard", function()
    math.randomseed(2)
    local path = toy.file(toy.sample(300))
    local result = submit("3 'my set.tsv' 'jet_charge(kappa=0.5)' " .. support.quote(path)
      .. " --range=-3,3 --bins 30")
    assert.equal(0, result.status, result.err)
    assert.matches("Job 7 extracts 3 shards", result.err)
    local merged = gff.load(folder .. "/my set.tsv")
    local whole = gff.wef { kappa = 0.5, weight = "charge" }:extract(gff.jets(path),
      { range = { -3, 3 }, bins = 30 })
    for _, parton in ipairs { "g", "u", "bbar" } do
      assert.same(whole:probabilities(parton), merged:probabilities(parton))
      assert.near(whole:mean(parton), merged:mean(parton), 1e-14)
    end
  end)

  it("ask for a range before they submit anything", function()
    local result = submit "3 set.tsv ptd jets.csv"
    assert.equal(2, result.status)
    assert.matches("--range", result.err, 1, true)
  end)
end)
