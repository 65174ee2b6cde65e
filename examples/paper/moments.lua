-- Prints the table of evolved against directly extracted moments.
local study = require "study"

-- The mean of a pooled charge is 0, but for the solver's error, which is below this.
local ZERO = 1e-5

local function padded(text, width)
  return text .. (" "):rep(width - utf8.len(text))
end

local function evolved_observables()
  local all = {}
  for _, kappa in ipairs { 0.5, 1, 2 } do
    for _, weight in ipairs { "all", "charged", "charge" } do
      all[#all + 1] = study.wef(kappa, weight)
    end
  end
  for _, kappa in ipairs { 1, 4 } do
    for _, tree in ipairs(study.trees) do all[#all + 1] = study.node(kappa, tree) end
  end
  for _, xi in ipairs { -2, 2 } do
    for _, tree in ipairs(study.trees) do all[#all + 1] = study.full_tree(xi, "charged", tree) end
  end
  for _, xi in ipairs { 2, 4, 6 } do all[#all + 1] = study.full_tree(xi, "all", "ca") end
  return all
end

return function()
  local row = "%s %-8s" .. (" %10s"):rep(6)
  print("\nMoments at 4 TeV: evolved from 100 GeV, and extracted there, averaged over samples.\n")
  print(row:format(padded("", 34), "", "mean", "", "", "2nd moment", "", ""):match "^(.-) *$")
  print(row:format(padded("observable", 34), "parton", "100 GeV", "evolved", "extracted", "100 GeV",
    "evolved", "extracted"))
  for _, observable in ipairs(evolved_observables()) do
    for _, parton in ipairs { "g", "singlet" } do
      local cells = {}
      for order = 1, 2 do
        for _, sets in ipairs { study.low, study.evolved, study.high } do
          local moment = sets(observable):moment(parton, order)
          cells[#cells + 1] = ("%.4g"):format(math.abs(moment) < ZERO and 0 or moment)
        end
      end
      print(row:format(padded(parton == "g" and observable.name or "", 34), parton,
        table.unpack(cells)))
    end
  end
end
