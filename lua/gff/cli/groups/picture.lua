-- The flags for pictures and bands.
local flags = require "gff.cli.flags"
local options = require "gff.base.options"
require "gff.analysis.plot" -- declares the options that check these flags

local groups = {}

groups.picture = {
  title = "Picture", key = "picture", owner = "gff.plot",
  { name = "partons", value = "NAME,...", about = "which to draw (default: g,singlet)",
    read = flags.list_of(options.any) },
  { name = "title", value = "TEXT", about = "a title" },
  { name = "xlabel", value = "TEXT", about = "the label of the x axis" },
  { name = "ylabel", value = "TEXT", about = "the label of the y axis" },
  { name = "xrange", value = "LOW,HIGH", about = "the range of the x axis", read = flags.numbers },
  { name = "yrange", value = "LOW,HIGH", about = "the range of the y axis", read = flags.numbers },
  { name = "logx", about = "a logarithmic x axis" },
  { name = "logy", about = "a logarithmic y axis" },
  { name = "ratio", about = "add a panel of ratios, to the data or the first set" },
  { name = "ratio-range", value = "LOW,HIGH", about = "the range of that panel",
    read = flags.numbers },
}

groups.envelope = { name = "envelope", about = "treat the sets, or files of jets, as one band" }

return groups
