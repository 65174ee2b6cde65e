-- Jet charge in ATLAS's dijets: its mean and width against pT, for three kappas. The start is the
-- bundled Pythia sample at 100 GeV; its moments are evolved to each pT, and mixed with that range's
-- parton fractions. Nothing is tuned.
--
--   gff examples/measured/atlas_charge.lua ATLAS_2015_I1393758.yoda.gz [PICTURE]
--
-- The data are ATLAS's, arXiv:1509.05190 (doi:10.17182/hepdata.70788.v1). The file comes with
-- Rivet, in analyses/pluginATLAS.
local path, picture = arg[1], arg[2] or "atlas_charge.pdf"
if not path then
  io.stderr:write("usage: gff atlas_charge.lua ATLAS_2015_I1393758.yoda.gz [PICTURE]\n",
    "The file comes with Rivet, in analyses/pluginATLAS; see doi:10.17182/hepdata.70788.v1.\n")
  os.exit(2)
end

local here = arg[0]:match "^(.*)/" or "."
local RADIUS = 0.4
-- The file's tables run through these, the last one fastest.
local KAPPAS, SAMPLES, QUANTITIES = { 0.3, 0.5, 0.7 }, { "forward", "central" }, { "mean", "width" }
-- Below this pT in GeV, the cut on tracks and the underlying event weigh most.
local HIGH_PT = 200
local REPLICAS = 30 -- which give the start's error to 13%

local jets, rows = gff.sample(100):load(), {}
for _, sample in ipairs(SAMPLES) do
  rows[sample] = gff.fractions(("%s/fractions_atlas8_%s.tsv"):format(here, sample))
end

-- The mean and the width of the mixture in each range of pT.
local function predict(start, sample, theory)
  local scales, predicted = {}, { mean = {}, width = {} }
  for i, row in ipairs(rows[sample]) do scales[i] = RADIUS * row.pt end
  local evolved = start.observable:evolve_moments { set = start, to = scales, theory = theory }
  for i, row in ipairs(rows[sample]) do
    local first, second = 0, 0
    for parton, share in pairs(row.fractions) do
      first, second = first + share * evolved[i][parton][1], second + share * evolved[i][parton][2]
    end
    predicted.mean[i], predicted.width[i] = first, math.sqrt(second - first ^ 2)
  end
  return predicted
end

-- A curve for gff.plot. The scatter of the `others` around it makes its band.
local function curve(sample, quantity, predicted, others)
  local line = { x = {}, y = predicted[quantity], low = others and {}, high = others and {} }
  for i, y in ipairs(line.y) do
    line.x[i] = rows[sample][i].pt
    if others then
      local variance = 0
      for _, other in ipairs(others) do
        variance = variance + (other[quantity][i] - y) ^ 2 / #others
      end
      line.low[i], line.high[i] = y - math.sqrt(variance), y + math.sqrt(variance)
    end
  end
  return line
end

local function summary(line, data)
  local least, most, y = math.huge, -math.huge, data:y()
  for i, x in ipairs(line.x) do
    if x > HIGH_PT then
      least, most = math.min(least, line.y[i] / y[i]), math.max(most, line.y[i] / y[i])
    end
  end
  return ("%7.2f to %.2f %8.0f"):format(least, most, gff.compare(line.y, data).chi2)
end

print(("Prediction over data above %d GeV; chi-squared for all 10 points, from the data's errors")
  :format(HIGH_PT))
print(("%-22s %15s %8s %15s %8s"):format("kappa", "LO", "chi2", "NLO", "chi2"))
local panels = {}
for _, kappa in ipairs(KAPPAS) do
  local start = gff.wef { kappa = kappa, weight = "charge" }:extract(jets, { pool = true })
  for _, sample in ipairs(SAMPLES) do
    local lo, nlo, others = predict(start, sample, "lo"), predict(start, sample, "nlo"), {}
    for i, replica in ipairs(start:replicas { count = REPLICAS }) do
      others[i] = predict(replica, sample, "lo")
    end
    for _, quantity in ipairs(QUANTITIES) do
      local data = gff.points(path, ("d%02d-x01-y01"):format(#panels + 1))
      local first, second = curve(sample, quantity, lo, others), curve(sample, quantity, nlo)
      print(("%-5g %-8s %-7s %s %s"):format(kappa, sample, quantity, summary(first, data),
        summary(second, data)))
      panels[#panels + 1] = { { data, label = "ATLAS" },
        { first, label = "LO, with the start's error", colour = "blue" },
        { second, label = "NLO", colour = "red" },
        ylabel = quantity .. " of jet charge", title = ("κ = %g, %s jet"):format(kappa, sample) }
    end
  end
end

gff.plot { panels = panels, columns = 4, file = picture, ratio = true,
  xlabel = "jet pT [GeV]", size = { 10, 10.5 } }
print("\n" .. picture)
