-- The ROC curve of weight that lies in groups. A group is a bin, or the jets with one value:
-- no cut can split it, so the curve crosses it in a straight line and ties count half.
local arrays = require "gff.arrays"

local curve = {}

---@class Groups in order of increasing x
---@field signal number[] the weight in each group, which may be negative
---@field background number[]
---@field signal_squares number[]? the sum of the squared weights of its jets
---@field background_squares number[]?

---@class Curve
---@field order integer[] the groups, in the order in which they are accepted
---@field efficiencies number[] from 0 to 1, one more than the groups
---@field mistags number[]
---@field auc number
---@field side ("below"|"above")? where a cut keeps the signal

---@param weights number[]
---@param order integer[]
---@return number[] shares the running sum, from exactly 0 to exactly 1
local function accumulate(weights, order)
  local sums = { 0.0 }
  for i = 1, #order do sums[i + 1] = sums[i] + weights[order[i]] end
  local total = sums[#sums]
  for i = 2, #sums do sums[i] = sums[i] / total end
  return sums
end

---@param groups Groups
---@param order integer[]
---@return Curve
function curve.in_order(groups, order)
  local efficiencies = accumulate(groups.signal, order)
  local mistags = accumulate(groups.background, order)
  -- Summed as the excess over a guess, so that equal distributions give exactly a half.
  local excess = 0.0
  for i = 1, #order do
    excess = excess + (efficiencies[i] * mistags[i + 1] - efficiencies[i + 1] * mistags[i])
  end
  return { order = order, efficiencies = efficiencies, mistags = mistags, auc = (1 + excess) / 2 }
end

---@param groups Groups
---@return Curve
function curve.by_cut(groups)
  local count = #groups.signal
  local best = curve.in_order(groups, arrays.map(groups.signal, function(_, i) return i end))
  best.side = "below"
  if best.auc < 0.5 then
    best = curve.in_order(groups, arrays.map(best.order, function(i) return count + 1 - i end))
    best.side = "above"
  end
  return best
end

---@param groups Groups
---@return Curve
function curve.by_likelihood(groups)
  local signal, background = arrays.sum(groups.signal), arrays.sum(groups.background)
  local order, angles = {}, {}
  for i, weight in ipairs(groups.signal) do
    -- The angle orders as the ratio does, and has no trouble with zero or negative weight.
    local s, b = weight / signal, groups.background[i] / background
    order[i], angles[i] = i, math.atan(b - s, math.abs(b + s))
  end
  table.sort(order, function(i, j)
    return angles[i] < angles[j] or angles[i] == angles[j] and i < j
  end)
  return curve.in_order(groups, order)
end

---Negative weights can make the efficiency turn back; the tightest cut that reaches it counts.
---@param roc Curve
---@param efficiency number from 0 to 1
---@return number
function curve.mistag(roc, efficiency)
  if efficiency == 0 then return 0.0 end
  local efficiencies, mistags, i = roc.efficiencies, roc.mistags, 2
  while efficiencies[i] < efficiency do i = i + 1 end
  local share = (efficiency - efficiencies[i - 1]) / (efficiencies[i] - efficiencies[i - 1])
  return math.max(0.0, math.min(1.0, mistags[i - 1] + share * (mistags[i] - mistags[i - 1])))
end

---The standard error of the AUC from each jet's share in it: DeLong's formula, with weights.
---@param groups Groups with the squared weights
---@param roc Curve
---@return number
function curve.auc_error(groups, roc)
  local signal, background, variance = arrays.sum(groups.signal), arrays.sum(groups.background), 0
  for i, group in ipairs(roc.order) do
    local later_background = 1 - (roc.mistags[i] + roc.mistags[i + 1]) / 2
    local earlier_signal = (roc.efficiencies[i] + roc.efficiencies[i + 1]) / 2
    variance = variance
      + groups.signal_squares[group] * ((later_background - roc.auc) / signal) ^ 2
      + groups.background_squares[group] * ((earlier_signal - roc.auc) / background) ^ 2
  end
  return math.sqrt(variance)
end

return curve
