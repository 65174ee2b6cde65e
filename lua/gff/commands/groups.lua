-- The flags that several commands share.
local flags = require "gff.commands.flags"
local options = require "gff.options"
local report = require "gff.report"

local groups = {}

local number, number_or_text = flags.number, flags.number_or_text

groups.observable = {
  title = "Observable", key = "observable",
  { name = "weight", value = "RULE", about = "all, charged, charge, zero, a number or a rule",
    read = function(text) return require("gff.language.rules").as_typed(number_or_text(text)) end },
  { name = "tree", value = "TREE", about = "ca, kt, antikt or the exponent p",
    read = function(text, what)
      require("gff.observable").read_tree(number_or_text(text), what)
      return number_or_text(text)
    end },
  { name = "param", value = "NAME=VALUE", about = "a parameter of a formula (repeatable)",
    read = flags.named(number), repeats = true },
  { name = "name", value = "TEXT", about = "what to call it in files and plots" },
}

groups.jets = {
  title = "Reading jets", key = "jets", owner = "gff.jets", module = "gff.jets",
  { name = "mu", value = "ENERGY", about = "the jets' scale (default: the file's)",
    read = options.energy },
  { name = "metric", value = "ee|pp", about = "energies and angles, or pt and rapidity" },
  { name = "parton", value = "NAME", about = "label every jet so; or a label for each file",
    read = number_or_text },
  { name = "columns", value = "NAMES", about = "the columns of a file with no header" },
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
  { name = "match", value = "ANGLE", about = "how near a jet its hard parton must be",
    read = number },
  { name = "neutrinos", about = "keep neutrinos" },
}

-- All but the scale.
groups.jet_reading = { key = "jets", table.unpack(groups.jets, 2) }

groups.binning = {
  title = "Binning", key = "binning", owner = "obs:extract", module = "gff.extract",
  { name = "bins", value = "N", about = "how many bins (default: to suit the data)",
    read = number },
  { name = "range", value = "LOW,HIGH", about = "the range of x", read = flags.numbers },
  { name = "edges", value = "X,X,...", about = "the edges themselves", read = flags.numbers },
  { name = "pool", about = "pool quarks with their charge conjugates" },
  { name = "nf", value = "N", about = "the number of flavours (default: 5)", read = number },
}

-- All but the number of flavours.
groups.grid = { key = "binning", table.unpack(groups.binning, 1, #groups.binning - 1) }

groups.start = {
  title = "Starting without jets (give --mu too)", key = "start",
  { name = "histogram", value = "PARTON=FILE", repeats = true, read = flags.named(options.any),
    about = "a YODA file or table[:name], for g, quark, u... (repeatable)" },
  { name = "histogram-values", value = "KIND", about = "what they hold: density or counts",
    read = options.one_of("density", "counts") },
  { name = "delta", value = "X", about = "every parton starts at x = X", read = number },
}

groups.sets = {
  title = "Reading sets", key = "sets",
  { name = "observable", value = "OBS", about = "a set's observable, if it has no formula" },
}

groups.scales = {
  title = "Scales", key = "scales",
  { name = "to", value = "ENERGY,...", about = "evolve to these scales, such as 500,1TeV,4TeV",
    read = function(text, what)
      if text:find ",0%d" then
        report.fail("%s: commas separate scales; write 4000 or 4TeV", what)
      end
      return flags.list_of(options.energy)(text, what)
    end },
  { name = "mu-sub", value = "ENERGY", about = "the subjet scale, for a subjet observable",
    read = options.energy },
}

groups.coupling = {
  title = "Coupling (default: the paper's)", key = "coupling", owner = "gff.coupling",
  module = "gff.coupling",
  { name = "alphas", value = "VALUE", about = "alpha_s at the reference scale", read = number },
  { name = "alphas-mu", value = "ENERGY", about = "the reference scale (default: the Z mass)",
    option = "mu" },
  { name = "loops", value = "1|2", about = "the order of its running", read = number },
}

groups.solver = {
  title = "Evolution", key = "solver", owner = "set:evolve", module = "gff.evolve",
  { name = "method", value = "NAME", about = "table (the default), paper or shower" },
  { name = "accuracy", value = "DISTANCE", about = "the numerical error to aim for",
    read = number },
  { name = "replicas", value = "N", about = "carry statistical errors, with N replicas",
    read = number },
  { name = "seed", value = "N", about = "for replicas and showers", read = number },
  { name = "regularise", value = "true|false", about = "false gives raw downward evolution",
    read = function(text, what) return options.one_of("true", "false")(text, what) == "true" end },
  { name = "showers", value = "N", about = "shower: how many jets for each parton",
    option = "jets", read = number },
  { name = "cutoff", value = "Z", about = "shower: the softest energy share", read = number },
  { name = "rough", value = "N", about = "paper: the rough z bins", read = number },
  { name = "fine", value = "N", about = "paper: the fine z bins", read = number },
  { name = "tolerance", value = "ERROR", about = "paper: the Runge-Kutta error", read = number },
  { name = "max-step", value = "STEP", about = "paper: the largest step", read = number },
}

groups.picture = {
  title = "Picture", key = "picture", owner = "gff.plot", module = "gff.plot",
  { name = "partons", value = "NAME,...", about = "which to draw (default: g,singlet)",
    read = flags.list_of(options.any) },
  { name = "title", value = "TEXT", about = "a title" },
  { name = "xlabel", value = "TEXT", about = "the label of the x axis" },
  { name = "ylabel", value = "TEXT", about = "the label of the y axis" },
  { name = "xrange", value = "LOW,HIGH", about = "the range of the x axis", read = flags.numbers },
  { name = "yrange", value = "LOW,HIGH", about = "the range of the y axis", read = flags.numbers },
  { name = "logx", about = "a logarithmic x axis" },
  { name = "logy", about = "a logarithmic y axis" },
}

groups.envelope = { name = "envelope", about = "treat the sets, or files of jets, as one band" }

return groups
