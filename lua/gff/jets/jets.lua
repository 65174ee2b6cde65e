-- Jets: streamed from files, found in events, or held in memory.
local arrays = require "gff.base.arrays"
local class = require "gff.base.class"
local from_lua = require "gff.jets.from_lua"
local options = require "gff.base.options"
local report = require "gff.base.report"
local sample = require "gff.jets.sample"
local selection = require "gff.jets.selection"
local stream = require "gff.jets.stream"

---@class JetsState
---@field name string for messages
---@field metric "ee"|"pp"
---@field mu number? as stated, or once it has been measured
---@field selection table how jets are found and cut; with a `radius`, mu can be measured
---@field stream Stream? unless they came from Lua
---@field loaded userdata[]? their batches, if they are held in memory
---@field once boolean? they come from a pipe, and are not held
---@field without_pdgids string? names an input that has no PDG ids
---@field hardness table? the sums of a whole pass, from which mu is measured

local Jets = class.define "jets"
local jets = { class = Jets }

local OWNER = "gff.jets"
local PARTICLE_BYTES = 40 -- the size of a gff_particle
local read_options =
  options.define(OWNER, arrays.merged(stream.readers, selection.readers, { mu = options.energy }))

---@param state JetsState
---@return boolean whether `jets.scale` has something to give; this reads nothing
function jets.has_scale(state)
  return (state.mu or state.selection.radius) ~= nil
end

---@param sums table for all jets and for labelled ones: weight times E or pt, and weight
---@param batch userdata
---@param state JetsState
local function add_hardness(sums, batch, state)
  for labelled, sum in pairs(sums) do
    local hardness, weight = batch:hardness(state.metric == "pp", labelled)
    sum.hardness, sum.weight = sum.hardness + hardness, sum.weight + weight
  end
end

---@param state JetsState
---@param keep boolean?
---@param shard Shard?
---@return fun(): userdata? next_batch
---@return table? closer
local function start(state, keep, shard)
  if state.loaded then
    local index = 0
    return function()
      index = index + 1
      return state.loaded[index]
    end
  end
  local sums = not state.mu and state.selection.radius
    and { [true] = { hardness = 0, weight = 0 }, [false] = { hardness = 0, weight = 0 } }
  -- The scale is the mean over all jets, so that shards agree on it.
  local pass = stream.start(state.stream, state.selection, keep, not sums and shard or nil)
  return function()
    local batch = pass:next()
    if sums and batch then add_hardness(sums, batch, state) end
    if sums and pass.finished then state.hardness = sums end
    return batch
  end, pass
end

---For a generic `for`, which closes the files however it ends. Unless the jets are loaded, a
---batch is valid until the next step.
---@param state JetsState
---@param shard Shard? only its jets need be whole
---@return fun(): userdata? iterator
---@return nil
---@return nil
---@return table? closer
function jets.batches(state, shard)
  local next_batch, closer = start(state, false, shard)
  return next_batch, nil, nil, closer
end

