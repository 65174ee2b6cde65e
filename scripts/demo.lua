-- The main job, for scripts/demo. The argument names the picture.
local ptd = gff.observable {
  name = "pTD",
  xhat = function(z, x1, x2) return z^2 * x1 + (1 - z)^2 * x2 end,
}
local low = ptd:extract(gff.sample(100))
local high = low:evolve "4 TeV"
local band = low:band("4 TeV", { theory = "nlo" })
local direct = ptd:extract(gff.sample(4000))

print(ptd)
gff.plot { low, high, band }
print "mean pTD   measured, 100 GeV   LO, 4 TeV   NLO, 4 TeV   measured, 4 TeV"
for _, parton in ipairs { "g", "singlet" } do
  print(("%-8s %19.4f %11.4f %12.4f %17.4f"):format(parton == "g" and "gluon" or "quark",
    low:mean(parton), high:mean(parton), band:mean(parton), direct:mean(parton)))
end

gff.plot { low, high, band, file = arg[1] }
print(("\nThe picture is also in %s. Next, try build/gff, or read man/gff-tutorial.md.")
  :format(arg[1]))
