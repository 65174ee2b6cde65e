local hunt = require "spec.support.hunt"

describe("random observables", function()
  for seed = 1, 2 * hunt.kinds do
    it("do not make the methods disagree in silence, for seed " .. seed, function()
      local case = hunt.case(seed, 4000)
      assert(case.outcome == "agrees" or case.outcome == "warns",
        ("%s: %s"):format(case.title, case.detail))
    end)
  end
end)
