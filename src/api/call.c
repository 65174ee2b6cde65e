#include "api/call.h"

#include "api/values.h"
#include "base/floats.h"

#include <lauxlib.h>

typedef struct {
    const gff_runtime *runtime;
    const char *name;
    const gff_value *arguments;
    size_t count;
    gff_value *results;
} api_call;

/* (api, call) -> what the results point into */
static int run_call(lua_State *L)
{
    const api_call *call = lua_touserdata(L, 2);
    lua_getfield(L, 1, call->name);
    for (size_t i = 0; i < call->count; i++)
        gff_push_value(L, &call->arguments[i]);
    lua_call(L, (int)call->count, LUA_MULTRET);
    if (call->runtime->stopped) { /* some Lua code has caught the error, and gone on */
        lua_pushliteral(L, "interrupted");
        return lua_error(L);
    }
    if (!call->results) return 0;
    int count = lua_gettop(L) - 2;
    luaL_checkstack(L, 1, NULL);
    gff_value *items = lua_newuserdatauv(L, (size_t)count * sizeof *items, 1);
    lua_insert(L, 3);
    gff_read_values(L, count, items);
    lua_setiuservalue(L, 3, 1);
    *call->results = (gff_value){.kind = GFF_TABLE, .data = items, .count = (size_t)count};
    return 1;
}

/* (api) -> text */
static int take_messages(lua_State *L)
{
    lua_getfield(L, 1, "take_messages");
    lua_call(L, 0, 1);
    return 1;
}

static int error_to_text(lua_State *L)
{
    luaL_tolstring(L, 1, NULL);
    return 1;
}

/* Pushes the function's result or its error on `kept`. Nothing here allocates unprotected. */
static bool protect(gff_runtime *runtime, lua_CFunction function, api_call *call)
{
    lua_State *L = runtime->L;
    lua_pushcfunction(L, error_to_text);
    lua_pushcfunction(L, function);
    lua_pushvalue(runtime->kept, GFF_KEPT_API);
    lua_xmove(runtime->kept, L, 1);
    lua_pushlightuserdata(L, call);
    int status = lua_pcall(L, 2, 1, -4);
    lua_xmove(L, runtime->kept, 1);
    lua_pop(L, 1);
    return status == LUA_OK;
}

static void forget(gff_runtime *runtime, int slot)
{
    lua_pushnil(runtime->kept);
    lua_replace(runtime->kept, slot);
}

/* Messages wait for the outermost call, whose caller is the one who shows them. */
static bool run_and_keep(gff_runtime *runtime, api_call *call)
{
    runtime->depth++;
    bool ok = protect(runtime, run_call, call);
    lua_replace(runtime->kept, ok ? GFF_KEPT_RESULT : GFF_KEPT_ERROR);
    forget(runtime, ok ? GFF_KEPT_ERROR : GFF_KEPT_RESULT);
    forget(runtime, GFF_KEPT_MESSAGES);
    if (--runtime->depth > 0) return ok;
    runtime->stopped = false;
    protect(runtime, take_messages, NULL);
    lua_replace(runtime->kept, GFF_KEPT_MESSAGES);
    return ok;
}

gff_status gff_call_api(gff_runtime *runtime, const char *name, const gff_value *arguments,
                        size_t count, gff_value *results)
{
    gff_value value = {0};
    api_call call = {runtime, name, arguments, count, results ? &value : NULL};
    bool ok = runtime && lua_checkstack(runtime->L, 4);
    if (ok) {
        fenv_t hosts_modes = gff_swap_float_modes(FE_DFL_ENV);
        ok = run_and_keep(runtime, &call);
        fesetenv(&hosts_modes);
    }
    if (results) *results = ok ? value : (gff_value){0};
    return ok ? GFF_OK : GFF_FAILED;
}
