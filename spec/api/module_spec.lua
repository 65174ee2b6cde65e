local build = require "spec.support.build"
local support = require "spec.support"

local function stock_lua(code)
  return build.run(support.folder(), "LUA_CPATH=%s lua5.4 -e %s", build.folder .. "/?.so", code)
end

describe("the Lua module #build", function()
  it("runs the main job in the stock interpreter", function()
    build.assert_main_job(stock_lua(build.main_job))
  end)

  it("changes no result of other Lua code", function()
    local output = stock_lua([[
      local function snapshot()
        local items = {}
        for _, name in ipairs { "_G", "math", "string", "table", "os", "io", "coroutine", "debug",
            "utf8", "package" } do
          for key, value in pairs(_G[name]) do
            items[#items + 1] = ("%s.%s = %s"):format(name, key, value)
          end
          items[#items + 1] = name .. " " .. tostring(getmetatable(_G[name]))
        end
        for _, value in ipairs { 0, true, print, "" } do
          for key, item in pairs(debug.getmetatable(value) or {}) do
            items[#items + 1] = ("%s %s %s"):format(type(value), key, item)
          end
        end
        for name in pairs(package.loaded) do
          if not name:find "^gff" then items[#items + 1] = "loaded " .. name end
        end
        table.sort(items)
        return table.concat(items, "\n") .. tostring(debug.gethook()) .. os.setlocale()
          .. collectgarbage "incremental" .. tostring(collectgarbage "isrunning")
          .. tostring(2.0 ^ -1074 > 0) .. tostring(io.output())
      end
      collectgarbage "incremental"
      math.randomseed(7)
      local before, random = snapshot(), math.random(0)
      math.randomseed(7)

      local gff = require "gff"
      local exp = math.exp
      local obs = gff.observable(function(z, x1, x2)
        return (z^2 * x1 + (1 - z)^2 * x2) * exp(math.min(z, 1 - z))
      end)
      obs:check()
      pcall(gff.observable, function(z) return math.sqrt(z) + {} end)
      gff.observable { xhat = "z*x1 + (1-z)*x2", weight = "charged and not lepton" }
      local set = obs:delta { mu = 100, bins = 20 }
      set:evolve(200)
      set:evolve(200, { method = "shower", jets = 100 })

      assert(snapshot() == before, "the standard library changed")
      assert(math.random(0) == random, "the random numbers changed")
      print "same"
    ]])
    assert.equal("same\n", output)
  end)

  it("leaves the program's own LPeg working", function()
    local output = build.run(support.folder(), "LUA_CPATH=%s lua5.4 -e %s",
      build.folder .. "/?.so;;", [[
        local lpeg = require "lpeg"
        local digits = lpeg.C(lpeg.R "09" ^ 1)
        lpeg.setmaxstack(5000)
        local nested = lpeg.P { "(" * lpeg.V(1) * ")" + "x" }
        assert(require "gff".observable "z*x1 + (1-z)*x2")
        print((digits * "," * digits):match "12,34")
        print(nested:match(("("):rep(2000) .. "x" .. (")"):rep(2000)))
      ]])
    assert.equal("12\t34\n4002\n", output)
  end)

  -- OpenMP's threads outlive lua_close, which unloads modules.
  it("stays loaded, and uses the Lua of the program", function()
    local dynamic = build.run(build.folder, "readelf -d gff.so")
    assert.matches("NODELETE", dynamic)
    assert.not_matches("liblua5%.4%.so", dynamic)
  end)

  it("opens in a program's own Lua states, one after another", function()
    local program = support.folder() .. "/program"
    build.run(support.root,
      "cc spec/api/programs/own_state.c $(make -s print-LUA_CFLAGS print-LUA_LIBS) "
      .. "-Isrc -L%s -Wl,-rpath,%s -lgff -o %s", build.folder, build.folder, program)
    build.assert_main_job(build.run("/", "%s luaopen %s", program, build.main_job))
    build.assert_main_job(build.run("/", "LUA_CPATH=%s %s require %s", build.folder .. "/?.so",
      program, build.main_job))
  end)
end)
