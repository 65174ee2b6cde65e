-- Edges that suit the data: about a hundred equal, round bins over the bulk of the values, finer
-- ones where they crowd, and a few ever wider ones out to the outliers.
local arrays = require "gff.base.arrays"
local report = require "gff.base.report"
local system = require "gff.core.system"
local BINS = require("gff.set.bin_options").default_bins
local ROUNDING = require("gff.core.tally").edge_rounding

local binning = {}

-- These numbers are all by taste, for bins that plot well; none changes a probability.
local TAIL = 0.005 -- the share of values at either end that does not count as the bulk
-- An outlier lies more than this many widths of the bulk beyond it; more, with no wide bins for it.
local REACH, REACH_OF_EQUAL_BINS = 1.5, 10
local MOST_TAIL_BINS, TAIL_BINS_IF_OUT_OF_REACH = 20, 6
local NEAR_ZERO = 0.25 -- in widths of the range
local CROWDED = 0.15 -- a bin with this share of the values calls for a graded grid...
local GRADED = 0.025 -- ...whose bins are split down to this share
local FEWEST_TO_SPLIT = 25
local MOST_HALVINGS = 40 -- of one bin; what still crowds after them spans decades
local MANY_DECADES = 1e-3 -- a median this far below the end of the bulk
local NARROWEST = 1e-9 -- a relative spread below this is one value, blurred by rounding
local TOLD_APART = 1e-13 -- as a share of their size, the values that a ROC curve ranks
local SMALLEST = 1e-300 -- near the end of the doubles

---@param digits number a whole one
---@param exponent integer
---@return number nearest the float nearest to digits times ten to the exponent
local function decimal(digits, exponent)
  return system.parse_number(("%.0fe%d"):format(digits + 0.0, exponent)) + 0.0
end

---@param low number
---@param high number
---@param tolerance number? relative
---@return boolean
local function is_one_value(low, high, tolerance)
  return high - low <= (tolerance or NARROWEST) * math.max(math.abs(low), math.abs(high))
end

