# Targets: all (the default), test, man, install, uninstall, dist, clean. See man/gff-install.md.
# Only from the command line: conda's compilers put a BUILD of their own in the environment.
BUILD = build
CFLAGS ?= -O3 -g
PKG_CONFIG ?= pkg-config

PREFIX ?= /usr/local
# Not every shell expands PREFIX=~/x, and gff.pc needs a whole path.
override PREFIX := $(patsubst ~/%,$(HOME)/%,$(PREFIX))
override PREFIX := $(if $(filter-out /%,$(firstword $(PREFIX))),$(CURDIR)/)$(PREFIX)
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
LUA_CMODDIR ?= $(PREFIX)/lib/lua/5.4
JETSDIR ?= $(DATADIR)/gff/jets

VERSION := $(shell sed -n 's/.*version = "\(.*\)".*/\1/p' lua/gff/init.lua)
SONAME := libgff.so.0

# What the build depends on

found = $(shell $(PKG_CONFIG) --exists '$1' 2>/dev/null && echo $(firstword $1))
has_header = $(shell $(CC) $(CPPFLAGS) $(CFLAGS) $2 -E -include $1 -x c /dev/null \
  >/dev/null 2>&1 && echo yes)
flags = $(shell $(PKG_CONFIG) $1 2>/dev/null)

LUA_PACKAGE := $(firstword $(foreach name,lua5.4 lua-5.4 lua54 lua,\
  $(call found,$(name) >= 5.4 $(name) < 5.5)))
LUA_CFLAGS := $(call flags,--cflags $(LUA_PACKAGE))
LUA_LIBS := $(call flags,--libs $(LUA_PACKAGE))
# Debian ships LPeg as a library; elsewhere its Lua module serves as one.
LPEG_LIBS := $(or $(filter-out $(LUA_LIBS),$(call flags,--libs lua5.4-lpeg)),\
  $(wildcard $(call flags,--variable=INSTALL_CMOD $(LUA_PACKAGE))/lpeg.so))
ifeq ($(origin OPENMP),undefined)
  OPENMP := $(if $(call has_header,omp.h,-fopenmp),-fopenmp)
  NOTICE := $(if $(OPENMP),,$(CC) has no OpenMP (libomp-dev), so gff will use one thread)
endif

MISSING := $(if $(call has_header,stdio.h),,build-essential) \
  $(if $(call flags,--version),,pkg-config) \
  $(if $(LUA_LIBS),,liblua5.4-dev) \
  $(if $(LPEG_LIBS),,lua-lpeg-dev) \
  $(if $(call found,gsl),,libgsl-dev) \
  $(if $(call found,libarchive),,libarchive-dev) \
  $(if $(call found,yaml-0.1),,libyaml-dev) \
  $(if $(call found,zlib),,zlib1g-dev)
# The Lua module alone needs no readline, and only man pages need lowdown.
ifneq ($(MAKECMDGOALS),install-module)
  MISSING += $(if $(call has_header,readline/readline.h),,libreadline-dev)
endif
ifneq ($(filter man install,$(MAKECMDGOALS)),)
  MISSING += $(if $(shell command -v lowdown),,lowdown)
endif
REQUIRE_PACKAGES = $(if $(strip $(MISSING)),$(error missing packages (by their Debian names): \
  $(strip $(MISSING)). On Debian or Ubuntu, scripts/install-packages installs them))

# No fused multiply-add: a value must not depend on which vector code the machine picks.
GFF_CFLAGS := -std=c11 -D_GNU_SOURCE -Isrc -fPIC -fvisibility=hidden -ffp-contract=off \
  -fno-math-errno -fopenmp-simd -Wall -Wextra $(OPENMP) \
  $(LUA_CFLAGS) $(call flags,--cflags gsl libarchive zlib yaml-0.1)
