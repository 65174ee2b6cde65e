-- The share of each parton among the jets of a sample: as the user gives it, and in a table that
-- has a row for each range of pT.
local arrays = require "gff.base.arrays"
local bins = require "gff.set.histogram.bins"
local cells = require "gff.set.histogram.cells"
local class = require "gff.base.class"
local input = require "gff.set.histogram.input"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local set = require "gff.set.set"

local fractions = {}

---@alias Fractions table<string, number> by parton name; "quark" is shared evenly by all flavours

-- Eleven fractions that were each rounded to three decimals may miss 1 by about this much.
local TOLERANCE = 6e-3
local SYNONYMS = { gluon = "g", singlet = "quark" }

---@param key any
---@return string? name of a parton, or "quark"
local function name_of(key)
  local name = SYNONYMS[key] or partons.name_of[math.tointeger(key)] or key
  return (name == "quark" or partons.id_of[name]) and name or nil
end

---@param value any
---@param what string
---@return Fractions fractions which sum to 1
function fractions.read(value, what)
  if type(value) ~= "table" or class.name_of(value) then
    report.fail("%s must be a table such as {g = 0.6, quark = 0.4}, not %s", what,
      report.show(value))
  end
  local named, total = {}, 0
  for key, share in pairs(value) do
    local name = name_of(key) or report.fail("%s: unknown parton %s; %s", what, report.show(key),
      report.suggest(key, { "quark", table.unpack(partons.all(6)) }))
    if named[name] then report.fail("%s: parton '%s' is given twice", what, name) end
    if options.number(share, what .. ": " .. name) < 0 then
      report.fail("%s: the share of '%s' is negative", what, name)
    end
    named[name] = share
  end
  for _, name in ipairs(arrays.keys(named)) do total = total + named[name] end
  if math.abs(total - 1) > TOLERANCE then
    report.fail("%s sum to %s, not 1", what, report.number(total))
  end
  for name, share in pairs(named) do named[name] = share / total end
  return named
end

---@param shares Fractions
---@param nf integer
---@return {name: string, share: number}[] terms one for each parton that is in the sample
function fractions.terms(shares, nf)
  local sums, terms = {}, {}
  for _, key in ipairs(arrays.keys(shares)) do
    for _, term in ipairs(shares[key] > 0 and partons.combination(key, nf) or {}) do
      sums[term.name] = (sums[term.name] or 0) + shares[key] * term.share
    end
  end
  for _, name in ipairs(partons.all(nf)) do
    if sums[name] then terms[#terms + 1] = { name = name, share = sums[name] } end
  end
  return terms
end

---@class FractionsRow
---@field low number with `high`, its range of pT
---@field high number
---@field pt number? the mean pT of its jets
---@field fractions Fractions as the file has them

---@param text string
---@return string? separator the one with which the line is a header with low and high
---@return string[]? names
local function read_header(text)
  for _, separator in ipairs(cells.separators) do
    local names, has = cells.split(bins.lowered(text):gsub("^[# \t]+", ""), separator), {}
    for _, name in ipairs(names) do has[name] = true end
    if has.low and has.high then return separator, names end
  end
end

-- Fractions and rows stay plain tables, which print as a summary.
local PRINTED_FRACTIONS = { __tostring = function(shares)
  return table.concat(arrays.map(arrays.keys(shares),
    function(name) return name .. " = " .. report.number(shares[name]) end), ", ")
end }
local PRINTED_ROW = { __tostring = function(row)
  return ("pT from %s to %s: %s"):format(report.energy(row.low), report.energy(row.high),
    row.fractions)
end }

local RANGE_COLUMNS = { low = true, high = true, pt = true }

---@param line Line
---@param found string[] its cells
---@param names string[]
---@return FractionsRow
local function read_row(line, found, names)
  if #found ~= #names then input.fail(line, "expected %d cells, not %d", #names, #found) end
  local row = setmetatable({ fractions = setmetatable({}, PRINTED_FRACTIONS) }, PRINTED_ROW)
  local place = ("%s:%d: "):format(line.file, line.number)
  for i, name in ipairs(names) do
    local into = RANGE_COLUMNS[name] and row or name_of(name) and row.fractions
    if into then
      if into[name] then input.fail(line, "there are two columns %s", report.show(name)) end
      into[name] = bins.number(line, found[i])
      if into[name] ~= into[name] then input.fail(line, "%s has no value", report.show(name)) end
    end
  end
  fractions.read(row.fractions, place .. "the fractions")
  if row.low >= row.high then input.fail(line, "low must be below high") end
  return row
end

---@param path string
---@return FractionsRow[]
local function read_rows(path)
  local source <close> = input.open(path)
  local rows, marks, separator, names = {}, {}, nil, nil
  for line in input.lines(source) do
    if not separator then
      separator, names = read_header(line.text)
      for _, name in ipairs(names or {}) do
        if not (RANGE_COLUMNS[name] or name_of(name)) then
          report.note("%s: leaving out the column %s, which is no parton", source.file,
            report.show(name))
        end
      end
    elseif not cells.is_blank(line.text) then
      bins.check_count(line, #rows + 1)
      rows[#rows + 1] = read_row(line, cells.of_row(line, separator, marks), names)
    end
  end
  cells.check_marks(marks)
  return rows[1] and rows or report.fail("%s is no table of fractions: that has rows below a "
    .. "header such as 'low high pt g quark'", source.file)
end

---@param path string
---@param pt (number|string)?
---@return FractionsRow[]|Fractions rows or, with `pt`, the fractions of the row that holds it
function fractions.fractions(path, pt)
  local rows, found = read_rows(path), {}
  if pt == nil then return set.list(rows) end
  pt = options.energy(pt, "gff.fractions: pt")
  for _, row in ipairs(rows) do
    if pt >= row.low and pt < row.high then found[#found + 1] = row end
  end
  if #found ~= 1 then
    report.fail("%s has %s for a pT of %s; its rows run from %s to %s", path,
      found[1] and "several rows" or "no row", report.energy(pt), report.number(rows[1].low),
      report.number(rows[#rows].high))
  end
  return found[1].fractions
end

return fractions
