local support = require "spec.support"
local terminal = require "spec.support.terminal"

local function start(folder)
  local repl = terminal("gff", folder)
  repl:await "gff>$"
  return repl
end

describe("the REPL", function()
  local function piped(text)
    return support.shell("gff < " .. support.write("typed", text))
  end

  it("prints values, keeps locals and joins lines", function()
    assert.same({ status = 0, err = "", out = '2\n3\tnil\ta\n{1, "b", k = {}}\n7\n' }, piped [[
      1 + 1
      local x = 3
      x, nil, "a"
      { 1, "b", k = {} }
      function add(a)
        return a + x
      end
      add(2) +
        2]])
  end)

  it("cuts long and endless tables short", function()
    local out = piped("t = {}; t.t = t\nt\n{ ('x'):rep(999):byte(1, -1) }").out
    assert.matches("^{t = {t = {t = {...}}}}\n{120, [^\n]*%(999 in all%)}\n$", out)
  end)

  it("outlives every kind of error", function()
    local run = piped [[
      error "one"
      x = = 2
      error(setmetatable({}, { __tostring = error }))
      setmetatable({}, { __tostring = error })
      function deep() return 1 + deep() end deep()
      gff.wef { kapa = 1 }
      error()
      "alive"
      f(]]
    assert.same({ 0, "alive\n" }, { run.status, run.out })
    assert.equal(8, select(2, ("\n" .. run.err):gsub("\ngff: ", "")))
  end)

  it("goes from xhat to an evolved plot in one more line", function()
    local repl <close> = start()
    repl:paste "xhat = function(z, x1, x2)\n  return z^2*x1 + (1-z)^2*x2\nend\npreview()"
    repl:press "Enter"
    local screen = repl:await "4 TeV.*gff>$"
    assert.matches("gluon mean 0%.09%d* %-> 0%.06", screen)
  end)

  it("completes globals, fields, methods and file names", function()
    local repl <close> = start()
    assert(io.open(repl.home .. "/some_file.lua", "w")):close()
    for typed, completed in pairs { ["x = 1 + previ"] = "x = 1 %+ preview",
      ["gff.node_"] = "gff.node_product", ["f(obs:evolve_"] = "f%(obs:evolve_moments",
      ["obs.form"] = "obs.formula", ["'a'..obs.name:upp"] = "'a'..obs.name:upper",
      ['dofile "some_'] = 'dofile "some_file.lua' } do
      repl:enter "obs = gff.entropy {}"
      repl:await "{}\ngff>$"
      repl:type(typed .. "\t")
      repl:await("gff> " .. completed .. "$")
      repl:press "C-u"
    end
  end)

  it("keeps its history, with entries of several lines whole", function()
    local home = support.folder()
    local first <close> = start(home)
    first:enter "6 *\r7"
    first:await "42\ngff>$"
    first:press "C-d"
    first:await "%[exit 0%]"
    local second <close> = start(home)
    second:press "Up Enter"
    second:await "42\ngff>$"
  end)

  it("drops an unfinished entry on Ctrl-C", function()
    local repl <close> = start()
    repl:type "if true then\rprint("
    repl:await "> print%($"
    repl:press "C-c"
    repl:await "gff>$"
    repl:enter "6 * 7"
    repl:await "42\ngff>$"
  end)

  for work, code in pairs {
    ["a loop"] = "while true do end",
    ["clustering"] = "while true do obs:measure(gff.sample(4000)) end",
    ["an evolution"] = "while true do low:evolve(4000, { method = 'paper' }) end",
  } do
    it("stops " .. work .. " on Ctrl-C, with everything intact", function()
      local repl <close> = start()
      repl:enter "obs = gff.wef { kappa = 2 }; low = obs:delta { mu = 100, at = 0.5, bins = 200 }"
      repl:enter("print('be' .. 'gun') " .. code)
      repl:await(work == "a loop" and "begun" or "begun\n[^\n]*%[[#.]+%]")
      repl:press "C-c"
      assert.not_matches("%[[#.]+%]", repl:await "interrupted\ngff>$")
      repl:enter "low:mean 'g', #obs:measure(gff.jets { { px = 1, py = 0, pz = 0, E = 1 } })"
      repl:await "0.5%s+1\ngff>$"
    end)
  end
end)

describe("the progress bar", function()
  local WORK = "gff -e 'local system = require \"gff.core.system\" local start = system.seconds() "
    .. "repeat system.progress(\"baking\", 0.5) until system.seconds() > start + %s print \"ok\"'"

  it("shows on a terminal, and leaves no trace", function()
    local window <close> = terminal(WORK:format "1 and io.open \"enough\"")
    window:await "^baking %[#+%.+%]  50%% %d+ s$"
    assert(io.open(window.home .. "/enough", "w")):close()
    window:await "^ok\n%[exit 0%]$"
  end)

  it("shows nowhere else", function()
    assert.same({ status = 0, out = "ok\n", err = "" }, support.shell(WORK:format(1.2)))
  end)
end)
