-- Both orders beside a parton shower: from Pythia's jets at 100 GeV to those at 4 TeV.
--   gff examples/orders.lua [PICTURE]
local low_jets, high_jets = gff.sample(100):load(), gff.sample(4000):load()
local panels = {}

print(("%-32s %-8s %8s %8s %8s %8s"):format("mean", "parton", "100 GeV", "LO", "NLO", "Pythia"))
for _, text in ipairs { "ptd", "wef(kappa=1.5)", "node_product(kappa=1)",
  "node_product(kappa=2, tree=kt)" } do
  local observable = gff.observable(text)
  local low = observable:extract(low_jets, { pool = true })
  local lo, nlo = low:band(4000), low:band(4000, { theory = "nlo" })
  local shower = observable:extract(high_jets, { pool = true })
  for _, parton in ipairs { "g", "singlet" } do
    print(("%-32s %-8s %8.4f %8.4f %8.4f %8.4f"):format(text, parton, low:mean(parton),
      lo:mean(parton), nlo:mean(parton), (shower:mean(parton))))
  end
  panels[#panels + 1] = { partons = "g", title = "gluon jets",
    { low, label = "Pythia, 100 GeV", colour = "grey" },
    { lo, label = "LO, 4 TeV", colour = "orange" },
    { nlo, label = "NLO, 4 TeV", colour = "blue" },
    { shower, label = "Pythia, 4 TeV", colour = "black", line = "dashed" } }
end
gff.plot { panels = panels, file = arg[1] }
