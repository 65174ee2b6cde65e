-- Smoothing a noisy histogram by penalised Poisson likelihood: the logarithm of the density pays
-- for its third differences. It stays positive and, on equal bins, keeps its mean and variance.
local arrays = require "gff.arrays"

local smooth = {}

local DIFFERENCE = { [0] = -1, 3, -3, 1 }
local BAND = #DIFFERENCE
local MOST_ITERATIONS = 60

---Solves (diag(weights) + strength D'D) x = right, by Cholesky's method on the band.
---@param weights number[]
---@param strength number
---@param right number[]
---@return number[] x
---@return number log_determinant
local function solve_banded(weights, strength, right)
  local count, rows, x, log_determinant = #weights, {}, {}, 0
  for i = 1, count do rows[i] = { [0] = weights[i], 0, 0, 0 } end -- rows[i][k] is at (i, i - k)
  for first = 1, count - BAND do
    for a = 0, BAND do
      local row = rows[first + a]
      for b = 0, a do row[a - b] = row[a - b] + strength * DIFFERENCE[a] * DIFFERENCE[b] end
    end
  end
  for i = 1, count do
    local row, reach, sum = rows[i], math.min(BAND, i - 1), right[i]
    for k = reach, 0, -1 do
      local other, value = rows[i - k], row[k]
      for j = k + 1, reach do value = value - row[j] * other[j - k] end
      row[k] = k > 0 and value / other[0] or math.sqrt(math.max(value, 1e-14 * strength))
      if k > 0 then sum = sum - row[k] * x[i - k] end
    end
    x[i], log_determinant = sum / row[0], log_determinant + 2 * math.log(row[0])
  end
  for i = count, 1, -1 do
    for k = 1, math.min(BAND, count - i) do x[i] = x[i] - rows[i + k][k] * x[i + k] end
    x[i] = x[i] / rows[i][0]
  end
  return x, log_determinant
end

---@param logs number[]
---@param strength number
---@return number penalty
---@return number[] gradient
local function penalty_of(logs, strength)
  local penalty, gradient = 0, arrays.filled(#logs, 0)
  for first = 1, #logs - BAND do
    local difference = 0
    for a = 0, BAND do difference = difference + DIFFERENCE[a] * logs[first + a] end
    penalty = penalty + strength * difference ^ 2 / 2
    for a = 0, BAND do
      gradient[first + a] = gradient[first + a] + strength * difference * DIFFERENCE[a]
    end
  end
  return penalty, gradient
end

---Newton's method, which improves `logs` in place.
---@param counts number[]
---@param widths number[]
---@param logs number[] of the density
---@param strength number
---@return number cost minus the logarithm of the evidence for this strength
local function fit(counts, widths, logs, strength)
  local cost
  for _ = 1, MOST_ITERATIONS do
    local penalty, gradient = penalty_of(logs, strength)
    local expected, right = {}, {}
    cost = penalty - (#logs - BAND) * math.log(strength) / 2
    for i, count in ipairs(counts) do
      expected[i] = widths[i] * math.exp(logs[i]) + 1e-9
      right[i] = count - expected[i] - gradient[i]
      cost = cost + expected[i] - count - (count > 0 and count * math.log(expected[i] / count) or 0)
    end
    local change, log_determinant = solve_banded(expected, strength, right)
    local gain, damping = 0, 1
    for i, step in ipairs(change) do
      gain = gain + step * right[i]
      -- A step may not raise a bin far above both its count and what it was.
      local room = 1 + math.max(0, math.log((counts[i] + 1) / expected[i]))
      if step > room then damping = math.min(damping, room / step) end
    end
    cost = cost + log_determinant / 2
    for i, step in ipairs(change) do logs[i] = logs[i] + damping * step end
    if gain < 1e-3 then break end
  end
  return cost
end

---@param counts number[]
---@param widths number[]
---@return number[]
local function first_guess(counts, widths)
  return arrays.map(counts, function(count, i) return math.log((count + 0.5) / widths[i]) end)
end

---@param counts number[] not negative
---@param widths number[]
---@return number strength the one that makes the counts most likely
function smooth.best_strength(counts, widths)
  local logs, best, least = first_guess(counts, widths), 1, math.huge
  for power = -2, 16 do
    local strength = 10 ^ (power / 2)
    local cost = fit(counts, widths, logs, strength)
    if cost < least then best, least = strength, cost end
    if cost > least + 10 then break end
  end
  return best
end

---@param counts number[] not negative
---@param widths number[]
---@param strength number
---@return number[] counts
function smooth.counts(counts, widths, strength)
  local logs = first_guess(counts, widths)
  fit(counts, widths, logs, strength)
  return arrays.map(logs, function(log, i) return widths[i] * math.exp(log) end)
end

return smooth
