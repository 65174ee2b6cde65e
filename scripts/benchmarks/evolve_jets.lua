-- Times the evolution of a start from the bundled jets, in a way that the last release can run too.
--   gff evolve_jets.lua OBSERVABLE default|replicas|ACCURACY
local seconds = require("gff.core.system").seconds
local counts, solver = pcall(require, "gff.evolve.table.solver")

local low = gff.observable(arg[1]):extract(gff.sample(100))
local starts = arg[2] == "replicas" and low:replicas { count = 100 } or {}
starts[#starts + 1] = low

local began, high = seconds(), nil
for _, start in ipairs(starts) do high = start:evolve(4000, { accuracy = tonumber(arg[2]) }) end
print(seconds() - began, ("own estimate %.1e  %s tables for %d"):format(high.numerical_error,
  counts and solver.tables_built() or "?", #starts))
