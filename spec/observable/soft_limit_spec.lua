local support = require "spec.support"

local function with_term(term)
  return gff.observable { xhat = "s = min(z, 1-z); l = -log(s/4); z*x1 + (1-z)*x2 + " .. term }
end

local function evolve_mean(observable)
  return observable:evolve_moments { from = 100, to = 200, g = { 1 }, quark = { 1 } }
end

describe("the approach to the soft limit", function()
  it("is refused where the integral over ln z diverges", function()
    for _, term in ipairs { "1/l", "0.001/l", "1/(l*log(l))", "s + x1*x2/l", "1/l^0.8",
      "-1/log(z*(1-z))" } do
      local result = with_term(term):check()
      assert.is_false(result.ok, term)
      assert.equal("ir_safety", result.problems[1].requirement)
    end
    support.fails(function() evolve_mean(with_term "1/l") end, "too slowly")
    support.fails(function() with_term "1/l":delta { mu = 100, at = 1 }:evolve(200) end,
      "too slowly")
  end)

  it("passes for any power of z, with logarithms too", function()
    for _, term in ipairs { "s^0.01", "s^0.05*l^3", "s^0.5 + 0.1*s^0.01", "1/l^4" } do
      local result = with_term(term):check()
      assert.is_true(result.ok, term)
      assert.is_nil(result.note, term)
    end
  end)

  it("is noted where it converges, but beyond the reach of doubles", function()
    local result = with_term "1/l^2":check()
    assert.is_true(result.ok)
    assert.matches("power of 1/ln z", result.note)
    local said = support.messages(function() pcall(evolve_mean, with_term "1/l^2") end)
    assert.matches("warning: .*power of 1/ln z", said)
  end)
end)
