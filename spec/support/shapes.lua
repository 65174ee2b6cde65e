-- Sets whose distributions are known in closed form.
local support = require "spec.support"

local shapes = {}

-- The probabilities between the edges, from a cumulative distribution.
function shapes.binned(edges, cumulative)
  local probabilities = {}
  for i = 2, #edges do probabilities[i - 1] = cumulative(edges[i]) - cumulative(edges[i - 1]) end
  return probabilities
end

-- A pTD set on [0, 1] whose cumulative distributions are x^g and x^quark.
function shapes.powers(given)
  local edges = given.edges or support.equal_edges(0, 1, given.bins or 200)
  return gff.wef { kappa = 2, name = given.name or "pTD" }:distribution {
    mu = given.mu or 100,
    edges = edges,
    jets = given.jets,
    g = shapes.binned(edges, function(x) return x ^ given.g end),
    quark = shapes.binned(edges, function(x) return x ^ given.quark end),
  }
end

-- The cumulative distribution of Beta(a, b), for whole a and b.
function shapes.beta(a, b)
  local n = a + b - 1
  return function(x)
    x = math.max(0, math.min(1, x))
    local sum, ways = 0, 1
    for k = n, a, -1 do
      sum, ways = sum + ways * x ^ k * (1 - x) ^ (n - k), ways * k / (n - k + 1)
    end
    return sum
  end
end

-- Cubic interpolation at the fractional index `at`, among the values from `first` to `last`.
function shapes.interpolated(c, at, first, last)
  local i = math.max(first + 1, math.min(last - 2, at // 1))
  local t = at - i
  return (c[i + 2] * (t + 1) - c[i - 1] * (t - 2)) * t * (t - 1) / 6
    + (c[i] * (t - 1) - c[i + 1] * t) * (t + 1) * (t - 2) / 2
end

-- The probabilities that `count` random draws from `probabilities` show.
function shapes.drawn(probabilities, count)
  local below, found, sum = {}, {}, 0
  for i, probability in ipairs(probabilities) do
    sum = sum + math.max(0, probability)
    below[i], found[i] = sum, 0
  end
  for _ = 1, count do
    local bin = require("gff.base.arrays").first_at_least(below, sum * math.random())
    found[bin] = found[bin] + 1 / count
  end
  return found
end

return shapes
