-- What the commands for measured data share: their flags, and FILE:NAME as a histogram or points.
local arrays = require "gff.base.arrays"
local errors = require "gff.cli.errors"
local flags = require "gff.cli.flags"
local fractions = require "gff.analysis.fractions"
local gff = require "gff"
local inputs = require "gff.cli.inputs"
local options = require "gff.base.options"
local report = require "gff.base.report"

local data = {}

---@param text string such as "g=0.7,quark=0.3" or "fractions.tsv:132"
---@param what string
---@return Fractions|{path: string, pt: number} fractions or where they are
local function read_fractions(text, what)
  local path, pt = text:match "^(.+):([^:]+)$"
  if path then return { path = path, pt = options.energy(pt, what .. ": the pT") } end
  if not text:find "=" then
    report.fail("%s takes g=0.7,quark=0.3, or a table and a pT as FILE:PT; not '%s'", what, text)
  end
  local shares = {}
  for name, share in pairs(flags.by_name(flags.list_of(flags.named(flags.number))(text, what))) do
    shares[flags.number_or_text(name)] = share
  end
  return fractions.read(shares, what)
end

data.flags = {
  fractions = { name = "fractions", value = "SHARES", repeats = true, read = read_fractions,
    about = "g=0.7,quark=0.3, or a row as FILE:PT; for each sample" },
  values = { name = "values", value = "KIND", about = "what the data hold: density or counts",
    read = options.one_of("density", "counts") },
  points = { name = "points", about = "the data are no distribution; scale nothing" },
}

---@param given table<string, table>
---@param count integer of samples
---@param what string in the singular
---@return Fractions[] one for each
function data.fractions(given, count, what)
  local listed = given.data.fractions or {}
  if #listed ~= count then
    errors.usage("--fractions is needed once for each %s: %d times, not %d", what, count, #listed)
  end
  return arrays.map(listed,
    function(one) return one.path and gff.fractions(one.path, one.pt) or one end)
end

---@param words string[]
---@param given table<string, table>
---@return table[] histograms or points
function data.read(words, given)
  if given.data.points and given.data.values then
    errors.usage "--values has no effect on --points"
  end
  return arrays.map(words, function(word)
    local path, name = inputs.place(word)
    if given.data.points then return gff.points(path, name) end
    return gff.histogram(path, { name = name, values = given.data.values })
  end)
end

---@param words string[]
---@return string[] paths of their files
function data.paths(words)
  return arrays.map(words, function(word) return (inputs.place(word)) end)
end

return data
