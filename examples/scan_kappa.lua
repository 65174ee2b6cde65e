-- Which node product tells quarks from gluons best, and does that last up to 4 TeV?
--   gff examples/scan_kappa.lua [PICTURE]
local jets = gff.sample(100):load() -- in memory, so that each tree is built once
local kappas, at_start, evolved = { 0.5, 0.75, 1, 1.5, 2, 3 }, {}, {}

print("kappa", "AUC", "at 4 TeV")
for i, kappa in ipairs(kappas) do
  local low = gff.node_product{ kappa = kappa }:extract(jets)
  at_start[i], evolved[i] = gff.roc(low).auc, gff.roc(low:evolve "4 TeV").auc
  print(("%g\t%.3f\t%.3f"):format(kappa, at_start[i], evolved[i]))
end

gff.plot{
  { x = kappas, y = at_start, label = "100 GeV" },
  { x = kappas, y = evolved, label = "4 TeV" },
  xlabel = "kappa", ylabel = "AUC", file = arg[1],
}
