local formats = require "spec.support.formats"
local support = require "spec.support"

local function from_file(text)
  return gff.observable(support.write("mine.lua", text))
end

describe("a built-in by name", function()
  for text, expected in pairs {
    ptd = { "z^2*x1 + (1 - z)^2*x2", "all", "ca" },
    pTD = { "z^2*x1 + (1 - z)^2*x2", "all", "ca" },
    track = { "z^1*x1 + (1 - z)^1*x2", "charged", "ca" },
    ["jet_charge(kappa=0.3)"] = { "z^0.3*x1 + (1 - z)^0.3*x2", "charge", "ca" },
    [" wef( 3 , tree = anti-kt, ) "] = { "z^3*x1 + (1 - z)^3*x2", "all", "antikt" },
    ["gff.wef{kappa = 3, tree = -0.5}"] = { "z^3*x1 + (1 - z)^3*x2", "all", -0.5 },
    ["wef(3, weight='pi+: 1, pi-: -1')"] = { "z^3*x1 + (1 - z)^3*x2", "pi+: 1, pi-: -1", "ca" },
    ["ptd(weight=charged and not lepton)"] =
      { "z^2*x1 + (1 - z)^2*x2", "charged and not lepton", "ca" },
  } do
    it("reads " .. text, function()
      local obs = gff.observable(text)
      assert.same(expected, { obs.formula, obs.weight, obs.tree })
    end)
  end

  it("warns that a PDG id alone is a constant weight", function()
    for _, command in ipairs { "'ptd(weight=211)'", "ptd --weight 211" } do
      assert.matches('write "211: 1"', support.shell("gff check " .. command).err)
    end
    assert.equal("", support.shell("gff check ptd --weight 2").err)
  end)

  it("has a name that reads back", function()
    for _, text in ipairs { "jet_charge(kappa=0.3)", "node_product(kappa=1, tree=kt)",
      "full_tree(kappa=2, xi=-4)", "leading(signed=true, weight=charge)" } do
      assert.equal(text, gff.observable(text).name)
    end
  end)

  for text, words in pairs {
    ptdd = "did you mean 'ptd'?\n  ptdd\n  ^",
    ["node_prodcut(kappa=1)"] = "did you mean 'node_product'?",
    ["wef(kapa=1)"] = "did you mean 'kappa'?\n  wef(kapa=1)\n      ^",
    ["ptd(kappa=1)"] = "unknown parameter 'kappa'",
    ["full_tree(2)"] = "expected a value for xi",
    ["wef(1, kappa=2)"] = "given twice",
    ["wef(1, 2)"] = "expected a parameter's name",
    ["wef(kappa=1"] = "expected a parameter, ',' or ')'",
    ["wef(κ=1)"] = "type kappa in its place",
    ["wef(kappa=)"] = "expected a number",
    ["wef(kappa=big)"] = "kappa must be a finite number",
    ["wef(1, tree=tk)"] = "did you mean 'kt'?",
    [("subjet(inner="):rep(40)] = "nested more than 32 deep",
  } do
    it("explains " .. text:sub(1, 30), function()
      support.fails(function() gff.observable(text) end, words)
    end)
  end
end)

