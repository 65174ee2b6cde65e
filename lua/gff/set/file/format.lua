-- What the writer and the reader of set files agree on. man/gff-sets.md describes the format.
local arrays = require "gff.base.arrays"
local binned = require "gff.set.binned"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"

local format = {}

format.version = 2
format.title = "gff set, format "
format.last_line = "end"
format.lua_function = "(a Lua function)"
-- Ten times what the option `bins` allows; a table of so many rows is about the largest file.
format.most_bins = 1000000

-- The arrays of a column, and what follows the parton's name in the heading of each.
format.parts = {
  { field = "probabilities", suffix = "" },
  { field = "errors", suffix = "_error" },
  { field = "means", suffix = "_mean" },
  { field = "spreads", suffix = "_spread" },
}

-- Lists of further columns, with the word that starts the keys of each item.
format.lists = { { field = "replicas", word = "replica" }, { field = "shapes", word = "shape" } }

-- Numbers that should agree may differ by this, as after a spreadsheet kept six digits of each.
format.tolerance = 1e-5

---Text that must stay on one line, whole, whatever a spreadsheet does to separators and quotes.
---@param text string
---@return string
function format.escape(text)
  local function hex(character) return ("\\x%02x"):format(character:byte()) end
  return (text:gsub('[\0-\31\127\\";]', hex):gsub("^ ", hex):gsub("[ ,]$", hex))
end

---@param text string
---@return string
function format.unescape(text)
  return (text:gsub("\\x(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end))
end

---Partons that share a column were counted from the same jets, which their errors must allow for.
---@param columns table<string, any>
---@param nf integer
---@return string[] names for each parton, the first one that has its column
function format.owners(columns, nf)
  local first = {}
  return arrays.map(partons.all(nf), function(name)
    local column = rawget(columns, name) or name
    first[column] = first[column] or name
    return first[column]
  end)
end

---@param edges number[]
---@param slot integer
---@return string
function format.slot_name(edges, slot)
  return slot == 1 and "the underflow" or slot > #edges and "the overflow" or "bin " .. slot - 1
end

---What only signed weights can bring about. A file that does not own up to those is damaged.
---@param edges number[]
---@param column Column
---@return string? oddity
function format.oddity(edges, column)
  local atoms, in_atoms = column.atoms or { values = {} }, {}
  for i, x in ipairs(atoms.values) do
    local slot = binned.slot_of(edges, x)
    in_atoms[slot] = (in_atoms[slot] or 0) + atoms.probabilities[i]
    if in_atoms[slot] > column.probabilities[slot] + format.tolerance then
      return ("the atoms of %s hold more than all of it"):format(format.slot_name(edges, slot))
    end
  end
  for slot, mean in ipairs(column.means or {}) do
    local low, high = edges[slot - 1] or -math.huge, edges[slot] or math.huge
    local size = math.max(math.abs(edges[slot - 1] or 0), math.abs(edges[slot] or 0), 1e-300)
    local slack, spread = format.tolerance * size, column.spreads and column.spreads[slot] or 0
    if mean < low - slack or mean > high + slack then
      return ("the mean of %s, %s, lies outside it"):format(format.slot_name(edges, slot),
        report.number(mean))
    elseif spread < -slack * size or spread > (mean - low + slack) * (high + slack - mean) then
      return ("the spread of %s does not fit in it"):format(format.slot_name(edges, slot))
    end
  end
end

return format
