local formula = require "gff.observable.language.formula"
local graph = require "gff.observable.graph"
local printer = require "gff.observable.language.printer"
local support = require "spec.support"

local function value_of(text, params)
  return graph.compile(formula.parse(text, params)):probe({ 0.3 }, { -1.5 }, { 2.25 })[1]
end

-- Asserts an error whose caret stands under the last `mark` in the text.
local function points_at(parse, text, mark, ...)
  local column = #text:match("^(.*)" .. mark:gsub("%p", "%%%0"))
  support.fails(function() parse(text) end, "\n  " .. text .. "\n  " .. (" "):rep(column) .. "^",
    ...)
end

describe("a formula", function()
  it("means what the same text means in Lua", function()
    local names = setmetatable({ z = 0.3, x1 = -1.5, x2 = 2.25, math = math }, { __index = math })
    for _, text in ipairs {
      "z^2*x1 + (1-z)^2*x2", "-z^2", "2^-z", "2^z^2", "-2^2", "2^-z^2*3", "1 - z - x1", "x1/z/x2",
      "x1 % 0.4", "x2 % -1", "x1 // z", "7 // 2", "- -z", "1e-3*z + .5 + 2.", "min(z, x1, x2)",
      "log(x2, 2) + log(x2, 10) + log(x2, 3)", "atan(z) + atan(x1, z)", "math.exp(math.pi*z)",
      "fmod(x1, 0.4)", "z < 1 and 0 or 5", "z > 1 and 1 or x1 < 0 and 2 or 3",
      "(z < 1 and not (x1 >= 0) or x2 == 0) and x1 or x2", "z ~= 0.3 and 1 or 2",
    } do
      assert.equal(load("return " .. text, "", "t", names)(), value_of(text), text)
    end
  end)

  it("has parameters, named parts and conditionals", function()
    assert.equal(0.3 ^ 3, value_of("z**k", { k = 3 }))
    assert.equal(-1.5 * 0.6, value_of "a = 2*z; b = a*x1; xhat = b")
    assert.equal(2, value_of "if z > 1 then 1 elseif x1 < 0 then 2 else 3 end")
    assert.equal(3, value_of "z > 1 ? 1 : x1 > 0 ? 2 : 3")
    assert.equal(math.log(2.25) - 1, value_of "ln(x2) + sign(x1)*(z != 1)")
  end)

  it("shows the place of a mistake, and what was expected", function()
    local function parse(text) return formula.parse(text, { kappa = 1 }) end
    points_at(parse, "z^kapa*x1", "kapa", "did you mean 'kappa'?")
    points_at(parse, "sqr(z)", "sqr", "did you mean 'sqrt'?")
    points_at(parse, "z*x1 + * x2", "*", "expected a number, a name or '('")
    points_at(parse, "(1-z*x2", "", "')'")
    points_at(parse, "4z", "z", "expected an operator")
    points_at(parse, "z(1-z)", "(", "expected '*'")
    points_at(parse, "0 < z < 1", "<", "do not chain")
    points_at(parse, "max(z)", "max", "2 or more")
    points_at(parse, "z and x1", "and", "expected a comparison")
    points_at(parse, "z < 1 and x1", "z", "expected 'or'")
    points_at(parse, "kappa = 2; z", "kappa", "already has a value")
    points_at(parse, "1e999*z", "1e", "too large")
    support.fails(function() formula.parse("z", { z = 1 }) end, "'z' cannot name a parameter")
  end)

  it("keeps to its limits on nesting and length", function()
    for open, close in pairs { ["("] = ")", ["1 + -max(1, "] = ")", ["1 + 1 ? "] = " : 1",
      ["1*if 1 then 1 elseif 1 then "] = " else 1 end" } do
      assert.is_number(value_of(open:rep(32) .. "z" .. close:rep(32)))
      support.fails(function() formula.parse(open:rep(33) .. "z" .. close:rep(33)) end, "32 deep")
    end
    for _, piece in ipairs { "-", "z+", "z^" } do
      support.fails(function() gff.observable { xhat = piece:rep(70000) .. "z" } end, "4096 op")
      support.fails(function() gff.observable { xhat = piece:rep(65000) .. "x1*z" } end, "4096 op")
    end
    support.fails(function() formula.parse((" "):rep(1000001)) end, "longer than 1000000")
  end)
end)

