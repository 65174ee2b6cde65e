-- Is it a fractal observable? obs:check(), and what evolution insists on: the requirements of the
-- paper's section 3.2, tried on values that the observable can take.
local arrays = require "gff.base.arrays"
local observable = require "gff.observable.observable"
local report = require "gff.base.report"
local requirements = require "gff.observable.check.requirements"
local soft_limit = require "gff.observable.check.soft_limit"
local values = require "gff.observable.check.values"

local Observable = observable.class
local check = {}

---@class CheckStage a recursion, and the values that it meets
---@field recursion userdata
---@field values number[]
---@field label string
---@field affine boolean?
---@field is_symmetric boolean? known already: an affine recursion is so on all values if on two
---@field doubts Problem[] what is no fault of the observable, but costs accuracy; is added to

---@param state ObservableState
---@param leaves number[]
---@return CheckStage[] stages two for a subjet observable
local function stages_of(state, leaves)
  local stages, doubts = {}, {}
  local function add(part, label)
    local recursion = observable.recursion_of(part)
    leaves = values.reached(recursion, leaves)
    stages[#stages + 1] = { recursion = recursion, values = leaves, label = label, doubts = doubts,
      affine = part.affine and #leaves > 1 }
  end
  if state.inner then add(Observable.state(state.inner), "inside subjets, ") end
  add(state, state.inner and "between subjets, " or "")
  return stages
end

---@param stage CheckStage
---@param problems Problem[] is added to
---@param ... Problem?
local function record(stage, problems, ...)
  for i = 1, select("#", ...) do
    local problem = select(i, ...)
    if problem then
      problem.message = stage.label .. problem.message
      problems[#problems + 1] = problem
    end
  end
end

---@param stage CheckStage
---@param problems Problem[] is added to
local function test_requirements(stage, problems)
  local asymmetry = not stage.is_symmetric and requirements.symmetry(stage.recursion, stage.values)
    or nil
  local found = soft_limit.problems(stage.recursion, stage.values, not asymmetry)
  record(stage, problems, asymmetry, found.unsafe or found.diverges, found.ambiguous)
  record(stage, stage.doubts, found.slow)
end

---The values of small jets come first, since they make the plainest examples.
---@param stage CheckStage
---@param problems Problem[] is added to
local function test_reachable(stage, problems)
  local before = #problems
  test_requirements(stage, problems)
  if #problems > before then return end
  local further = values.further(stage.recursion, stage.values)
  test_requirements(arrays.merged(stage, { values = further, is_symmetric = stage.affine }),
    problems)
end

---With weight "all" any kind of mean is 1 on every jet, and with "zero" any sum is 0. That says
---nothing of the recursion, so it is judged on other weights.
---@param state ObservableState
---@param stages CheckStage[]
---@return boolean
local function awaits_weights(state, stages)
  local last, weight = stages[#stages], state.weight.constant
  if weight ~= 0 and weight ~= 1 then return false end
  for _, value in ipairs(last.values) do
    if math.abs(value - weight) > 1e-12 * weight then return false end -- beyond rounding
  end
  return not requirements.finite(last.recursion, last.values)
end

local IN_EVERY_SAMPLE = { 22, 211, -211 } -- the photon and charged pions

local RESULT = {}

---@param result table
---@return string
function RESULT.__tostring(result)
  local lines = { result.ok and "a fractal observable: symmetric, IR safe, with unambiguous limits"
    or "not a fractal observable" }
  for _, problem in ipairs(result.problems) do lines[#lines + 1] = "  " .. problem.message end
  if result.note then lines[#lines + 1] = "  (" .. result.note .. ")" end
  if result.associative then lines[#lines + 1] = "associative: the tree does not matter" end
  if result.example then
    lines[#lines + 1] = "not associative: the value depends on the tree\n  " .. result.example
  end
  return table.concat(lines, "\n")
end

---@param self table an observable
---@return table result
function check.check(self)
  local state = Observable.state(self)
  local weights, failure = values.of_weight(state.weight)
  if #weights == 0 then error(failure, 0) end
  for _, id in ipairs(failure and IN_EVERY_SAMPLE or {}) do
    local known, why = pcall(state.weight.of, id)
    if not known then
      report.warn("most jets cannot be measured: %s", why)
      break
    end
  end
  local stages, result = stages_of(state, weights), { problems = {} }
  if awaits_weights(state, stages) then
    stages = stages_of(state, { 1.0, 0.0 })
    result.note = ("with weight '%s' every jet has x = %d, so it was judged on weights 0 and 1")
      :format(state.weight.text, state.weight.constant)
  end
  for _, stage in ipairs(stages) do
    record(stage, result.problems, requirements.finite(stage.recursion, stage.values))
    test_reachable(stage, result.problems)
  end
  result.note = stages[1].doubts[1] and stages[1].doubts[1].message or result.note
  local example = requirements.associativity(stages[#stages].recursion, stages[#stages].values)
  result.example = state.inner and "the recursion changes at an angle"
    or example and example.message
  result.ok = #result.problems == 0
  result.associative = not result.example
    and (result.ok or result.problems[1].requirement ~= "finite")
  return setmetatable(result, RESULT)
end

---Points where xhat fails are left to the solver, which names the ones that it needs.
---@param self table an observable
---@param start number[]? values of x that the evolution starts from, which are tested too
function check.require_evolvable(self, start)
  local state = Observable.state(self)
  if not state.memo.problems then
    local problems, stages = {}, stages_of(state, (values.of_weight(state.weight)))
    -- 0 and 1 are left out: a pole there is a fault only if the weights or the set reach it.
    state.memo.on_trial_weights = awaits_weights(state, stages)
    if state.memo.on_trial_weights then stages = stages_of(state, { 0.75, 0.5 }) end
    for _, stage in ipairs(stages) do test_reachable(stage, problems) end
    state.memo.problems, state.memo.doubt = problems, stages[1].doubts[1]
    state.memo.is_symmetric = stages[1].affine and not problems[1]
  end
  local problems, has_start = { state.memo.problems[1] }, start and start[1] and not state.inner
  -- A set's own values stand in for weights better than trial ones do: they may all be whole.
  local test = has_start and problems[1] and state.memo.on_trial_weights and test_reachable
    or has_start and not problems[1] and test_requirements
  if test then
    problems = {}
    test({ recursion = state.recursion, values = values.of_list(start), label = "", doubts = {},
      is_symmetric = state.memo.is_symmetric }, problems)
  end
  if problems[1] then report.fail("cannot evolve '%s'; %s", state.name, problems[1].message) end
  if state.memo.doubt then report.warn("'%s': %s", state.name, state.memo.doubt.message) end
end

return check
