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

return shapes
