-- A set as text, and the parts of that which other saved files share.
local arrays = require "gff.base.arrays"
local coupling = require "gff.qcd.coupling"
local format = require "gff.set.file.format"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local saved_observable = require "gff.set.file.observable"
local set = require "gff.set.set"
local tally = require "gff.set.extract.tally"

local write = {}

local LONGEST_LINE = 100000 -- numbers, which stay under the 4 MB that a line may have

---@alias Add fun(key: string, value: (string|number|number[])?) writes nothing for nil

---@param title string
---@param put fun(bytes: string)
---@param body fun(add: Add)
function write.file(title, put, body)
  local count = 0
  local function add_line(key, sign, text)
    count = count + 1
    put("# " .. key .. sign .. text .. "\n")
  end
  local function add(key, value)
    if type(value) == "string" then return add_line(key, " = ", format.escape(value)) end
    local numbers = type(value) == "table" and value or { value }
    for i = 1, #numbers, LONGEST_LINE do
      add_line(key, i == 1 and " = " or " += ",
        packed.to_text(arrays.slice(numbers, i, math.min(#numbers, i + LONGEST_LINE - 1)), " "))
    end
  end
  put("# " .. title .. "\n")
  body(add)
  add("lines", count)
  put("# " .. format.last_line .. "\n")
end

---@param add Add
---@param state SetState|JointState
function write.common(add, state)
  add("mu", state.mu)
  add("nf", state.nf)
  for _, field in ipairs(state.coupling and coupling.fields_of(state.coupling) or {}) do
    add(field[1], field[2])
  end
  add("scale factor", state.scale_factor)
  add("filled", state.filled and table.concat(state.filled, " "))
end

---@param state SetState
---@return boolean
local function is_signed(state)
  for _, column in next, state.columns do
    if format.oddity(state.edges, column) then return true end
  end
  return false
end

---@param add Add
---@param state SetState
local function add_header(add, state)
  saved_observable.write(add, "", state)
  add("variable", state.variable)
  write.common(add, state)
  add("scheme", set.scheme_of(state))
  add("theory", state.theory)
  add("numerical error", state.numerical_error)
  add("shard", state.shard)
  add("pooled", state.pooled and "yes")
  add("signed", is_signed(state) and "yes" or nil)
  add("bins", #state.edges - 1)
  add("shared", table.concat(format.owners(state.columns, state.nf), " "))
end

---@param add Add
---@param put fun(bytes: string)
---@param state SetState
local function add_table(add, put, state)
  local edges, headings, columns = state.edges, {}, {}
  local missing = { probabilities = arrays.filled(#edges + 1, 0) } -- from a shard
  for _, part in ipairs(format.parts) do
    for _, name in ipairs(partons.all(state.nf)) do
      local slots = (rawget(state.columns, name) or missing)[part.field]
      if slots then headings[#headings + 1], columns[#columns + 1] = name .. part.suffix, slots end
    end
  end
  local function row(slot) return arrays.map(columns, function(slots) return slots[slot] end) end
  add("underflow", row(1))
  add("overflow", row(#edges + 1))
  put("# low\thigh\t" .. table.concat(headings, "\t") .. "\n")
  for slot = 2, #edges do
    put(packed.to_text({ edges[slot - 1], edges[slot], table.unpack(row(slot)) }, "\t") .. "\n")
  end
end

---@param add Add
---@param key string
---@param column Binned
---@param in_table boolean? whether its arrays are written there
local function add_column(add, key, column, in_table)
  for _, part in ipairs(in_table and {} or format.parts) do
    add(key .. part.suffix, column[part.field])
  end
  local flat, atoms = {}, column.atoms or { values = {} }
  for i, x in ipairs(atoms.values) do flat[2 * i - 1], flat[2 * i] = x, atoms.probabilities[i] end
  add(key .. " atoms", flat)
  if column.squares then add_column(add, key .. " squares", column.squares) end
end

---@param add Add
---@param prefix string
---@param columns table<string, Column>
---@param nf integer
local function add_columns(add, prefix, columns, nf)
  local owners = format.owners(columns, nf)
  if prefix ~= "" then add(prefix .. "shared", table.concat(owners, " ")) end
  for i, name in ipairs(partons.all(nf)) do
    if owners[i] == name then add_column(add, prefix .. name, columns[name], prefix == "") end
  end
end

---@param add Add
---@param tallies table<string, Tally>
local function add_tallies(add, tallies)
  local labels = arrays.keys(tallies)
  add("counted", #labels > 0 and table.concat(labels, " ") or "none")
  for _, label in ipairs(labels) do
    local sums = tallies[label]
    for _, name in ipairs { "jets", "unit", "apart" } do add(label .. " " .. name, sums[name]) end
    for _, name in ipairs(arrays.keys(tally.sums)) do add(label .. " " .. name, sums[name]) end
    for _, name in ipairs(arrays.keys(tally.rows)) do
      local flat = {}
      for _, row in ipairs(sums[name] or {}) do table.move(row, 1, #row, #flat + 1, flat) end
      add(label .. " " .. name, sums[name] and (flat[1] and flat or "none"))
    end
  end
end

---@param state SetState
---@param put fun(bytes: string)
function write.set(state, put)
  write.file(format.title .. format.version, put, function(add)
    add_header(add, state)
    add_table(add, put, state)
    if state.tallies then
      add_tallies(add, state.tallies)
    else
      add_columns(add, "", state.columns, state.nf)
    end
    for _, list in ipairs(format.lists) do
      add(list.field, state[list.field] and #state[list.field])
      for index, columns in ipairs(state[list.field] or {}) do
        add_columns(add, ("%s %d "):format(list.word, index), columns, state.nf)
      end
    end
  end)
end

return write
