-- pTD squared in CMS's jets: quarks and gluons are unmixed at a pT of 120 to 150 GeV, evolved to
-- nine higher ranges, mixed as in dijets, and compared with the measurement there.
-- Nothing is tuned.
--
--   gff examples/measured/cms_ptd.lua CMS_2021_I1920187.yoda.gz [PICTURE [REPLICAS]]
--
-- REPLICAS, 200 by default, carry the start's errors; most of the time goes to them at NLO.
-- The data are CMS's, arXiv:2109.03340 (doi:10.17182/hepdata.111308.v1). The file comes with Rivet,
-- in analyses/pluginCMS.
local path, picture, replica_count = arg[1], arg[2] or "cms_ptd.pdf", tonumber(arg[3]) or arg[3]
if not path then
  io.stderr:write("usage: gff cms_ptd.lua CMS_2021_I1920187.yoda.gz [PICTURE [REPLICAS]]\n",
    "The file comes with Rivet, in analyses/pluginCMS; see doi:10.17182/hepdata.111308.v1.\n")
  os.exit(2)
end

local here = arg[0]:match "^(.*)/" or "."
local DIJET, ZJET = here .. "/fractions_cms13_central.tsv", here .. "/fractions_cms13_zjet.tsv"
local START_PT = 132.3 -- the mean pT of the dijet sample from 120 to 150 GeV

-- The numbers of the tables: the start's two, and the central dijets from 150 GeV up.
local RADII = {
  { radius = 0.4, zjet = 3, dijet = 4, first_higher = 550 },
  { radius = 0.8, zjet = 1554, dijet = 1563, first_higher = 1564 },
}
local THEORIES = { "none", "lo", "nlo" }
local NAMES = { none = "no evolution", lo = "LO", nlo = "NLO" }
local DRAWN = { 2, 5, 9 } -- of the higher ranges

local ptd = gff.wef { kappa = 2, name = "pTD²" }

local function measured(number)
  return gff.histogram(path, ("d%02d-x01-y01"):format(number))
end

local higher = {}
for _, row in ipairs(gff.fractions(DIJET)) do
  if row.low > START_PT then higher[#higher + 1] = row end
end

local function unmixed(jets, replicas)
  return ptd:unmix { mu = jets.radius * START_PT, replicas = replicas,
    { measured(jets.zjet), fractions = gff.fractions(ZJET, START_PT) },
    { measured(jets.dijet), fractions = gff.fractions(DIJET, START_PT) } }
end

-- A histogram for each higher range. `method` is "evolve", or "band" for the scale uncertainty.
local function predictions(start, jets, theory, method)
  local scales, mixed = {}, {}
  for i, row in ipairs(higher) do scales[i] = jets.radius * row.pt end
  local sets = theory ~= "none" and start[method](start, scales, { theory = theory })
  for i, row in ipairs(higher) do mixed[i] = (sets and sets[i] or start):mix(row.fractions) end
  return mixed
end

local function total_chi2(mixed, data)
  local chi2 = 0
  for i, histogram in ipairs(mixed) do chi2 = chi2 + gff.compare(histogram, data[i]).chi2 end
  return chi2
end

-- The most that the shape within the start's bins can move a bin, in units of the data's error.
local function wide_bin_effect(mixed, data)
  local worst = 0
  for i, histogram in ipairs(mixed) do
    local errors = data[i]:errors()
    for bin, shift in ipairs(histogram:shape_errors() or {}) do
      worst = math.max(worst, shift / (errors[bin] or math.huge))
    end
  end
  return worst
end

local function print_start(start)
  for _, parton in ipairs { "g", "quark" } do
    print(("  %-6s" .. (" %.4f"):rep(#start:edges() - 1)):format(parton,
      table.unpack(start:probabilities(parton))))
  end
end

local function add_panels(panels, jets, data, exact)
  local still, lo, nlo = predictions(exact, jets, "none"), predictions(exact, jets, "lo", "band"),
    predictions(exact, jets, "nlo", "band")
  for _, i in ipairs(DRAWN) do
    panels[#panels + 1] = { { data[i], label = "CMS" },
      { still[i], label = NAMES.none, colour = "grey", line = "dashed" },
      { lo[i], label = NAMES.lo, colour = "blue" }, { nlo[i], label = NAMES.nlo, colour = "red" },
      title = ("R = %g, %g < pT < %g GeV"):format(jets.radius, higher[i].low, higher[i].high) }
  end
end

-- Every comparison would warn of the start's wide bins; the table's last column says it once.
local previous
previous = gff.configure { on_message = function(kind, text)
  if not text:find "bins are wide" then previous.on_message(kind, text) end
end }

local panels = {}
for _, jets in ipairs(RADII) do
  local exact, with_errors, data = unmixed(jets, 0), unmixed(jets, replica_count), {}
  for i in ipairs(higher) do data[i] = measured(jets.first_higher + i - 1) end
  local bins = #higher * (#exact:edges() - 1)
  print(("\nR = %g: the start at %.1f GeV"):format(jets.radius, exact.mu))
  print_start(exact)
  print(("chi-squared for %d bins (%d degrees of freedom)"):format(bins, bins - #higher))
  print(("  %-13s %15s %17s %19s"):format("", "data's errors", "and the start's",
    "wide bins / error"))
  for _, theory in ipairs(THEORIES) do
    local mixed = predictions(exact, jets, theory, "evolve")
    print(("  %-13s %15.1f %17.1f %19.1f"):format(NAMES[theory], total_chi2(mixed, data),
      total_chi2(predictions(with_errors, jets, theory, "evolve"), data),
      wide_bin_effect(mixed, data)))
  end
  add_panels(panels, jets, data, exact)
end

gff.plot { panels = panels, file = picture, ratio = true, logx = true, xrange = { 0.02, 1 },
  size = { 10, 10.5 } }
print("\n" .. picture)
