-- How a search spends its candidates. On each tree it spreads some over the ranges, and runs CMA-ES
-- from the best of them, starting afresh whenever that has converged. The best of all trees is
-- polished by the simplex method, and then rounded.
local arrays = require "gff.base.arrays"
local check = require "gff.observable.check"
local core = require "gff.core.search"
local family = require "gff.analysis.search.family"
local objective = require "gff.analysis.search.objective"
local optimiser = require "gff.core.optimiser"
local report = require "gff.base.report"
local system = require "gff.core.system"

local strategy = {}

---@class Candidate: Score
---@field params table<string, number>
---@field tree string|number|false
---@field point number[]?
---@field observable table?

---@class Run
---@field family Family
---@field objective Objective
---@field budget integer how many candidates to try before rounding
---@field tried integer
---@field skipped integer
---@field failure string? why the first was skipped
---@field best Candidate? it has passed the check
---@field wary boolean? one has failed the check, so all are checked from now on
---@field interrupted boolean?

local STAGE = "searching"
-- Chosen, not tuned: the shares of the budget for each spread and for the polish; and, as shares of
-- the ranges, the first steps of CMA-ES and of the simplex, and the width at which they end.
local SPREAD_SHARE, POLISH_SHARE = 0.1, 0.1
local FIRST_SIGMA, FIRST_STEP, CONVERGED = 0.15, 0.02, 0.002
-- Rounding may cost this share of the merit's statistical error, and keeps at most these digits.
local ROUNDING_COST, MOST_DIGITS = 0.1, 6

---@param candidate Candidate is marked as failed unless it is a fractal observable
---@return boolean passed
local function passes_check(candidate)
  local worked, result = report.try_quietly(check.check, candidate.observable)
  if worked and result.ok then return true end
  local failed = objective.failed(worked and result.problems[1] or result)
  candidate.merit, candidate.failure = failed.merit, failed.failure
  return false
end

