-- A set as text.
local arrays = require "gff.arrays"
local format = require "gff.set_file.format"
local Observable = require("gff.observable").class
local partons = require "gff.partons"
local system = require "gff.core.system"

local write = {}

---@param numbers number[]
---@param separator string
---@return string
local function joined(numbers, separator)
  local words = arrays.map(numbers, function(x) return system.format_number(x) end)
  return table.concat(words, separator)
end

---@param lines string[]
---@param key string
---@param value (string|number|number[])? nothing is written for nil
local function add(lines, key, value)
  if value == nil then return end
  local text = type(value) == "string" and format.escape(value)
    or joined(type(value) == "table" and value or { value }, " ")
  lines[#lines + 1] = "# " .. key .. " = " .. text
end

---@param lines string[]
---@param state SetState
local function add_observable(lines, state)
  local handle = state.observable
  local own = Observable.state(handle)
  add(lines, "observable", handle.name)
  add(lines, "xhat", handle.formula or format.lua_function)
  add(lines, "inner xhat", own.inner and (own.inner.formula or format.lua_function))
  add(lines, "radius", own.radius)
  add(lines, "weight", handle.weight or format.lua_function)
  add(lines, "tree", handle.tree)
  add(lines, "checksum", require("gff.extract.identity").of_set(state))
end

---@param lines string[]
---@param state SetState
local function add_header(lines, state)
  add_observable(lines, state)
  add(lines, "variable", state.variable)
  add(lines, "mu", state.mu)
  add(lines, "nf", state.nf)
  if state.coupling then
    add(lines, "coupling lambda", state.coupling.lambda)
    add(lines, "coupling loops", state.coupling.loops)
  end
  add(lines, "numerical error", state.numerical_error)
  add(lines, "shard", state.shard)
  add(lines, "pooled", state.pooled and "yes")
  add(lines, "bins", #state.edges - 1)
end

---@param state SetState
---@return string[] headings
---@return number[][] columns by slot
local function table_columns(state)
  local headings, columns = {}, {}
  local missing = { probabilities = arrays.filled(#state.edges + 1, 0) } -- from a shard
  for _, part in ipairs(format.parts) do
    for _, name in ipairs(partons.all(state.nf)) do
      local slots = (rawget(state.columns, name) or missing)[part.field]
      if slots then headings[#headings + 1], columns[#columns + 1] = name .. part.suffix, slots end
    end
  end
  return headings, columns
end

---@param lines string[]
---@param state SetState
local function add_table(lines, state)
  local headings, columns = table_columns(state)
  local edges = state.edges
  local function row(slot) return arrays.map(columns, function(slots) return slots[slot] end) end
  add(lines, "underflow", row(1))
  add(lines, "overflow", row(#edges + 1))
  lines[#lines + 1] = "# low\thigh\t" .. table.concat(headings, "\t")
  for slot = 2, #edges do
    lines[#lines + 1] = joined({ edges[slot - 1], edges[slot], table.unpack(row(slot)) }, "\t")
  end
end

---Partons that share a column were counted from the same jets, which their errors must allow for.
---@param columns table<string, Column>
---@param nf integer
---@return string[] names for each parton, the first one that has its column
local function owners(columns, nf)
  local first = {}
  return arrays.map(partons.all(nf), function(name)
    local column = rawget(columns, name) or name
    first[column] = first[column] or name
    return first[column]
  end)
end

---@param lines string[]
---@param state SetState
local function add_tallies(lines, state)
  local labels = arrays.keys(state.tallies)
  add(lines, "counted", #labels > 0 and table.concat(labels, " ") or "none")
  for _, label in ipairs(labels) do
    local tally = state.tallies[label]
    add(lines, label .. " jets", tally.jets)
    for _, sum in ipairs(format.sums) do add(lines, label .. " " .. sum, tally[sum]) end
  end
end

---@param lines string[]
---@param state SetState
local function add_replicas(lines, state)
  add(lines, "replicas", #state.replicas)
  for index, replica in ipairs(state.replicas) do
    local prefix, owner = "replica " .. index .. " ", owners(replica, state.nf)
    add(lines, prefix .. "shared", table.concat(owner, " "))
    for i, name in ipairs(partons.all(state.nf)) do
      for _, part in ipairs(owner[i] == name and format.parts or {}) do
        add(lines, prefix .. name .. part.suffix, replica[name][part.field])
      end
    end
  end
end

---@param state SetState
---@return string
function write.text(state)
  local lines = { "# " .. format.title .. format.version }
  add_header(lines, state)
  add(lines, "shared", table.concat(owners(state.columns, state.nf), " "))
  add_table(lines, state)
  if state.tallies then add_tallies(lines, state) end
  if state.replicas then add_replicas(lines, state) end
  lines[#lines + 1] = "# " .. format.last_line .. "\n"
  return table.concat(lines, "\n")
end

return write
