-- The flags for making and reading sets.
local flags = require "gff.cli.flags"
local options = require "gff.base.options"
require "gff.set.extract" -- declares the options that check these flags

local groups = {}
local number = flags.number

groups.binning = {
  title = "Binning", key = "binning", owner = "obs:extract",
  { name = "bins", value = "N", about = "how many bins (default: to suit the data)",
    read = number },
  { name = "range", value = "LOW,HIGH", about = "the range of x", read = flags.numbers },
  { name = "edges", value = "X,X,...", about = "the edges themselves", read = flags.numbers },
  { name = "pool", about = "pool quarks with their charge conjugates" },
  { name = "nf", value = "N", about = "the number of flavours (default: 5)", read = number },
  { name = "scheme", value = "jet|msbar", about = "the scheme of the start (default: jet)" },
}

-- All but the number of flavours and the scheme.
groups.grid = { key = "binning", table.unpack(groups.binning, 1, #groups.binning - 2) }

groups.start = {
  title = "Starting without jets (give --mu too)", key = "start",
  { name = "histogram", value = "PARTON=FILE", repeats = true, read = flags.named(options.any),
    about = "as FILE or FILE:NAME, for g, quark, u... (repeatable)" },
  { name = "histogram-values", value = "KIND", about = "what they hold: density or counts",
    read = options.one_of("density", "counts") },
  { name = "delta", value = "X", about = "every parton starts at x = X", read = number },
}

groups.sets = {
  title = "Reading sets", key = "sets",
  { name = "observable", value = "OBS", about = "a set's observable, if it has no formula" },
}

return groups
