-- gff.search: the member of a family of observables that tells two kinds of jets apart best. This
-- file has its options and its result; the folder has the family, the objective and the strategy.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local family = require "gff.analysis.search.family"
local files = require "gff.base.files"
local gnuplot = require "gff.analysis.plot.gnuplot"
local Jets = require "gff.jets.jets"
local objective = require "gff.analysis.search.objective"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local picture = require "gff.analysis.search.picture"
local report = require "gff.base.report"
local roc = require "gff.analysis.roc"
local samples = require "gff.analysis.roc.samples"
local strategy = require "gff.analysis.search.strategy"

---@class SearchState
---@field run Run
---@field rocs table[] the winner's, on the held-out jets of each sample
---@field worst integer which of them has the worst score
---@field numerical_error number? of that one's evolution, as a distance

local Best = class.define "best"
local search = { class = Best }

local OWNER = "gff.search"
-- A third of the bundled jets gives an AUC to 0.006, and leaves most for the search.
local DEFAULTS =
  { signal = "singlet", background = "g", efficiency = 0.5, holdout = 1 / 3, seed = 1 }
-- By trial on the bundled jets: twice as many gain less than a fifth of the score's error. An
-- evolution costs tens of measurements, so it gets a chosen share of them.
local CANDIDATES_PER_PARAMETER, EVOLVED_SHARE = 60, 0.3

local read_share = options.such_that("a number between 0 and 1",
  function(value) return type(value) == "number" and value > 0 and value < 1 end)

---@param value any
---@param what string
---@return table[] samples
local function read_jets(value, what)
  local function read(jets, own) return Jets.class.state(jets, own) and jets end
  if type(value) ~= "table" or class.name_of(value) then return { read(value, what) } end
  return options.list_of(read)(value, what)
end

---@param value any
---@param what string
---@return table options of set:evolve, whose readers have passed them
local function read_evolution(value, what)
  local readers = options.all["set:evolve"]
  for name, given in pairs(options.table(value, what)) do
    local read = readers[name] or report.fail("%s: unknown option %s; %s", what, report.show(name),
      report.suggest(name, arrays.keys(readers)))
    read(given, what .. "." .. name)
  end
  return arrays.merged(value)
end

local read_options = options.define(OWNER, {
  jets = read_jets,
  xhat = observable.read_xhat,
  weight = options.any,
  params = family.read_params,
  tree = family.read_trees,
  name = options.string,
  objective = options.one_of("auc", "mistag"),
  efficiency = read_share,
  signal = samples.read_role,
  background = samples.read_role,
  to = options.energy,
  evolution = read_evolution,
  holdout = read_share,
  candidates = options.integer(1, 1000000000), -- the limit only catches slips
  seed = options.seed,
}, { "jets" })

