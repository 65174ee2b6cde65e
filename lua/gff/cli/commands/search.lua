-- gff search: prints the best observable of a family with its score, and may save and draw it.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local files = require "gff.base.files"
local flags = require "gff.cli.flags"
local gff = require "gff"
local groups = require "gff.cli.groups"
local inputs = require "gff.cli.inputs"
local options = require "gff.base.options"
local output = require "gff.cli.output"
local report = require "gff.base.report"
local rules = require "gff.observable.language.rules"
local sets = require "gff.cli.sets"
require "gff.analysis.search" -- declares the options that check these flags

local number, read_points = flags.number, options.all["best:plot"].points

---@param text string "LOW:HIGH", "LOW,HIGH" or one number
---@param what string
---@return number|number[]
local function read_range(text, what)
  local ends = flags.numbers(text:gsub(":", ","), what)
  if #ends > 2 or ends[2] and ends[1] >= ends[2] then
    report.fail("%s takes a number, or LOW:HIGH with LOW below HIGH, not '%s'", what, text)
  end
  return ends[2] and ends or ends[1]
end

---@param group FlagGroup
---@param left_out string a flag that the search has its own form of
---@return FlagGroup
local function without(group, left_out)
  local rest = { title = group.title .. ", with --to", key = group.key, owner = group.owner }
  for _, flag in ipairs(group) do
    if flag.name ~= left_out then rest[#rest + 1] = flag end
  end
  return rest
end

local scales, solver = without(groups.scales, "to"), without(groups.solver, "seed")

local search = {
  about = "find the observable of a family that tells quark jets from gluon jets best",
  forms = { "[OBS] [JETS...] [OPTIONS]" },
  groups = { {
    title = "Family (default: gff's own)", key = "family", owner = "gff.search",
    { name = "param", value = "NAME=LOW:HIGH", repeats = true, read = flags.named(read_range),
      about = "the range of a parameter, or its value (repeatable)" },
    { name = "weight", value = "RULE", about = "a weight rule, which may use the parameters",
      read = function(text) return rules.as_typed(flags.number_or_text(text)) end },
    { name = "tree", value = "TREE,...", about = "the trees to try: ca, kt, antikt or exponents",
      read = flags.list_of(flags.number_or_text) },
    { name = "name", value = "TEXT", about = "what to call the winner (default: best)" },
  }, {
    title = "Search", key = "search", owner = "gff.search",
    { name = "objective", value = "auc|mistag", about = "what to optimise (default: auc)" },
    { name = "efficiency", value = "E", about = "lower the mistag rate at this efficiency",
      read = number },
    { name = "signal", value = "PARTON", about = "the jets to keep (default: singlet)" },
    { name = "background", value = "PARTON", about = "the jets to reject (default: g)" },
    { name = "to", value = "ENERGY", about = "score after evolving to this scale",
      read = options.energy },
    { name = "holdout", value = "SHARE", about = "of the jets, kept for the score (default: 1/3)",
      read = number },
    { name = "candidates", value = "N", about = "how many to try", read = number },
    { name = "seed", value = "N", about = "for the choice of candidates", read = number },
  }, {
    title = "Samples and output", key = "own",
    { name = "worst-case", about = "take each file as a sample, and score the worst" },
    { name = "output", letter = "o", value = "FILE.lua", read = files.read_path,
      about = "save the winner as an observable file" },
    output.flags.plot,
    { name = "over", value = "NAME[,NAME]", about = "also draw the score over these parameters",
      read = flags.list_of(options.any) },
    { name = "points", value = "N", about = "how many values of each to draw",
      read = function(text, what) return read_points(number(text, what), what) end },
  }, groups.jets, scales, solver, groups.coupling },
}

---@param paths string[]
---@param given table<string, table>
---@return table|table[] jets
local function samples_of(paths, given)
  if not given.own.worst_case then return inputs.jets(paths, given) end
  if not paths[2] then errors.usage "--worst-case needs two or more files of jets" end
  return arrays.map(paths, function(path) return inputs.jets({ path }, given) end)
end

---@param operands string[]
---@param given table<string, table>
---@return table options of gff.search
local function options_of(operands, given)
  local chosen, paths = arrays.merged(given.family, given.search), arrays.slice(operands)
  chosen.params, chosen.param = flags.by_name(chosen.param), nil
  if paths[1] and inputs.names_observable(paths[1]) then chosen.xhat = table.remove(paths, 1) end
  if chosen.to then
    chosen.evolution = arrays.merged(given.solver, sets.plan_options(given))
  else
    flags.refuse(given, { scales, solver, groups.coupling }, "without --to")
  end
  chosen.jets = samples_of(paths, given)
  return chosen
end

---@param operands string[]
---@param given table<string, table>
function search.run(operands, given)
  local own = given.own
  if own.over and not own.plot then errors.usage "--over has no effect without --plot" end
  if own.points and not own.over then errors.usage "--points has no effect without --over" end
  inputs.protect(operands, given)
  local best = gff.search(options_of(operands, given))
  if own.output ~= "-" then output.write(tostring(best) .. "\n") end
  output.flush()
  if own.output then best:save(own.output) end
  if own.output and own.output ~= "-" then report.note("wrote %s", own.output) end
  if not own.plot then return end
  best:plot { over = own.over, points = own.points, file = own.plot ~= "-" and own.plot or nil }
  if own.plot ~= "-" then report.note("drew %s", own.plot) end
end

return search
