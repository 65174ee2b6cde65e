-- Jets given as Lua tables.
local arrays = require "gff.base.arrays"
local core_batch = require "gff.core.batch"
local core_reader = require "gff.core.reader"
local labels = require "gff.jets.labels"
local options = require "gff.base.options"
local report = require "gff.base.report"
local selection = require "gff.jets.selection"
local stream = require "gff.jets.stream"

local from_lua = {}

local BATCH_SIZE = 1 << 15 -- as for files: see src/io/reader.c
local MOST_REAL_RAPIDITY = 30 -- and src/io/columns.c
local MAX_PARTICLES, MAX_MOMENTUM = 1000000, 1e100 -- and src/io/input.h
local MAX_PDGID = 0x7fffffff -- 32 bits

local read_pdgid = options.integer(-MAX_PDGID, MAX_PDGID)

---@param value any
---@return boolean
function from_lua.is_particle(value)
  return type(value) == "table" and not value.particles
    and (type(value[1]) == "number" or value.px or value.pt or value.E or value.e) and true
end

---@param given table with pt, phi, eta or rapidity, and perhaps m
---@param what string
---@return number px
---@return number py
---@return number pz
---@return number e
local function from_hadronic(given, what)
  local pt = options.number(given.pt, what .. ": pt")
  local mass = math.max(0, options.number(given.m or given.mass or 0, what .. ": m"))
  local phi, y = given.phi, given.eta or given.rapidity or given.y
  if pt == 0 then -- there is no direction, and programs write what they like for it
    phi, y = 0, type(y) == "number" and math.abs(y) < MOST_REAL_RAPIDITY and y or 0
  end
  phi, y = options.number(phi, what .. ": phi"), options.number(y, what .. ": eta or rapidity")
  if pt < 0 then report.fail("%s: pt is negative", what) end
  local transverse = math.sqrt(pt ^ 2.0 + mass ^ 2.0)
  local pz = (given.eta and pt or transverse) * (math.exp(y) - math.exp(-y)) / 2
  return pt * math.cos(phi), pt * math.sin(phi), pz, math.sqrt(transverse ^ 2 + pz ^ 2)
end

---@param given table
---@return any px
---@return any py
---@return any pz
---@return any e
local function cartesian(given)
  return given.px or given[1], given.py or given[2], given.pz or given[3],
    given.E or given.e or given.energy or given[4]
end

---@param given table
---@param what string
---@return number px
---@return number py
---@return number pz
---@return number e
local function read_momentum(given, what)
  if given.pt and not given.px then return from_hadronic(given, what) end
  local px, py, pz, e = cartesian(given)
  return options.number(px, what .. ": px"), options.number(py, what .. ": py"),
    options.number(pz, what .. ": pz"), options.number(e, what .. ": E")
end

---@param px number
---@param py number
---@param pz number
---@param e number
---@return boolean
local function is_in_range(px, py, pz, e)
  return math.abs(px + 0.0) + math.abs(py) + math.abs(pz) + math.abs(e) <= MAX_MOMENTUM
end

---@param batch userdata
---@param given any
---@param what string
---@return integer pdgid
local function add_particle(batch, given, what)
  local px, py, pz, e = read_momentum(options.table(given, what), what)
  if not is_in_range(px, py, pz, e) then
    report.fail("%s: a momentum is over the limit of 1e100 GeV", what)
  end
  if e < 0 then report.fail("%s: the energy is negative", what) end
  local pdgid = read_pdgid(given.pdgid or given.pid or given[5] or 0, what .. ": pdgid")
  local charge = given.charge or given[6]
  if charge and not math.type(charge) then options.number(charge, what .. ": charge") end
  batch:add_particle(px, py, pz, e, pdgid, charge)
  return pdgid
end

