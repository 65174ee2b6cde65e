-- What every reader of histograms gives: a list of bins, with the values and errors of the file.
local input = require "gff.set.histogram.input"
local report = require "gff.base.report"
local system = require "gff.core.system"

local bins = {}

---@class Bin
---@field low number? with `high`; absent for YODA's underflow and overflow, and for a bare point
---@field high number?
---@field x number? the place of its point, where the file gives one
---@field value number NaN where the file has none
---@field down number? with `up`, the size of the error on each side
---@field up number?
---@field line Line

---@class Bins : Bin[]
---@field name string the file, and which of its histograms this is
---@field underflow Bin?
---@field overflow Bin?
---@field values ("counts"|"density")? what they are, where the format settles it
---@field usually "density"? what they are in this format, unless their sum says otherwise
---@field published boolean? they are as an experiment submitted them, whatever is usual
---@field exact boolean? the errors in the file are there only because its format needs some
---@field xlabel string? the heading of the variable, or of its lower edge
---@field variable string? its name, where the file gives that by itself
---@field ylabel string? the heading of the values

---@class ErrorSource
---@field label string
---@field minus number the shifts of the value, with their signs; NaN for none
---@field plus number

-- Hundreds of times the finest histogram that is of use, and quick to read.
bins.most = 100000
-- So many names fit in a message of two or three lines.
bins.most_listed = 8

local NO_VALUE = { ["-"] = true, ["---"] = true, [""] = true }

---@param line Line
---@param cell string
---@return number number NaN for a cell that is marked as empty
function bins.number(line, cell)
  if NO_VALUE[cell] then return 0 / 0 end
  return system.parse_number(cell) or input.fail(line, "%s is not a number", report.show(cell))
end

---@param line Line
---@param cell string a number, or a percentage of `value`
---@param value number
---@return number
function bins.shift(line, cell, value)
  local digits, percent = cell:gsub(" ?%%$", "")
  return bins.number(line, digits) * (percent > 0 and math.abs(value) / 100 or 1)
end

---@param line Line
---@param count integer of bins so far
function bins.check_count(line, count)
  if count > bins.most then
    input.fail(line, "the histogram passes the limit of %d bins", bins.most)
  end
end

---@param list Bins
---@param bin Bin
function bins.add(list, bin)
  bins.check_count(bin.line, #list + 1)
  list[#list + 1] = bin
end

---@param text string
---@return string text in lower case, whatever the locale; in Turkish, "I" has another one
function bins.lowered(text)
  return (text:gsub("I", "i"):lower())
end

---@param name string
---@param ... string patterns
---@return boolean
function bins.mentions(name, ...)
  name = bins.lowered(name)
  for _, pattern in ipairs { ... } do
    if name:find(pattern) then return true end
  end
  return false
end

-- The words that may stand beside "total" in the label of the whole error.
local FILLERS = { err = true, error = true, errors = true, unc = true, uncert = true,
  uncertainty = true, uncertainties = true, up = true, down = true, dn = true, plus = true,
  minus = true }
local TOTALS = { total = true, tot = true, statsys = true, statsyst = true,
  totalstatsys = true, totalstatsyst = true }

---@param label string
---@return boolean total whether it names the whole error, as "total" does and "total sys" does not
local function is_total(label)
  return TOTALS[bins.lowered(label):gsub("[a-z]+", function(word) return FILLERS[word] and "" end)
    :gsub("[^a-z0-9]", "")] or false
end

---@param shift number
---@return number shift 0 for none
local function or_zero(shift)
  return shift == shift and shift or 0
end

---As HEPData does, each side adds in quadrature the shifts that go its way. Two equal shifts are a
---symmetric error written without signs. A total stands for all the other sources.
---@param bin Bin gets `down` and `up`
---@param sources ErrorSource[]
---@return Bin bin
function bins.with_errors(bin, sources)
  local parts, total = { 0, 0 }, { 0, 0 }
  for _, source in ipairs(sources) do
    local plus, minus = or_zero(source.plus), or_zero(source.minus)
    if plus == minus then minus = -plus end
    local sums = is_total(source.label) and total or parts
    sums[1] = sums[1] + math.min(plus, minus, 0) ^ 2
    sums[2] = sums[2] + math.max(plus, minus, 0) ^ 2
  end
  local sums = total[1] + total[2] > 0 and total or parts
  bin.down, bin.up = math.sqrt(sums[1]), math.sqrt(sums[2])
  if bin.down + bin.up == math.huge then input.fail(bin.line, "the error is infinite") end
  return bin
end

---@param bin Bin
---@return number error the mean of its two sides
function bins.error(bin)
  return ((bin.down or 0) + (bin.up or 0)) / 2
end

---@param names string[]
---@param count integer? of all, where `names` are only the first
---@return string list of the first few, for a message
function bins.listed(names, count)
  return table.concat(names, ", ", 1, math.min(#names, bins.most_listed))
    .. ((count or #names) > bins.most_listed and ", ..." or "")
end

return bins
