-- From the lines of a set file to a set.
local arrays = require "gff.arrays"
local format = require "gff.set_file.format"
local lines = require "gff.set_file.lines"
local options = require "gff.options"
local partons = require "gff.partons"
local report = require "gff.report"

local read = {}

local TOTAL_TOLERANCE = 1e-6

---@param file SetText
---@return number[]
local function read_edges(file)
  local bins, rows = lines.number(file, "bins", options.integer(1, 1 << 30)), file.rows
  if #rows ~= bins then
    lines.fail(file, nil, "expected %d rows of bins, but found %d", bins, #rows)
  end
  local edges = { rows[1][1] }
  for i, row in ipairs(rows) do
    if row[1] ~= edges[i] or row[2] <= row[1] then
      lines.fail(file, row.line, "the edges are out of order: this bin runs from %s to %s%s",
        report.show(row[1]), report.show(row[2]),
        i > 1 and ", and the one before ends at " .. report.show(edges[i]) or "")
    end
    edges[i + 1] = row[2]
  end
  return edges
end

---@param file SetText
---@return table<string, number[]> arrays by heading, then slot
local function read_table(file)
  local count, by_heading = #file.headings - 2, {}
  local underflow = lines.array(file, "underflow", count)
  local overflow = lines.array(file, "overflow", count)
  for i = 1, count do
    local slots = { underflow[i] }
    for bin, row in ipairs(file.rows) do slots[bin + 1] = row[i + 2] end
    slots[#slots + 1] = overflow[i]
    by_heading[file.headings[i + 2]] = slots
  end
  return by_heading
end

---@param file SetText
---@param name string
---@param array_of fun(heading: string): number[]?
---@return Column
local function read_column(file, name, array_of)
  local column = {}
  for _, part in ipairs(format.parts) do column[part.field] = array_of(name .. part.suffix) end
  if not column.probabilities then lines.fail(file, nil, "there is no column for '%s'", name) end
  local total = arrays.sum(column.probabilities)
  if not options.is_finite(total) or math.abs(total - 1) > TOTAL_TOLERANCE then
    lines.fail(file, nil, "the probabilities of '%s' sum to %s, not 1", name,
      report.number(total, 9))
  end
  return column
end

---@param file SetText
---@param nf integer
---@param prefix string
---@param array_of fun(heading: string): number[]?
---@return table<string, Column>
local function read_columns(file, nf, prefix, array_of)
  local columns, owners = {}, lines.text(file, prefix .. "shared"):gmatch "%S+"
  for _, name in ipairs(partons.all(nf)) do
    local shared, slots = columns[owners()], array_of(name)
    local stands = shared and (not slots or arrays.equal(slots, shared.probabilities))
    columns[name] = stands and shared or read_column(file, name, array_of)
  end
  return columns
end

---@param file SetText
---@param slots integer
---@return table<string, Tally>?
local function read_tallies(file, slots)
  local counted, tallies = lines.text(file, "counted", true), {}
  for label in (counted ~= "none" and counted or ""):gmatch "%S+" do
    if label ~= "quark" and not partons.id_of[label] then
      lines.fail(file, file.fields.counted.line, "unknown parton %s", report.show(label))
    end
    local tally = { jets = lines.number(file, label .. " jets", options.integer(0, 1 << 53)) }
    for _, sum in ipairs(format.sums) do
      tally[sum] = lines.array(file, label .. " " .. sum, slots)
    end
    tallies[label] = tally
  end
  return counted and tallies
end

---@param file SetText
---@param state SetState
---@return table<string, Column>[]?
local function read_replicas(file, state)
  local count, replicas = lines.number(file, "replicas", options.integer(2, 10000), true), {}
  for index = 1, count or 0 do
    local prefix = "replica " .. index .. " "
    replicas[index] = read_columns(file, state.nf, prefix,
      function(heading) return lines.array(file, prefix .. heading, #state.edges + 1, true) end)
  end
  return count and replicas
end

---@param file SetText
---@param nf integer
---@return table? coupling
local function read_coupling(file, nf)
  local lambda = lines.number(file, "coupling lambda", options.positive, true)
  return lambda and require("gff.coupling").class.wrap {
    lambda = lambda, loops = lines.number(file, "coupling loops", options.integer(1, 2)), nf = nf,
  }
end

---@param text string
---@return boolean
function read.is_set(text)
  return lines.version(text) ~= nil
end

---@param text string
---@param file_name string
---@param own table? an observable
---@return SetState
function read.state(text, file_name, own)
  local file = lines.split(text, file_name)
  local state = {
    mu = lines.number(file, "mu", options.energy),
    nf = lines.number(file, "nf", partons.read_nf),
    edges = read_edges(file),
    variable = lines.text(file, "variable", true),
    numerical_error = lines.number(file, "numerical error", options.number, true),
    shard = lines.text(file, "shard", true),
    pooled = lines.text(file, "pooled", true) and true,
  }
  state.observable, state.checksum = require("gff.set_file.observable").read(file, own)
  state.coupling = read_coupling(file, state.nf)
  state.tallies = read_tallies(file, #state.edges + 1)
  state.replicas = read_replicas(file, state)
  if state.shard then -- it may lack some partons
    if not (state.tallies and state.shard:find "^%d[%d,]*/%d+$") then
      lines.fail(file, file.fields.shard.line, "a shard needs its number, as I/N, and its counts")
    end
    state.columns = require("gff.extract.tallies").columns(state)
  else
    local by_heading = read_table(file)
    state.columns = read_columns(file, state.nf, "", function(name) return by_heading[name] end)
  end
  return state
end

return read
