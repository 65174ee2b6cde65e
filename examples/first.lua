-- pTD: the sum over particles of their squared shares of the jet's energy.
--   gff evolve examples/first.lua --to 4TeV --plot -
xhat = function(z, x1, x2) return z^2 * x1 + (1 - z)^2 * x2 end
