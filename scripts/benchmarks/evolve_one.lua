-- The process that is timed: what scripts/baselines/paper_scheme.c does, for any recursion.
--   gff evolve_one.lua OBSERVABLE.lua LOW HIGH START [ACCURACY | THEORY TREE SCHEME]
local PARTONS = { "g", "d", "dbar", "u", "ubar", "s", "sbar", "c", "cbar", "b", "bbar" }
local low, high, given = tonumber(arg[2]), tonumber(arg[3]), { mu = 100, edges = {} }

local file <close> = assert(io.open(arg[4]))
for _, parton in ipairs(PARTONS) do given[parton] = {} end
for row in file:lines() do
  local column = 0
  for word in row:gmatch "%S+" do
    column = column + 1
    table.insert(given[PARTONS[column]], tonumber(word))
  end
end
local bins = #given.g
for i = 0, bins do given.edges[i + 1] = low + (high - low) * i / bins end

given.scheme = arg[7]
local evolved = gff.observable { xhat = dofile(arg[1]), tree = arg[6] }:distribution(given)
  :evolve(4000, { accuracy = tonumber(arg[5]), theory = arg[6] and arg[5] })

local added, columns = 0, {}
for _, edge in ipairs(evolved:edges()) do added = added + (edge < low and 1 or 0) end
for i, parton in ipairs(PARTONS) do columns[i] = evolved:probabilities(parton) end
local row, format = {}, ("%.12g "):rep(#PARTONS) .. "\n"
for bin = added + 1, added + bins do
  for i, column in ipairs(columns) do row[i] = column[bin] end
  io.write(format:format(table.unpack(row)))
end
io.write("# ", evolved.numerical_error, "\n")
