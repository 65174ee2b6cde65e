/* The parsers written in Lua: $GFF_FUZZ_PARSER names a function of spec/fuzz/parsers.lua. A hook
 * counts the steps from one line of Lua to the next, so that libFuzzer sees their branches too. */
#include "gff.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Several times the lines of Lua that the parsers have, so that few steps share a counter. */
enum { COUNTERS = 1 << 15 };

__attribute__((used, section("__libfuzzer_extra_counters"))) static uint8_t steps[COUNTERS];
static lua_State *state;
static size_t last_place;

static void count_step(lua_State *L, lua_Debug *at)
{
    lua_getinfo(L, "S", at);
    size_t place = (size_t)at->currentline;
    for (size_t i = 0; i < at->srclen; i++)
        place = 31 * place + (unsigned char)at->source[i];
    steps[(place ^ last_place >> 1) % COUNTERS]++;
    last_place = place;
}

static void check(int status)
{
    if (status == LUA_OK) return;
    fprintf(stderr, "%s\n", lua_tostring(state, -1));
    abort();
}

/* Leaves the parser on the stack. */
static void start(void)
{
    const char *name = getenv("GFF_FUZZ_PARSER");
    state = luaL_newstate();
    luaL_openlibs(state);
    luaL_requiref(state, "gff", luaopen_gff, 1);
    check(luaL_dofile(state, "spec/fuzz/parsers.lua"));
    if (!name || lua_getfield(state, -1, name) != LUA_TFUNCTION) abort();
    lua_sethook(state, count_step, LUA_MASKLINE, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!state) start();
    int descriptor = memfd_create("input", 0);
    if (write(descriptor, data, size) != (ssize_t)size) abort();
    last_place = 0;
    lua_pushvalue(state, -1);
    lua_pushlstring(state, (const char *)data, size);
    lua_pushfstring(state, "/proc/self/fd/%d", descriptor);
    check(lua_pcall(state, 2, 0, 0));
    close(descriptor);
    return 0;
}
