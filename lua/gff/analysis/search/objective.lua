-- What a search maximises. Each sample's jets are split in two: candidates are scored on one part,
-- and the other is held out, to judge the winner alone.
local arrays = require "gff.base.arrays"
local batches = require "gff.core.batch"
local core = require "gff.core.search"
local curves = require "gff.analysis.roc.curves"
local evolve = require "gff.evolve.evolve"
local extract = require "gff.set.extract"
local Jets = require "gff.jets.jets"
local measure = require "gff.jets.measure"
local packed = require "gff.core.packed"
local report = require "gff.base.report"
local roc = require "gff.analysis.roc"
local samples = require "gff.analysis.roc.samples"

local objective = {}

---@class SearchSample
---@field searched table jets
---@field held table jets
---@field labelled userdata the searched jets, as a sample of src/bind/roc.c

---@class Objective: Roles
---@field samples SearchSample[]
---@field objective "auc"|"mistag"
---@field efficiency number
---@field to number? the scale to evolve to
---@field evolution table options of set:evolve

---@class Score
---@field merit number the AUC, or 1 less the mistag rate, on the worst sample
---@field side ("below"|"above")? of the cut, which is the same on all samples
---@field failure string? why the merit is -infinity

local OWNER = "gff.search"
-- An evolution with a larger error, as a distance, could win by its error alone. It is about the
-- whole gain that a search can hope for.
local LARGEST_ERROR = 0.05
-- These give the winner's evolved error to a tenth of itself.
local REPLICAS = 50
-- With fewer jets in a role, the error of an AUC is itself uncertain by over a fifth.
local FEWEST_HELD = 12

---@param jets table
---@param chosen table
---@return SearchSample
local function split(jets, chosen)
  local state, searched, held, counts = Jets.class.state(jets), batches.new(), batches.new(), {}
  -- An evolution needs every flavour; otherwise only the two roles are worth measuring.
  local wanted = not chosen.to
    and arrays.merged(samples.labels_of(chosen.signal), samples.labels_of(chosen.background))
  for batch in Jets.batches(state) do
    core.split(batch, counts, chosen.holdout, searched, held, wanted)
  end
  local mu = Jets.scale(state)
  local function part(batch, words)
    local own = Jets.class.wrap(arrays.merged(state,
      { loaded = { batch }, once = false, mu = mu, name = state.name .. ", " .. words }))
    return own, samples.measured({}, own, chosen, ("%s, among the jets %s"):format(OWNER, words))
  end
  local sample = {}
  sample.searched, sample.labelled = part(searched, "to search on")
  local held_jets, judged = part(held, "held out")
  sample.held = held_jets
  local all_tied = judged:groups(packed.pack { 0 }:rep((held:size())), 0)
  if all_tied:jets() < FEWEST_HELD then
    report.warn("%s: so few jets are held out that the score's error cannot be trusted", OWNER)
  end
  return sample
end

---@param chosen table the options of gff.search, with their defaults
---@return Objective
function objective.new(chosen)
  for label in pairs(samples.labels_of(chosen.signal)) do
    if samples.labels_of(chosen.background)[label] then
      report.fail("%s: the signal %s and the background %s share jets", OWNER,
        samples.name_of(chosen.signal), samples.name_of(chosen.background))
    end
  end
  return arrays.merged(chosen, { evolution = chosen.evolution or {},
    samples = arrays.map(chosen.jets, function(jets) return split(jets, chosen) end) })
end

---@param self Objective
---@param observable table
---@param jets table
---@param more table? further options of set:evolve
---@return table set
local function evolved(self, observable, jets, more)
  return evolve.evolve(extract.extract(observable, jets), self.to,
    arrays.merged(more or {}, self.evolution))
end

---@param self Objective
---@param observable table
---@param sample SearchSample
---@return userdata groups
local function evolved_groups(self, observable, sample)
  local set = evolved(self, observable, sample.searched)
  if (set.numerical_error or 0) > LARGEST_ERROR then
    report.fail("its evolution has an error of %s", report.number(set.numerical_error, 2))
  end
  return curves.groups_of(set, self)
end

---@param self Objective
---@param observables table[]
---@param sample SearchSample
---@return userdata[] groups by observable
local function groups_on(self, observables, sample)
  if self.to then
    return arrays.map(observables, function(one) return evolved_groups(self, one, sample) end)
  end
  local groups
  measure.each_block(arrays.map(observables, measure.probe), Jets.class.state(sample.searched), nil,
    function(block) -- there is only one
      groups = arrays.map(block.values, function(x) return sample.labelled:groups(x, 0) end)
    end)
  return groups
end

---@param self Objective
---@param curve {auc: function, mistag: function}
---@return number
local function merit_of(self, curve)
  return self.objective == "auc" and curve:auc() or 1 - curve:mistag(self.efficiency)
end

---@param self Objective
---@param observables table[]
---@return Score[]
local function scores_together(self, observables)
  local worst = arrays.map(observables,
    function() return { below = math.huge, above = math.huge } end)
  for _, sample in ipairs(self.samples) do
    for i, groups in ipairs(groups_on(self, observables, sample)) do
      for side, merit in pairs(worst[i]) do
        local curve <close> = groups:curve(side)
        worst[i][side] = math.min(merit, merit_of(self, curve))
      end
    end
  end
  return arrays.map(worst, function(merits)
    local side = merits.above > merits.below and "above" or "below"
    return { merit = merits[side], side = side }
  end)
end

---@param why any
---@return Score
function objective.failed(why)
  return { merit = -math.huge, failure = tostring(why) }
end

---All are measured in one pass over the trees. If that fails, each is tried alone.
---@param self Objective
---@param observables table[]
---@return Score[]
function objective.scores(self, observables)
  if #observables == 1 or #observables > 1 and not self.to then
    local worked, result = report.try_quietly(scores_together, self, observables)
    if worked or #observables == 1 then return worked and result or { objective.failed(result) } end
  end
  return arrays.map(observables, function(one) return objective.scores(self, { one })[1] end)
end

---@param self Objective
---@param observable table
---@return number error about the statistical error of its merit on the searched jets
function objective.noise(self, observable)
  local _, groups = samples.measured({ observable }, self.samples[1].searched, self, OWNER)
  local efficiency = self.objective == "mistag" and self.efficiency or nil
  local below, above = groups:curve "below", groups:curve "above"
  return math.sqrt((below:auc() > 0.5 and below or above):variance(groups, efficiency))
end

---@param self Objective
---@param observable table
---@param sample SearchSample
---@param side ("below"|"above")? as the search chose it; the held-out jets must not
---@return table roc on the held-out jets
---@return number? numerical_error of their evolution
function objective.judge(self, observable, sample, side)
  local chosen = { signal = self.signal, background = self.background, side = side }
  if not self.to then return roc.of(observable, sample.held, chosen) end
  local set = evolved(self, observable, sample.held, { replicas = REPLICAS })
  return roc.of(set, nil, chosen), set.numerical_error
end

return objective
