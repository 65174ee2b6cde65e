-- For specs that build gff, or programs that use it.
local assert = require "luassert"
local support = require "spec.support"

local build = {}

build.folder = support.program:match "(.*)/"

-- Nothing of the outer build or of the user's set-up may reach an inner one.
local CLEAN = "unset CC CFLAGS LDFLAGS OPENMP PREFIX DESTDIR MAKEFLAGS MAKELEVEL GFF_JETS "
  .. "LUA_CPATH LUA_CPATH_5_4 LUA_INIT LUA_INIT_5_4; set -e; "

-- Runs a command in `folder`, with each %s a quoted word of `...`: {status, out, err}.
function build.try(folder, command, ...)
  local words = {}
  for i, word in ipairs { ... } do words[i] = support.quote(word) end
  return support.shell(CLEAN .. "cd " .. support.quote(folder) .. "; "
    .. command:format(table.unpack(words)))
end

-- The same, but it must succeed. Gives its output, then its messages.
function build.run(folder, command, ...)
  local result = build.try(folder, command, ...)
  assert(result.status == 0,
    ("exit %d from: %s\n%s%s"):format(result.status, command, result.out, result.err))
  return result.out, result.err
end

build.make = 'make -s -j"$(nproc)" '

-- Compiles a program of the source tree against the shared library under test.
function build.program(compiler, source, libraries)
  local program = support.folder() .. "/program"
  build.run(support.root, compiler .. " -Isrc %s -L%s -Wl,-rpath,%s -lgff " .. (libraries or "")
    .. " -o %s", source, build.folder, build.folder, program)
  return program
end

-- The flags that the build under test was compiled with, which a program needs to link with it.
function build.sanitizers()
  return support.read(build.folder .. "/flags"):match "%-fsanitize=%S+" or ""
end

build.main_job = [[
  local gff = require "gff"
  local ptd = gff.observable{xhat = function(z, x1, x2) return z^2 * x1 + (1 - z)^2 * x2 end}
  local high = ptd:extract(gff.sample(100)):evolve(4000, {accuracy = 0.1})
  print(("gluon mean at 4000 GeV: %.6f"):format(high:mean "g"))
]]

-- The closed moment equations take the bundled gluons' mean pTD from 0.0919 to 0.0609.
function build.assert_main_job(output)
  support.close(0.0609, tonumber(output:match "gluon mean at 4000 GeV: (%S+)"), 0.005)
end

return build
