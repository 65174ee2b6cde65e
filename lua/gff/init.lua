-- The public interface. Each function lives in a module that is loaded on its first call,
-- which keeps start-up fast.
local forward = require("gff.class").forward

local gff = { version = "0.1.0" }

return forward(gff, {
  observable = "gff.observable",
  wef = "gff.builtins",
  node_product = "gff.builtins",
  full_tree = "gff.builtins",
  entropy = "gff.builtins",
  leading = "gff.builtins",
  subjet = "gff.subjet",
  charge = "gff.weights",

  jets = "gff.jets",
  sample = "gff.jets",
  events = "gff.events",
  extract = "gff.extract",
  merge = "gff.merge",

  coupling = "gff.coupling",
  load = "gff.set_file",
  histogram = "gff.histogram",

  roc = "gff.roc",
  envelope = "gff.envelope",
  joint = "gff.joint",
  cumulants = "gff.cumulants",
  kernels = "gff.kernels",
  cross_section = "gff.cross_section",
  plot = "gff.plot",

  configure = "gff.configure",
})
