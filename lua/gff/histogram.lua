-- Histograms from YODA files and plain tables, as starting distributions.
local arrays = require "gff.arrays"
local bins = require "gff.histogram.bins"
local class = require "gff.class"
local files = require "gff.files"
local options = require "gff.options"
local plain = require "gff.histogram.plain"
local report = require "gff.report"
local yoda = require "gff.histogram.yoda"

---@class HistogramState
---@field name string
---@field edges number[]
---@field probabilities number[] by slot; they sum to 1
---@field errors number[]? by slot

local Histogram = class.define "histogram"
local histogram = { class = Histogram }

local read_options = options.define("gff.histogram", {
  name = options.string,
  values = options.one_of("counts", "density"),
})

---Rows with an infinite edge are the underflow and the overflow.
---@param list Bins
local function put_in_order(list)
  for _, bin in ipairs(list) do
    if bin.low >= bin.high or bin.low ~= bin.low or bin.high ~= bin.high then
      bins.fail(bin.line, "the edges are out of order: %s is not below %s", report.show(bin.low),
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
    local slack = math.min(width, last - (edges[#edges - 1] or -math.huge)) / 100
    if bin.low < last - slack or width == math.huge then
      bins.fail(bin.line, "this bin overlaps another, or has no end")
    elseif bin.low > last + slack then
      edges[#edges + 1], joined[#joined + 1] = bin.low, { value = 0 / 0, line = bin.line }
    end
    edges[#edges + 1], joined[#joined + 1] = bin.high, bin
  end
  return edges, joined
end

---Only on unequal bins does it matter, and then the sum may tell.
---@param list Bin[]
---@param widths number[]
---@param name string
---@return "counts"|"density"
local function guess_values(list, widths, name)
  local sum, integral, equal = 0, 0, true
  for i, bin in ipairs(list) do
    local value = bin.value == bin.value and bin.value or 0
    sum, integral = sum + value, integral + value * widths[i]
    equal = equal and math.abs(widths[i] / widths[1] - 1) < 1e-2
  end
  local sums_to_one, integrates_to_one = math.abs(sum - 1) < 1e-3, math.abs(integral - 1) < 1e-3
  if equal or sums_to_one and not integrates_to_one then return "counts" end
  if integrates_to_one and not sums_to_one then return "density" end
  report.fail("%s: the bins are unequal, and nothing says whether the values are counts or a "
    .. "density; give the option values = 'counts' or 'density'", name)
end

---@param bin Bin?
---@param values string
---@param name string
---@return Bin
local function outer_bin(bin, values, name)
  if not bin or bin.value ~= bin.value or bin.value == 0 then return { value = 0 } end
  if values == "counts" then return bin end
  report.warn("%s: leaving out line %d, since a density beyond the edges gives no probability",
    name, bin.line.number)
  return { value = 0 }
end

---@param slots Bin[]
---@param factors number[] by slot, from a value to a count
---@param name string
---@return number[] probabilities
---@return number[]? errors
local function normalise(slots, factors, name)
  local counts, errors, missing = {}, {}, {}
  for i, bin in ipairs(slots) do
    if math.abs(bin.value) == math.huge then bins.fail(bin.line, "the value is infinite") end
    local known = bin.value == bin.value
    if not known then missing[#missing + 1] = bin.line.number end
    counts[i] = known and bin.value * factors[i] or 0.0
    errors[i] = known and options.is_finite(bin.error) and bin.error * factors[i] or 0.0
  end
  local total = arrays.sum(counts)
  if not (total > 1e-300 and total < math.huge) then
    report.fail("%s: the histogram sums to %s, and is no distribution", name, report.show(total))
  end
  if #missing > 0 then
    report.warn("%s: bins with no value count as empty: %d, the first at line %d", name, #missing,
      missing[1])
  end
  return arrays.scaled(counts, 1 / total),
    arrays.sum(errors) > 0 and arrays.scaled(errors, 1 / total) or nil
end

---@param list Bins
---@param name string
---@param values string?
---@return HistogramState
local function to_state(list, name, values)
  put_in_order(list)
  if #list == 0 then report.fail("%s: the histogram has no bins", name) end
  local edges, slots = join(list)
  local widths = arrays.map(slots, function(_, i) return edges[i + 1] - edges[i] end)
  values = values or list.values or guess_values(slots, widths, name)
  local factors = arrays.filled(#edges + 1, 1.0)
  if values == "density" then table.move(widths, 1, #widths, 2, factors) end
  table.insert(slots, 1, outer_bin(list.underflow, values, name))
  slots[#slots + 1] = outer_bin(list.overflow, values, name)
  local probabilities, errors = normalise(slots, factors, name)
  return { name = name, edges = edges, probabilities = probabilities, errors = errors }
end

---@param path string
---@param given table|string|nil options, or just the name
---@return table histogram
function histogram.histogram(path, given)
  local chosen = read_options(type(given) == "string" and { name = given } or given)
  local text, file = files.read(path), files.name(path)
  if not text:find "[^ \t\n]" then report.fail("%s: the file is empty", file) end
  if yoda.recognises(text) then
    local list, name = yoda.read(text, file, chosen.name)
    return Histogram.wrap(to_state(list, ("%s (%s)"):format(file, name), chosen.values))
  end
  return Histogram.wrap(to_state(plain.read(text, file, chosen.name), file, chosen.values))
end

---@param self table
---@return number[]
function Histogram.methods.edges(self)
  return arrays.slice(Histogram.state(self).edges)
end

---@param self table
---@return number[]
function Histogram.methods.probabilities(self)
  local slots = Histogram.state(self).probabilities
  return arrays.slice(slots, 2, #slots - 1)
end

---@param state HistogramState
---@return string
function Histogram.describe(state)
  local edges, slots = state.edges, state.probabilities
  return ("histogram from %s\n  %d bins from %s to %s; underflow %s, overflow %s; %s"):format(
    state.name, #edges - 1, report.number(edges[1]), report.number(edges[#edges]),
    report.number(slots[1], 3), report.number(slots[#slots], 3),
    state.errors and "with errors" or "no errors")
end

return histogram
