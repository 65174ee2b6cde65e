-- Whether a histogram's values are counts or a density. The evidence is its format, the heading of
-- its values, and whether they sum or integrate to 1. Where that is lacking or at odds, gff asks.
local bins = require "gff.set.histogram.bins"
local report = require "gff.base.report"

local values = {}

-- How near to 1 a total is, if it is 1: as computed, and as published with two or three digits.
local EXACT, ROUNDED = 1e-3, 2e-2
-- Widths within this share of each other are equal, but for the rounding of printed edges.
local EQUAL_WIDTHS = 1e-2
-- Only so much of a heading is looked at, which bounds the time of the patterns.
local LONGEST_HEADING = 300

---@param heading string
---@return string heading in lower case, without TeX's markup; \frac{a}{b} becomes a/b, and
---so do the names that programs give it: a_over_b, and da_db
local function unmarked(heading)
  local text = bins.lowered(heading:sub(1, LONGEST_HEADING))
  for _, command in ipairs { "math%a+", "text%a*", "rm", "operatorname", "[,;!]" } do
    text = text:gsub("\\" .. command, "")
  end
  text = text:gsub("[ _]over[ _]", "/"):gsub("_per_", " per ")
    :gsub("%f[%a](d%w+)_(d%a%a?)%f[%A]", "%1/%2"):gsub("%f[%a](d[np])(d%a%a?)%f[%A]", "%1/%2")
  for _ = 1, 2 do text = text:gsub("\\[dt]?frac%s*(%b{})%s*(%b{})", " %1/%2") end
  return (text:gsub("[${}]", ""):gsub("\\partial", "d"):gsub("%s*/%s*", "/"):gsub("\u{207b}\u{b9}",
    "^-1"):gsub("%*%*", "^"))
end

---@param text string unmarked
---@return boolean derivative as in dN/dλ, dsig/dpt or events/dx, and not as in events/dijet
local function is_derivative(text)
  return bins.mentions(text, "%f[%a]d[%d^ ]*[%a\\(\128-\255][^/]*/%(?d", "/%(?d ?%a%a?%f[%A]",
    "/%(?d ?[\\(|\128-\255]")
end

---@param text string unmarked
---@return boolean per_width as in "fb/GeV", "GeV^-1", "events per unit x" and "events / 0.05"
local function is_per_width(text)
  return bins.mentions(text, "/%(?[%d. ]*[kmgt]?ev%f[%A]", "ev%)?%^%(?%-%d", "/rad", "/unit",
    "%f[%a]per [%d. ]*[kmgt]?ev%f[%A]", "%f[%a]per[ _]unit", "/%(?0?%.%d", "%f[%a]per 0?%.%d",
    "/%(?bin[ _]?width", "%f[%a]per[ _]bin[ _]?width", "per width", "/width",
    "/%(?\\?delta", "/Δ")
end

---@param heading string? of a column of values, with its units
---@return "density"|"counts"|nil
function values.stated(heading)
  local text = unmarked(heading or "")
  -- Alone, "pdf" is a density; among other words it is as often a parton distribution.
  if is_derivative(text) or is_per_width(text)
    or bins.mentions(text, "densit", "^pdf$", "^pdf%(%a%)$", "^%w+_pdf$") then
    return "density"
  end
  text = text:gsub("%f[%a]per[ _]bin", ""):gsub("/bin%f[%A]", "")
  if bins.mentions(text, "/", "%f[%a]per%f[%A]", "differential") then return nil end
  return bins.mentions(text, "count", "prob", "sumw", "entries", "events", "yield", "fraction",
    "^n$", "^\\?sigm?a?%f[%A]", "^cross.section %[[munpf]?b%]$") and "counts" or nil
end

---@param list Bin[] one for each width
---@param widths number[]
---@return {counts: number, density: number} totals of the values, taken as each kind
---@return boolean equal whether the bins are
---@return boolean whole whether all values are whole numbers
local function totals_of(list, widths)
  local totals, equal, whole = { counts = 0, density = 0 }, true, true
  for i, bin in ipairs(list) do
    local value = bin.value == bin.value and bin.value or 0
    totals.counts, totals.density = totals.counts + value, totals.density + value * widths[i]
    equal = equal and math.abs(widths[i] / widths[1] - 1) < EQUAL_WIDTHS
    whole = whole and value % 1 == 0
  end
  return totals, equal, whole
end

---@param totals {counts: number, density: number}
---@param tolerance number
---@return "counts"|"density"|nil kind the only one that makes the total 1
local function normalised_as(totals, tolerance)
  local sums = math.abs(totals.counts - 1) < tolerance
  if sums ~= (math.abs(totals.density - 1) < tolerance) then
    return sums and "counts" or "density"
  end
end

local WORDS = { counts = "counts", density = "a density" }
local TOTALS = { counts = "sum", density = "integrate" }
local ADVICE = "give the option values = 'counts' or 'density'"

---@param list Bins
---@return boolean logarithmic whether the values are per unit of log x, and the edges are of x
local function is_logarithmic(list)
  return bins.mentions(unmarked(list.ylabel or ""), "/%(?d[ (\\]*l[no]")
    and not bins.mentions(list.xlabel or "", "log", "%f[%a]ln")
end

---@param list Bins
---@param slots Bin[] one for each width
---@param widths number[]
---@return "counts"|"density"
function values.decide(list, slots, widths)
  if list.values then return list.values end
  local totals, equal, whole = totals_of(slots, widths)
  local said, shown = values.stated(list.ylabel) or list.usually, normalised_as(totals, EXACT)
  if is_logarithmic(list) then
    report.warn("%s: %s is per unit of a logarithm, which is right here only if the edges are of "
      .. "that logarithm", list.name, report.show(list.ylabel))
  end
  if equal then return said or "counts" end
  if said and shown and said ~= shown then
    report.fail("%s: the bins are unequal, and the values should be %s by their %s, but they %s to "
      .. "1; %s", list.name, WORDS[said], list.ylabel and "heading" or "format", TOTALS[shown],
      ADVICE)
  end
  local nearly = not whole and normalised_as(totals, ROUNDED)
  if list.published and not shown and nearly ~= said then
    report.note("%s: taking the values for a density, as is usual in this format; if they are not, "
      .. "give the option values = 'counts'", list.name)
  elseif nearly and not (said or shown) then
    report.note("%s: taking the values for %s, since they %s to %s", list.name, WORDS[nearly],
      TOTALS[nearly], report.number(totals[nearly], 4))
  end
  return said or shown or nearly or report.fail("%s: the bins are unequal, and nothing says "
    .. "whether the values%s are counts or a density; %s", list.name,
    list.ylabel and " of " .. report.show(list.ylabel) or "", ADVICE)
end

return values
