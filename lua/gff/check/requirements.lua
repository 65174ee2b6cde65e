-- The paper's requirements on xhat, each tested at given values of x. A test gives its first
-- counterexample, or nil. Only `finite` minds a point at which xhat fails.
local arrays = require "gff.arrays"
local is_finite = require("gff.options").is_finite
local report = require "gff.report"
local largest_size = require("gff.check.values").largest_size
local points_of = require("gff.check.values").points

local requirements = {}

---@class Points
---@field z number[]
---@field x1 number[]
---@field x2 number[]

---@class Problem
---@field requirement "finite"|"symmetry"|"ir_safety"|"limits"|"associativity"
---@field z number
---@field x1 number
---@field x2 number
---@field message string

local PROBLEM = { __tostring = function(problem) return problem.message end }

-- Not 1/2, where a recursion that picks a branch has to break a tie.
local SHARES = { 0.3, 0.1, 0.2, 0.4, 0.48, 0.03, 0.001 }

-- Enough of them that a fault within a narrow window of z shows too.
local FINE_SHARES = {}
for i = 0, 99 do FINE_SHARES[#FINE_SHARES + 1] = (2 * i + 1) / 400 end
for i = 1, 60 do FINE_SHARES[#FINE_SHARES + 1] = tonumber(("%.2g"):format(10 ^ (-1 - i / 20))) end
local PAIRS_TO_A_FINE_SHARE = 5

---@param shares number[] each meets every pair of values
---@param values number[]
---@return Points points those, then the fine shares, which take the pairs in turn
local function trial_points(shares, values)
  local points, count = points_of(shares, values), #values * #values
  for turn = 0, count > 0 and #FINE_SHARES * PAIRS_TO_A_FINE_SHARE - 1 or -1 do
    local i, pair = #points.z + 1, turn * 37 % count + 1
    points.z[i] = FINE_SHARES[turn // PAIRS_TO_A_FINE_SHARE + 1]
    points.x1[i], points.x2[i] = points.x1[pair], points.x2[pair]
  end
  return points
end

---@param requirement string
---@param point number[] z, x1, x2
---@param format string
---@param ... string|number
---@return Problem
local function problem(requirement, point, format, ...)
  local words = arrays.map({ ... }, function(word)
    return type(word) == "number" and report.number(word, 9) or word
  end)
  return setmetatable({ requirement = requirement, z = point[1], x1 = point[2], x2 = point[3],
    message = format:format(table.unpack(words)) }, PROBLEM)
end

---@param point number[]
---@return string
local function at(point)
  return ("z = %s, x1 = %s, x2 = %s"):format(report.number(point[1], 15),
    report.number(point[2], 9), report.number(point[3], 9))
end

---@param recursion userdata
---@param z number
---@param x1 number
---@param x2 number
---@return number
local function value_at(recursion, z, x1, x2)
  return recursion:probe({ z }, { x1 }, { x2 })[1]
end

---@param values number[]
---@return fun(a: number, b: number): boolean differ by more than rounding, and both are finite
local function comparison(values)
  local floor, abs = 1e-10 * largest_size(values), math.abs
  return function(a, b) return abs(a - b) > floor + 1e-9 * (abs(a) + abs(b)) end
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
  local rests = arrays.map(points.z, function(z) return 1 - z end)
  local swapped = recursion:probe(rests, points.x2, points.x1)
  for i, value in ipairs(recursion:probe(points.z, points.x1, points.x2)) do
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

-- Ever softer shares. Doubles cannot come as close to 1 as to 0.
local SOFT_FIRST = { name = "z -> 0", hard = "x2", 1e-8, 1e-12, 1e-16, 1e-20, 1e-100,
  1e-200, 1e-300 }
local SOFT_SECOND = { name = "z -> 1", hard = "x1", 1 - 1e-5, 1 - 1e-10, 1 - 1e-15 }

---@param gaps number[]
---@param last integer
---@return boolean
local function closing_in(gaps, last)
  return last >= 3 and gaps[last] < 0.8 * gaps[last - 1] and gaps[last - 1] < 0.8 * gaps[last - 2]
end

---Whether xhat tends to the hard branch's value: it gets there; or, as z^0.01 does, is still
---closing in at the softest shares; or does so until 1 - z rounds to 1, and then stands still.
---@param recursion userdata
---@param limit table
---@param pair {x1: number, x2: number}
---@param floor number
---@return boolean
local function converges(recursion, limit, pair, floor)
  local tolerance = floor + 1e-7 * math.max(math.abs(pair.x1), math.abs(pair.x2))
  local gaps, infinite = {}, false
  for _, value in ipairs(recursion:probe(limit, arrays.filled(#limit, pair.x1),
    arrays.filled(#limit, pair.x2))) do
    local gap = math.abs(value - pair[limit.hard])
    if gap <= tolerance then return true end
    if gap < math.huge then gaps[#gaps + 1] = gap end
    infinite = infinite or gap == math.huge
  end
  local last = #gaps
  if last == 0 then -- a pole at the limit counts; failing everywhere is for `finite` to report
    return not (infinite and is_finite(value_at(recursion, 0.3, pair.x1, pair.x2)))
  end
  return closing_in(gaps, last)
    or last > 4 and closing_in(gaps, 3) and math.abs(gaps[last] / gaps[4] - 1) < 1e-6
end

local SOFT_MESSAGES = {
  ir_safety = "not IR safe: as %s, xhat must tend to %s, but at %s it is %s",
  limits = "ambiguous limit: as %s, xhat tends to %s for values near these, but is not IR safe "
    .. "at them: at %s it is %s",
}

---A failure at a point whose neighbours pass means that the order of two limits matters.
---@param recursion userdata
---@param values number[]
---@param symmetric boolean if so, one end of z speaks for both
---@return Problem? unsafe
---@return Problem? ambiguous
function requirements.soft_limits(recursion, values, symmetric)
  local size, found, pairs_of_values = largest_size(values), {}, points_of({ 0 }, values)
  local floor, nudge = 1e-12 * size, 1e-3 * (size > 0 and size or 1)
  for _, limit in ipairs { SOFT_FIRST, not symmetric and SOFT_SECOND or nil } do
    for i, x1 in ipairs(pairs_of_values.x1) do
      local x2 = pairs_of_values.x2[i]
      if not converges(recursion, limit, { x1 = x1, x2 = x2 }, floor) then
        local isolated = converges(recursion, limit, { x1 = x1 + nudge, x2 = x2 + nudge }, floor)
          and converges(recursion, limit, { x1 = x1 - nudge, x2 = x2 - nudge }, floor)
        local kind, point = isolated and "limits" or "ir_safety", { limit[2], x1, x2 }
        found[kind] = found[kind] or problem(kind, point, SOFT_MESSAGES[kind], limit.name,
          limit.hard, at(point), value_at(recursion, table.unpack(point)))
      end
    end
  end
  return found.ir_safety, found.limits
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
    local a, b = 1.0007 * share, 0.3719 * (1 - share)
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