describe("an observable file", function()
  local TEXT = "-- κ = 2\nxhat = function(z, x1, x2)\n  return z^2*x1 + (1-z)^2*x2\nend\n"
    .. "weight = 'charged'\ntree = 'kt'\n"

  for form, text in pairs {
    plain = TEXT,
    ["a byte-order mark and CRLF"] = "\u{FEFF}" .. TEXT:gsub("\n", "\r\n"),
    ["UTF-16"] = formats.utf16("\u{FEFF}" .. TEXT, "<"),
    ["big-endian UTF-16"] = formats.utf16("\u{FEFF}" .. TEXT, ">"),
    ["a #! line"] = "#!/usr/bin/env gff\n" .. TEXT,
  } do
    it("is read and run with " .. form, function()
      local obs = from_file(text)
      assert.same({ "mine", "charged", "kt", 0.3125 },
        { obs.name, obs.weight, obs.tree, obs:xhat(0.5, 1, 0.25) })
      local run = support.shell("gff " .. support.write("mine.lua", text))
      assert.matches("weight  charged.*a fractal observable", run.out)
    end)
  end

  it("may hold a formula, or return what it defines", function()
    assert.equal(0.5, from_file("xhat = 'z^k*x1'; params = { k = 1 }"):xhat(0.5, 1, 1))
    assert.equal("wef(kappa=3)", from_file("return gff.wef{ kappa = 3 }").name)
    assert.equal("zero", from_file("return { xhat = 'x1', weight = 'zero' }").weight)
  end)

  it("shares no definition with the globals", function()
    _G.weight = "charge"
    finally(function() _G.weight = nil end)
    assert.equal("all", from_file("k = 2; xhat = function(z) return z^k end").weight)
    assert.is_nil(_G.xhat)
    assert.is_nil(_G.k)
  end)

  it("warns of a weight or tree that would go unread", function()
    local function warnings(line) return (support.messages(function()
      from_file("xhat = 'x1'\n" .. line)
    end)) end
    assert.matches("did you mean 'weight'", warnings "weights = 'charged'")
    assert.matches("did you mean 'tree'", warnings "Tree = 'kt'")
    assert.matches("'weight' is local", warnings "local weight = 'charged'")
    assert.equal("", warnings "term, width, kappa = 1, 2, 3")
  end)

  it("warns of a weight or tree without its quotes, once", function()
    assert.matches('mine.lua:2: kt is nil here.*"kt"',
      (support.messages(function() from_file "xhat = 'x1'\ntree = kt" end)))
    local path = support.write("mine.lua", "return gff.wef { kappa = 2, weight = charged }")
    assert.matches('^[^\n]*"charged"\n$', support.shell("gff " .. path).err)
    assert.matches('"antikt"', support.shell("echo 'gff.entropy { tree = antikt }' | gff").err)
    assert.equal("", (support.messages(function()
      from_file "xhat = 'x1'; weight = function(particle) return particle.charge end"
    end)))
  end)

  it("keeps what it prints out of a command's data", function()
    local path = support.write("mine.lua", "print('kappa', 2) return gff.wef { kappa = 2 }")
    local run = support.shell("gff check " .. path)
    assert.equal("kappa\t2\n", run.err)
    assert.matches("^observable", run.out)
  end)

  for code, hint in pairs {
    ["x = 2**2"] = "a power as ^", ["x = 1 != 2"] = "as ~=", ["x = 1 − 2"] = "(U+2212)",
    ["x =\u{A0}1"] = "type a space", ["x = “kt”"] = 'type " in its place',
  } do
    it("explains " .. code, function()
      support.fails(function() from_file("\n" .. code) end, "mine.lua:2:", hint)
      for _, command in ipairs { "gff FILE", "gff < FILE", 'gff -e "$(cat FILE)"' } do
        local run = support.shell((command:gsub("FILE", support.write("mine.lua", code))))
        assert.matches(hint, run.err, 1, true)
      end
    end)
  end

  it("says what is wrong with it", function()
    support.fails(function() from_file "local xhat = 'x1'" end, "mine.lua", "global xhat")
    support.fails(function() from_file "\nxhat = = 1" end, "mine.lua:2:")
    support.fails(function() gff.observable "absent.lua" end, "absent.lua", "No such file")
  end)
end)

describe("params", function()
  local resolve = require("gff.observable.resolve").resolve

  it("reach a weight rule, with a formula, a built-in or a function", function()
    local given = { weight = "charged: 1, else: w", params = { w = 0.25, kappa = 2 } }
    for _, text in ipairs { "z^kappa*x1 + (1-z)^kappa*x2", "wef" } do
      local observable = resolve(text, given)
      assert.equal("charged: 1, else: 0.25", observable.weight)
      assert.equal(0.5, observable:xhat(0.5, 1, 1))
    end
    local plain = gff.observable { xhat = math.max, weight = "w", params = { w = 0.25 } }
    assert.equal("0.25", plain.weight)
  end)

  it("reach functions that take them, which are still compiled", function()
    local params = { k = 3, w = 5 }
    local observable = gff.observable { params = params,
      xhat = function(z, x1, x2, p) return z ^ p.k * x1 + (1 - z) ^ p.k * x2 end,
      weight = function(particle, p) return particle.charge * p.w end }
    params.k = 1
    assert.equal("z^3*x1 + (1 - z)^3*x2", observable.formula)
    assert.same({ -5 }, observable:measure(gff.jets { { particles = { { 1, 0, 0, 1, -211 } } } }))
  end)
end)
