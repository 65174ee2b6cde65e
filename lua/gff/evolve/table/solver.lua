-- method = "table": what to aim for, and what to say. The work is done in src/evolve/table.
local arrays = require "gff.base.arrays"
local core = require "gff.core.table"
local downward = require "gff.evolve.downward"
local driver = require "gff.evolve.driver"
local growth = require "gff.core.growth"
local observable = require "gff.observable.observable"
local options = require "gff.base.options"
local plan = require "gff.evolve.plan"
local report = require "gff.base.report"
local soft = require "gff.evolve.atoms.soft"
local start_of = require "gff.evolve.start"

local solver = {
  readers = { accuracy = options.between(1e-6, 0.1) },
  crosses_thresholds = true,
  has_nlo = true,
}

-- The default accuracies of man/gff-evolve.md. Whoever takes more bins wants more detail, so they
-- fall as the square root of the number of bins, to FINEST_SHARE of these.
local USUAL_BINS, USUAL_ACCURACY, FINEST_SHARE = 200, { lo = 1e-4, nlo = 4e-4 }, 0.3
-- There is no use in following a set's noise more closely than this share of its own size.
local SHARE_OF_STATISTICAL_ERROR = { lo = 0.1, nlo = 0.2 }
local WORTH_A_WARNING = 3e-3 -- about what shows in a plot
-- What a table may cost: half of 100 MB, and about a second. An accuracy that is asked for raises
-- the limits tenfold.
local MOST_BYTES, MOST_WORK, RESERVE = 50e6, 3e6, 4
-- An accuracy that is asked for holds relative to the probability, in cells with less than this. So
-- 1e-5 means 0.5% there. A rough accuracy is asked for to save time, and has no tails: by taste,
-- one above the first of these, or above the second where the tails hold only a few jets.
local TAIL, ROUGHEST_WITH_TAILS = 2e-3, { smooth = 1e-3, noisy = 1e-4 }

local cache, identities, identity_count = core.new_cache(), setmetatable({}, { __mode = "k" }), 0

---@return integer count since the program began
function solver.tables_built()
  return core.tables_built(cache)
end

---@param recursion userdata
---@return integer identity never given to another
local function identity_of(recursion)
  identity_count = identity_count + 1
  identities[recursion] = identities[recursion] or identity_count
  return identities[recursion]
end

---@param start Start
---@param theory "lo"|"nlo"
---@param accuracy number?
---@return table goal the gff_goal of src/evolve/table/refine.h
local function goal_for(start, theory, accuracy)
  local share = math.min(1, math.max(FINEST_SHARE, math.sqrt(USUAL_BINS / (#start.edges - 1))))
  local budget = accuracy and 10 or 1
  local roughest = ROUGHEST_WITH_TAILS[start.columns[1].errors and "noisy" or "smooth"]
  return {
    most_bytes = MOST_BYTES * budget,
    most_work = MOST_WORK * budget,
    tail = accuracy and accuracy <= roughest and TAIL or 0,
    reserve = accuracy and 1 or RESERVE,
    accuracies = arrays.map(start.columns, function(column)
      local noise = SHARE_OF_STATISTICAL_ERROR[theory] * arrays.sum(column.errors or {})
      return accuracy or math.max(share * USUAL_ACCURACY[theory], noise)
    end),
  }
end

---@param errors number[]
---@param shortfall number the largest ratio of an error to its goal
---@param accuracy number?
local function warn_if_inexact(errors, shortfall, accuracy)
  local worst = arrays.greatest(errors)
  if accuracy and shortfall > 1 then
    report.warn("the finest grid gives a numerical error of about %s, not %s",
      report.number(worst, 2), report.number(accuracy))
  elseif shortfall > 3 and worst > WORTH_A_WARNING then
    report.warn("the numerical error is about %s; the option accuracy allows a finer grid",
      report.number(worst, 1))
  end
end

---A set can be narrower than any that evolves up from the lower scale. No smoothing mends that.
---@param solved userdata
---@param segment integer
---@param edges number[]
---@return number distance by which the result is moved to keep it from being negative
local function forced_distance(solved, segment, edges)
  local kept, distance, signed = solved:columns(segment, edges, false), 0, {}
  for i, column in ipairs(solved:columns(segment, edges, true)) do
    signed[i] = column.probabilities
    distance = math.max(distance, arrays.distance(signed[i], kept[i].probabilities))
  end
  downward.warn_if_negative(signed, "whose removal distorts its shape and its mean")
  return distance
end

---@param leg Leg
---@param state SetState that no splitting changes
---@return Prepared
local function standing_still(leg, state)
  local result = { edges = state.edges, columns = state.columns, numerical_error = 0 }
  return driver.prepared(arrays.filled(#leg, result),
    function(columns) return arrays.filled(#leg, columns) end)
end

---@param leg Leg
---@param state SetState
---@param chosen table with `signed` and `most_outside` too, from the solvers that use this one
---@return Prepared
function solver.prepare(leg, state, chosen)
  local theory, recursion = leg[1].theory, observable.class.state(leg[1].observable).recursion
  local function start_from(columns)
    local start = start_of.of(state, columns, math.min(leg[1].nf, leg[#leg].nf))
    if chosen.signed ~= nil then start.signed = chosen.signed end
    return start
  end
  local function is_signed(start) return start.signed or theory == "nlo" end
  local start = start_from(state.columns)
  local lasting, has_all_atoms = soft.lasting(leg[1].observable, state)
  local goal = arrays.merged(goal_for(start, theory, chosen.accuracy), { lasting = lasting })
  local solved = core.prepare(cache, recursion, identity_of(recursion),
    plan.for_c(leg, state.scheme), start, goal)
  if not solved then return standing_still(leg, state) end

  local errors, shortfall = solved:errors()
  warn_if_inexact(errors, shortfall, chosen.accuracy)
  local edges, first, last = growth.grown(state.edges, solved:range())
  local results = arrays.map(leg, function(segment, i)
    local result = start_of.trimmed(edges, first, last,
      start_of.by_name(start, solved:columns(i, edges, is_signed(start))), chosen.most_outside)
    if lasting[1] then -- the cut has lost them
      result.columns = start_of.by_name(start, solved:columns(i, result.edges, is_signed(start)))
    end
    result.has_more_atoms = not has_all_atoms or nil
    local forced = segment.to < segment.from and not is_signed(start)
    result.numerical_error = errors[i] + (forced and forced_distance(solved, i, state.edges) or 0)
    return result
  end)
  return driver.prepared(results, function(columns)
    local other = start_from(columns)
    solved:apply(other)
    return arrays.map(results, function(result, i)
      return start_of.by_name(other, solved:columns(i, result.edges, is_signed(other)))
    end)
  end, solved)
end

return solver
