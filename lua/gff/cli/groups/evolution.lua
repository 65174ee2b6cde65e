-- The flags of an evolution: one for each option of set:evolve and gff.coupling.
local flags = require "gff.cli.flags"
local options = require "gff.base.options"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
require "gff.evolve.evolve" -- declares the options that check these flags

local groups = {}
local number = flags.number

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
  { name = "theory", value = "lo|nlo", about = "the order of the equation (default: lo)",
    read = plan.readers.theory },
  { name = "scale-factor", value = "XI", about = "take alpha_s at XI times the scale",
    read = function(text, what) return plan.readers.scale_factor(number(text, what), what) end },
}

groups.band = {
  title = "Uncertainty", key = "band",
  { name = "band", about = "give the band over the scale factors 1/2, 1 and 2" },
}

groups.coupling = {
  title = "Coupling (default: the paper's)", key = "coupling", owner = "gff.coupling",
  { name = "alphas", value = "VALUE", about = "alpha_s at the reference scale", read = number },
  { name = "alphas-mu", value = "ENERGY", about = "the reference scale (default: the Z mass)",
    option = "mu" },
  { name = "loops", value = "1|2", about = "the order of its running", read = number },
  { name = "thresholds", value = "c=M,b=M", about = "let the number of flavours follow the scale",
    read = function(text, what)
      return flags.by_name(flags.list_of(flags.named(options.energy))(text, what))
    end },
}

groups.solver = {
  title = "Evolution", key = "solver", owner = "set:evolve",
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

return groups
