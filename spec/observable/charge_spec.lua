local support = require "spec.support"

describe("the charge of a PDG id", function()
  it("is right for one of each kind of particle", function()
    local charges = {
      [11] = -1, [-13] = 1, [15] = -1, [12] = 0, [22] = 0, [21] = 0, [24] = 1, [2] = 2 / 3,
      [-5] = 1 / 3, [111] = 0, [211] = 1, [130] = 0, [310] = 0, [311] = 0, [-321] = -1, [411] = 1,
      [421] = 0, [431] = 1, [521] = 1, [511] = 0, [541] = 1, [443] = 0, [9000211] = 1, [2212] = 1,
      [2112] = 0, [2224] = 2, [3112] = -1, [-3334] = 1, [4122] = 1, [5132] = -1, [2101] = 1 / 3,
      [1000010020] = 1, [-1000020040] = -2, [1000822080] = 82, [1000000010] = 0,
      [1000011] = -1, [1000022] = 0, [1000024] = 1, [1000612] = 1, [1009213] = 1,
      -- From Pythia 8's table: R-hadrons, hidden valleys, and its own states.
      [1000522] = -1, [-1000542] = 1, [1000512] = 0, [1000993] = 0, [1009323] = 1, [1006223] = 2,
      [1005113] = -1, [1092214] = 1, [1093114] = -1, [4900211] = 0, [-4900213] = 0, [4900101] = 0,
      [4901114] = 0, [4900991] = 0, [4900002] = 2 / 3, [4900011] = -1, [9900041] = 2,
      [9902210] = 1, [9941003] = 0, [3000211] = 1,
    }
    for id, charge in pairs(charges) do assert.equal(charge, gff.charge(id), id) end
  end)

  it("is refused where the digits give none", function()
    for _, id in ipairs { 0, 10, 81, 99, 12345678, 1000900010, 2000000000, 100011, 123,
      212, 2213, 291, 4110010, 6000005, 6000211, 7000211, 8000011, 2000211, 9900211, 1100011,
      900211 } do
      support.fails(function() gff.charge(id) end, tostring(id), "charge")
    end
  end)

  local with_shared = support.with_shared(it, pending)
  with_shared("agrees with the whole PDG table", "formats/pdg_particle2026.csv", function(path)
    local checked = 0
    for line in io.lines(path) do
      local id, thirds = line:match("^(%-?%d+)," .. ("[^,]*,"):rep(11) .. "(%-?%d+),")
      if id then
        assert.equal(tonumber(thirds) / 3, gff.charge(tonumber(id)), id)
        checked = checked + 1
      end
    end
    assert.is_true(checked > 600)
  end)
end)
