-- The main job as a script: extract at 100 GeV, evolve, and compare with jets simulated at 4 TeV.
--   gff examples/predict.lua [OBSERVABLE] [PICTURE]
local observable = gff.observable(arg[1] or "ptd")

local low = observable:extract(gff.sample(100))
local evolved = low:evolve "4 TeV"
local direct = observable:extract(gff.sample(4000))

print("mean", "100 GeV", "evolved", "simulated")
for _, parton in ipairs{ "g", "singlet" } do
  print(("%s\t%.4f\t%.4f\t%.4f"):format(parton, low:mean(parton), evolved:mean(parton),
    direct:mean(parton)))
end

gff.plot{ low, evolved, direct, file = arg[2] } -- with no file, in the terminal
