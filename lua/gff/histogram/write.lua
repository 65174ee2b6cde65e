-- Writing a set as YODA, in the layout of version 1, which both versions read.
local partons = require "gff.partons"
local set = require "gff.set"
local format_number = require("gff.core.system").format_number

local write = {}

---@class Sums what YODA keeps of a bin, in the order of its columns
---@field [1] number sumw
---@field [2] number sumw2
---@field [3] number sumwx
---@field [4] number sumwx2
---@field [5] number entries

---@param state SetState
---@param parton string
---@param slot_errors number[]?
---@return Sums[] by slot
local function slot_sums(state, parton, slot_errors)
  local sums = {}
  for slot, probability in ipairs(set.slots(state, parton)) do
    local variance = slot_errors and slot_errors[slot] ^ 2 or 0
    -- Tools take a histogram with no entries for an empty one.
    local entries = variance > 0 and probability ^ 2 / variance or probability ~= 0 and 1 or 0
    sums[slot] = { probability, variance, 0, 0, entries }
  end
  for _, term in ipairs(partons.combination(parton, state.nf)) do
    local column = state.columns[term.name]
    for slot, x in ipairs(set.positions(state, column)) do
      local weight, bin = term.share * column.probabilities[slot], sums[slot]
      bin[3], bin[4] = bin[3] + weight * x, bin[4] + weight * x * x
    end
  end
  return sums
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
---@param slot_errors number[]?
---@return string
local function histogram_text(state, parton, slot_errors)
  local name = (state.variable or state.observable.name):gsub("[^A-Za-z0-9.]+", "_")
  local path, edges = ("/GFF/%s/%s"):format(name, parton), state.edges
  local sums = slot_sums(state, parton, slot_errors)
  local lines = {
    "BEGIN YODA_HISTO1D_V2 " .. path,
    "Path: " .. path,
    ("Title: %s of %s jets at %s GeV"):format(name, parton, format_number(state.mu)),
    "Type: Histo1D",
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
---@return number[]? errors by slot, with none for the underflow and overflow
local function singlet_errors(state)
  if not require("gff.statistics").has_errors(state) then return nil end
  local errors = set.class.wrap(state):errors "singlet"
  table.insert(errors, 1, 0)
  errors[#errors + 1] = 0
  return errors
end

---@param state SetState
---@return string text with a Histo1D for each parton, and for the singlet
function write.yoda(state)
  local blocks = {}
  for i, parton in ipairs(partons.all(state.nf)) do
    blocks[i] = histogram_text(state, parton, state.columns[parton].errors)
  end
  blocks[#blocks + 1] = histogram_text(state, "singlet", singlet_errors(state))
  return table.concat(blocks, "\n")
end

return write
