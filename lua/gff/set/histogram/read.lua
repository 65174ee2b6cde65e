-- From a file to a list of bins: the head of the file tells which reader it is for.
local bins = require "gff.set.histogram.bins"
local cells = require "gff.set.histogram.cells"
local files = require "gff.base.files"
local hepdata = require "gff.set.histogram.hepdata"
local hepdata_csv = require "gff.set.histogram.hepdata_csv"
local hepdata_yaml = require "gff.set.histogram.hepdata_yaml"
local input = require "gff.set.histogram.input"
local options = require "gff.base.options"
local plain = require "gff.set.histogram.plain"
local report = require "gff.base.report"
local yoda = require "gff.set.histogram.yoda"

local read = {}

read.name = options.such_that("a string, or a number from 1", function(value)
  return type(value) == "string" or type(value) == "number" and value % 1 == 0 and value > 0
end)

---@param given any options, or just the name
---@return any options
function read.named(given)
  return (type(given) == "string" or type(given) == "number") and { name = given } or given
end

---@param file string
---@return boolean
local function is_named_yaml(file)
  return bins.mentions(files.uncompressed_name(file), "%.ya?ml$", "%.json$")
end

---Looks as far as the first row of numbers.
---@param source Input
---@return "yoda"|"yaml"|"csv"|"plain"
local function format_of(source)
  local above, describing = {}, false
  for ahead = 1, math.maxinteger do
    local text = source.peek(ahead)
    if not text then break end
    text = input.trimmed(text)
    describing = hepdata_csv.describes(text, describing)
    if yoda.recognises(text) then return "yoda" end
    if not (describing or cells.is_blank(text)) then
      if is_named_yaml(source.file) or hepdata_yaml.recognises(text, above[#above]) then
        return "yaml"
      end
      local lacks_value = text:find "^[-%d.]+,'?%-"
      if cells.row_separator(text) or lacks_value then
        return hepdata_csv.recognises(above, text) and "csv" or "plain"
      end
    end
    above[#above + 1] = text ~= "" and text or nil
  end
  return above[1] and "plain" or report.fail("%s: the file is empty", source.file)
end

local HEPDATA = { yaml = hepdata_yaml, csv = hepdata_csv }

---@param path string
---@param name (string|integer)? which of the file's histograms
---@return Bins
function read.bins(path, name)
  local source <close> = input.open(path)
  local format = format_of(source)
  if not name and source.peek(1):find "^# gff set" then
    report.fail("%s is a saved set; mix it with fractions, or choose a parton with the option name",
      source.file)
  end
  if HEPDATA[format] then return hepdata.bins(HEPDATA[format].read(source), source.file, name) end
  return (format == "yoda" and yoda or plain).read(source, name)
end

return read
