-- From the top of the source: luarocks --lua-version 5.4 make lua/gff-dev-1.rockspec
rockspec_format = "3.0"
package = "gff"
version = "dev-1"
source = { url = "git+file://." }
description = { summary = "Generalized fragmentation functions for fractal jet observables" }
-- LPeg, GSL and libarchive come from the system; make names any that is missing.
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "make",
  build_pass = false,
  install_target = "install-module",
  install_variables = {
    BUILD = "build/rock",
    CFLAGS = "$(CFLAGS)",
    LUA_CMODDIR = "$(LIBDIR)",
    JETSDIR = "$(LUADIR)/gff/jets",
  },
}
