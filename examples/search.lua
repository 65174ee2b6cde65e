-- Let gff find a quark/gluon discriminant, then see whether it lasts at another scale.
--   gff examples/search.lua [PICTURE]
-- The jets are Pythia's, so the winner has also learnt Pythia's habits.
-- Smaller powers of z score higher, but their NLO corrections are too large to trust.
local best = gff.search{
  jets = gff.sample(100), params = { k = { 1, 2 }, a = { 0.8, 2 } }, candidates = 200,
}
print(best)

-- The paper's best observable on C/A trees, on jets that the search never saw.
local rival, far = gff.node_product{ kappa = 1 }, gff.sample(4000):load()
for _, jets in ipairs{ best.held_out, far } do
  print(("gain over the node product at %g GeV: %.4f +- %.4f"):format(jets.mu,
    gff.auc_difference(best.observable, rival, jets)))
end

local low, simulated = best.observable:extract(gff.sample(100)), best.observable:extract(far)
print("at 4 TeV", "AUC", "gluon mean")
for _, row in ipairs{
  { "LO", low:evolve "4 TeV" },
  { "NLO", low:evolve("4 TeV", { theory = "nlo" }) },
  { "Pythia", simulated },
} do
  print(("%-8s\t%.3f\t%.1f"):format(row[1], gff.roc(row[2]).auc, row[2]:mean "g"))
end

best:plot{ over = "k", points = 15, file = arg[1] }
