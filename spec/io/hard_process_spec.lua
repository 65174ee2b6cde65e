-- Labels from event records as Herwig writes them: every propagator is a particle of status 11,
-- and the signal vertex is only where the first incoming parton ends.
local reading = require "spec.support.reading"
local support = require "spec.support"

local A, B = { 0, 0, 50, 50 }, { 0, 0, -50, 50 } -- incoming
local RIGHT, LEFT = { 40, 0, 30, 50 }, { -40, 0, -30, 50 } -- outgoing
local AT_REST, EXCHANGED = { 0, 0, 0, 100 }, { -40, 0, 20, 0 }

-- A line of the record is {momentum, PDG id, first vertex, last vertex, status}.
local function words(line)
  return ("%d %s 0 %d"):format(line[2], table.concat(line[1], " "), line[5] or 11)
end

local function at_vertex(lines, side, vertex)
  local found = {}
  for i, line in ipairs(lines) do found[#found + 1] = line[side] == vertex and i or nil end
  return found
end

local function hepmc2(lines)
  local parts = { "HepMC::IO_GenEvent-START_EVENT_LISTING", "E 1 0 0 0 0 0 -1 9 0 0 0 0" }
  for vertex = 1, 20 do
    parts[#parts + 1] = ("V %d 0 0 0 0 0 0 0 0"):format(-vertex)
    for i, line in ipairs(lines) do
      if line[3] == vertex or line[3] == 0 and line[4] == vertex then
        parts[#parts + 1] = ("P %d %s 0 0 %d 0"):format(i, words(line), -line[4])
      end
    end
  end
  return table.concat(parts, "\n") .. "\nHepMC::IO_GenEvent-END_EVENT_LISTING\n"
end

-- A vertex with one mother has no line, and that may be the signal vertex.
local function hepmc3(lines)
  local parts = { "HepMC::Asciiv3-START_EVENT_LISTING", "E 1 9 " .. #lines,
    "A 0 signal_process_vertex -1" }
  for i, line in ipairs(lines) do
    local mothers = line[3] > 0 and at_vertex(lines, 4, line[3]) or { 0 }
    if #mothers > 1 and at_vertex(lines, 3, line[3])[1] == i then
      parts[#parts + 1] = ("V %d 0 [%s]"):format(-line[3], table.concat(mothers, ","))
    end
    parts[#parts + 1] = ("P %d %d %s"):format(i, #mothers > 1 and -line[3] or mothers[1],
      words(line))
  end
  return table.concat(parts, "\n") .. "\nHepMC::Asciiv3-END_EVENT_LISTING\n"
end

-- Copies the partons that end at the vertices 10 and 11, and turns each into two pions.
local function showered(lines, right, left)
  for i, parton in ipairs { { RIGHT, right }, { LEFT, left } } do
    local p = parton[1]
    local pion = { { p[1] / 2, 0, p[3] / 2, 25 }, 211, 11 + i, 0, 1 }
    table.move({ { p, parton[2], 9 + i, 11 + i }, pion, pion }, 1, 3, #lines + 1, lines)
  end
  return lines
end

for name, write in pairs { HepMC2 = hepmc2, HepMC3 = hepmc3 } do
  local function labels(lines)
    local list, messages = reading.all(support.write("input", write(lines)), { metric = "pp" })
    table.sort(list, function(a, b) return a.px > b.px end)
    return reading.field(list, "parton"), messages
  end

  describe("a Herwig record in " .. name, function()
    it("has both partons of a t-channel diagram, and not the exchanged one", function()
      assert.same({ 21, 2 }, (labels(showered({ { A, 21, 0, 1 }, { EXCHANGED, 21, 1, 2 },
        { RIGHT, 21, 1, 10 }, { B, 2, 0, 2 }, { LEFT, 2, 2, 11 } }, 21, 2))))
      assert.same({ 21, 21 }, (labels(showered({ { A, 1, 0, 1 }, { EXCHANGED, 1, 1, 2 },
        { RIGHT, 21, 1, 10 }, { B, -1, 0, 2 }, { LEFT, 21, 2, 11 } }, 21, 21))))
    end)

    it("has what comes of an s-channel gluon, photon or Z", function()
      for _, id in ipairs { 21, 22, 23 } do
        assert.same({ 4, -4 }, (labels(showered({ { A, 2, 0, 1 }, { B, -2, 0, 1 },
          { AT_REST, id, 1, 2 }, { RIGHT, 4, 2, 10 }, { LEFT, -4, 2, 11 } }, 4, -4))))
      end
    end)

    it("has the decay products of a resonance that is copied first", function()
      assert.same({ 5, -5 }, (labels(showered({ { A, 21, 0, 1 }, { B, 21, 0, 1 },
        { AT_REST, 25, 1, 2 }, { AT_REST, 25, 2, 3 }, { RIGHT, 5, 3, 10 }, { LEFT, -5, 3, 11 } },
        5, -5))))
    end)

    it("gives no label, and a warning, where the diagram does not balance", function()
      local found, messages = labels(showered({ { A, 21, 0, 1 }, { RIGHT, 21, 1, 10 },
        { B, 2, 0, 2 }, { LEFT, 2, 2, 11 } }, 21, 2))
      assert.same({ false, false }, found)
      assert.matches("hard process can be told in 1 event", messages)
    end)
  end)
end
