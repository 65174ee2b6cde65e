local lfs = require "lfs"
local support = require "spec.support"

-- Each example's first comment has a command that shows it off.
describe("the example", function()
  for name in lfs.dir "examples" do
    if name:find "%.lua$" then
      local path = support.root .. "/examples/" .. name
      local shown = support.read(path):match "\n%-%-   (gff [^\n]*)"

      it(name .. " runs as it says", function()
        local command = shown:gsub(" %b[]", ""):gsub("examples/%S+", function()
          return support.quote(path)
        end)
        local run = support.shell("cd " .. support.folder() .. " && " .. command)
        assert.equal(0, run.status, run.err)
        assert.matches("%d%.%d", run.out)
        local unexpected = run.err:gsub("warning: a fixed order gives negative bins", "")
        assert.not_matches("warning", unexpected)
      end)

      if not shown:find "^gff examples/" then
        it(name .. " defines a fractal observable", function()
          local run = support.shell("gff " .. support.quote(path))
          assert.equal(0, run.status, run.out .. run.err)
          assert.matches("\na fractal observable", run.out)
        end)
      end
    end
  end
end)
