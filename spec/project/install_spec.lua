local build = require "spec.support.build"
local lfs = require "lfs"
local support = require "spec.support"

local run, make = build.run, build.make

local function files_in(folder)
  return (run(folder, "find . ! -type d | sort"))
end

local function unpacked_tarball()
  local folder = support.folder()
  run(support.root, make .. "dist BUILD=%s", folder)
  run(folder, "tar xzf gff-%s.tar.gz", gff.version)
  return folder .. "/gff-" .. gff.version
end

local function cloned_source()
  local origin = support.root
  if not lfs.attributes(origin .. "/.git") then
    origin = unpacked_tarball()
    run(origin, "git init -q; git add -A; git -c user.name=gff -c user.email= commit -qm gff")
  end
  local folder = support.folder()
  run(folder, "git -c safe.directory='*' clone -q --depth 1 %s gff", "file://" .. origin)
  return folder .. "/gff"
end

local function run_module(folder)
  return (run(support.folder(), "LUA_CPATH=%s lua5.4 -e %s", folder .. "/lib/lua/5.4/?.so",
    build.main_job))
end

-- Installs, deletes the source, and uses what is left from other folders.
local function describe_installed(title, get_source, variables, more_specs)
  describe(title, function()
    local prefix = support.folder()
    local function with_pkg_config(command)
      return (run(support.folder(), "export PKG_CONFIG_PATH=%s; " .. command,
        prefix .. "/lib/pkgconfig", support.root .. "/examples/embed/evolve.c"))
    end

    lazy_setup(function()
      local source = get_source()
      run(source, make .. "install PREFIX=%s " .. variables, prefix)
      run("/", "rm -rf %s", source)
    end)

    it("runs the main job", function()
      build.assert_main_job(run(support.folder(), "%s -e %s", prefix .. "/bin/gff", build.main_job))
    end)

    it("compiles the C example through pkg-config", function()
      build.assert_main_job(with_pkg_config "cc %s $(pkg-config --cflags --libs gff); ./a.out")
    end)

    it("gives lua5.4 the module", function()
      build.assert_main_job(run_module(prefix))
    end)

    more_specs(prefix, with_pkg_config)
  end)
end

-- These builds are unoptimised, which takes a third of the time.
describe("#build", function()
  describe_installed("installed from the tarball, by clang", unpacked_tarball,
    "CC=clang CFLAGS='-O0 -Werror' LDFLAGS=-Wl,-rpath,/chosen/by/ldflags",
    function(prefix, with)
      it("honours CC and LDFLAGS", function()
        assert.matches("clang version", (run(prefix, "readelf -p .comment bin/gff")))
        for _, file in ipairs { "bin/gff", "lib/libgff.so", "lib/lua/5.4/gff.so" } do
          assert.matches("/chosen/by/ldflags", (run(prefix, "readelf -d %s", file)), 1, true)
        end
      end)

      it("links statically", function()
        build.assert_main_job(with("clang %s $(pkg-config --static --cflags --libs gff | "
          .. "sed 's/-lgff/-l:libgff.a/'); GFF_JETS=$PKG_CONFIG_PATH/../../share/gff/jets ./a.out"))
      end)

      it("has man pages that man finds", function()
        local page = run("/", "MANWIDTH=80 man -M %s 3 gff-c", prefix .. "/share/man")
        assert.matches("NAME%s+gff%-c %- ", page)
        assert.matches("gff_set_evolve", page)
      end)
    end)

  describe_installed("installed from a git clone, without OpenMP", cloned_source,
    "OPENMP= CFLAGS='-O0 -Werror'", function(prefix)
      it("needs no OpenMP library", function()
        assert.not_matches("omp%.so", (run(prefix, "readelf -d bin/gff lib/libgff.so")))
      end)
    end)

  it("builds the module with LuaRocks", function()
    local source, tree = unpacked_tarball(), support.folder()
    run(source, 'MAKEFLAGS=-j"$(nproc)" luarocks --lua-version 5.4 --tree %s make '
      .. "lua/gff-dev-1.rockspec CFLAGS=-O0", tree)
    run("/", "rm -rf %s", source)
    build.assert_main_job(run_module(tree))
  end)

  it("installs under DESTDIR, and uninstalls all of it and nothing else", function()
    local stage = support.folder() .. "/a stage"
    local flags = run(build.folder, "cksum flags")
    -- With -o, make takes the build under test as it is. Its targets can hold no spaces.
    local built = run(support.root, "realpath --relative-to=. %s", build.folder):match "[^\n]*"
    local function make_in_stage(target)
      run(support.root, make .. "BUILD=%s -o all -o %s PREFIX=/opt/gff DESTDIR=%s " .. target,
        built, built .. "/gff.so", stage)
    end
    make_in_stage "install"
    local files = files_in(stage)
    for file in ([[bin/gff lib/libgff.a lib/libgff.so lib/libgff.so.0 include/gff.h
      lib/pkgconfig/gff.pc lib/lua/5.4/gff.so share/gff/jets/pythia_mu100_R0.6.csv.zst
      share/gff/jets/pythia_mu4000_R0.6.csv.zst share/man/man1/gff.1 share/man/man3/gff-c.3
      share/bash-completion/completions/gff]]):gmatch "%S+" do
      assert.matches("./opt/gff/" .. file .. "\n", files, 1, true)
    end
    assert.matches("^prefix=/opt/gff\n", support.read(stage .. "/opt/gff/lib/pkgconfig/gff.pc"))
    run(stage, "touch opt/gff/bin/other")
    make_in_stage "uninstall"
    assert.equal("./opt/gff/bin/other\n", files_in(stage))
    assert.equal(flags, (run(build.folder, "cksum flags")))
  end)

  describe("make", function()
    -- pkg-config sees only these packages.
    local function make_with(packages, target)
      local folder = support.folder()
      for name, version in pairs(packages) do
        run(folder, "echo %s > %s", ("Name: x\nDescription: x\nVersion: %s\nLibs: -l%s"):format(
          version, name), name .. ".pc")
      end
      return build.try(support.root, "PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR=%s make -s BUILD=%s %s",
        folder, folder, target)
    end

    it("names the packages that are missing, and no others", function()
      local result = make_with({ ["lua5.4"] = "5.4.4", ["lua5.4-lpeg"] = "1.0" }, "all")
      assert.not_equal(0, result.status)
      assert.matches("names): libgsl-dev libarchive-dev libyaml-dev zlib1g-dev.", result.err, 1,
        true)
    end)

    it("takes BUILD from its command line, and not from the environment", function()
      assert.equal("build\n", (run(support.root, "BUILD=x86_64-conda make -s print-BUILD")))
      assert.equal("other\n", (run(support.root, "make -s print-BUILD BUILD=other")))
    end)

    it("refuses flags that would hide NaNs", function()
      local folder = support.folder()
      local result = build.try(support.root, "make -s BUILD=%s CFLAGS=-Ofast %s", folder,
        folder .. "/src/base/task.o")
      assert.not_equal(0, result.status)
      assert.matches("take them out of CFLAGS", result.err)
    end)

    it("finds Lua 5.4 under its usual names, and takes no other Lua", function()
      for _, name in ipairs { "lua5.4", "lua-5.4", "lua54", "lua" } do
        assert.equal(name .. "\n", make_with({ [name] = "5.4.6" }, "print-LUA_PACKAGE").out)
      end
      assert.matches("liblua5.4-dev", make_with({ lua = "5.3.6" }, "all").err, 1, true)
    end)
  end)
end)