---@param run {family: Family, objective: Objective}
---@param candidates Candidate[] with their params and tree; the rest is filled in
---@param checked boolean? whether to check each before it is measured
function strategy.score(run, candidates, checked)
  local sound = {}
  for _, candidate in ipairs(candidates) do
    local made, result = report.try_quietly(family.member, run.family, candidate.params,
      candidate.tree)
    candidate.merit = -math.huge
    candidate[made and "observable" or "failure"] = result
    if made and (not checked or passes_check(candidate)) then sound[#sound + 1] = candidate end
  end
  local observables = arrays.map(sound, function(candidate) return candidate.observable end)
  for i, score in ipairs(objective.scores(run.objective, observables)) do
    for key, value in pairs(score) do sound[i][key] = value end
  end
end

---@param candidates Candidate[]
---@return integer[] order their indices, the best first
local function ranking(candidates)
  local order = arrays.map(candidates, function(_, i) return i end)
  table.sort(order, function(i, j)
    local a, b = candidates[i].merit, candidates[j].merit
    return a > b or a == b and i < j
  end)
  return order
end

---The check costs about as much as the score, so it waits for a candidate that would lead.
---@param run Run
---@param points number[][]
---@param tree string|number|false
---@return Candidate[]
local function try(run, points, tree)
  system.progress(STAGE, run.tried / run.budget)
  local candidates, checked = arrays.map(points, function(point)
    return { point = point, params = family.params_at(run.family, point), tree = tree }
  end), run.wary
  strategy.score(run, candidates, checked)
  for _, i in ipairs(ranking(candidates)) do
    local candidate = candidates[i]
    if candidate.merit > (run.best and run.best.merit or -math.huge) then
      if checked or passes_check(candidate) then run.best = candidate else run.wary = true end
    end
    run.tried, run.skipped = run.tried + 1, run.skipped + (candidate.failure and 1 or 0)
    run.failure = run.failure or candidate.failure and tostring(candidate.failure)
  end
  return candidates
end

---@param run Run
---@param tree string|number|false
---@param generator userdata
---@param last integer the count of candidates at which to stop
local function explore(run, tree, generator, last)
  local dimensions = #run.family.ranges
  local population = 4 + math.floor(3 * math.log(dimensions)) -- the method's usual choice
  local spread = math.max(population, math.ceil(SPREAD_SHARE * (last - run.tried)))
  while run.tried < last do
    local count = math.min(spread, last - run.tried, optimiser.most_points)
    local points, start = generator:spread(count, dimensions), nil
    for first = 1, count, population do -- a few at a time, since Ctrl-C loses those in hand
      local tried = try(run, arrays.slice(points, first, math.min(count, first + population - 1)),
        tree)
      local leader = tried[ranking(tried)[1]]
      if not start or leader.merit > start.merit then start = leader end
    end
    local width = start.failure and 0 or FIRST_SIGMA
    generator:start(start.point, FIRST_SIGMA, population)
    -- Once it is wider than the ranges it is only wandering.
    while width > CONVERGED and width < 1 and run.tried + population <= last do
      width = generator:tell(ranking(try(run, generator:ask(), tree)))
    end
  end
end

---@param run Run
local function polish(run)
  local tree = run.best.tree
  optimiser.polish(function(point)
    return run.tried < run.budget and -try(run, { point }, tree)[1].merit or nil
  end, run.best.point, FIRST_STEP, CONVERGED)
end

---@param range Range
---@param value number
---@return number[] values ever closer to it, from the plainest; only those within the range
local function roundings(range, value)
  local found, seen = {}, {}
  for digits = -1, MOST_DIGITS do
    local plain = digits < 0 and 0 or digits == 0 and math.floor(value + 0.5)
      or system.parse_number(report.number(value, digits))
    if not seen[plain] and plain >= range.low and plain <= range.high then
      seen[plain], found[#found + 1] = true, math.tointeger(plain) or plain
    end
  end
  return found
end

---Each parameter in turn takes its plainest value that keeps the merit; each may use its own share
---of the cost, and what the earlier ones have left.
---@param run Run
local function round(run)
  local ranges, unrounded = run.family.ranges, run.best.merit
  local cost = ROUNDING_COST * objective.noise(run.objective, run.best.observable)
  for i, range in ipairs(ranges) do
    for _, value in ipairs(roundings(range, run.best.params[range.name])) do
      system.progress(STAGE, 1)
      local candidate =
        { params = arrays.merged(run.best.params, { [range.name] = value }), tree = run.best.tree }
      strategy.score(run, { candidate })
      if candidate.merit >= unrounded - cost * i / #ranges and passes_check(candidate) then
        run.best = candidate
        break
      end
    end
  end
end

---@param run Run
---@param seed integer
local function seek(run, seed)
  local trees = run.family.trees
  if #run.family.ranges == 0 then
    for _, tree in ipairs(trees) do try(run, { {} }, tree) end
    return
  end
  local generator <close> = optimiser.new(seed + 1) -- GSL would replace a seed of 0
  for i, tree in ipairs(trees) do
    explore(run, tree, generator, math.ceil((1 - POLISH_SHARE) * run.budget * i / #trees))
  end
  if run.best then polish(run) end
end

---@param members Family
---@param goal Objective
---@param budget integer
---@param seed integer
---@return Run
function strategy.run(members, goal, budget, seed)
  local run = { family = members, objective = goal, budget = budget, tried = 0, skipped = 0 }
  run.interrupted = core.until_stopped(STAGE, function() seek(run, seed) end)
  if not run.best and run.interrupted then report.fail "interrupted" end
  if not run.best then
    report.fail("gff.search: all %d candidates were skipped; the first because: %s", run.tried,
      run.failure)
  end
  run.interrupted = core.until_stopped(STAGE, function() round(run) end) or run.interrupted
  return run
end

return strategy
