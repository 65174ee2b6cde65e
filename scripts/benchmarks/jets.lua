-- Reading, clustering and measuring, against FastJet and zstd.
local timing = require "scripts.benchmarks.timing"

local EVENTS = os.getenv "GFF_BENCH_EVENTS" or "../shared/formats/pp13TeV_first80.txt.gz"
local ONE, TWO = { threads = 1, runs = 11 }, { threads = 2, runs = 11 }
local node_product = gff.node_product { kappa = 1 }

local function sample_path(mu) return ("examples/jets/pythia_mu%d_R0.6.csv.zst"):format(mu) end

local function measure(jets) return node_product:measure(jets) end

local function recluster(mu)
  local function without_trees() return gff.sample(mu):load() end
  local baseline, _, expected = timing.output(("zstd -dc %s | %s/fastjet_values time"):format(
    sample_path(mu), timing.folder)):match "(%S+) (%S+) (%S+)"
  local one, values = timing.call(ONE, measure, without_trees)
  local two = timing.call(TWO, measure, without_trees)
  local mean = require("gff.arrays").sum(values) / #values
  assert(math.abs(mean / expected - 1) < 1e-5, "the values differ from FastJet's")
  timing.row(("recluster and evaluate, %d GeV, one thread"):format(mu), one,
    "%.1f times faster than FastJet", baseline / one)
  timing.row("the same on two threads", two, "%.2f times faster than one", one / two)
end

local function read_through(jets)
  local stream = require("gff.jets").class.state(jets).stream
  local pass <close> = require("gff.jets.stream").start(stream)
  repeat until not pass:next()
end

-- FastJet is timed on events that it has already read, so the time to read them is taken off.
local function find_jets()
  if not io.open(EVENTS) then
    return print("  finding jets is skipped: set GFF_BENCH_EVENTS to rows of 'event px py pz E'")
  end
  local baseline, expected = timing.output(("gzip -dc %s | %s/fastjet_antikt"):format(EVENTS,
    timing.folder)):match "(%S+) %S+ (%S+)"
  local events = gff.jets(EVENTS, { algorithm = "antikt", radius = 0.4, min_pt = 5, metric = "pp" })
  local seconds, jets = timing.call(ONE, events.load, function() return events end)
  seconds = seconds - timing.call(ONE, read_through, function() return events end)
  assert(#measure(jets) == tonumber(expected), "the jets differ from FastJet's")
  timing.row("find anti-kt R = 0.4 jets, one thread", seconds,
    "%.1f times faster than FastJet's best strategy", baseline / seconds)
end

local function read_and_measure()
  local baseline = timing.process("zstd -dc " .. sample_path(100), 21)
  for _, way in ipairs {
    { "read and measure, one thread, whole process",
      "-e 'gff.wef{kappa = 2}:measure(gff.jets[[%s]])'" },
    { "the same by gff measure, which prints too", "measure ptd %s" },
  } do
    local command = timing.program .. " -j 1 " .. way[2]:format(sample_path(100))
    local seconds = timing.process(command, 21)
    timing.row(way[1], seconds, "%.1f times zstd -dc", seconds / baseline)
  end
end

local function extract_large()
  local first
  for _, copies in ipairs { 10, 100 } do
    local seconds, megabytes = timing.once(timing.memory, ("%s extract ptd %s -o %s/set.tsv 2>&1")
      :format(timing.program, (sample_path(100) .. " "):rep(copies), timing.folder))
    first = first or seconds / copies
    timing.row(("gff extract, %d jets, one run"):format(16000 * copies), seconds,
      "%3.0f MB  %.2f times the first's time for a jet", megabytes, seconds / copies / first)
  end
end

local function scan(family)
  local seconds = timing.call({ runs = 3 }, function()
    local jets = gff.sample(100):load()
    for step = 1, 100 do
      gff.roc(gff[family] { kappa = 0.04 * step + 0.01 }:extract(jets):evolve(4000))
    end
  end)
  timing.row("scan 100 values of kappa, " .. family, seconds, "extract, evolve and AUC")
end

return function()
  print "Jets"
  recluster(100)
  recluster(4000)
  find_jets()
  read_and_measure()
  extract_large()
  scan "wef"
  scan "node_product"
end
