local support = require "spec.support"

local shell = support.shell

describe("the gff program", function()
  local SHOW = "print(#arg, arg[0]:match '[^/]*$', arg[-1], arg[1], select('#', ...), ...)"

  for _, words in ipairs { "SCRIPT a '-j 2' --help", "-e 'print(1)' -e'print(2)' SCRIPT",
    "-- SCRIPT x", "-e x=1 - a b < SCRIPT" } do
    it("runs " .. words .. " as lua does", function()
      local command = "-e '' " .. words:gsub("SCRIPT", support.write("show.lua", SHOW))
      local expected = shell("lua5.4 " .. command)
      assert.equal(0, expected.status)
      assert.same(expected, shell("gff " .. command))
    end)
  end

  it("exits as lua does", function()
    assert.equal(3, shell("gff -e 'os.exit(3)'").status)
    assert.equal(1, shell("gff -e 'x ='").status)
    assert.matches("error object is a table", shell("gff -e 'error {}'").err)
    local missing = shell "gff absent.lua"
    assert.equal(1, missing.status)
    assert.matches("cannot open absent.lua", missing.err)
  end)

  it("gives a traceback of the user's code alone", function()
    local path = support.write("bad.lua", "local function inner()\nerror 'boom'\nend\ninner()")
    local run = shell("gff " .. path)
    assert.equal(1, run.status)
    assert.matches("bad.lua:2: boom\nstack traceback:.*bad.lua:2: in local 'inner'\n"
      .. "[^\n]*bad.lua:4: in main chunk\n$", run.err)
  end)

  it("gives one message, and the line, for an error about input", function()
    local path = support.write("bad.lua", "\nlocal obs = gff.wef { kapa = 2 }")
    assert.same({ status = 1, out = "",
      err = "gff: " .. path .. ":2: gff.wef: unknown option 'kapa'; did you mean 'kappa'?\n" },
      shell("gff " .. path))
  end)

  it("lets the user take the names of Lua's own globals", function()
    local run = shell [[printf '%s\n' 'error, type, table, load = 0.1, 21, 3, 4' \
      'gff.wef { kapa = 2 }' 'gff.wef { kappa = 2 }:check().ok' | gff]]
    assert.equal("true\n", run.out)
    assert.matches("did you mean 'kappa'", run.err)
  end)

  it("sets the number of threads", function()
    assert.equal("3\n", shell("gff -j 3 -e 'print(gff.configure().threads)'").out)
    assert.equal("5\n", shell("gff -j5 -e 'print(gff.configure().threads)'").out)
  end)

  for _, words in ipairs { "-j 0 -e ''", "-j many", "-e", "-x", "--frobnicate", "evolv ptd" } do
    it("takes " .. words .. " as a usage error", function()
      local run = shell("gff " .. words)
      assert.same({ 2, "" }, { run.status, run.out })
      assert.matches("gff --help", run.err, 1, true)
    end)
  end

  it("checks a file that only defines xhat, and says what to type next", function()
    local good = support.write("good.lua", "xhat = function(z, a, b) return z*z*a + (1-z)^2*b end")
    local run = shell("gff " .. good)
    assert.equal(0, run.status)
    assert.matches("gff evolve " .. good .. " --to", run.out, 1, true)
    run = shell("gff " .. support.write("bad.lua", "xhat = function(z, a, b) return a + b end"))
    assert.equal(1, run.status)
    assert.matches("not IR safe", run.out)
    assert.equal("1\n", shell("gff " .. support.write("more.lua", "xhat = 1 print(xhat)")).out)
  end)

  it("checks a file that returns its definition, and speaks up about a local xhat", function()
    local xhat = "function(z, a, b) return z*z*a + (1-z)^2*b end"
    for _, text in ipairs { "return " .. xhat, "return { xhat = " .. xhat .. " }" } do
      assert.matches("a fractal observable", shell("gff " .. support.write("a.lua", text)).out)
    end
    assert.matches("no 'local'", shell("gff " .. support.write("a.lua", "local xhat = 1")).err)
  end)

  it("ends by the signal on Ctrl-C, after what was printed", function()
    local run = shell [[gff -e 'print "begun" io.popen "kill -INT $PPID" while true do end']]
    assert.same({ 130, "begun\n" }, { run.status, run.out })
    assert.matches("gff: interrupted", run.err)
  end)

  it("lets no pcall swallow Ctrl-C", function()
    local run = shell [[gff -e 'pcall(function() io.popen "kill -INT $PPID" while true do end end)
      print "went on"']]
    assert.same({ 130, "" }, { run.status, run.out })
  end)

  it("prints the manual", function()
    assert.matches("^gff%-tutorial", shell("gff help tutorial").out)
    assert.matches("^gff%-extract", shell("gff help gff-extract").out)
    assert.matches("^obs:check%(%)\n", shell("gff -e 'help(gff.entropy{}.check)'").out)
    assert.matches("obs:check", shell("gff -e 'help(gff.entropy{})'").out)
    assert.matches("preview%(%).*gff.roc.*tutorial", shell("gff -e 'help()'").out)
    assert.matches("did you mean 'preview'", shell("gff help preveiw").err)
  end)

  it("has help on every public function", function()
    local about = require("gff.cli.help").about
    for name, value in pairs(gff) do
      if type(value) == "function" then assert.matches("^[^\n]*gff." .. name, about(value)) end
    end
  end)
end)
