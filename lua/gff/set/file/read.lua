-- From the lines of a set file to a set. A file whose parts disagree is refused.
local arrays = require "gff.base.arrays"
local counts = require "gff.set.file.counts"
local coupling = require "gff.qcd.coupling"
local fields = require "gff.set.file.fields"
local format = require "gff.set.file.format"
local options = require "gff.base.options"
local partons = require "gff.qcd.partons"
local report = require "gff.base.report"
local saved_observable = require "gff.set.file.observable"
local set = require "gff.set.set"
local statistics = require "gff.set.statistics"
local tallies = require "gff.set.extract.tallies"

local read = {}

local TOTAL_TOLERANCE = 1e-6 -- six digits, as a spreadsheet may leave

---@param text string
---@return table<string, true> words
local function words_of(text)
  local words = {}
  for word in text:gmatch "[^,]+" do words[word] = true end
  return words
end

local COMMON_KEYS = words_of("mu,nf,scale factor,filled,shared,replicas,lines,coupling lambda,"
  .. "coupling loops,coupling alphas,coupling mu,coupling thresholds")
local KEYS = words_of("variable,scheme,theory,numerical error,shard,pooled,signed,"
  .. "bins,underflow,overflow,counted,shapes")
local AFTER_A_PARTON = words_of("_error,_mean,_spread, atoms, squares, squares_mean,"
  .. " squares_spread, squares atoms, jets, unit, apart, values, pairs, sumw, sumwx, sumwd2, sumw2,"
  .. " sumw2d, sumw2d2")

---@param key string
---@return boolean common to all saved files
function read.is_common_key(key)
  return COMMON_KEYS[key] ~= nil
end

---@param file SetText
---@param key string
---@return boolean
local function holds(file, key)
  local word, index, rest = key:match "^(%l+) ([1-9]%d*) (.*)"
  if word and word ~= "replica" and word ~= "shape" then return false end
  if word and tonumber(index) > fields.number(file, word .. "s", statistics.read_count) then
    fields.damaged(file, nil, "there are more %ss than it says", word)
  end
  local name, ending = (rest or key):match "^(%l+)(.*)"
  if name == "quark" or partons.id_of[name] then return ending == "" or AFTER_A_PARTON[ending] end
  return rest == "shared" or KEYS[key] or saved_observable.keys[key] or read.is_common_key(key)
end

---@type FileKind
read.kind = { title = format.title, version = format.version, noun = "set", holds = holds,
  heading = "^low[ \t,;]+high[ \t,;]", rows_key = "bins", most_rows = format.most_bins }

---@param file SetText
---@return number[]
local function read_edges(file)
  local lows, highs = file.columns[1], file.columns[2]
  local edges = { lows[1] }
  for i, low in ipairs(lows) do
    if low ~= edges[i] or highs[i] <= low then
      fields.fail(file, file.row_lines[i], "the edges are out of order: this bin runs from %s to "
        .. "%s%s", report.show(low), report.show(highs[i]),
        i > 1 and ", and the one before ends at " .. report.show(edges[i]) or "")
    end
    edges[i + 1] = highs[i]
  end
  return edges
end