---Does as `add_particle` for a good px, py, pz and E, without preparing any message.
---@param batch userdata
---@param given any
---@return integer? pdgid nil if nothing was added
local function add_plain_particle(batch, given)
  if type(given) ~= "table" or given.pt and not given.px then return nil end
  local px, py, pz, e = cartesian(given)
  local pdgid, charge = given.pdgid or given.pid or given[5] or 0, given.charge or given[6]
  if type(charge or 0) == "number" and type(px) == "number" and type(py) == "number"
    and type(pz) == "number" and type(e) == "number" and e >= 0 and is_in_range(px, py, pz, e)
    and math.type(pdgid) == "integer" and -MAX_PDGID <= pdgid and pdgid <= MAX_PDGID then
    batch:add_particle(px, py, pz, e, pdgid, charge or nil)
    return pdgid
  end
end

---@param batch userdata
---@param given any
---@param what string
---@param own_label boolean whether its `parton` counts
---@return boolean has_pdgids
local function add_jet(batch, given, what, own_label)
  local particles = options.table(options.table(given, what).particles or given, what)
  if #particles == 0 then report.fail("%s has no particles", what) end
  if #particles > MAX_PARTICLES then
    report.fail("%s passes the limit of %d particles", what, MAX_PARTICLES)
  end
  local pdgids = true
  for i = 1, #particles do
    local pdgid = add_plain_particle(batch, particles[i])
      or add_particle(batch, particles[i], what .. ", particle " .. i)
    pdgids = pdgids and pdgid ~= 0
  end
  local parton = labels.none
  if own_label and given.parton and given.parton ~= labels.none then
    parton = labels.read(given.parton, what .. ": parton")
  end
  batch:close_jet(parton, options.number(given.weight or 1, what .. ": weight"))
  return pdgids
end

---@param chosen table the options of gff.jets
local function refuse_options_for_files(chosen)
  local allowed = { mu = true, metric = true, parton = true }
  for _, name in ipairs(selection.particle_cuts) do allowed[name] = true end
  for _, name in ipairs(arrays.keys(chosen)) do
    if not allowed[name] then
      report.fail("gff.jets: %s is an option for files, not for jets in memory", name)
    end
  end
end

---@param batches userdata[]
---@param wanted table
---@param name string
---@return userdata[] batches
local function selected(batches, wanted, name)
  local lost = 0
  local kept = arrays.map(batches, function(batch)
    local chosen, _ <close> = core_batch.new(), batch
    core_reader.select(batch, chosen, wanted)
    lost = lost + batch:size() - chosen:size()
    return chosen
  end)
  if lost > 0 then report.warn(stream.warnings.emptied[2], name, stream.counted(lost, "jet")) end
  return kept
end

---Jets that are in memory already. The batches are used up.
---@param batches userdata[]
---@param chosen table the options of gff.jets, as read
---@param name string for messages
---@param without_pdgids string? names what has no PDG ids
---@return JetsState
local function of_batches(batches, chosen, name, without_pdgids)
  refuse_options_for_files(chosen)
  local label = chosen.parton and selection.labels_by_file(chosen.parton, 1)[1]
  local wanted, changes = { pp = chosen.metric == "pp", parton = label }, label
  for _, cut in ipairs(selection.particle_cuts) do
    wanted[cut], changes = chosen[cut], changes or chosen[cut]
  end
  return { name = name, metric = chosen.metric or "ee", mu = chosen.mu, selection = wanted,
    loaded = changes and selected(batches, wanted, name) or batches,
    without_pdgids = without_pdgids }
end

---@param given table a list of jets, or one jet; a jet is a list of particles, or has `particles`
---@param chosen table the options of gff.jets
---@return JetsState
function from_lua.state(given, chosen)
  local list = (given.particles or from_lua.is_particle(given[1])) and { given } or given
  if #list == 0 then report.fail "gff.jets: the table holds no paths, jets or particles" end
  local batches, room, without_pdgids = {}, 0, nil
  for i = 1, #list do
    if room <= 0 then batches[#batches + 1] = core_batch.new() end
    if not add_jet(batches[#batches], list[i], "gff.jets: jet " .. i, not chosen.parton) then
      without_pdgids = without_pdgids or "jet " .. i .. " of the Lua table"
    end
    local jets, particles = batches[#batches]:size()
    room = BATCH_SIZE - jets - particles
  end
  return of_batches(batches, chosen, "a Lua table", without_pdgids)
end

return from_lua
