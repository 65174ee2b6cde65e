-- Small files in other programs' formats, as text. Plain Lua, since the fuzzers' seeds use it too.
local formats = {}

local function words(format, ...)
  return format:format(...) .. "\n"
end

-- A particle is {px, py, pz, E, pdgid, status = 1, mass = 0, parent = 0}; an event is a list of
-- them, with perhaps `weights` and `units`.
local function particle_words(p)
  return ("%d %.17g %.17g %.17g %.17g %.17g %d"):format(p[5], p[1], p[2], p[3], p[4], p.mass or 0,
    p.status or 1)
end

local function hepmc3_event(event, number)
  local text = words("E %d 1 %d", number, #event)
    .. (event.units and words("U %s MM", event.units) or "")
    .. (event.weights and words("W %s", table.concat(event.weights, " ")) or "")
    .. words("A 0 alphaQCD 0.118")
  for i, p in ipairs(event) do
    text = text .. (p.vertex and words("V %d 0 [%s]", p.parent, p.vertex) or "")
      .. words("P %d %d %s", i, p.parent or 0, particle_words(p))
  end
  return text
end

local function hepmc2_event(event, number, names)
  local weights, vertices = event.weights or {}, { { id = -1 } }
  for i, p in ipairs(event) do
    if p.vertex then table.insert(vertices, { id = p.parent }) end
    table.insert(vertices[#vertices], words("P %d %s 0 0 %d 0", i, particle_words(p), p.ends or 0))
  end
  local text = words("E %d 0 91 0.118 0.0078 1 %d %d 0 0 0 %d %s", number, event.signal or 0,
      #vertices, #weights, table.concat(weights, " "))
    .. (names and words('N %d "%s"', #names, table.concat(names, '" "')) or "")
    .. (event.units and words("U %s MM", event.units) or "")
  for _, vertex in ipairs(vertices) do
    text = text .. words("V %d 0 0 0 0 0 0 %d 0", vertex.id, #vertex) .. table.concat(vertex)
  end
  return text
end

-- Both versions start with the same version line, as they do when HepMC3's library writes them.
function formats.hepmc(version, events, names)
  local listing = version == 3 and "HepMC::Asciiv3" or "HepMC::IO_GenEvent"
  local parts = { "HepMC::Version 3.02.06\n", listing .. "-START_EVENT_LISTING\n" }
  if version == 3 and names then parts[3] = words("W %s", table.concat(names, "\\|")) end
  for number, event in ipairs(events) do
    parts[#parts + 1] = (version == 3 and hepmc3_event or hepmc2_event)(event, number, names)
  end
  return table.concat(parts) .. listing .. "-END_EVENT_LISTING\n"
end

-- e+ e- -> u ubar, with three particles about each quark, one of them a neutrino.
function formats.dijet(weights)
  return {
    { 0, 0, 50, 50, 11, status = 4 }, { 0, 0, -50, 50, -11, status = 4 },
    { 50, 0, 0, 50, 2, status = 23, parent = -1, vertex = "1,2" },
    { -50, 0, 0, 50, -2, status = 23, parent = -1 },
    { 24, 7, 0, 25, 211, parent = 3 }, { 12, -5, 0, 13, 22, parent = 3 },
    { 12, 0, 0, 12, 12, parent = 3 }, { -40, 0, 9, 41, -211, parent = 4 },
    { -8.75, 0, -3, 9.25, 22, parent = 4 },
    weights = weights, units = "GEV",
  }
end

local PACKINGS = { ["<f8"] = "<d", ["<f4"] = "<f", [">f8"] = ">d", ["<i8"] = "<i8", ["|b1"] = "B" }

-- `numbers` are in the order of the file.
function formats.npy(dtype, shape, numbers, fortran)
  local header = ("{'descr': '%s', 'fortran_order': %s, 'shape': (%s,), }\n"):format(dtype,
    fortran and "True" or "False", table.concat(shape, ", "))
  local parts = { "\x93NUMPY\1\0", string.pack("<s2", header) }
  for i, number in ipairs(numbers) do parts[i + 2] = string.pack(PACKINGS[dtype], number) end
  return table.concat(parts)
end

local function crc32(bytes)
  local crc = 0xffffffff
  for i = 1, #bytes do
    crc = crc ~ bytes:byte(i)
    for _ = 1, 8 do crc = (crc >> 1) ~ (0xedb88320 & -(crc & 1)) end
  end
  return crc ~ 0xffffffff
end

-- A stored zip file of name, bytes, name, bytes...
function formats.zip(...)
  local given, body, directory = { ... }, "", ""
  for i = 1, #given, 2 do
    local name, bytes = given[i], given[i + 1]
    local facts = string.pack("<HHHHHI4I4I4HH", 20, 0, 0, 0, 33, crc32(bytes), #bytes, #bytes,
      #name, 0)
    directory = directory .. "PK\1\2\20\0" .. facts .. string.pack("<HHHI4I4", 0, 0, 0, 0, #body)
      .. name
    body = body .. "PK\3\4" .. facts .. name .. bytes
  end
  return body .. directory .. "PK\5\6"
    .. string.pack("<HHHHI4I4H", 0, 0, #given // 2, #given // 2, #directory, #body, 0)
end

function formats.utf16(text, order)
  local units = {}
  for _, code in utf8.codes(text) do
    units[#units + 1] = code < 0x10000 and string.pack(order .. "H", code)
      or string.pack(order .. "HH", 0xd7c0 + (code >> 10), 0xdc00 + (code & 0x3ff))
  end
  return table.concat(units)
end

formats.table = [[
# mu = 100
jet,parton,weight,pdgid,px,py,pz,E
0,21,1,211,24,7,0,25
0,21,1,22,8.75,0,-3,9.25
0,21,1,-321,1.2,0.5,0,1.4
1,-2,-0.5,2212,4.5,2,-0.25,5.125
1,-2,-0.5,22,0.3,-0.4,0,0.5
2,1,2,-211,40,0,9,41.25
]]

return formats
