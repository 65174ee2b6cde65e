-- From the bins of a file to a distribution: edges in order, and probabilities that sum to 1.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"
local values = require "gff.set.histogram.values"

local normalise = {}

-- Printed edges or centres may be off by this share of a bin's width, from their rounding.
local SLACK = 0.01

---Only even spacing tells where the edges between centres are.
---@param list Bins some of which have no edges
local function find_edges(list)
  for _, bin in ipairs(list) do
    if bin.low or bin.x - bin.x ~= 0 then
      input.fail(bin.line, bin.low and "this bin has edges, but others have only a centre"
        or "the centre of this bin is not a finite number")
    end
  end
  table.sort(list, function(a, b) return a.x < b.x end)
  local first, width = list[1].x, (list[#list].x - list[1].x) / (#list - 1)
  for i, bin in ipairs(list) do
    local is_even = math.abs(bin.x - first - (i - 1) * width) < SLACK * width
    if not is_even then
      report.fail("%s has only the centres of its bins, and no edges. They are not evenly spaced, "
        .. "so the edges cannot be told; gff.points reads such a table", list.name)
    end
    bin.low, bin.high = first + (i - 1.5) * width, first + (i - 0.5) * width
  end
  report.note("%s has only evenly spaced centres, so taking the edges to lie halfway between them",
    list.name)
end

---Rows with an infinite edge are the underflow and the overflow.
---@param list Bins
local function put_in_order(list)
  for _, bin in ipairs(list) do
    if bin.low >= bin.high or bin.low ~= bin.low or bin.high ~= bin.high then
      input.fail(bin.line, "the edges are out of order: %s is not below %s", report.show(bin.low),
        report.show(bin.high))
    end
  end
  table.sort(list, function(a, b)
    if a.low ~= b.low then return a.low < b.low end
    return a.line.number < b.line.number
  end)
  if list[1] and list[1].low == -math.huge then list.underflow = table.remove(list, 1) end
  if list[1] and list[#list].high == math.huge then list.overflow = table.remove(list) end
end

---Edges that differ by the rounding of printed numbers are one; a real gap is a bin of no value.
---@param list Bins
---@return number[] edges
---@return Bin[] one for each pair of them
local function join(list)
  local edges, joined = { list[1].low }, {}
  for _, bin in ipairs(list) do
    local last = edges[#edges]
    local width = bin.high - bin.low
    local slack = SLACK * math.min(width, last - (edges[#edges - 1] or -math.huge))
    if bin.low < last - slack or width == math.huge then
      input.fail(bin.line, "this bin overlaps another, or has no end")
    elseif bin.low > last + slack then
      edges[#edges + 1], joined[#joined + 1] = bin.low, { value = 0 / 0, line = bin.line }
    end
    edges[#edges + 1], joined[#joined + 1] = bin.high, bin
  end
  return edges, joined
end

---@param bin Bin?
---@param kind string
---@param name string
---@return Bin
local function outer_bin(bin, kind, name)
  if not bin or bin.value ~= bin.value or bin.value == 0 then return { value = 0 } end
  if kind == "counts" then return bin end
  report.warn("%s: leaving out line %d, since a density beyond the edges gives no probability",
    name, bin.line.number)
  return { value = 0 }
end

---@param slots Bin[]
---@param name string
---@return table<integer, true>? missing the slots that have no value
local function missing_slots(slots, name)
  local missing, count, first = {}, 0, nil
  for slot, bin in ipairs(slots) do
    if bin.value ~= bin.value then missing[slot], count, first = true, count + 1, first or bin end
  end
  if not first then return nil end
  report.warn("%s: bins with no value count as empty: %d, the first at line %d", name, count,
    first.line.number)
  return missing
end

---@param slots Bin[]
---@param factors number[] by slot, from a value to a count
---@param name string
---@return Binned
local function to_column(slots, factors, name)
  local counts, errors = {}, {}
  for i, bin in ipairs(slots) do
    if math.abs(bin.value) == math.huge then input.fail(bin.line, "the value is infinite") end
    local known = bin.value == bin.value
    counts[i] = known and bin.value * factors[i] or 0.0
    errors[i] = known and bins.error(bin) * factors[i] or 0.0
  end
  local total = arrays.sum(counts)
  if not (total > 1e-300 and total < math.huge) then -- 1 / total must be finite too
    report.fail("%s: the histogram sums to %s, and is no distribution; gff.points reads a table "
      .. "as it is", name, report.show(total))
  end
  return { probabilities = arrays.scaled(counts, 1 / total),
    errors = arrays.sum(errors) > 0 and arrays.scaled(errors, 1 / total) or nil }
end

---@param list Bins
---@param kind ("counts"|"density")? what its values are, where the user says
---@return HistogramState
function normalise.state(list, kind)
  for _, bin in ipairs(list) do
    if not bin.low then find_edges(list) end
  end
  put_in_order(list)
  if #list == 0 then report.fail("%s: the histogram has no bins", list.name) end
  local edges, slots = join(list)
  local widths = arrays.map(slots, function(_, i) return edges[i + 1] - edges[i] end)
  kind = kind or values.decide(list, slots, widths)
  local factors = arrays.filled(#edges + 1, 1.0)
  if kind == "density" then table.move(widths, 1, #widths, 2, factors) end
  table.insert(slots, 1, outer_bin(list.underflow, kind, list.name))
  slots[#slots + 1] = outer_bin(list.overflow, kind, list.name)
  local column = to_column(slots, factors, list.name)
  if list.exact then column.errors = nil end
  return arrays.merged(column, { name = list.name, edges = edges,
    missing = missing_slots(slots, list.name), variable = list.variable })
end

return normalise
