-- Reading, clustering and measuring, against FastJet and zstd.
local timing = require "scripts.benchmarks.timing"

local EVENTS = os.getenv "GFF_BENCH_EVENTS"
  or (os.getenv "GFF_TEST_DATA" or ".") .. "/formats/pp13TeV_first80.txt.gz"
-- Of the events, how many are overlaid: none, and light and heavy pile-up.
local OVERLAID = { 1, 8, 40 }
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
  local mean = require("gff.base.arrays").sum(values) / #values
  assert(math.abs(mean / expected - 1) < 1e-5, "the values differ from FastJet's")
  timing.row(("recluster and evaluate, %d GeV, one thread"):format(mu), one,
    "%.1f times faster than FastJet", baseline / one)
  timing.row("the same on two threads", two, "%.2f times faster than one", one / two)
end

local function read_through(jets)
  local stream = require("gff.jets.jets").class.state(jets).stream
  local pass <close> = require("gff.jets.stream").start(stream)
  repeat until not pass:next()
end

local function overlaid(count)
  local path = ("%s/overlaid%d.txt"):format(timing.folder, count)
  timing.output(("gzip -dc %s | awk '/^[0-9]/ { $1 = int($1 / %d); print }' >%s"):format(EVENTS,
    count, path))
  return path
end

-- FastJet is timed on events that it has already read, so the time to read them is taken off.
local function find_jets(path, count, algorithm)
  local baseline, expected = timing.output(("%s/fastjet_antikt %s <%s"):format(timing.folder,
    algorithm, path)):match "(%S+) %S+ (%S+)"
  local previous = gff.configure { on_message = function() end } -- the rows have no header
  local events = gff.jets(path, { algorithm = algorithm, radius = 0.4, min_pt = 5, metric = "pp" })
  gff.configure(previous)
  local seconds, jets = timing.call(ONE, events.load, function() return events end)
  seconds = seconds - timing.call(ONE, read_through, function() return events end)
  assert(#measure(jets) == tonumber(expected), "the jets differ from FastJet's")
  timing.row(("find %s R = 0.4 jets, %d overlaid, one thread"):format(algorithm, count), seconds,
    "%.1f times faster than FastJet's best strategy", baseline / seconds)
end

local function find_all_jets()
  if not io.open(EVENTS) then
    return print("  finding jets is skipped: set GFF_BENCH_EVENTS to rows of 'event px py pz E'")
  end
  for _, count in ipairs(OVERLAID) do
    local path = overlaid(count)
    for _, algorithm in ipairs { "antikt", "kt", "ca" } do find_jets(path, count, algorithm) end
  end
end

local function run(program, threads, words)
  return timing.process(("%s -j %d %s"):format(program, threads, words), 5)
end

local function extraction(path, more)
  return ("extract ptd %s --range 0,1 -o %s/set.tsv %s"):format(path, timing.folder, more or "")
end

local function against_released(threads, words, seconds)
  if not timing.released then return "" end
  local released = run(timing.released, threads, words)
  return ("; %.1f times faster than released"):format(released / seconds)
end

local function on_two_threads(work, words)
  local one, two = run(timing.program, 1, words), run(timing.program, 2, words)
  timing.row(work, two, "%.2f times faster than one%s", one / two, against_released(2, words, two))
  return one, two
end

-- Ten copies of the bundled sample, with their jets numbered on.
local function large_table()
  local path = timing.folder .. "/large.csv"
  timing.output(("zstd -dc %s | awk -F, -v OFS=, '/^[0-9]/ { jets += $1 != last; last = $1; "
    .. "$1 = jets; print; next } !jets' >%s && zstd -qf %s"):format(
    (sample_path(100) .. " "):rep(10), path, path))
  return path
end

-- The bundled jets as HepMC3 events, ten jets to each, with all the digits that HepMC3 writes.
local function large_hepmc()
  local path, lines, event = timing.folder .. "/large.hepmc", {}, {}
  for jet in gff.sample(100):each() do
    for _, p in ipairs(jet.particles) do
      local cos, sin = math.cos(0.6 * (event.jets or 0)), math.sin(0.6 * (event.jets or 0))
      event[#event + 1] = ("P %d 0 %d %.16e %.16e %.16e %.16e 0 1\n"):format(#event + 1, p.pdgid,
        p.px * cos - p.py * sin, p.px * sin + p.py * cos, p.pz, p.E)
    end
    event.jets = (event.jets or 0) + 1
    if event.jets == 10 then
      lines[#lines + 1] = ("E %d 0 %d\nU GEV MM\n%s"):format(#lines, #event, table.concat(event))
      event = {}
    end
  end
  local file <close> = assert(io.open(path, "w"))
  file:write("HepMC::Asciiv3-START_EVENT_LISTING\n", table.concat(lines):rep(3),
    "HepMC::Asciiv3-END_EVENT_LISTING\n")
  return path
end

local function large_files()
  local path, events = large_table(), large_hepmc()
  local words = extraction(path .. ".zst")
  local seconds = run(timing.program, 2, words)
  timing.row("extract, zstd, 160000 jets, two threads", seconds, "%.2f times zstd -t%s",
    seconds / timing.process("zstd -t " .. path .. ".zst", 5), against_released(2, words, seconds))
  local wholes = { on_two_threads("the same uncompressed, two threads", extraction(path)) }
  for threads, whole in ipairs(wholes) do
    seconds = run(timing.program, threads, extraction(path, "--shard 3/8"))
    timing.row(("one shard of 8 of it, %s"):format(threads == 1 and "one thread" or "two threads"),
      seconds, "%.2f of the whole", seconds / whole)
  end
  on_two_threads("measure, HepMC3, 4800 events, two threads",
    ("measure ptd %s --hardest 2 --metric pp"):format(events))
  for _, file in ipairs { path, path .. ".zst", events } do os.remove(file) end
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
  find_all_jets()
  read_and_measure()
  large_files()
  extract_large()
  scan "wef"
  scan "node_product"
end
