local support = require "spec.support"
local toy = require "spec.support.toy_jets"

local function random_event(size)
  local event = {}
  for i = 1, size do
    event[i] = toy.particle(100 * math.random() ^ 4 + 0.1, 2 * math.pi * math.random(),
      2.8 * (math.random() - 0.5))
  end
  return event
end

local function file_of(event)
  local lines = {}
  for i, p in ipairs(event) do lines[i] = ("%.17g %.17g %.17g %.17g\n"):format(table.unpack(p)) end
  return support.write("event.dat", table.concat(lines) .. "#END\n")
end

local function count(_, x1, x2) return x1 + x2 end

local function assert_finds(event, how, options)
  local expected, found = toy.cluster(event, count, how), {}
  support.messages(function()
    for jet in gff.jets(file_of(event), options):each() do table.insert(found, jet) end
  end)
  table.sort(expected, function(a, b) return a[4] > b[4] end)
  table.sort(found, function(a, b) return a.E > b.E end)
  assert.equal(#expected, #found)
  for i, jet in ipairs(found) do
    assert.equal(expected[i].x, #jet.particles)
    support.close(expected[i][4], jet.E, 1e-13)
  end
end

describe("the jet finder agrees with a search over all pairs", function()
  before_each(function() math.randomseed(13) end)

  for _, metric in ipairs { "ee", "pp" } do
    it("for inclusive jets with the metric " .. metric, function()
      for _, p in ipairs { -1, 0, 0.5, 1 } do
        for _, radius in ipairs { 0.2, 0.7, 2.5 } do
          assert_finds(random_event(math.random(45)), { metric = metric, p = p, radius = radius },
            { metric = metric, algorithm = p, radius = radius, min_pt = 0, min_energy = 0 })
        end
      end
    end)

    it("for exclusive kt jets with the metric " .. metric, function()
      for jets = 1, 4 do
        assert_finds(random_event(30), { metric = metric, p = 1, radius = 0.8, exclusive = jets },
          { metric = metric, algorithm = "kt", radius = 0.8, exclusive = jets })
      end
    end)
  end

  -- From about a hundred particles on, pp events are cut into tiles.
  it("for crowded pp events, with a dense jet across the seam of the azimuth", function()
    for _, how in ipairs { { -1, 0.4 }, { 0, 2.09 }, { 1, 0.7, 3 } } do
      local event = random_event(55)
      for i = 1, 45 do
        event[55 + i] = toy.particle(20 * math.random() ^ 4 + 0.1,
          math.pi + 0.5 * (math.random() - 0.5), 0.4 * (math.random() - 0.5))
      end
      event[#event + 1] = { 0.01, 0.002, 300, 300.000001 }
      assert_finds(event, { metric = "pp", p = how[1], radius = how[2], exclusive = how[3] },
        { metric = "pp", algorithm = how[1], radius = how[2], exclusive = how[3] })
    end
  end)

  it("for Durham jets", function()
    for jets = 1, 4 do
      assert_finds(random_event(30), { metric = "ee", p = 1, exclusive = jets },
        { algorithm = "durham", exclusive = jets })
    end
  end)
end)
