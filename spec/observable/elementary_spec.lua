-- On trees, powers, exponentials and logarithms of z are gff's own. Lua's are the C library's.
local support = require "spec.support"

local function two_particles(share)
  return { parton = "g", particles = { { share, 0, 0, share }, { 0, 1 - share, 0, 1 - share } } }
end

describe("a recursion evaluated on trees", function()
  math.randomseed(3)
  local list = { two_particles(0.5), two_particles(0.25) }
  for i = 3, 3000 do
    list[i] = two_particles(0.5 * 10 ^ (-math.random() * (i % 2 == 0 and 1 or 100)))
  end
  local jets = gff.jets(list, { mu = 100 })
  local shares = gff.observable { xhat = "z" }:measure(jets)

  local function assert_as_lua(xhat, tolerance)
    local observable = gff.observable(xhat)
    assert.is_true(observable.compiled)
    for i, value in ipairs(observable:measure(jets)) do
      local expected = xhat(shares[i])
      if math.abs(value - expected) > tolerance * math.abs(expected) then
        error(("at z = %.17g: %.17g, not %.17g"):format(shares[i], value, expected))
      end
    end
  end

  it("has the values of Lua's arithmetic, over all sizes of argument", function()
    for _, k in ipairs { 0.01, 0.3, 3, 7.7, 60, 1000, -0.4, -3, 0 } do
      assert_as_lua(function(z) return z ^ k end, 2e-14)
      assert_as_lua(function(z) return (1 - z) ^ k end, 2e-14)
      assert_as_lua(function(z) return (1 + z) ^ (k * z) end, 2e-14)
      assert_as_lua(function(z) return math.exp(k * (z - 0.3)) end, 2e-14)
    end
    assert_as_lua(function(z) return (z - 0.25) ^ 3 end, 2e-14)
    assert_as_lua(function(z) return math.log(z) + math.log(z * 1e-215) end, 1e-15)
    assert_as_lua(function(z) return math.log(1 - z) end, 1e-15)
  end)

  it("has their very digits where a jump hangs on them", function()
    assert_as_lua(function(z) return (z ^ 0.3 * 1e15) % 7 + math.floor(math.log(z) * 1e14) end, 0)
  end)

  it("gives the usual powers the values of pow at zero and infinity too", function()
    for _, k in ipairs { 0.5, 1, 2 } do
      local observable =
        gff.observable { xhat = "atan(1/(1/x1)^k) + atan(1/x1^k)", params = { k = k } }
      local zero = -0.0
      assert.equal(math.atan(1 / (1 / zero) ^ k) + math.atan(1 / zero ^ k),
        observable:xhat(0.5, zero, 0))
    end
  end)

  it("keeps powers of two exact, and fails where Lua's value is not finite", function()
    local cubes = gff.observable { xhat = "z^3" }:measure(jets)
    assert.same({ 0.125, 0.015625 }, { cubes[1], cubes[2] })
    for _, xhat in ipairs { "log(z - 0.25)", "(z - 0.3)^1.5", "exp(2000*z)", "z^-4" } do
      support.fails(function() gff.observable { xhat = xhat }:measure(jets) end, "xhat returned")
    end
  end)
end)
