-- Writing a set as YODA, in the layout of version 1, which both versions read.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local format_number = require("gff.core.system").format_number
local partons = require "gff.qcd.partons"
local statistics = require "gff.set.statistics"
local yoda = require "gff.set.histogram.yoda"

local write = {}

---@class Sums what YODA keeps of a bin, in the order of its columns
---@field [1] number sumw
---@field [2] number sumw2
---@field [3] number sumwx
---@field [4] number sumwx2
---@field [5] number entries

-- YODA has no mean where sumw2 is 0, so a bin with no error is written as if it were counted from
-- this many entries: an error of a millionth, far below any that is real.
local EXACT_ENTRIES = 1e12

---@param edges number[]
---@param column Binned
---@return Sums[] by slot
local function slot_sums(edges, column)
  local positions = binned.positions(edges, column)
  return arrays.map(column.probabilities, function(p, slot)
    local variance, x = column.errors and column.errors[slot] ^ 2 or 0, positions[slot]
    if variance == 0 and p ~= 0 then variance = math.max(p * p / EXACT_ENTRIES, 2 ^ -1022) end
    return { p, variance, p * x, p * (x * x + (column.spreads and column.spreads[slot] or 0)),
      variance > 0 and p * p / variance or 0 }
  end)
end

---@param low string
---@param high string
---@param sums Sums
---@return string
local function row(low, high, sums)
  local cells = { low, high }
  for i, sum in ipairs(sums) do cells[i + 2] = format_number(sum) end
  return table.concat(cells, "\t")
end

---@param sums Sums[]
---@return Sums
local function total_of(sums)
  local total = { 0, 0, 0, 0, 0 }
  for _, bin in ipairs(sums) do
    for i, sum in ipairs(bin) do total[i] = total[i] + sum end
  end
  return total
end

---@param state SetState
---@param parton string
---@return Binned
local function column_of(state, parton)
  local terms = partons.combination(parton, state.nf)
  if #terms == 1 then return state.columns[parton] end
  local sum = binned.sum(state.edges, arrays.map(terms,
    function(term) return { column = state.columns[term.name], share = term.share } end))
  sum.errors = statistics.has_errors(state) and statistics.slot_errors(state, terms) or nil
  return sum
end

---@param state SetState
---@param parton string
---@return string
local function histogram_text(state, parton)
  local name = (state.variable or state.observable.name):gsub("[^A-Za-z0-9.]+", "_")
  local path, edges, column = ("/GFF/%s/%s"):format(name, parton), state.edges,
    column_of(state, parton)
  local sums = slot_sums(edges, column)
  local lines = {
    "BEGIN YODA_HISTO1D_V2 " .. path,
    "Path: " .. path,
    ("Title: %s of %s jets at %s GeV"):format(name, parton, format_number(state.mu)),
    column.errors and "Type: Histo1D" or "Type: Histo1D\n" .. yoda.exact_mark,
    "---",
    "# ID\t ID\t sumw\t sumw2\t sumwx\t sumwx2\t numEntries",
    row("Total", "Total", total_of(sums)),
    row("Underflow", "Underflow", sums[1]),
    row("Overflow", "Overflow", sums[#sums]),
    "# xlow\t xhigh\t sumw\t sumw2\t sumwx\t sumwx2\t numEntries",
  }
  for i = 2, #edges do
    lines[#lines + 1] = row(format_number(edges[i - 1]), format_number(edges[i]), sums[i])
  end
  lines[#lines + 1] = "END YODA_HISTO1D_V2\n"
  return table.concat(lines, "\n")
end

---@param state SetState
---@return string text with a Histo1D for each parton, and for the singlet
function write.yoda(state)
  local names = partons.all(state.nf)
  names[#names + 1] = "singlet"
  return table.concat(arrays.map(names, function(name) return histogram_text(state, name) end),
    "\n")
end

return write
