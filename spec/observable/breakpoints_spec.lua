local Observable = require("gff.observable.observable").class

local function breakpoints(xhat, most)
  return Observable.state(gff.observable { xhat = xhat }).recursion:breakpoints(most or 50)
end

local function assert_places(expected, xhat)
  local found, complete = breakpoints(xhat)
  assert.equal(#expected, #found, xhat)
  assert.is_true(complete)
  for i, z in ipairs(expected) do assert.near(z, found[i], 1e-12 * z) end
end

describe("the breakpoints of a recursion", function()
  it("are where each kind of switch in z falls", function()
    assert_places({ 0.1 }, "z < 0.1 ? x2 : x1 + x2")
    assert_places({ 0.3, 0.2 }, "max(z, 0.2)*x1 + abs(z - 0.3)*x2")
    assert_places({ 1e-40 }, "sign(log(z, 10) + 40)")
    assert_places({ 0.4, 0.2 }, "floor(5*z) + ceil(5*z)")
    assert_places({ 0.45, 0.3, 0.15 }, "z % 0.15 + fmod(-z, 0.3)")
    assert_places({ 0.25 }, function(z, x1, x2) return z < 0.25 and x2 or x1 end)
  end)

  it("hold both ends of a window, however narrow", function()
    assert_places({ 0.3 + 1e-9, 0.3 }, "z > 0.3 and z < 0.3 + 1e-9 ? 1 : x2")
    assert_places({ 0.3 + 1e-9, 0.3, 0.3 - 1e-9 }, "abs(z - 0.3) < 1e-9 ? 1 : x2")
    assert_places({ 0.3 + 1e-7, 0.3 - 1e-7 }, "(z - 0.3)^2 < 1e-14 ? 1 : x2")
    assert_places({ 0.5 - 1e-4 }, "(z - 0.5)^2 < 1e-8 ? 1 : x2")
    assert_places({ 0.2 + 1e-6, 0.2 - 1e-6 }, "floor(1/(1 + ((z - 0.2)/1e-6)^2) + 0.5)")
  end)

  it("leave out what is smooth or depends on x, and name z = 1/2 apart", function()
    assert.same({ {}, true, false }, { breakpoints "max(z*x1, (1-z)*x2) + z^0.5" })
    assert.same({ {}, true, true }, { breakpoints "min(z, 1 - z)" })
  end)

  it("say when they are not all", function()
    local found, complete = breakpoints("floor(1/z)", 3)
    assert.is_false(complete)
    for i = 1, 3 do assert.near(1 / (i + 2), found[i], 1e-15) end
    assert.same({ {}, false, false }, { breakpoints(function(z) return z == 0.1 and 1 or 0 end) })
  end)
end)
