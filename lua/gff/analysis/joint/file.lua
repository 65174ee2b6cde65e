-- Saving and loading joint distributions, in the lines of a set file: a row for each jet.
-- gff.load is here, since it reads both kinds. The format is described in man/gff-joint.md.
local arrays = require "gff.base.arrays"
local core = require "gff.core.sample"
local fields = require "gff.set.file.fields"
local files = require "gff.base.files"
local format = require "gff.set.file.format"
local joint = require "gff.analysis.joint"
local lines = require "gff.set.file.lines"
local options = require "gff.base.options"
local packed = require "gff.core.packed"
local partons = require "gff.qcd.partons"
local read = require "gff.set.file.read"
local report = require "gff.base.report"
local samples = require "gff.set.samples"
local saved_observable = require "gff.set.file.observable"
local set_file = require "gff.set.file"
local statistics = require "gff.set.statistics"
local write = require "gff.set.file.write"

local joint_file = {}

-- Rows and replicas of this many numbers, at some 20 bytes each, stay under the limit on a file.
local MOST_NUMBERS = 20000000

---@param file SetText
---@param key string
---@return boolean
local function holds(file, key)
  local index, rest = key:match "^replica ([1-9]%d*) (.*)"
  if index then
    local name, column = rest:match "^(%l+) (%w+)$"
    return tonumber(index) <= fields.number(file, "replicas", statistics.read_count)
      and (rest == "shared" or partons.id_of[name] ~= nil
        and (column == "weight" or column:find "^x%d%d?$" ~= nil))
  end
  return saved_observable.keys[key:match "^x%d%d? (.*)"] or key == "jets" or key == "replica gain"
    or read.is_common_key(key)
end

