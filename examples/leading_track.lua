-- The energy share of the hardest charged particle. A function may branch, and so may a weight.
--   gff roc examples/leading_track.lua
xhat = function(z, x1, x2)
  local first, second = z * x1, (1 - z) * x2
  if first > second then return first end
  return second
end

weight = function(particle) return particle.charge ~= 0 and 1 or 0 end