---@param file SetText
---@return table<string, number[]> arrays by heading, then slot
local function read_table(file)
  local count, by_heading = #file.headings - 2, {}
  local underflow = fields.array(file, "underflow", count)
  local overflow = fields.array(file, "overflow", count)
  for i = 1, count do
    local heading, slots = file.headings[i + 2], file.columns[i + 2]
    if by_heading[heading] then
      fields.damaged(file, nil, "two columns are called '%s'", heading)
    end
    table.insert(slots, 1, underflow[i])
    by_heading[heading], slots[#slots + 1] = slots, overflow[i]
  end
  return by_heading
end

---@alias ArrayOf fun(key: string): number[]?

---@param file SetText
---@param key string
---@param array_of ArrayOf
---@return Binned
local function read_binned(file, key, array_of)
  local column, rows = {}, fields.rows(file, key .. " atoms", 2)
  for _, part in ipairs(format.parts) do column[part.field] = array_of(key .. part.suffix) end
  if not column.probabilities then fields.fail(file, nil, "there is no column for '%s'", key) end
  column.atoms = rows and rows[1] and { values = {}, probabilities = {} }
  for i, row in ipairs(rows or {}) do
    if i > 1 and row[1] <= rows[i - 1][1] then
      fields.damaged(file, nil, "the atoms of '%s' are out of order", key)
    end
    column.atoms.values[i], column.atoms.probabilities[i] = row[1], row[2]
  end
  return column
end

---@param file SetText
---@return ArrayOf
local function in_fields(file)
  return function(key) return fields.array(file, key, file.rows + 2, true) end
end

---@param file SetText
---@param key string
---@param array_of ArrayOf
---@return Column
local function read_column(file, key, array_of)
  local column = read_binned(file, key, array_of)
  local total, squares = arrays.sum(column.probabilities), key .. " squares"
  if not options.is_finite(total) or math.abs(total - 1) > TOTAL_TOLERANCE then
    fields.fail(file, nil, "the probabilities of '%s' sum to %s, not 1", key,
      report.number(total, 9))
  end
  for _, size in ipairs(column.errors or {}) do
    if size < 0 then fields.damaged(file, nil, "an error of '%s' is negative", key) end
  end
  column.squares = file.fields[squares] and read_binned(file, squares, in_fields(file))
  return column
end

---@param file SetText
---@param key string
---@param optional boolean?
---@return string[]? names of partons
function read.names(file, key, optional)
  return fields.read(file, key, function(text)
    local names = {}
    for name in text:gmatch "%S+" do
      if not partons.id_of[name] then report.fail("unknown parton %s", report.show(name)) end
      names[#names + 1] = name
    end
    return names
  end, optional)
end

---@param file SetText
---@param key string
---@param nf integer
---@return string[] owners as `format.owners` gives them
function read.owners(file, key, nf)
  local owners = read.names(file, key)
  if #owners ~= 2 * nf + 1 then
    fields.damaged(file, file.fields[key].line, "%d partons are named, but nf is %d", #owners, nf)
  end
  return owners
end

---A column that was edited to differ from its owner's stands alone.
---@param file SetText
---@param nf integer
---@param prefix string
---@param array_of ArrayOf
---@return table<string, Column>
local function read_columns(file, nf, prefix, array_of)
  local columns, owners = {}, read.owners(file, prefix .. "shared", nf)
  for i, name in ipairs(partons.all(nf)) do
    local shared = columns[owners[i]]
    for _, part in ipairs(format.parts) do
      local slots = shared and array_of(prefix .. name .. part.suffix)
      if slots and not arrays.equal(slots, shared[part.field] or {}) then shared = nil end
    end
    columns[name] = shared or read_column(file, prefix .. name, array_of)
  end
  return columns
end

---@param file SetText
---@return {mu: number, nf: integer, coupling: table?, scale_factor: number?, filled: string[]?}
function read.common(file)
  local nf, filled = fields.number(file, "nf", partons.read_nf), read.names(file, "filled", true)
  local ok, running = pcall(coupling.from_fields,
    function(key) return fields.text(file, key, true) end, nf)
  if not ok then fields.fail(file, nil, "%s", running) end
  for _, name in ipairs(filled or {}) do
    if math.abs(partons.id_of[name]) > nf or #filled >= 2 * nf then
      fields.damaged(file, file.fields.filled.line, "these flavours cannot be filled in")
    end
  end
  return { mu = fields.number(file, "mu", options.energy), nf = nf, coupling = running,
    filled = filled, scale_factor = fields.number(file, "scale factor", options.positive, true) }
end

local read_theory = options.one_of("lo", "nlo")
local read_error = options.such_that("a number that is not negative",
  function(value) return options.is_finite(value) and value >= 0 end)

---@param file SetText
---@param state SetState
local function read_theory_fields(file, state)
  local function word(key, check, optional)
    return fields.read(file, key, function(text) return check(text, key) end, optional)
  end
  state.scheme = word("scheme", set.read_scheme, file.version == 1)
  state.theory = word("theory", read_theory, true)
  state.numerical_error = fields.number(file, "numerical error", read_error, true)
  if file.version == 1 and state.coupling then state.theory, state.scale_factor = "lo", 1 end
end

---@param file SetText
---@param state SetState with tallies
local function read_counted(file, state)
  tallies.fill(state)
  counts.require_agreement(file, state, read_table(file))
  local owners = read.owners(file, "shared", state.nf)
  if not (state.shard or arrays.equal(owners, format.owners(state.columns, state.nf))) then
    fields.damaged(file, file.fields.shared.line, "its counts disagree on which partons share jets")
  end
  local found = false
  for _, sums in pairs(file.version == 1 and state.tallies or {}) do
    found = counts.add_values(sums, state.edges) or found
  end
  if found then tallies.fill(state) end
end

---@param file SetText
---@param state SetState
---@param signed boolean
local function read_uncounted(file, state, signed)
  local by_heading = read_table(file)
  state.columns = read_columns(file, state.nf, "", function(name) return by_heading[name] end)
  for _, name in ipairs(signed and {} or partons.all(state.nf)) do
    local oddity = format.oddity(state.edges, state.columns[name])
    if oddity then fields.damaged(file, nil, "for '%s', %s", name, oddity) end
  end
end

---@param file SetText
---@param own table? an observable
---@return SetState
function read.state(file, own)
  local state, signed = read.common(file), fields.text(file, "signed", true) ~= nil
  state.file, state.edges = file.name, read_edges(file)
  state.variable = fields.text(file, "variable", true)
  state.shard = fields.text(file, "shard", true)
  state.pooled = fields.text(file, "pooled", true) and true
  state.observable, state.checksum = saved_observable.read(file, "", own)
  read_theory_fields(file, state)
  state.tallies = counts.read(file, state.edges)
  if state.shard and not (state.tallies and state.shard:find "^%d[%d,]*/%d+$") then
    fields.fail(file, file.fields.shard.line, "a shard needs its number, as I/N, and its counts")
  end
  if state.tallies then read_counted(file, state) else read_uncounted(file, state, signed) end
  for _, list in ipairs(format.lists) do
    local count = fields.number(file, list.field, statistics.read_count, true)
    state[list.field] = count and arrays.map(arrays.filled(count, true), function(_, index)
      return read_columns(file, state.nf, ("%s %d "):format(list.word, index), in_fields(file))
    end)
  end
  return state
end

return read