describe("a printed graph", function()
  local ops = require("gff.base.arrays").keys(graph.operand_count)
  local zs, x1s, x2s = { 0.3, 0.5, 1e-9, 0.9 }, { -1.5, 0, 0.7, 1 }, { 2.25, 0, 0.1, 1 }

  local function assert_round_trip(root)
    local text = printer.formula(root)
    local back = formula.parse(text)
    local expected, actual = graph.compile(root):probe(zs, x1s, x2s),
      graph.compile(back):probe(zs, x1s, x2s)
    for i, value in ipairs(expected) do
      assert.is_true(value ~= value and actual[i] ~= actual[i]
        or string.pack("n", value) == string.pack("n", actual[i]), text)
    end
    return text, back
  end

  local function random_graph(size, reach)
    local nodes = { graph.z, graph.x1, graph.x2 }
    for _, value in ipairs { 2, -0.0, -3, 0.1 + 0.2, math.huge, -1e-300 } do
      table.insert(nodes, math.random(#nodes), graph.constant(value))
    end
    for _ = 1, size do
      local op, operands = ops[math.random(#ops)], { nodes[#nodes] }
      for i = 2, graph.operand_count[op] do
        table.insert(operands, math.random(i), nodes[math.random(math.min(reach, #nodes))])
      end
      nodes[#nodes + 1] = graph.apply(op, table.unpack(operands))
    end
    return nodes[#nodes]
  end

  it("reads as it was written", function()
    for _, text in ipairs { "z^2*x1 + (1 - z)^2*x2", "(-2)^z - (x1 - x2)/(z*z)", "-(z + 1)^2",
      "t1 = exp(z*z); t1*x1 + t1*x2", "z < 0.5 ? x2 : x1" } do
      assert.equal(text, printer.formula(formula.parse(text)))
    end
  end)

  it("parses back to the same bits", function()
    math.randomseed(1)
    for _ = 1, 1500 do assert_round_trip(random_graph(math.random(6), 20)) end
  end)

  it("parses back at the largest size, however deep or shared", function()
    math.randomseed(2)
    for _, reach in ipairs { 9, 5000 } do
      local root = random_graph(graph.max_size - 9, reach)
      local text, back = assert_round_trip(root)
      assert.is_true(#text < 50 * graph.max_size)
      assert.near(#graph.flatten(root), #graph.flatten(back), 2)
    end
    local doubled = graph.z
    for _ = 1, 1000 do doubled = graph.apply("add", doubled, doubled) end
    assert.is_true(#assert_round_trip(doubled) < 30000)
  end)
end)

describe("an energy", function()
  local function parse(text) return require("gff.base.energy").parse(text, "mu") end

  it("is in GeV, exactly", function()
    for text, gev in pairs { ["4TeV"] = 4000, [" 4 tev "] = 4000, ["100"] = 100, ["1e3"] = 1000,
      ["500 MeV"] = 0.5, ["0.0911876 TeV"] = 91.1876, ["2e9eV"] = 2, ["5eV"] = 5e-9 } do
      assert.equal(gev, parse(text))
    end
  end)

  it("points at a mistake", function()
    points_at(parse, "4 TeVV", "TeVV", "did you mean 'TeV'?")
    points_at(parse, "4,5 TeV", ",", "expected one number")
    points_at(parse, "TeV", "TeV", "expected an energy")
  end)
end)

describe("a weight rule", function()
  local parse = require("gff.observable.language.rules").parse

  local function assert_weights(text, expected)
    local weight = parse(parse(text).text)
    for id, value in pairs(expected) do assert.equal(value, weight.of(id), text .. " " .. id) end
  end

  it("weighs by name and by id", function()
    assert_weights("pi+: 1,\n pi-: -1, else: 0.5", { [211] = 1, [-211] = -1, [22] = 0.5 })
    assert_weights("211 or -321: 1/3; e+: 2;",
      { [211] = 1 / 3, [-321] = 1 / 3, [-11] = 2, [11] = 0 })
    assert_weights("K+, K-", { [321] = 1, [-321] = 1, [211] = 0 })
    assert_weights("baryon and antiparticle: -1, baryon: 1",
      { [-2112] = -1, [3122] = 1, [130] = 0 })
    assert_weights("strange and not (kaon or 3122)", { [3312] = 1, [310] = 0, [3122] = 0, [3] = 0 })
    assert_weights("hadron", { [130] = 1, [9010221] = 1, [2101] = 0, [1000022] = 0, [22] = 0 })
  end)

  it("weighs by charge", function()
    assert_weights("charged and not lepton", { [211] = 1, [-2212] = 1, [11] = 0, [2112] = 0 })
    assert_weights("lepton: -charge, else: charge", { [11] = 1, [-211] = -1, [22] = 0 })
  end)

  it("needs no ids when it is one number", function()
    assert.equal(-2.5e-3, parse("-2.5e-3").constant)
    assert.is_nil(parse("211: 1").constant)
  end)

  it("points at a mistake", function()
    points_at(parse, "chraged and not lepton", "chraged", "did you mean 'charged'?")
    points_at(parse, "pi+: one", "one", "expected a weight")
    points_at(parse, "pi+ pi-", "pi-", "expected 'and', 'or'")
    points_at(parse, "pi+, K+: 2", "pi+", "expected ':' and a weight")
    points_at(parse, "pion: 1, pi+: 2", "pi+", "never reached")
    points_at(parse, "else: 1, pion: 2", "pion", "never reached")
    points_at(parse, "pi+: 1/0", "1/0", "finite")
    assert.is_true(parse(("(pion or kaon and "):rep(32) .. "pi+" .. (")"):rep(32)).of(111) == 1)
    support.fails(function() parse(("("):rep(33) .. "pi+" .. (")"):rep(33)) end, "32 deep")
  end)
end)
