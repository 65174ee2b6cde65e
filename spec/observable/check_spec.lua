local support = require "spec.support"
local require_evolvable = require("gff.observable.check").require_evolvable

local function observable(xhat, weight)
  return gff.observable { xhat = xhat, weight = weight }
end

local function only_problem(obs, requirement)
  local result = obs:check()
  assert.is_false(result.ok)
  assert.equal(1, #result.problems)
  assert.equal(requirement, result.problems[1].requirement)
  assert.matches("z = .*x1 = .*x2 = ", tostring(result))
  return result.problems[1]
end

describe("obs:check", function()
  for text, associative in pairs {
    ptd = true, track = true, jet_charge = true, ["wef(1)"] = true, ["wef(0.1)"] = true,
    ["wef(6)"] = true, ["wef(0.01, weight=charge)"] = true, ["wef(0.99)"] = true, entropy = true,
    ["entropy(weight=charge)"] = true, leading = true, ["leading(weight=charged)"] = true,
    ["leading(signed=true, weight=charge)"] = true, ["node_product(2)"] = true,
    ["node_product(0.1)"] = false, ["node_product(1)"] = false, ["node_product(6)"] = false,
    ["full_tree(2, 0)"] = true, ["full_tree(2, 4)"] = false, ["full_tree(0.1, 6)"] = false,
    ["full_tree(6, -2)"] = false, ["subjet(wef(1), ptd, 0.05)"] = false,
  } do
    it("passes " .. text, function()
      local result = gff.observable(text):check()
      assert.same({}, result.problems)
      assert.is_true(result.ok)
      assert.equal(associative, result.associative)
    end)
  end

  for _, case in ipairs {
    { "max(z*x1, (1-z)*x2)", "charged" },
    { "z > 0.5 ? x1 : x2", "charge" },
    { "abs(z*x1) > abs((1-z)*x2) ? z*x1 : (1-z)*x2", "charge" },
    { "z < 0.1 ? x2 : z > 0.9 ? x1 : z^2*x1 + (1-z)^2*x2", "all" },
    { "sqrt(z*x1^2 + (1-z)*x2^2)", "charged" },
    { "log(z*exp(x1) + (1-z)*exp(x2))", "charge" },
    { "x1^z * x2^(1-z)", "charged: 2, else: 1" },
    { "1/(z/x1 + (1-z)/x2)", "charged: 2, else: 1" },
    { "z*x1 + (1-z)*x2 + z*(1-z)*(x1-x2)^2", "charged" },
    { "z*x1 + (1-z)*x2 - z*(1-z)*x1*x2", "all" },
    { "(z^2*x1 + (1-z)^2*x2) / (z^2 + (1-z)^2)", "charge" },
    { "z*x1 + (1-z)*x2 + sin(pi*z)^0.5", "zero" },
    { "z*x1 + (1-z)*x2 + z*(1-z)*log(z*(1-z))^2", "zero" },
    { "log(z*exp(50*x1) + (1-z)*exp(50*x2))/50", "charged" },
    { "z^0.99*x1 + (1-z)^0.99*x2 + (1 - z^0.99 - (1-z)^0.99)/0.01", "zero" },
    { "z*x1 + (1-z)*x2 + sqrt(1 - (1 - 2*z)^2)", "zero" },
    { "(z^2*x1 + (1-z)^2*x2) * exp(40*z*(1-z))", "all" },
    { "a = z*x1; b = (1-z)*x2; (a + b) / (1 + a*b)", "charge" },
    { "z*x1 + (1-z)*x2 + abs(cos(pi*(z - 0.5)))^0.25", "zero" },
    { "z*x1 + (1-z)*x2 + 4*z*(1-z)*x1*x2", "all" },
    { "z*x1 + (1-z)*x2", "zero" },
    { "z*x1 + (1-z)*x2 + (1 - z^0.99999 - (1-z)^0.99999)/0.00001", "zero" },
    { "z^2*x1 + (1-z)^2*x2", 1e-30 },
    { "z^0.5*x1 + (1-z)^0.5*x2", 1e30 },
  } do
    it("raises no false alarm on " .. case[1], function()
      local compiled = observable(case[1], case[2])
      local called = observable(support.opaque(function(...) return compiled:xhat(...) end),
        case[2])
      assert.is_false(called.compiled)
      assert.same({}, compiled:check().problems)
      assert.same({}, called:check().problems)
    end)
  end

  for _, case in ipairs {
    { "x1 + x2", "all" },
    { "z^0*x1 + (1-z)^0*x2", "charge" },
    { "x1 + x2 + 4*z*(1-z)", "zero" },
    { "max(z*x1, (1-z)*x2)", "charge" },
    { "max(z*x1, (1-z)*x2)", "9010221: -1, else: 1" },
    { "max(x1, x2)", "charged" },
    { "(x1 + x2)/2", "all" },
    { "z*x1 + (1-z)*x2 + 1e-4", "all" },
    { "z^0.1*x1 + (1-z)^0.1*x2 + 0.01", "all" },
    { "0.99*(z*x1 + (1-z)*x2)", "all" },
    { "x1/z^0.1 + x2/(1-z)^0.1", "all" },
    { "x1 + x2", 1e-30 },
    { "x1 + x2", "zero" },
    { "z^0.5*x1 + (1-z)^0.5*x2 + 0.1*(x1 + x2 > 12)", "all" },
    { "z^2*x1 + (1-z)^2*x2 + 0.01*(max(x1, x2) < 0.05)", "all" },
    { "z*x1 + (1-z)*x2 + sqrt(z*(1-z)) + 1e-6", "zero" },
  } do
    it(("finds %s with weight %s not IR safe"):format(case[1], case[2]), function()
      local obs = observable(case[1], case[2])
      local at = only_problem(obs, "ir_safety")
      assert.is_true(at.z < 1e-9)
      assert.is_true(math.abs(obs:xhat(at.z, at.x1, at.x2) - at.x2) > 1e-5 * math.abs(at.x2))
      support.fails(function() require_evolvable(obs) end, "not IR safe", "x2 = ")
    end)
  end

  for _, formula in ipairs { "z*x1 + (1-z)^2*x2", "z > 0.35 ? x1*z : x2*(1-z)",
    "z*x1 + (1-z)*x2 + 1e-5*z^2*(1-z)", "z*x1 + (1-z)*x2 + (z > 0.66 and z < 0.67)",
    "z*x1 + (1-z)*x2 + (z > 0.002 and z < 0.003)", "z*x1 + (1-z)*x2 + (z < 5e-4 ? z : 0)" } do
    it("finds " .. formula .. " not symmetric", function()
      local obs = observable(formula)
      local at = only_problem(obs, "symmetry")
      assert.not_near(obs:xhat(at.z, at.x1, at.x2), obs:xhat(1 - at.z, at.x2, at.x1), 1e-7)
      support.fails(function() require_evolvable(obs) end, "not symmetric")
    end)
  end

  it("tests both ends of z where they differ", function()
    local problems = observable("z*x1 + x2"):check().problems
    assert.equal("ir_safety", problems[2].requirement)
    assert.near(1, problems[2].z, 1e-9)
  end)

  it("finds the ambiguous limit of the geometric mean at zero", function()
    for _, weight in ipairs { "all", "charged", "zero" } do
      assert.equal(0, only_problem(observable("x1^z * x2^(1-z)", weight), "limits").x1)
    end
    support.fails(function() require_evolvable(observable("x1^z * x2^(1-z)", "charged")) end,
      "ambiguous limit")
    assert.has_no_error(function() require_evolvable(observable "x1^z * x2^(1-z)") end)
  end)

  it("finds that dropping very soft branches is not associative", function()
    local result = observable("z < 0.002 ? x2 : z > 0.998 ? x1 : z^2*x1 + (1-z)^2*x2"):check()
    assert.is_true(result.ok)
    assert.is_false(result.associative)
  end)

  it("says where xhat fails", function()
    local obs = observable(function(z, x1, x2)
      if x1 < 0 or x2 < 0 then error "negative input" end
      return z * x1 + (1 - z) * x2
    end, "charge")
    assert.matches("negative input", only_problem(obs, "finite").message)
    assert.matches("NaN", only_problem(observable("z*x1 + (1-z)*x2 + 0*log(x1*x2)", "charged"),
      "finite").message)
    assert.is_false(observable(function() end):check().associative)
  end)

  it("reports a weight that fails on every particle", function()
    local obs = observable("z*x1 + (1-z)*x2", function(particle) return particle.pt end)
    support.fails(function() obs:check() end, "'pt'")
  end)

  it("warns of a weight that fails on the commonest particles", function()
    local obs = observable("z*x1 + (1-z)*x2", function(particle)
      if particle.charge ~= 0 then return 1 end
    end)
    assert.matches("PDG id 22", (support.messages(function() obs:check() end)))
  end)

  it("names the part of a subjet observable that is at fault", function()
    local obs = gff.subjet { inner = "x1 + x2", outer = "ptd", radius = 0.1 }
    assert.matches("^inside subjets", only_problem(obs, "ir_safety").message)
  end)

  it("judges a starting set on the bins that hold probability", function()
    local obs = observable "max(z*x1, (1-z)*x2)"
    local function start(probabilities)
      return obs:distribution { mu = 100, edges = { -1, 0, 1 }, g = probabilities,
        quark = { 0, 1 } }
    end
    assert.has_no_error(function() start { 0, 1 }:evolve(100) end)
    support.fails(function() start { 0.5, 0.5 }:evolve(100) end, "x2 = -0.5")
  end)
end)
