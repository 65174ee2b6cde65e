local commands = require "spec.support.commands"
local support = require "spec.support"

-- Mixtures of g = 0.6 0.3 0.1 and quark = 0.2 0.4 0.4.
local FILES = {
  ["data.csv"] = "low,high,a,b,c,a_err,b_err,c_err\n0,1,0.3,0.5,0.42,0.01,0.01,0.01\n"
    .. "1,2,0.375,0.325,0.35,0.01,0.01,0.01\n2,3,0.325,0.175,0.23,0.01,0.01,0.02\n",
  ["shares.tsv"] = "low high g u d\n100 200 0.75 0.125 0.125\n200 400 0.5 0.25 0.25\n",
}

describe("the commands for measured data", function()
  local folder, run = commands.workplace()
  for name, text in pairs(FILES) do
    assert(io.open(folder .. "/" .. name, "w")):write(text):close()
  end
  local UNMIX = "gff unmix 'wef(kappa=0.5)' data.csv:a data.csv:b --mu 50 "
    .. "--fractions g=0.25,quark=0.75 --fractions shares.tsv:150 "

  setup(function() commands.succeeds(run(UNMIX .. "--replicas 0 -o low.tsv")) end)

  it("unmix, and mix again", function()
    local set = gff.load(folder .. "/low.tsv")
    assert.near(0, support.distance({ 0.6, 0.3, 0.1 }, set:probabilities "g"), 1e-12)
    local rows = commands.rows(run(UNMIX .. "| gff mix - --fractions shares.tsv:300"))
    assert.near(0.4, rows[1].probability, 1e-12)
    support.close(0.01 / math.sqrt(2), rows[1].error, 0.2)
  end)

  it("compare a set, or a histogram that mix wrote", function()
    commands.succeeds(run "gff mix low.tsv --fractions g=0.5,quark=0.5 -o mixed.tsv")
    for _, start in ipairs { "low.tsv --fractions shares.tsv:300", "mixed.tsv" } do
      local command = "gff compare " .. start .. " data.csv:c"
      assert.matches("chi-squared 5 for 2", commands.succeeds(run(command)).out, 1, true)
      assert.near(2, commands.rows(run(command .. " -o -"))[1].pull, 1e-9)
    end
  end)

  it("evolve to a scale for each of the data, as the script would, and draw", function()
    local result = commands.succeeds(run("gff compare low.tsv data.csv:a data.csv:c --to 60,70 "
      .. "--fractions g=1 --fractions quark=1 --plot fit.svg"))
    local fit = support.quietly(function()
      return gff.compare(gff.load(folder .. "/low.tsv"):evolve { 60, 70 }[2]:mix { quark = 1 },
        gff.histogram(folder .. "/data.csv", "c"))
    end)
    assert.matches(("data.csv:c: chi-squared %.4g"):format(fit.chi2), result.out, 1, true)
    assert.matches("in all: .* for 4 degrees", result.out)
    assert.matches("ratio to data", support.read(folder .. "/fit.svg"))
    assert.matches("Data", commands.succeeds(run "gff plot --data data.csv:a").out)
    assert.matches("Prediction.*ratio to data", commands.succeeds(
      run "gff plot low.tsv --data data.csv:a --fractions g=1 --ratio").out)
  end)

  it("take a band, whose members are saved by their scale factors", function()
    local row = commands.rows(run "gff mix low.tsv --fractions g=1 --to 70 --band")[1]
    assert.is_true(row.least < row.probability and row.probability < row.greatest)
    commands.succeeds(run "gff evolve low.tsv --to 70 --band -o band.tsv.gz")
    assert.equal(0.5, gff.load(folder .. "/band_xi0.5.tsv.gz").scale_factor)
  end)

  it("say what is missing", function()
    for command, words in pairs {
      ["unmix ptd data.csv:a data.csv:b --mu 50 --fractions g=1"] = "once for each histogram",
      ["mix low.tsv --fractions g=0.5"] = "sum to 0.5",
      ["compare low.tsv data.csv:a --fractions g=1 --to 60,70"] = "2 predictions for 1",
      ["compare low.tsv data.csv:a --fractions g=1 -o data.csv"] = "would replace the input",
    } do
      local result = run("gff " .. command)
      assert.equal(2, result.status, result.err)
      assert.matches(words, result.err, 1, true)
    end
    assert.matches("a saved set.*fractions", run "gff compare low.tsv data.csv:a".err)
  end)
end)
