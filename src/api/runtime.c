/* Opening and closing a runtime, and what its last call had to say. */
#include "api/call.h"
#include "base/floats.h"
#include "bind/bind.h"

#include <lualib.h>
#include <stdlib.h>

/* () -> the module gff.api */
static int load_api(lua_State *L)
{
    luaL_openlibs(L);
    luaL_requiref(L, "gff", luaopen_gff, 1);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "gff.api");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "start");
    lua_call(L, 0, 0);
    return 1;
}

static bool start(lua_State *L)
{
    lua_setwarnf(L, NULL, NULL); /* the default one prints */
    lua_pushcfunction(L, load_api);
    fenv_t hosts_modes = gff_swap_float_modes(FE_DFL_ENV);
    int status = lua_pcall(L, 0, 1, 0);
    fesetenv(&hosts_modes);
    lua_settop(L, GFF_SLOT_MESSAGES);
    return status == LUA_OK;
}

gff_runtime *gff_open(void)
{
    gff_runtime *runtime = malloc(sizeof *runtime);
    if (!runtime) return NULL;
    runtime->L = luaL_newstate();
    if (runtime->L && start(runtime->L)) return runtime;
    gff_close(runtime);
    return NULL;
}

void gff_close(gff_runtime *runtime)
{
    if (runtime && runtime->L) lua_close(runtime->L);
    free(runtime);
}

static const char *text_in(const gff_runtime *runtime, int slot)
{
    return lua_type(runtime->L, slot) == LUA_TSTRING ? lua_tostring(runtime->L, slot) : "";
}

const char *gff_last_error(const gff_runtime *runtime)
{
    return runtime ? text_in(runtime, GFF_SLOT_ERROR) : "the runtime is NULL";
}

const char *gff_last_messages(const gff_runtime *runtime)
{
    return runtime ? text_in(runtime, GFF_SLOT_MESSAGES) : "";
}
