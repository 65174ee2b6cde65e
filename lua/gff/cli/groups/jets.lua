-- The flags for reading jets, and for finding them in events.
local flags = require "gff.cli.flags"
local options = require "gff.base.options"
require "gff.jets.jets" -- declares the options that check these flags

local groups = {}
local number, number_or_text = flags.number, flags.number_or_text

groups.jets = {
  title = "Reading jets", key = "jets", owner = "gff.jets",
  { name = "mu", value = "ENERGY", about = "the jets' scale (default: the file's)",
    read = options.energy },
  { name = "metric", value = "ee|pp", about = "energies and angles, or pt and rapidity" },
  { name = "parton", value = "NAME", about = "label every jet so; or a label for each file",
    read = number_or_text },
  { name = "columns", value = "NAMES", about = "the columns of a table or array, in order" },
  { name = "units", value = "GeV|MeV", about = "the unit of momenta, whatever the file says" },
  { name = "event-weight", value = "NAME", about = "which weight of an event, by name or number",
    read = number_or_text },
  { name = "skip-bad", about = "skip and count malformed jets, rather than stop" },
  { name = "algorithm", value = "NAME", about = "to find jets: antikt, ca, kt, durham or p",
    read = number_or_text },
  { name = "radius", value = "R", about = "the jet radius", read = number },
  { name = "exclusive", value = "N", about = "cluster each event into exactly N jets",
    read = number },
  { name = "hardest", value = "N", about = "keep the N hardest jets of an event", read = number },
  { name = "min-energy", value = "ENERGY", about = "drop jets of less energy" },
  { name = "min-pt", value = "ENERGY", about = "drop jets of less transverse momentum" },
  { name = "max-rapidity", value = "Y", about = "drop jets of larger |rapidity|", read = number },
  { name = "min-particle-pt", value = "ENERGY", about = "first drop particles of less pt" },
  { name = "min-particle-energy", value = "ENERGY", about = "first drop particles of less energy" },
  { name = "max-particle-eta", value = "ETA", about = "first drop particles of larger |eta|",
    read = number },
  { name = "match", value = "ANGLE", about = "how near a jet its hard parton must be",
    read = number },
  { name = "neutrinos", about = "keep neutrinos" },
}

-- All but the scale.
groups.jet_reading = { key = "jets", table.unpack(groups.jets, 2) }

return groups