---@param state JetsState
---@return userdata[]
local function all_batches(state)
  local next_batch, closer = start(state, true)
  local batches = {}
  for batch in next_batch, nil, nil, closer do
    batches[#batches + 1] = batch
    -- The collector does not see C's memory, and would let dropped jets pile up.
    collectgarbage("step", select(2, batch:size()) * PARTICLE_BYTES // 1024)
  end
  return batches
end

---A scale that is not stated takes a whole pass, unless there has been one. A pipe is then loaded.
---@param state JetsState
---@return number? mu
function jets.scale(state)
  local radius = state.selection.radius
  if state.mu or not radius then return state.mu end
  if not state.hardness and state.once then
    state.loaded, state.once = all_batches(state), false
  elseif not state.hardness then
    for _ in jets.batches(state) do end
  end
  local labelled = state.hardness[true].weight > 0
  local sum = state.hardness[labelled]
  if not (sum.weight > 0 and sum.hardness > 0) then return nil end
  state.mu = radius * sum.hardness / sum.weight
  report.note("mu = %s, the mean %s R of the %sjets with R = %s; the option mu overrides it",
    report.energy(state.mu), state.metric == "pp" and "pt" or "E",
    labelled and "labelled " or "", report.number(radius))
  return state.mu
end

---@param state JetsState
---@param why string what needs them, such as "the weight 'charged'"
---@param or_charges boolean? stated charges would do as well
function jets.require_pdgids(state, why, or_charges)
  if state.without_pdgids then
    local is_table = state.stream and state.stream.files[1].takes_columns
    report.fail("%s needs PDG ids%s, but %s has none%s", why, or_charges and " or charges" or "",
      state.without_pdgids, is_table and (" (no pdgid%s column; the option columns can name one)")
        :format(or_charges and " or charge" or "") or "")
  end
end

---@param files JetFile[]
---@return number? mu
local function stated_scale(files)
  selection.common(files,
    function(file) return file.mu and "mu = " .. report.show(file.mu) .. " GeV" or "no mu" end,
    "%s has %s, but %s has %s; give the option mu to mix them")
  return files[1].mu
end

---@param files JetFile[]
---@param mu number?
local function warn_of_overruled_scale(files, mu)
  for _, file in ipairs(files) do
    if file.mu and file.mu ~= mu then
      report.warn("using mu = %s as asked, though %s states %s", report.energy(mu), file.name,
        report.energy(file.mu))
      break
    end
  end
end

---@param paths any
---@param chosen table
---@return JetsState
local function from_files(paths, chosen)
  local source = stream.new(paths, chosen, OWNER, selection.asks_to_find(chosen))
  local state = { name = source.name, stream = source, once = source.once }
  state.mu = chosen.mu or stated_scale(source.files)
  state.selection = selection.choose(source.files, chosen)
  state.metric = state.selection.metric
  for _, file in ipairs(source.files) do
    state.without_pdgids = state.without_pdgids or not file.pdgids and file.name or nil
  end
  warn_of_overruled_scale(source.files, state.mu)
  return state
end

---Options may also stand in the list, as in gff.jets{"a.csv", "b.csv", mu = 100}.
---@param source table
---@param given any
---@return table list
---@return any given
local function without_options(source, given)
  local list, inside = {}, {}
  for key, value in pairs(source) do
    local kept = type(key) ~= "string" or key == "weight" and from_lua.is_particle(source[1])
    if kept then list[key] = value else inside[key] = value end
  end
  if next(inside) and given ~= nil then
    report.fail("%s: give the options in the list or after it, not both", OWNER)
  end
  return list, next(inside) and inside or given
end

---@param source any a path, a list of paths, or jets as Lua tables
---@param given table?
---@return table jets
function jets.jets(source, given)
  if class.name_of(source) then
    report.fail("%s: expected a path or a table, not %s", OWNER, report.show(source))
  elseif type(source) == "table" and not source.particles then
    source, given = without_options(source, given)
  end
  local in_lua = type(source) == "table" and type(source[1]) ~= "string"
    and type(source[1]) ~= "function"
  return Jets.wrap((in_lua and from_lua.state or from_files)(source, read_options(given)))
end

---@param mu any 100 GeV by default
---@param given table?
---@return table jets
function jets.sample(mu, given)
  local path = sample.path(options.energy(mu or 100, "gff.sample: the scale"))
  return jets.jets(path, given)
end

---@param self table
---@return table jets
function Jets.methods.load(self)
  local state = Jets.state(self)
  if state.loaded then return self end
  local batches = all_batches(state)
  return Jets.wrap(arrays.merged(state, { loaded = batches, once = false }))
end

---@param self table
---@return fun(): table? iterator
---@return nil
---@return nil
---@return table? closer
function Jets.methods.each(self)
  return stream.each(start(Jets.state(self)))
end

Jets.fields.mu = jets.scale
Jets.fields.metric = function(state) return state.metric end

---@param state JetsState
---@return string
local function describe_holding(state)
  if not state.loaded then return state.once and "streamed, once only" or "streamed" end
  local jet_count, particle_count = 0, 0
  for _, batch in ipairs(state.loaded) do
    local more_jets, more_particles = batch:size()
    jet_count, particle_count = jet_count + more_jets, particle_count + more_particles
  end
  return ("%s of %s in memory"):format(stream.counted(jet_count, "jet"),
    stream.counted(particle_count, "particle"))
end

---@param state JetsState
---@return string
function Jets.describe(state)
  local file = state.stream and state.stream.files[1]
  local facts = { file and file.format }
  facts[#facts + 1] = describe_holding(state)
  facts[#facts + 1] = state.mu and "mu = " .. report.energy(state.mu)
    or jets.has_scale(state) and "mu from the jets" or "no mu"
  facts[#facts + 1] = state.without_pdgids and "no PDG ids" or "PDG ids"
  if file then
    facts[#facts + 1] = (file.partons or state.selection.labels) and "parton labels"
      or "no parton labels"
  end
  return ("%s from %s\n  %s"):format(selection.describe(state.selection), state.name,
    table.concat(facts, "; "))
end

return jets
