-- What the readers of histograms share: numbered lines in, and a list of bins out.
local report = require "gff.report"
local system = require "gff.core.system"

local bins = {}

---@class Line
---@field file string
---@field number integer
---@field text string without blanks at its ends

---@class Bin
---@field low number? absent for the underflow and overflow
---@field high number?
---@field value number NaN where the file has none
---@field error number?
---@field line Line

---@class Bins : Bin[]
---@field underflow Bin?
---@field overflow Bin?
---@field values ("counts"|"density")? what they are, where the file says

local MAX_BINS, MOST_LISTED = 100000, 8

---@param text string
---@return string
function bins.trimmed(text)
  local first = text:find "[^ \t]"
  return first and text:match(".*[^ \t]", first) or ""
end

---@param text string
---@param file string
---@return fun(): Line? iterator over the lines that are not empty
function bins.lines(text, file)
  local next_line, number = text:gmatch "[^\n]*", 0
  return function()
    for line in next_line do
      number, line = number + 1, bins.trimmed(line)
      if line ~= "" then return { file = file, number = number, text = line } end
    end
  end
end

---@param line Line
---@param format string
---@param ... any
function bins.fail(line, format, ...)
  report.fail("%s:%d: %s", line.file, line.number, format:format(...))
end

local NO_VALUE = { ["-"] = true, ["---"] = true, [""] = true }

---@param line Line
---@param cell string
---@return number number NaN for a cell that is marked as empty
function bins.number(line, cell)
  if NO_VALUE[cell] then return 0 / 0 end
  return system.parse_number(cell) or bins.fail(line, "%s is not a number", report.show(cell))
end

---@param list Bins
---@param bin Bin
function bins.add(list, bin)
  if #list == MAX_BINS then
    bins.fail(bin.line, "the histogram passes the limit of %d bins", MAX_BINS)
  end
  list[#list + 1] = bin
end

---@param names string[]
---@return string list of the first few, for a message
function bins.listed(names)
  return table.concat(names, ", ", 1, math.min(#names, MOST_LISTED))
    .. (#names > MOST_LISTED and ", ..." or "")
end

return bins