---@param low number
---@param high number
---@param bins integer roughly
---@return number[] edges multiples of 1, 2 or 5 times a power of ten, which cover low and high
local function round_edges(low, high, bins)
  local wanted = (high - low) / bins
  local exponent = math.floor(math.log(wanted, 10))
  local leading = wanted / decimal(1, exponent)
  -- The nearest of 1, 2, 5 and 10, by their geometric means.
  local digit = leading < 1.5 and 1 or leading < 3.2 and 2 or leading < 7.1 and 5 or 10
  local step, edges = decimal(digit, exponent), {}
  local first = math.floor(low / step + ROUNDING / 2 * math.max(1, math.abs(low / step)))
  local last = math.ceil(high / step - ROUNDING / 2 * math.max(1, math.abs(high / step)))
  for multiple = first, last do edges[#edges + 1] = decimal(multiple * digit, exponent) end
  return edges
end

---@param sorted number[]
---@param least number
---@param greatest number
---@param reach number
---@return number low
---@return number high of the range that equal bins cover
local function core_range(sorted, least, greatest, reach)
  -- Among fewer than 50 values, none can be called an outlier.
  local skipped = #sorted >= 50 and math.ceil(TAIL * #sorted) or 0
  local first, last = sorted[1 + skipped], sorted[#sorted - skipped]
  local low, high = least, greatest
  if not is_one_value(first, last) then
    local floor, ceiling = first - reach * (last - first), last + reach * (last - first)
    if least < floor then low = sorted[arrays.first_at_least(sorted, floor)] end
    if greatest > ceiling then high = sorted[arrays.first_at_least(sorted, ceiling) - 1] end
  end
  local spike = is_one_value(low, high)
  if spike and math.abs(high) < SMALLEST then return 0, 1 end
  local near = spike and math.huge or NEAR_ZERO * (high - low)
  return low > 0 and low < near and 0 or low, high < 0 and -high < near and 0 or high
end

---@param low number
---@param high number
---@return number middle a round number in the middle third
local function round_middle(low, high)
  local middle = (low + high) / 2
  for exponent = math.floor(math.log(high - low, 10)), -400, -1 do
    local rounded = decimal(math.floor(middle / decimal(1, exponent) + 0.499), exponent)
    if math.abs(rounded - middle) <= 0.17 * (high - low) then return rounded end
  end
end

---@param sorted number[]
---@param tolerance number? relative
---@return number[] distinct a value that recurs counts once, since no bin is fine enough for it
local function without_spikes(sorted, tolerance)
  local distinct = {}
  for i, value in ipairs(sorted) do
    if i == 1 or not is_one_value(distinct[#distinct], value, tolerance) then
      distinct[#distinct + 1] = value
    end
  end
  return distinct
end

---@param sorted number[]
---@param low number
---@param high number
---@return integer
local function count_between(sorted, low, high)
  return arrays.first_at_least(sorted, high) - arrays.first_at_least(sorted, low)
end

---@param low number
---@param high number
---@param sorted number[]
---@return number? middle a power of ten near the median value, if one lies between the two
local function decade_between(low, high, sorted)
  local median = sorted[arrays.first_at_least(sorted, low) + count_between(sorted, low, high) // 2]
  if math.abs(median) < SMALLEST then return nil end
  local exponent = math.floor(math.log(math.abs(median), 10))
  for step = 0, 1 do
    local middle = decimal(median < 0 and -1 or 1, exponent + step)
    if low < middle and middle < high then return middle end
  end
end

---@param edges number[]
---@param distinct number[]
---@param most number values that a bin may hold
---@return number[]
local function split_bins(edges, distinct, most)
  local finer = { edges[1] }
  local function add(low, high, splits)
    if count_between(distinct, low, high) <= most or high - low < SMALLEST then
      finer[#finer + 1] = high
      return
    end
    local middle = splits >= MOST_HALVINGS and decade_between(low, high, distinct)
      or round_middle(low, high)
    add(low, middle, splits + 1)
    add(middle, high, splits + 1)
  end
  for i = 2, #edges do add(edges[i - 1], edges[i], 0) end
  return finer
end

---@param low number
---@param high number
---@param sorted number[]
---@return number[]
local function core_edges(low, high, sorted)
  local edges, distinct = round_edges(low, high, BINS), without_spikes(sorted)
  for i = 2, #edges do
    if count_between(distinct, edges[i - 1], edges[i]) > math.max(CROWDED * #sorted,
      FEWEST_TO_SPLIT) then
      return split_bins(round_edges(low, high, BINS // 2), distinct,
        math.max(GRADED * #sorted, FEWEST_TO_SPLIT))
    end
  end
  return edges
end

---@param edge number the last one so far
---@param width number of the last bin
---@param extreme number
---@return number[] edges of bins that double in width, up to a round number beyond `extreme`
local function upper_tail(edge, width, extreme)
  local edges = {}
  while extreme - edge > ROUNDING / 2 * math.max(width, math.abs(edge)) do
    if #edges == MOST_TAIL_BINS then return arrays.slice(edges, 1, TAIL_BINS_IF_OUT_OF_REACH) end
    if extreme < edge + 3 * width then
      local round = round_edges(math.min(edge, extreme - width), extreme, 5)
      edges[#edges + 1] = round[#round]
      break
    end
    local further = round_middle(edge + width, edge + 3 * width)
    edges[#edges + 1], edge, width = further, further, further - edge
  end
  return edges
end

---@param edge number the last one so far, above 0
---@param extreme number
---@return number[] edges powers of ten, up to one that is not below `extreme`
local function decades_up_to(edge, extreme)
  local first, edges = math.floor(math.log(edge, 10) + 0.1) + 1, {}
  local last = math.min(308, math.ceil(math.log(extreme, 10) - ROUNDING)) -- the end of the doubles
  for exponent = last, first, -math.max(1, math.ceil((last - first) / MOST_TAIL_BINS)) do
    table.insert(edges, 1, decimal(1, exponent))
  end
  return edges[1] and edges or { decimal(2, last) }
end

---Where the bulk spans decades, so may the tail, and nothing in it is wild.
---@param edge number the last one so far
---@param width number of the last bin
---@param extreme number
---@param median number of the sizes of the values
---@return number[] edges
local function tail(edge, width, extreme, median)
  local edges = upper_tail(edge, width, extreme)
  local reached = edges[#edges] or edge
  local spans_decades = median > 0 and median < MANY_DECADES * edge
  if not spans_decades or extreme <= reached * (1 + ROUNDING) then return edges end
  local further = decades_up_to(reached, extreme)
  return table.move(further, 1, #further, #edges + 1, edges)
end

---Values that crowd at a number other than 0 differ only in their last digits, and are binned as
---the spike that they resemble.
---@param sorted number[]
---@param edges number[]
local function warn_if_unresolved(sorted, edges)
  for i = 2, #edges do
    local inside = arrays.slice(sorted, arrays.first_at_least(sorted, edges[i - 1]),
      arrays.first_at_least(sorted, edges[i]) - 1)
    if #inside > CROWDED * #sorted and #without_spikes(inside, TOLD_APART) - #without_spikes(inside)
      > math.max(GRADED * #sorted, FEWEST_TO_SPLIT) then
      report.warn("%s of the values crowd near %s, too closely for bins to part them; subtract "
        .. "that number from the observable", report.percent(#inside / #sorted),
        report.number(inside[#inside // 2]))
    end
  end
end

---@param sorted number[] the values, or a fair sample of them
---@param least number of all values
---@param greatest number
---@param bins integer? exactly this many equal bins, which leave outliers outside
---@return number[] edges
function binning.choose(sorted, least, greatest, bins)
  local low, high = core_range(sorted, least, greatest, bins and REACH_OF_EQUAL_BINS or REACH)
  if bins then
    local round = round_edges(low, high, BINS)
    return arrays.spaced(round[1], round[#round], bins)
  end
  local edges = core_edges(low, high, sorted)
  warn_if_unresolved(sorted, edges)
  local sizes = arrays.map(without_spikes(sorted), math.abs)
  table.sort(sizes)
  local median = sizes[#sizes // 2 + 1]
  local above = tail(edges[#edges], edges[#edges] - edges[#edges - 1], greatest, median)
  for _, edge in ipairs(tail(-edges[1], edges[2] - edges[1], -least, median)) do
    table.insert(edges, 1, 0 - edge)
  end
  return table.move(above, 1, #above, #edges + 1, edges)
end

return binning
