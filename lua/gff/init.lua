-- The public interface: every function, and the methods that a class gets from a later place. Each
-- is the function of its name in the module beside it, which loads on the first call.
local class = require "gff.base.class"
local file_globals = require "gff.observable.file_globals"

---@param target table
---@param modules table<string, string> function name to module name
---@return table target
local function forward(target, modules)
  for name, module in pairs(modules) do
    target[name] = function(...) return require(module)[name](...) end
  end
  return target
end

local gff = forward({ version = "0.1.0" }, {
  configure = "gff.base.configure",
  coupling = "gff.qcd.coupling",
  kernels = "gff.qcd.kernels",
  observable = "gff.observable.resolve",
  subjet = "gff.observable.resolve",
  wef = "gff.observable.builtins",
  node_product = "gff.observable.builtins",
  full_tree = "gff.observable.builtins",
  entropy = "gff.observable.builtins",
  leading = "gff.observable.builtins",
  charge = "gff.observable.charge",
  jets = "gff.jets.jets",
  sample = "gff.jets.jets",
  events = "gff.jets.events",
  extract = "gff.set.extract",
  merge = "gff.set.merge",
  load = "gff.analysis.joint.file",
  histogram = "gff.set.histogram",
  points = "gff.set.histogram.points",
  cumulants = "gff.set.cumulants",
  roc = "gff.analysis.roc",
  auc_difference = "gff.analysis.roc",
  search = "gff.analysis.search",
  envelope = "gff.analysis.envelope",
  joint = "gff.analysis.joint",
  cross_section = "gff.analysis.cross_section",
  fractions = "gff.analysis.fractions",
  compare = "gff.analysis.compare",
  plot = "gff.analysis.plot",
})

forward(class.define("observable").methods, {
  check = "gff.observable.check",
  measure = "gff.jets.measure",
  extract = "gff.set.extract",
  distribution = "gff.set.distribution",
  delta = "gff.set.distribution",
  evolve_moments = "gff.evolve.moments.solver",
  unmix = "gff.analysis.unmix",
})

forward(class.define("set").methods, {
  save = "gff.set.file",
  errors = "gff.set.statistics",
  moment_error = "gff.set.statistics",
  replicas = "gff.set.statistics",
  cumulant = "gff.set.cumulants",
  transform = "gff.set.transform",
  evolve = "gff.evolve.evolve",
  convert = "gff.evolve.in_jet",
  band = "gff.analysis.band",
  mix = "gff.analysis.mix",
})

forward(class.define("envelope").methods, { mix = "gff.analysis.mix" })

forward(class.define("joint").methods, {
  evolve = "gff.analysis.joint.evolve",
  save = "gff.analysis.joint.file",
})

file_globals.gff = gff

return gff
