local commands = require "spec.support.commands"
local support = require "spec.support"

local rows, succeeds, SHARES = commands.rows, commands.succeeds, commands.shares
local GLUON_PTD = (0.5 + 0.53125 + 0.625 + 0.5) / 4

local folder, run
local function load(name) return gff.load(folder .. "/" .. name) end

describe("the command", function()
  before_each(function() folder, run = commands.workplace() end)

  it("check fails if any observable does", function()
    assert.matches("associative", succeeds(run "gff check ptd 'max(z*x1, (1-z)*x2)'").out)
    assert.equal(1, run("gff check 'max(z*x1, (1-z)*x2)' --weight charge").status)
    assert.equal(1, run("gff check '-z*log(z)+x1+x2' ptd").status)
  end)

  it("list names built-ins that work", function()
    assert.matches("^ptd .*\nnode_product%(kappa%)", succeeds(run "gff list").out)
    assert.matches("\npi%+\t211\n", run("gff list particles").out)
    assert.matches("\nsqrt\t", run("gff list functions").out)
  end)

  it("measure prints a row to a jet, and a column to an observable", function()
    local measured = rows(run "gzip -c jets.csv | gff measure ptd track 'x1 + x2' -")
    assert.equal(#SHARES, #measured)
    for i, z in ipairs(SHARES) do
      assert.same({ jet = i, parton = i <= 4 and 21 or 2, weight = 1, ptd = z^2 + (1 - z)^2,
        track = z, ["x1_+_x2"] = 2 }, measured[i])
    end
    succeeds(run "gff measure 'z^k*x1 + (1-z)^k*x2' jets.csv --weight charged --param k=2 -o v.tsv")
    assert.equal(SHARES[2]^2, rows(run "cat v.tsv")[2].x)
  end)

  it("measure gives a parameter to every observable", function()
    assert.matches("unknown option 'k'",
      run("gff measure 'z^k*x1 + (1-z)^k*x2' ptd jets.csv --param k=1").err)
  end)

  it("measure says when it uses the bundled jets, and ends quietly on a closed pipe", function()
    for _, prefix in ipairs { "", "trap '' PIPE; " } do
      local result = run(prefix .. "gff measure ptd | head -n 1")
      assert.equal("jet\tparton\tweight\tptd\n", result.out)
      assert.matches("^gff: [^\n]*bundled sample[^\n]*\n$", result.err)
    end
  end)

  it("fails when its output cannot be written", function()
    local result = run "gff measure ptd jets.csv > /dev/full"
    assert.equal(1, result.status)
    assert.matches("No space left", result.err)
  end)

  it("extract writes each observable's set", function()
    succeeds(run "gff extract ptd track jets.csv --bins 8 --range 0,1 --mu 0.2TeV -o low.tsv")
    local ptd, track = load "low_ptd.tsv", load "low_track.tsv"
    assert.same({ 200, 9 }, { ptd.mu, #ptd:edges() })
    assert.near(GLUON_PTD, ptd:mean "g", 1e-14)
    assert.near(1.375 / 4, track:mean "u", 1e-14)
    succeeds(run "gff extract ptd track jets.csv -o a.tsv -o b.yoda")
    assert.equal("ptd", load("a.tsv").observable.name)
    assert.matches("BEGIN YODA", support.read(folder .. "/b.yoda"))
  end)

  it("merge joins shards into the set of one run", function()
    local extract = "gff extract ptd jets.csv --range 0,1 --bins 10 "
    succeeds(run(extract .. "-o whole.tsv && for i in 1 2 3; do " .. extract
      .. "--shard $i/3 -o part$i.tsv; done && gff merge part?.tsv > merged.tsv"))
    for _, parton in ipairs { "g", "u" } do
      assert.same(load("whole.tsv"):probabilities(parton), load("merged.tsv"):probabilities(parton))
    end
  end)

  it("evolve writes one file to a scale, and names them", function()
    local result = succeeds(run("gff extract ptd jets.csv --bins 20 --range 0,1 -o low.tsv && "
      .. "gff evolve low.tsv --to 500,1TeV --alphas 0.2 --alphas-mu 10 --loops 1 -o high.tsv"))
    assert.matches("high_500GeV.tsv.*high_1TeV.tsv", result.err)
    local expected = load("low.tsv"):evolve({ 500, 1000 },
      { coupling = gff.coupling { alphas = 0.2, mu = 10, loops = 1 } })
    for name, i in pairs { ["high_500GeV.tsv"] = 1, ["high_1TeV.tsv"] = 2, ["high.tsv"] = 2 } do
      assert.same(expected[i]:probabilities "g", load(name):probabilities "g")
    end
  end)

  it("evolve passes sets along a pipe", function()
    local piped = rows(run("gff extract ptd jets.csv --bins 20 --range 0,1 "
      .. "| gff evolve - --to 1TeV,4TeV | gff moments - --partons g"))
    local exact = rows(run "gff moments ptd jets.csv --to 1TeV,4TeV --partons g")
    assert.same({ 1000, 4000 }, { piped[1].mu, piped[2].mu })
    support.close(exact[2].m1, piped[2].m1, 5e-3)
  end)

  it("evolve starts from histograms, or from a delta function", function()
    succeeds(run("printf '0 0.5 0.25\\n0.5 1 0.75\\n' > g.txt;"
      .. "printf '0 0.5 1\\n0.5 1 0\\n' > q.txt;"
      .. "gff evolve track --mu 100 --histogram g=g.txt --histogram quark=q.txt "
      .. "--histogram-values counts --to 100 -o same.tsv"))
    assert.near(0.75, load("same.tsv"):probabilities "g"[2], 1e-12)
    succeeds(run("printf 'low high glue light\\n0 0.5 1 1\\n0.5 1 4 0\\n' > both.txt;"
      .. "gff evolve track --mu 100 --histogram g=both.txt:glue --histogram quark=both.txt:light "
      .. "--histogram-values counts --to 100 -o same.tsv"))
    assert.near(0.8, load("same.tsv"):probabilities "g"[2], 1e-12)
    local delta = rows(run "gff moments ptd --delta 1 --mu 100 --to 1TeV --partons g --order 1")
    local typed = rows(run "gff moments ptd --start g=1 --start quark=1 --mu 100 --to 1TeV")
    assert.same(typed[1], delta[1])
  end)

  it("evolve goes down raw when told to", function()
    local down = "gff evolve ptd jets.csv --bins 10 --to 90"
    assert.matches("regularised", succeeds(run(down)).err)
    assert.not_matches("is regularised", succeeds(run(down .. " --regularise false")).err)
  end)

  it("evolve takes the xhat that a set's file cannot hold", function()
    succeeds(run [[
      echo 'xhat = function(z, a, b) return z^2*a + (1-z)^2*b + 0 * #("d"):pack(a) end' > odd.lua
      gff extract odd.lua jets.csv --bins 4 -o low.tsv]])
    assert.matches("%-%-observable", run("gff evolve low.tsv --to 200").err)
    succeeds(run "gff moments low.tsv --observable odd.lua --to 200")
  end)

  it("evolve refuses an unsafe observable before it reads any jets", function()
    local result = run "gff evolve 'x1 + x2' absent.csv --to 1TeV"
    assert.same({ 1, "" }, { result.status, result.out })
    assert.matches("not IR safe", result.err)
  end)

  it("moments prints moments and cumulants", function()
    local options = "ptd jets.csv --bins 100 --range 0,1 --partons g,u-u"
    local printed = rows(run("gff moments " .. options))
    assert.near(GLUON_PTD, printed[1].m1, 1e-14)
    assert.equal(0, printed[2].m2)
    local cumulants = rows(run("gff moments --cumulants " .. options:gsub(",u%-u", "")))[1]
    assert.near(printed[1].m2 - GLUON_PTD^2, cumulants.k2, 1e-14)
    assert.matches("evolve", run("gff moments leading jets.csv --to 1TeV").err)
  end)

  it("roc counts the pairs that a cut puts in order", function()
    local printed = rows(run "gff roc ptd track jets.csv --efficiency 0.75")
    assert.same({ 100, 15 / 16, 0 },
      { printed[1].mu, printed[1].auc, printed[1]["mistag_at_0.75"] })
    assert.equal(11 / 16, printed[2].auc)
    local curve = rows(run "gff roc ptd jets.csv --curve")
    assert.same({ 0, 1 }, { curve[1].efficiency, curve[#curve].mistag })
  end)

  it("roc evolves, and spans several samples", function()
    local low = support.quietly(function()
      return gff.observable("ptd"):extract(gff.jets(folder .. "/jets.csv"), { bins = 10 })
    end)
    local printed = rows(run "gff roc ptd jets.csv jets.csv --envelope --bins 10 --to 1TeV")[1]
    support.close(gff.roc(low:evolve(1000)).auc, printed.auc_high, 1e-5)
  end)

  it("plot draws to a file or to the terminal", function()
    succeeds(run "gff evolve ptd jets.csv --bins 10 --to 2TeV --title Hello --plot out.svg > 2.tsv")
    assert.equal(2000, load("2.tsv").mu)
    assert.matches("Hello", support.read(folder .. "/out.svg"))
    assert.matches("2 TeV", succeeds(run "gff plot ptd jets.csv --bins 10 --to 2TeV").out)
  end)

  for words, reason in pairs {
    ["measure"] = "an observable",
    ["evolve ptd"] = "--to is needed",
    ["evolve ptd --to"] = "--to needs",
    ["evolve ptd --to 4TV"] = "did you mean 'TeV'",
    ["evolve ptd --to 4,000"] = "commas separate scales",
    ["evolve ptd --to 200 --to 300"] = "given twice",
    ["evolve ptd --to 200 --metod paper"] = "did you mean --method",
    ["evolve ptd --to 200 --method papr"] = "did you mean 'paper'",
    ["evolve ptd --to 200 --plot out.jpg"] = ".png",
    ["evolve ptd --to 200 -o a.tsv -o b.tsv"] = "2 times, for 1 set",
    ["evolve ptd --to 200 --delta 1"] = "--mu is needed",
    ["extract ptd --bins many"] = "--bins must be",
    ["extract ptd --pool=yes"] = "takes no value",
    ["extract ptd --shard 1/2"] = "needs --range",
    ["moments ptd --delta 1 --mu 9 --radius 0.4"] = "--radius has no effect",
    ["extract ptd --logy"] = "without --plot",
    ["roc ptd --method paper"] = "without --to",
    ["measure ptd jets.csv -o ./jets.csv"] = "would replace the input jets.csv",
    ["evolve ptd --to 200 -o out.pdf"] = "--plot draws one",
    ["evolve wef --kappa 2"] = "did you mean --param kappa=",
    ["measure - -"] = "only once",
    ["list particle"] = "did you mean 'particles'",
  } do
    it(words .. " is a usage error", function()
      local result = run("gff " .. words)
      assert.same({ 2, "" }, { result.status, result.out })
      assert.matches(reason, result.err, 1, true)
    end)
  end

  for words, reason in pairs {
    ["measure ptd absent.csv"] = "absent.csv",
    ["evolve absent.tsv --to 200"] = "absent.tsv",
    ["measure jets.csv ptd"] = "expected an observable first",
    ["extract ptd jets.csv -o absent/low.tsv"] = "absent/low.tsv",
    ["evolve ptd absent.csv --to 200 --plot absent/a.pdf"] = "no such folder",
    ["check 'z^k*x1 + (1-z)^k*x2' --param k=1 --param kk=2"] = "no parameter 'kk'",
    ["check 'z*x1 +'"] = "z*x1 +\n        ^",
  } do
    it(words .. " fails with one message", function()
      local result = run("gff " .. words)
      assert.same({ 1, "" }, { result.status, result.out })
      assert.matches(reason, result.err, 1, true)
      assert.not_matches("traceback", result.err)
    end)
  end
end)