---@param members Family
---@param chosen table
---@return integer
local function budget_of(members, chosen)
  local usual = CANDIDATES_PER_PARAMETER * math.max(1, #members.ranges) * #members.trees
  local budget = chosen.candidates or math.ceil(usual * (chosen.to and EVOLVED_SHARE or 1))
  if budget < 2 * #members.trees and #members.ranges > 0 then
    report.fail("%s: candidates must be at least 2 for each tree, not %d", OWNER, budget)
  end
  return budget
end

---@param run Run
local function note_ends_of_ranges(run)
  for _, range in ipairs(run.family.ranges) do
    local value = run.best.params[range.name]
    if value ~= 0 and (value == range.low or value == range.high) then
      report.note("%s: %s = %s is at the end of its range; a wider one may do better", OWNER,
        range.name, report.number(value))
    end
  end
end

---@param run Run
---@return SearchState
local function judged(run)
  local goal, worst, rocs, numerical_errors = run.objective, 1, {}, {}
  for i, sample in ipairs(goal.samples) do
    rocs[i], numerical_errors[i] = objective.judge(goal, run.best.observable, sample, run.best.side)
  end
  local faults = arrays.map(rocs, function(one)
    return goal.objective == "auc" and -one.auc or one:mistag(goal.efficiency)
  end)
  for i, fault in ipairs(faults) do
    if fault > faults[worst] then worst = i end
  end
  return { run = run, rocs = rocs, worst = worst, numerical_error = numerical_errors[worst] }
end

---@param given table
---@return table best
function search.search(given)
  local chosen = read_options(given)
  chosen = arrays.merged(DEFAULTS, { objective = chosen.efficiency and "mistag" or "auc" }, chosen)
  if chosen.evolution and not chosen.to then
    report.fail("%s: evolution has no effect without to, the scale to evolve to", OWNER)
  end
  local has_ids = true
  for _, jets in ipairs(chosen.jets) do
    has_ids = has_ids and not Jets.class.state(jets).without_pdgids
  end
  local members = family.new(chosen, has_ids)
  local budget = budget_of(members, chosen)
  local run = strategy.run(members, objective.new(chosen), budget, chosen.seed)
  if run.interrupted then
    report.warn("%s was interrupted; this is the best of %d candidates", OWNER, run.tried)
  end
  note_ends_of_ranges(run)
  run.best.observable = family.tidied(run.best.observable)
  return Best.wrap(judged(run))
end

---@param state SearchState
---@return table roc
local function worst_roc(state)
  return state.rocs[state.worst]
end

Best.fields = {
  observable = function(state) return state.run.best.observable end,
  params = function(state) return arrays.merged(state.run.best.params) end,
  auc = function(state) return worst_roc(state).auc end,
  auc_error = function(state) return worst_roc(state).auc_error end,
  mistag = function(state) return worst_roc(state):mistag(state.run.objective.efficiency) end,
  mistag_error = function(state)
    return roc.mistag_error(worst_roc(state), state.run.objective.efficiency)
  end,
  roc = worst_roc,
  rocs = function(state) return arrays.slice(state.rocs) end,
  held_out = function(state) return state.run.objective.samples[state.worst].held end,
  candidates = function(state) return state.run.tried end,
  skipped = function(state) return state.run.skipped end,
  interrupted = function(state) return state.run.interrupted end,
}

---@param state SearchState
---@return string[] lines
local function score_lines(state)
  local goal, fields = state.run.objective, Best.fields
  local function with_error(name)
    local error = fields[name .. "_error"](state)
    return report.number(fields[name](state), 4)
      .. (error and " +- " .. report.number(error, 2) or "")
  end
  local which = ("the worst of %d samples (number %d) of "):format(#state.rocs, state.worst)
  return {
    ("%s against %s, on %sheld-out jets%s"):format(samples.name_of(goal.signal),
      samples.name_of(goal.background), state.rocs[2] and which or "",
      goal.to and ", evolved to " .. report.energy(goal.to) or ""),
    ("  AUC %s, keeping x %s a cut"):format(with_error "auc", state.run.best.side),
    ("  mistag rate at %s%% efficiency: %s"):format(report.number(100 * goal.efficiency),
      with_error "mistag"),
    state.numerical_error and ("  besides, the evolution's numerical error is %s")
      :format(report.number(state.numerical_error, 2)),
  }
end

---@param state SearchState
---@return string
function Best.describe(state)
  local run = state.run
  local lines = { tostring(run.best.observable) }
  if run.family.ranges[1] then
    lines[2] = "  params  " .. table.concat(arrays.map(run.family.ranges, function(range)
      return range.name .. " = " .. report.show(run.best.params[range.name])
    end), ", ")
  end
  lines[#lines + 1] = table.concat(score_lines(state), "\n")
  lines[#lines + 1] = ("the best of %d candidates%s%s"):format(run.tried,
    run.skipped > 0 and (", of which %d were skipped"):format(run.skipped) or "",
    run.interrupted and "; interrupted" or "")
  return table.concat(lines, "\n")
end

---@param self table
---@param path string
function Best.methods.save(self, path)
  local state = Best.state(self)
  local found = state.run.best.observable
  if not (found.formula and found.weight) or observable.class.state(found).inner then
    report.fail("best:save: only a single formula with a weight rule can be written; put "
      .. "best.params into your own file")
  end
  local lines = arrays.map(score_lines(state), function(line) return "-- " .. line end)
  table.insert(lines, 1, "-- Found by gff.search.")
  for _, part in ipairs { "name", "formula", "weight", "tree" } do
    local value = found[part]
    lines[#lines + 1] = ("%-6s = %s"):format(part == "formula" and "xhat" or part,
      type(value) == "number" and report.show(value) or ("%q"):format(value))
  end
  files.write(path, table.concat(lines, "\n") .. "\n")
end

local SCAN_READERS = {
  over = function(value, what)
    return options.list_of(options.string)(type(value) == "table" and value or { value }, what)
  end,
  points = options.integer(2, 1000), -- by taste: two parameters then make a million members
}
local read_scan_options = options.define("best:scan", SCAN_READERS, { "over" })
local read_plot_options = options.define("best:plot", arrays.merged(SCAN_READERS,
  { file = files.read_path, size = options.list_of(options.positive) }))

---@param self table
---@param given table
---@return table scan
function Best.methods.scan(self, given)
  return picture.scan(Best.state(self).run, read_scan_options(given))
end

---@param self table
---@param given table?
function Best.methods.plot(self, given)
  local state, chosen = Best.state(self), read_plot_options(given)
  gnuplot.format_of(chosen.file) -- before the scan, which takes a while
  picture.draw(state, chosen)
end

return search
