BUILD ?= build
CFLAGS ?= -O3 -g
OPENMP ?= -fopenmp
PKG_CONFIG ?= pkg-config

PACKAGES := lua5.4 lua5.4-lpeg gsl libarchive
# No fused multiply-add: a value must not depend on which vector code the machine picks.
GFF_CFLAGS := -std=c11 -D_GNU_SOURCE -Isrc -fPIC -fvisibility=hidden -ffp-contract=off \
  -fno-math-errno -Wall -Wextra $(OPENMP) $(shell $(PKG_CONFIG) --cflags $(PACKAGES))
GFF_LIBS := $(OPENMP) $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lm

HOST_SOURCES := $(wildcard src/host/*.c)
LIBRARY_SOURCES := $(filter-out $(HOST_SOURCES),$(wildcard src/*/*.c))
EMBEDDED := $(sort $(wildcard lua/gff/*.lua lua/gff/*/*.lua src/bind/*.c man/*.md))
HOST_OBJECTS := $(HOST_SOURCES:%.c=$(BUILD)/%.o)
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/modules.o

all: $(BUILD)/gff $(BUILD)/libgff.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(GFF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/modules.c: scripts/embed-modules $(EMBEDDED)
	@mkdir -p $(@D)
	@scripts/embed-modules $(EMBEDDED) > $@.new && mv $@.new $@

$(BUILD)/modules.o: $(BUILD)/modules.c
	$(CC) $(GFF_CFLAGS) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/libgff.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

# -E lets C modules loaded by `require` find what they need.
$(BUILD)/gff: $(HOST_OBJECTS) $(BUILD)/libgff.a
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,-E $^ $(GFF_LIBS) -lreadline -o $@

clean:
	rm -rf $(BUILD)

.PHONY: all clean
-include $(HOST_OBJECTS:.o=.d) $(LIBRARY_OBJECTS:.o=.d)
