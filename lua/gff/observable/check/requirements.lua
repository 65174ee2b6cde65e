-- The paper's requirements on xhat but the soft limit, each tested at given values of x. A test
-- gives its first counterexample, or nil. Only `finite` minds a point at which xhat fails. The
-- shares that are tried are chosen, not tuned.
local arrays = require "gff.base.arrays"
local is_finite = require("gff.base.options").is_finite
local largest_size = require("gff.observable.check.values").largest_size
local points_of = require("gff.observable.check.values").points
local problems = require "gff.observable.check.problems"

local at, problem, value_at = problems.at, problems.new, problems.value_at
local requirements = {}

---@class Points
---@field z number[]
---@field x1 number[]
---@field x2 number[]

-- Not 1/2, where a recursion that picks a branch has to break a tie.
local SHARES = { 0.3, 0.1, 0.2, 0.4, 0.48, 0.03, 0.001 }

-- Enough of them that a fault within a narrow window of z shows too.
local FINE_SHARES = {}
for i = 0, 99 do FINE_SHARES[#FINE_SHARES + 1] = (2 * i + 1) / 400 end
for i = 1, 60 do FINE_SHARES[#FINE_SHARES + 1] = tonumber(("%.2g"):format(10 ^ (-1 - i / 20))) end
local PAIRS_TO_A_FINE_SHARE = 5 -- by taste: all pairs at each would take ten times as long

---@param shares number[] each meets every pair of values
---@param values number[]
---@return Points points those, then the fine shares, which take the pairs in turn
local function trial_points(shares, values)
  local points, count = points_of(shares, values), #values * #values
  local z, x1, x2, first = points.z, points.x1, points.x2, #points.z + 1
  for turn = 0, count > 0 and #FINE_SHARES * PAIRS_TO_A_FINE_SHARE - 1 or -1 do
    local i, pair = first + turn, turn * 37 % count + 1 -- a prime, so that all pairs come
    z[i], x1[i], x2[i] = FINE_SHARES[turn // PAIRS_TO_A_FINE_SHARE + 1], x1[pair], x2[pair]
  end
  return points
end

---The bounds are chosen to leave room for terms that cancel.
---@param values number[]
---@return fun(a: number, b: number): boolean differ by more than rounding, and both are finite
local function comparison(values)
  local floor = 1e-10 * largest_size(values)
  return function(a, b)
    local gap = a > b and a - b or b - a
    return gap > floor and gap > floor + 1e-9 * (math.abs(a) + math.abs(b))
  end
end

---@param recursion userdata
---@param values number[]
---@return Problem?
function requirements.finite(recursion, values)
  local points = trial_points({ 0.5, 0.3, 0.1, 0.7, 0.9, 0.999, 0.001, 1e-8 }, values)
  for i, value in ipairs(recursion:probe(points.z, points.x1, points.x2)) do
    if not is_finite(value) then
      local z, x1, x2 = points.z[i], points.x1[i], points.x2[i]
      local worked, message = pcall(recursion.evaluate, recursion, { z }, { x1 }, { x2 })
      if not worked then return problem("finite", { z, x1, x2 }, "%s", message) end
    end
  end
end

---@param recursion userdata
---@param values number[]
---@return Problem?
function requirements.symmetry(recursion, values)
  local points, differ = trial_points(SHARES, values), comparison(values)
  local shares, rests = points.z, {}
  for i = 1, #shares do rests[i] = 1 - shares[i] end
  local swapped = recursion:probe(rests, points.x2, points.x1)
  local direct = recursion:probe(shares, points.x1, points.x2)
  for i = 1, #direct do
    local value = direct[i]
    if differ(value, swapped[i]) then
      local z, x1, x2 = points.z[i], points.x1[i], points.x2[i]
      local near = z * 1.003 -- a tie or a threshold at this one z is no fault
      if differ(value_at(recursion, near, x1, x2), value_at(recursion, 1 - near, x2, x1)) then
        return problem("symmetry", { z, x1, x2 }, "not symmetric: at %s, xhat(z, x1, x2) is %s "
          .. "but xhat(1 - z, x2, x1) is %s", at { z, x1, x2 }, value, swapped[i])
      end
    end
  end
end

-- Energy shares of three branches, with no simple ratios that could make ties.
local TRIPLES = { { 0.43, 0.31, 0.26 }, { 0.17, 0.23, 0.6 }, { 0.03, 0.86, 0.11 } }

---@param values number[]
---@return number[][] trials each of three shares and three values
local function branch_trials(values)
  local trials, both = {}, points_of({ 0 }, values)
  for _, shares in ipairs(TRIPLES) do
    for _, x3 in ipairs(values) do
      for i, x1 in ipairs(both.x1) do
        trials[#trials + 1] = { shares[1], shares[2], shares[3], x1, both.x2[i], x3 }
      end
    end
  end
  local fine = trial_points({ 0.3 }, values)
  for i, share in ipairs(fine.z) do
    local a, b = 1.0007 * share, 0.3719 * (1 - share) -- no simple ratios again
    trials[#trials + 1] = { a, b, 1 - a - b, fine.x1[i], fine.x2[i], values[i % #values + 1] }
  end
  return trials
end

---@param recursion userdata
---@param values number[]
---@return Problem?
function requirements.associativity(recursion, values)
  local differ, trials = comparison(values), branch_trials(values)
  local function each(read)
    return arrays.map(trials, function(trial) return read(table.unpack(trial)) end)
  end
  local function column(i) return arrays.map(trials, function(trial) return trial[i] end) end
  local x1, x2, x3 = column(4), column(5), column(6)
  local first_two = recursion:probe(each(function(a, b) return a / (a + b) end), x1, x2)
  local last_two = recursion:probe(each(function(_, b, c) return b / (b + c) end), x2, x3)
  local left = recursion:probe(each(function(a, b) return a + b end), first_two, x3)
  for i, right in ipairs(recursion:probe(column(1), x1, last_two)) do
    if differ(left[i], right) then
      local a, b, c = table.unpack(trials[i])
      return problem("associativity", { a, x1[i], x2[i] }, "branches with z = %s, %s, %s and "
        .. "x = %s, %s, %s give %s as ((1 2) 3) but %s as (1 (2 3))", a, b, c, x1[i], x2[i],
        x3[i], left[i], right)
    end
  end
end

return requirements
