-- Comparing Monte Carlo results with exact ones, in units of their statistical error.
local assert = require "luassert"

local pulls = {}

local LIMIT = 4

-- `exact` holds the moments 1 to 4; the first two of the set must agree with them.
function pulls.moments(exact, set, parton, jets)
  for n = 1, 2 do
    local error = math.sqrt((exact[2 * n] - exact[n] ^ 2) / jets)
    assert.near(exact[n], set:moment(parton, n), LIMIT * error)
  end
end

-- Pearson's test, on groups of bins that expect at least 200 jets.
function pulls.bins(exact, probabilities, jets)
  local squares, groups, expected, found = 0, 0, 0, 0
  for i, probability in ipairs(exact) do
    expected, found = expected + jets * probability, found + jets * probabilities[i]
    if expected >= 200 then
      squares, groups = squares + (found - expected) ^ 2 / expected, groups + 1
      expected, found = 0, 0
    end
  end
  assert.is_true(groups >= 5)
  assert.near(groups, squares, LIMIT * math.sqrt(2 * groups))
end

-- The probabilities of a set in some of its own bins, which evolution may have added to.
function pulls.within(set, parton, edges)
  local first = require("gff.base.arrays").first_at_least(set:edges(), edges[1])
  return table.move(set:probabilities(parton), first, first + #edges - 2, 1, {})
end

return pulls
