-- Which jets are wanted of a list of files: the options of gff.jets, made to fit the files.
local arrays = require "gff.base.arrays"
local options = require "gff.base.options"
local read_label = require("gff.jets.labels").read
local report = require "gff.base.report"

local selection = {}

local EXPONENTS = { antikt = -1, ca = 0, kt = 1, durham = 1 } -- p of generalized kt
local TITLES = { [-1] = "anti-kt", [0] = "Cambridge/Aachen", [1] = "kt" }
local DEFAULT_RADIUS = { ee = 0.6, pp = 0.4 } -- the paper's; and that of ATLAS and CMS
local MOST_JETS = 1000000 -- as many as an event may have particles
local ONLY_FOR_EVENTS = { "hardest", "match", "neutrinos" }

---@param value any one label, or several as a list or with commas between them
---@param what string
---@return integer[] labels
local function read_labels(value, what)
  local list = type(value) == "table" and value or { value }
  if type(value) == "string" and value:find "," then
    list = {}
    for word in value:gmatch "[^, ]+" do list[#list + 1] = word end
  end
  return options.list_of(function(one) return read_label(one, what) end)(list, what)
end

---@param value any
---@param what string
---@return number gev
local function read_cut(value, what)
  return (value == 0 or value == "0") and 0 or options.energy(value, what)
end

selection.readers = {
  metric = options.one_of("ee", "pp"),
  algorithm = function(value, what)
    if type(value) == "number" then return options.number(value, what) end
    local name = type(value) == "string" and value:lower():gsub("[-_/]", "")
    return EXPONENTS[name] and name or options.one_of("antikt", "ca", "kt", "durham")(value, what)
  end,
  radius = options.positive,
  exclusive = options.integer(1, MOST_JETS),
  hardest = options.integer(1, MOST_JETS),
  neutrinos = options.boolean,
  match = options.positive,
  min_energy = read_cut,
  min_pt = read_cut,
  max_rapidity = options.positive,
  min_particle_pt = read_cut,
  min_particle_energy = read_cut,
  max_particle_eta = options.positive,
  parton = read_labels,
}

selection.particle_cuts = { "min_particle_pt", "min_particle_energy", "max_particle_eta" }

---@param chosen table
---@return boolean whether the options ask for jets to be found, whatever the files hold
function selection.asks_to_find(chosen)
  return (chosen.algorithm or chosen.exclusive) ~= nil
end

---@param files JetFile[]
---@param property fun(file: JetFile): any
---@param complaint string takes two files, each followed by its property
---@return any property of all of them
function selection.common(files, property, complaint)
  local first = property(files[1])
  for _, file in ipairs(files) do
    if property(file) ~= first then
      report.fail(complaint, files[1].name, first, file.name, property(file))
    end
  end
  return first
end

---@param files JetFile[]
---@param chosen table
---@return "ee"|"pp"
local function choose_metric(files, chosen)
  if chosen.algorithm == "durham" then
    if chosen.metric == "pp" then report.fail "gff.jets: Durham is for the ee metric, not pp" end
    return "ee"
  end
  if chosen.metric then return chosen.metric end
  local metric = selection.common(files,
    function(file) return file.metric or file.events and "pp" or "ee" end,
    "%s has the %s metric, but %s has %s; give the option metric to mix them")
  if metric == "ee" and files[1].hadronic_columns and not files[1].metric then
    report.note("%s: using the ee metric (energies and angles), as for any table; "
      .. "for jets from hadron collisions, give the option metric = pp", files[1].name)
  end
  return metric
end

---@param files JetFile[]
---@param chosen table
---@return boolean whether jets must be found
local function must_find(files, chosen)
  if selection.asks_to_find(chosen) then return true end
  local holds = selection.common(files,
    function(file) return file.events and "events" or "jets" end,
    "%s holds %s, but %s holds %s; read them apart")
  if holds == "events" then return true end
  for _, name in ipairs(ONLY_FOR_EVENTS) do
    if chosen[name] ~= nil then
      report.fail("gff.jets: %s is for finding jets in events, but %s holds jets; "
        .. "give the option algorithm to take them for events", name, files[1].name)
    end
  end
  if files[1].ambiguous then
    report.note("%s: taking each event for one jet; give the option algorithm to find jets in them",
      files[1].name)
  end
  return false
end

---@param wanted table
---@return string such as "anti-kt jets (pp, R = 0.4)"
function selection.describe(wanted)
  local details = { wanted.pp and "pp" or "ee" }
  local function add(format, value)
    if value then details[#details + 1] = format:format(report.number(value)) end
  end
  add("p = %s", wanted.find and not TITLES[wanted.p] and wanted.p)
  add("R = %s", not wanted.durham and wanted.radius)
  add("%s exclusive", wanted.exclusive)
  add("E >= %s GeV", wanted.min_energy)
  add("pt >= %s GeV", wanted.min_pt)
  add("|y| <= %s", wanted.max_rapidity)
  add("hardest %s", wanted.hardest)
  add("particles of pt >= %s GeV", wanted.min_particle_pt)
  add("particles of E >= %s GeV", wanted.min_particle_energy)
  add("particles of |eta| <= %s", wanted.max_particle_eta)
  local title = wanted.durham and "Durham" or TITLES[wanted.p] or "generalized-kt"
  return ("%sjets (%s)"):format(wanted.find and title .. " " or "", table.concat(details, ", "))
end

---@param wanted table
---@param chosen table
---@param metric string
local function define_jets(wanted, chosen, metric)
  local algorithm = chosen.algorithm or chosen.exclusive and "kt" or "antikt"
  wanted.p, wanted.durham = EXPONENTS[algorithm] or algorithm, algorithm == "durham"
  if wanted.durham and not chosen.exclusive then
    report.fail "gff.jets: Durham finds exclusive jets; say how many with the option exclusive"
  end
  if wanted.p < 0 and chosen.exclusive then
    report.warn "exclusive jets mean little with p < 0, which merges the softest particles last"
  end
  if chosen.parton and not (chosen.exclusive or chosen.hardest or chosen.min_energy
    or chosen.min_pt) then
    report.warn("the option parton labels every jet of an event, however soft; choose jets with "
      .. "hardest, min_energy or min_pt")
  end
  wanted.radius = chosen.radius or wanted.durham and 1 or DEFAULT_RADIUS[metric]
  wanted.match = chosen.match or not wanted.durham and wanted.radius or nil
end

---@param labels integer[]?
---@param count integer of files
---@return integer[]? labels one for each
function selection.labels_by_file(labels, count)
  if not labels or #labels == count then return labels end
  if #labels > 1 then
    report.fail("gff.jets: parton must be one label, or one for each file (%d), not %d labels",
      count, #labels)
  end
  return arrays.filled(count, labels[1])
end

---@param files JetFile[]
---@param chosen table
---@return table wanted the fields of gff_selection in src/jets/selection.h, with `labels` by file
function selection.choose(files, chosen)
  local metric, wanted = choose_metric(files, chosen), {}
  for name in pairs(selection.readers) do wanted[name] = chosen[name] end
  wanted.parton, wanted.labels = nil, selection.labels_by_file(chosen.parton, #files)
  wanted.metric, wanted.pp, wanted.find = metric, metric == "pp", must_find(files, chosen)
  if wanted.find then
    define_jets(wanted, chosen, metric)
    local stated = chosen.algorithm and (chosen.radius or wanted.durham)
      and (chosen.metric or files[1].metric or wanted.durham)
    if not stated then report.note("finding %s", selection.describe(wanted)) end
  else
    wanted.radius = chosen.radius or files[1].radius
  end
  return wanted
end

return selection
