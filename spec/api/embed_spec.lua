local build = require "spec.support.build"
local manual = require "spec.support.manual"
local support = require "spec.support"

local run = build.run
local CC = "cc -Wall -Wextra -Werror " .. build.sanitizers()

local function assert_silent(command, ...)
  local out, err = run(support.folder(), command, ...)
  assert.equal("", out .. err)
end

describe("the C interface", function()
  local program
  lazy_setup(function()
    program = build.program(CC, "spec/api/programs/interface.c",
      "-D_GNU_SOURCE -fopenmp $(pkg-config --libs gsl)")
  end)

  for _, case in ipairs {
    { "measure", "measures a jet given as arrays" },
    { "files", "loads observable files, and saves and loads sets" },
    { "fill", "fills a set jet by jet, and hands over its warnings" },
    { "fill_many", "fills a set with many jets in little memory" },
    { "read_sets", "reads sets, within the room given" },
    { "evolve", "evolves as the moment equations do" },
    { "bad_lua", "turns whatever Lua code does wrong into a status" },
    { "bad_arguments", "refuses bad jets and NULL pointers" },
    { "ownership", "refuses objects that are freed or from another runtime" },
    { "float_modes", "gives the same numbers whatever the program traps and however it rounds" },
    { "forked", "works in a forked child after its parent has used threads" },
  } do
    it(case[2] .. ", and prints nothing", function() assert_silent("%s %s", program, case[1]) end)
  end

  it("works under a decimal comma, and leaves locale and handlers alone #build", function()
    assert_silent("localedef -i de_DE -f UTF-8 ./de; LOCPATH=$PWD LC_ALL=de %s host", program)
  end)

  it("has a header that is valid C99 and C++11", function()
    for _, compiler in ipairs { "cc -x c -std=c99", "c++ -x c++ -std=c++11" } do
      assert_silent(compiler .. " -pedantic -Wall -Wextra -fsyntax-only %s",
        support.root .. "/src/gff.h")
    end
  end)

  it("exports what the header declares, and luaopen_gff, under a versioned soname", function()
    local declared, exported = { luaopen_gff = true }, {}
    for name in support.read "src/gff.h":gmatch "(gff_[%w_]+)%(" do declared[name] = true end
    for name in run(build.folder, "nm -D --defined-only libgff.so"):gmatch "(%S+)\n" do
      exported[name] = true
    end
    assert.same(declared, exported)
    local dynamic = run(build.folder, "readelf -d libgff.so")
    assert.matches("soname: [libgff.so.0]", dynamic, 1, true)
    assert.not_matches("readline", dynamic)
  end)

  it("imports nothing that exits, or sets signal handlers or the locale #build", function()
    local imported = run(build.folder, "nm -D --undefined-only libgff.so")
    for name in ([[exit _exit abort __assert_fail printf puts perror signal sigaction setlocale
      gsl_set_error_handler gsl_set_error_handler_off]]):gmatch "%S+" do
      assert.not_matches(" " .. name .. "[@\n]", imported)
    end
  end)

  it("keeps two runtimes on two threads apart, under ThreadSanitizer #build", function()
    local folder = support.folder()
    run(support.root, build.make .. "BUILD=%s CFLAGS='-O0 -g1 -fsanitize=thread' %s", folder,
      folder .. "/libgff.a")
    run(support.root, "cc -g -fsanitize=thread -Isrc spec/api/programs/threads.c %s "
      .. "$(make -s print-GFF_LIBS) -o %s", folder .. "/libgff.a", folder .. "/threads")
    run(folder, "zstd -dc %s 2>/dev/null | head -n 3000 > jets.csv",
      support.root .. "/examples/jets/pythia_mu100_R0.6.csv.zst")
    -- ThreadSanitizer cannot start where the kernel spreads addresses too widely.
    local out, err = run(folder, 'if setarch "$(uname -m)" -R true 2>/dev/null; '
      .. 'then setarch "$(uname -m)" -R ./threads; else ./threads; fi')
    assert.equal("", out .. err)
  end)
end)

describe("the C interface to many jets and to any function", function()
  local program
  lazy_setup(function() program = build.program(CC, "spec/api/programs/values.c", "-lm") end)

  for _, case in ipairs {
    { "many", "measures and fills from flat arrays" },
    { "find", "finds jets in events, and gives them as flat arrays" },
    { "bad_arrays", "refuses arrays that make no jets" },
    { "calls", "calls functions and methods, and reads fields" },
    { "callbacks", "streams jets from the program, and stops when told to" },
    { "stale", "never takes a freed object for a newer one" },
  } do
    it(case[2], function() assert_silent("%s %s", program, case[1]) end)
  end
end)

describe("the embedding examples #build", function()
  it("run in C", function()
    local output = run(support.folder(), "%s", build.program(CC, "examples/embed/evolve.c"))
    assert.matches("one jet: 0.3800", output, 1, true)
    build.assert_main_job(output)
  end)

  it("run in C++ with FastJet", function()
    local output = run(support.folder(), "%s",
      build.program("c++", "examples/embed/event_loop.cc", "-lfastjet"))
    -- Of n particles with exponential pt, each has a mean z^2 of 2/(n(n+1)); two in three count.
    support.close(2 / 3 * 2 / 31, tonumber(output:match "g mean: (%S+)"), 0.03)
    support.close(2 / 3 * 2 / 16, tonumber(output:match "singlet mean: (%S+)"), 0.03)
  end)

  it("run as the manual prints them", function()
    local source = support.write("page.c", manual.code(support.read "man/gff-c.md", "c"))
    assert.equal("0.38\n", (run(support.folder(), "%s", build.program(CC, source))))
  end)
end)