MODULE_LIBS := $(OPENMP) $(LPEG_LIBS) $(call flags,--libs gsl zlib yaml-0.1) -lm -ldl -pthread
GFF_LIBS := $(MODULE_LIBS) $(LUA_LIBS)
COMPILE = $(CC) $(GFF_CFLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS)
# OpenMP's idle threads run code of libraries that we load, so none of it may ever be unloaded.
LINK_SHARED = $(LINK) -shared -Wl,-z,nodelete -Wl,--version-script=src/api/exports.map

# Building

HOST_SOURCES := $(sort $(wildcard src/host/*.c))
LIBRARY_SOURCES := $(filter-out $(HOST_SOURCES) src/python/%,$(sort $(wildcard src/*/*.c src/*/*/*.c)))
EMBEDDED := $(sort $(shell find lua/gff -name '*.lua') $(wildcard src/bind/*.c man/*.md))
HOST_OBJECTS := $(HOST_SOURCES:%.c=$(BUILD)/%.o)
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/modules.o
MODULE_OBJECTS := $(filter-out $(BUILD)/src/api/%,$(LIBRARY_OBJECTS))

all: $(BUILD)/gff $(BUILD)/libgff.a $(BUILD)/libgff.so $(BUILD)/gff.so

# Rewrites the target only when the text differs, so that what depends on it is rebuilt just then.
quote = '$(subst ','\'',$1)'
record = mkdir -p $(@D); printf '%s\n' $(call quote,$1) | cmp -s - $@ || \
  printf '%s\n' $(call quote,$1) > $@

$(BUILD)/flags: FORCE
	@$(REQUIRE_PACKAGES)$(if $(NOTICE),echo '$(NOTICE)' >&2)
	@$(call record,$(COMPILE) $(LDFLAGS) $(GFF_LIBS))

$(BUILD)/sources: FORCE
	@$(call record,$(HOST_SOURCES) $(LIBRARY_SOURCES) $(EMBEDDED))

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/lua-to-c: scripts/lua-to-c.c $(BUILD)/flags
	$(CC) $(LUA_CFLAGS) $(CPPFLAGS) $(LDFLAGS) $< $(LUA_LIBS) -lm -ldl -o $@

$(BUILD)/modules.c: scripts/embed-modules $(BUILD)/lua-to-c $(EMBEDDED) $(BUILD)/sources
	@scripts/embed-modules $(BUILD)/lua-to-c $(EMBEDDED) > $@.new && mv $@.new $@

$(BUILD)/modules.o: $(BUILD)/modules.c src/bind/modules.h $(BUILD)/flags
	$(COMPILE) -c $< -o $@

$(BUILD)/libgff.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS) src/api/exports.map
	$(LINK_SHARED) -Wl,-soname,$(SONAME) $(LIBRARY_OBJECTS) $(GFF_LIBS) -o $@

$(BUILD)/libgff.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

# The Lua module uses the Lua of the program that loads it.
$(BUILD)/gff.so: $(MODULE_OBJECTS) src/api/exports.map
	$(LINK_SHARED) $(MODULE_OBJECTS) $(MODULE_LIBS) -o $@

$(BUILD)/gff: $(HOST_OBJECTS) $(BUILD)/libgff.a
	$(LINK) $^ $(GFF_LIBS) -lreadline -o $@

man:
	@$(REQUIRE_PACKAGES)scripts/make-man-pages $(VERSION) $(BUILD)/man man/*.md

test:
	+@scripts/test

# Installing

PAGES = $(shell scripts/make-man-pages --list man/*.md)
JETS := $(wildcard examples/jets/*.zst)
COMPLETION := $(DATADIR)/bash-completion/completions/gff

# $(call installed,FOLDER,NAMES) gives their quoted paths.
installed = $(foreach name,$2,$(call quote,$(DESTDIR)$1/$(name)))

# $(call place,MODE,FILE,DESTINATION), as one line of a recipe.
define place
install -D -m $1 $2 $(call quote,$(DESTDIR)$3)

endef

# Writes nothing in a finished build, so that sudo leaves no files of root's there.
install: all install-module
	$(call place,755,$(BUILD)/gff,$(BINDIR)/gff)
	$(call place,644,$(BUILD)/libgff.a,$(LIBDIR)/libgff.a)
	$(call place,755,$(BUILD)/$(SONAME),$(LIBDIR)/libgff.so.$(VERSION))
	ln -sf libgff.so.$(VERSION) $(call installed,$(LIBDIR),$(SONAME))
	ln -sf $(SONAME) $(call installed,$(LIBDIR),libgff.so)
	$(call place,644,src/gff.h,$(INCLUDEDIR)/gff.h)
	$(call place,644,/dev/null,$(LIBDIR)/pkgconfig/gff.pc)
	@printf '%s\n' $(PKG_CONFIG_LINES) > $(call installed,$(LIBDIR),pkgconfig/gff.pc)
	$(call place,644,scripts/gff.bash,$(COMPLETION))
	umask 022 && scripts/make-man-pages $(VERSION) $(call installed,$(DATADIR),man) man/*.md
	@$(REFRESH_LOADER)

install-module: $(BUILD)/gff.so
	$(call place,755,$(BUILD)/gff.so,$(LUA_CMODDIR)/gff.so)
	$(foreach file,$(JETS),$(call place,644,$(file),$(JETSDIR)/$(notdir $(file))))

uninstall:
	rm -f $(call installed,$(BINDIR),gff) $(call installed,$(INCLUDEDIR),gff.h) \
	  $(call installed,$(LIBDIR),libgff.a libgff.so $(SONAME) libgff.so.$(VERSION)) \
	  $(call installed,$(LIBDIR),pkgconfig/gff.pc) $(call installed,$(LUA_CMODDIR),gff.so) \
	  $(call installed,$(JETSDIR),$(notdir $(JETS))) $(call installed,$(DATADIR)/man,$(PAGES)) \
	  $(call quote,$(DESTDIR)$(COMPLETION))
	@rmdir $(call installed,$(DATADIR),gff/jets gff) 2>/dev/null || true
	@$(REFRESH_LOADER)

# The loader finds libraries under /usr only through its cache.
REFRESH_LOADER = $(if $(DESTDIR),,$(if $(filter /usr/%,$(LIBDIR)),ldconfig 2>/dev/null || true))

# Elsewhere, programs need to be told where the library is.
comma := ,
space := $(subst ,, )
RUN_PATH = $(if $(filter /usr/lib%,$(LIBDIR)),,-Wl$(comma)-rpath$(comma)$${libdir})
variable = $(call quote,$1=$(subst $(space),\ ,$2))
PKG_CONFIG_LINES = $(call variable,prefix,$(PREFIX)) $(call variable,libdir,$(LIBDIR)) \
  $(call variable,includedir,$(INCLUDEDIR)) '' 'Name: gff' \
  'Description: Generalized fragmentation functions for fractal jet observables' \
  'Version: $(VERSION)' 'Cflags: -I$${includedir}' 'Libs: -L$${libdir} $(RUN_PATH) -lgff' \
  $(call quote,Libs.private: $(GFF_LIBS))

DISTRIBUTED := Makefile README.md src lua scripts examples spec man .ci .clang-format .clang-tidy \
  .luacheckrc .ruff.toml .gitignore

# In a checkout that git can read, only what it tracks.
dist:
	@mkdir -p $(BUILD)
	{ [ -e .git ] && git ls-files -z 2>/dev/null || printf '%s\0' $(DISTRIBUTED); } | \
	  tar --sort=name --owner=0 --group=0 --transform 's,^,gff-$(VERSION)/,S' \
	  -czf $(BUILD)/gff-$(VERSION).tar.gz --null -T -

# For scripts and specs.
print-%:
	@echo $(call quote,$($*))

clean:
	rm -rf $(BUILD)

.PHONY: all man test install install-module uninstall dist clean FORCE
.DELETE_ON_ERROR:
-include $(HOST_OBJECTS:.o=.d) $(LIBRARY_OBJECTS:.o=.d)
