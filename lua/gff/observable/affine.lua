-- Whether a recursion is affine in x1 and x2, where its graph does not show it: by trying it.
local observable = require "gff.observable.observable"
local report = require "gff.base.report"

local affine = {}

-- How many z are tried, and how many (x1, x2) at each; chosen to be thorough yet quick.
local SHARES, TRIALS = 96, 24
local STRIDE = TRIALS + 3 -- at each z, three points that fix the plane come first
-- Relative; chosen far above rounding, and far below the accuracy of the moments.
local TOLERANCE = 1e-9
-- 1/p and 1/p^2 for the plastic number p: their multiples fill the unit square evenly.
local X1_STEP, X2_STEP = 0.7548776662466927, 0.5698402909980532
local ROUND_VALUES = { -1.0, 0.0, 1.0, 0.5, 2.0 }

---The trial values of x: round ones, ones of order 1, and both signs over twelve decades.
---@param index integer
---@param step number an irrational number, whose multiples spread evenly
---@return number
local function trial_value(index, step)
  local place = 2 * (index * step % 1) - 1
  if index % 4 == 0 then return ROUND_VALUES[math.floor((place + 1) / 2 * #ROUND_VALUES) + 1] end
  if index % 4 == 1 then return (place < 0 and -1 or 1) * 10 ^ (12 * math.abs(place) - 6) end
  return index % 4 == 2 and math.abs(place) or 20 * place
end

---For each z: (0, 0), (1, 0) and (0, 1), which fix the plane, and then the trials.
---@return number[] zs
---@return number[] x1s
---@return number[] x2s
local function trial_points()
  local zs, x1s, x2s = {}, {}, {}
  for share = SHARES, 1, -1 do -- the plainest examples first
    local z = 0.5 * (share / SHARES) ^ (share % 4 == 1 and 8 or 1) -- every fourth is soft
    for trial = -2, TRIALS do
      local at, index = #zs + 1, share * TRIALS + trial
      zs[at] = z
      x1s[at] = trial > 0 and trial_value(index, X1_STEP) or trial == -1 and 1 or 0
      x2s[at] = trial > 0 and trial_value(index, X2_STEP) or trial == 0 and 1 or 0
    end
  end
  return zs, x1s, x2s
end

---@param recursion userdata
---@return string|false place where it leaves its plane, or has no value
local function find_bend(recursion)
  local zs, x1s, x2s = trial_points()
  local values = recursion:probe(zs, x1s, x2s)
  for first = 1, #zs, STRIDE do
    local c = values[first]
    local a, b = values[first + 1] - c, values[first + 2] - c
    for at = first + 3, first + STRIDE - 1 do
      local x1, x2 = x1s[at], x2s[at]
      local size = (1 + math.abs(a) + math.abs(b) + math.abs(c)) * (1 + math.abs(x1) + math.abs(x2))
      local flat = math.abs(values[at] - (a * x1 + b * x2 + c)) < TOLERANCE * size
      if not flat then
        return ("z = %s, x1 = %s, x2 = %s"):format(report.number(zs[at]), report.number(x1),
          report.number(x2))
      end
    end
  end
  return false
end

---Raises unless xhat = a(z) x1 + b(z) x2 + c(z).
---@param state ObservableState
function affine.require_affine(state)
  if state.affine then return end
  if state.memo.bend == nil then state.memo.bend = find_bend(observable.recursion_of(state)) end
  if state.memo.bend then
    report.fail("the moments of '%s' have no closed equations, since its xhat is not affine in x1 "
      .. "and x2 (see %s); use evolve on its distributions, and take the moments of the result",
      state.name, state.memo.bend)
  end
end

return affine