---@type FileKind
local KIND = { title = "gff joint distribution, format ", version = 1, noun = "joint distribution",
  holds = holds, heading = "^parton[ \t,;]+weight[ \t,;]", rows_key = "jets",
  most_rows = MOST_NUMBERS // 3 }

---@param by_parton table<string, Sample>
---@param state JointState
---@return string[] names of the partons whose jets are written
local function written_partons(by_parton, state)
  local owners, names = format.owners(by_parton, state.nf), {}
  for i, name in ipairs(partons.all(state.nf)) do
    local is_filled = state.filled and by_parton[name] == by_parton[state.filled[1]]
    if owners[i] == name and not is_filled then names[#names + 1] = name end
  end
  return names
end

---@param put fun(bytes: string)
---@param name string
---@param sample Sample
local function put_rows(put, name, sample)
  local weights, lists = samples.unpack(sample.weights), arrays.map(sample.values, samples.unpack)
  local row = { partons.id_of[name] }
  for jet, weight in ipairs(weights) do
    row[2] = weight
    for k, list in ipairs(lists) do row[k + 2] = list[jet] end
    put(packed.to_text(row, "\t") .. "\n")
  end
end

---@param add Add
---@param state JointState
local function add_replicas(add, state)
  add("replicas", #state.replicas.samples())
  add("replica gain", state.replicas.gain)
  for index, by_parton in ipairs(state.replicas.samples()) do
    local prefix = "replica " .. index .. " "
    add(prefix .. "shared", table.concat(format.owners(by_parton, state.nf), " "))
    for _, name in ipairs(written_partons(by_parton, state)) do
      local sample = by_parton[name] -- it has weights if it stood still below its threshold
      if sample.weights ~= samples.new(sample.values).weights then
        add(prefix .. name .. " weight", samples.unpack(sample.weights))
      end
      for k, values in ipairs(sample.values) do
        add(prefix .. name .. " x" .. k, samples.unpack(values))
      end
    end
  end
end

---@param state JointState
---@param names string[]
---@return integer jets
local function count_jets(state, names)
  local jets, width = 0, #state.observables
  for _, name in ipairs(names) do jets = jets + state.samples[name].count end
  local numbers = jets * (2 + width + (state.replicas and width or 0))
  if numbers > MOST_NUMBERS then
    report.fail("joint:save: %d jets make more than the %d numbers that a file may hold; save "
      .. "marginals, or evolve fewer jets", jets, MOST_NUMBERS)
  end
  return jets
end

---@param self table
---@param path string
function joint_file.save(self, path)
  local state = joint.class.state(self)
  local names = written_partons(state.samples, state)
  local jets, heading = count_jets(state, names), "# parton\tweight"
  files.write_pieces(files.read_path(path, "joint:save: the path"), function(put)
    write.file(KIND.title .. KIND.version, put, function(add)
      for k, handle in ipairs(state.observables) do
        saved_observable.write(add, "x" .. k .. " ",
          { observable = handle, checksum = state.checksums and state.checksums[k] })
        heading = heading .. "\tx" .. k
      end
      write.common(add, state)
      add("shared", table.concat(format.owners(state.samples, state.nf), " "))
      add("jets", jets)
      put(heading .. "\n")
      for _, name in ipairs(names) do put_rows(put, name, state.samples[name]) end
      if state.replicas then add_replicas(add, state) end
    end)
  end)
end

---@param file SetText
---@param state JointState
---@param key string
---@param sample_of fun(name: string): Sample
---@return table<string, Sample>
local function read_samples(file, state, key, sample_of)
  local by_parton, owners, is_filled = {}, read.owners(file, key, state.nf), {}
  for _, name in ipairs(state.filled or {}) do is_filled[name] = true end
  for i, name in ipairs(partons.all(state.nf)) do
    by_parton[name] = not is_filled[name] and (by_parton[owners[i]] or sample_of(name)) or nil
  end
  return samples.fill_flavours(state, by_parton)
end

---@param file SetText
---@param state JointState
---@return table<string, Sample>
local function read_rows(file, state)
  local columns, unused = arrays.map(file.columns, packed.pack), file.rows
  local by_parton = read_samples(file, state, "shared", function(name)
    local own = arrays.map(columns,
      function(column) return core.select(columns[1], column, partons.id_of[name]) end)
    if core.worth(own[2]) == 0 then
      fields.damaged(file, nil, "there are no jets of positive total weight for '%s'", name)
    end
    local sample = samples.new(arrays.slice(own, 3), own[2])
    unused = unused - sample.count
    return sample
  end)
  if unused > 0 then fields.damaged(file, nil, "%d rows belong to none of its partons", unused) end
  return by_parton
end

---@param file SetText
---@param state JointState
---@return JointReplicas?
local function read_replicas(file, state)
  local all = {}
  for index = 1, fields.number(file, "replicas", statistics.read_count, true) or 0 do
    local prefix = "replica " .. index .. " "
    all[index] = read_samples(file, state, prefix .. "shared", function(name)
      local weights = fields.array(file, prefix .. name .. " weight", nil, true)
      local count = weights and #weights
      return samples.new(arrays.map(state.observables, function(_, k)
        local values = fields.array(file, prefix .. name .. " x" .. k, count)
        count = #values
        return packed.pack(values)
      end), weights and packed.pack(weights))
    end)
  end
  return all[1] and { gain = fields.number(file, "replica gain", options.positive),
    samples = function() return all end }
end

---@param file SetText
---@param own table[]? observables
---@return JointState
local function read_state(file, own)
  local state, count = read.common(file), #file.headings - 2
  if count > joint.most_observables or own and #own ~= count then
    fields.fail(file, nil, "it has %d observables, not %s", count,
      own and #own or "at most " .. joint.most_observables)
  end
  state.observables, state.checksums = {}, {}
  for k = 1, count do
    state.observables[k], state.checksums[k] =
      saved_observable.read(file, "x" .. k .. " ", own and own[k])
  end
  state.samples = read_rows(file, state)
  state.replicas = read_replicas(file, state)
  return state
end

---@param path string
---@param given table?
---@return table loaded a set or a joint distribution
function joint_file.load(path, given)
  local file <close> = files.open(files.read_path(path, "gff.load: the path"))
  if not lines.is_of(KIND, file:peek()) then return set_file.read(file, path, given)[1] end
  local own = set_file.read_options(given).observable
  own = own ~= nil and joint.read_observables(own, "gff.load: observable") or nil
  return lines.read(lines.source(file, path), KIND,
    function(text) return joint.class.wrap(read_state(text, own)) end)[1]
end

return joint_file
