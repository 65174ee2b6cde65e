#include "api/call.h"

#include "base/floats.h"
#include "bind/bind.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    gff_result result;
    const gff_argument *arguments;
} api_call;

static void push_particle(lua_State *L, const gff_jet_arrays *jet, size_t i)
{
    const char *const names[] = {"px", "py", "pz", "e"};
    const double *const columns[] = {jet->px, jet->py, jet->pz, jet->e};
    lua_createtable(L, 0, 5);
    for (int k = 0; k < 4; k++) {
        if (columns[k])
            lua_pushnumber(L, columns[k][i]);
        else
            luaL_error(L, "the jet's %s is NULL", names[k]);
        lua_setfield(L, -2, names[k]);
    }
    if (!jet->pdgid) return;
    lua_pushinteger(L, jet->pdgid[i]);
    lua_setfield(L, -2, "pdgid");
}

/* {metric = ..., particles = {...}} */
static void push_jet(lua_State *L, const gff_jet_arrays *jet)
{
    lua_createtable(L, 0, 2);
    lua_pushstring(L, jet->metric);
    lua_setfield(L, -2, "metric");
    lua_newtable(L);
    for (size_t i = 0; i < jet->count; i++) {
        push_particle(L, jet, i);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, "particles");
}

static void push_argument(lua_State *L, const gff_argument *argument)
{
    luaL_checkstack(L, 8, NULL);
    if (argument->kind == GFF_VALUE_NUMBER)
        lua_pushnumber(L, argument->number);
    else if (!argument->pointer)
        lua_pushnil(L);
    else if (argument->kind == GFF_VALUE_TEXT)
        lua_pushstring(L, argument->pointer);
    else if (argument->kind == GFF_VALUE_ARRAY)
        gff_push_numbers(L, argument->pointer, argument->count);
    else if (argument->kind == GFF_VALUE_JET)
        push_jet(L, argument->pointer);
    else
        lua_pushlightuserdata(L, (void *)argument->pointer);
}

static void store_array(lua_State *L, gff_result result)
{
    size_t count;
    const double *numbers = gff_check_numbers(L, -1, &count);
    if (count > result.room)
        luaL_error(L, "there are %I numbers, but room for %I", (lua_Integer)count,
                   (lua_Integer)result.room);
    memcpy(result.pointer, numbers, count * sizeof *numbers);
}

/* An object's pointer is the address of its Lua table. It is only ever used as a key, so one that
 * is stale, or from another runtime, cannot crash the program. */
static void store_object(lua_State *L, int api, gff_result result)
{
    const void *key = lua_topointer(L, -1);
    lua_getfield(L, api, "objects");
    lua_insert(L, -2);
    lua_rawsetp(L, -2, key);
    memcpy(result.pointer, &key, sizeof key);
}

static void store_result(lua_State *L, int api, gff_result result)
{
    switch (result.kind) {
    case GFF_VALUE_NUMBER: *(double *)result.pointer = lua_tonumber(L, -1); break;
    case GFF_VALUE_SIZE: *(size_t *)result.pointer = (size_t)lua_tointeger(L, -1); break;
    case GFF_VALUE_ARRAY: store_array(L, result); break;
    case GFF_VALUE_OBJECT: store_object(L, api, result); break;
    default: break;
    }
}

static void clear_result(gff_result result)
{
    if (!result.pointer) return;
    if (result.kind == GFF_VALUE_NUMBER) *(double *)result.pointer = NAN;
    if (result.kind == GFF_VALUE_SIZE) *(size_t *)result.pointer = 0;
    if (result.kind == GFF_VALUE_OBJECT) memset(result.pointer, 0, sizeof(void *));
}

/* (api, call) */
static int run_call(lua_State *L)
{
    const api_call *call = lua_touserdata(L, 2);
    if (call->result.kind != GFF_VALUE_NONE && !call->result.pointer)
        return luaL_error(L, "gff_%s: the place for the result is NULL", call->name);
    lua_getfield(L, 1, call->name);
    int count = 0;
    for (; call->arguments[count].kind != GFF_VALUE_NONE; count++)
        push_argument(L, &call->arguments[count]);
    lua_call(L, count, 1);
    store_result(L, 1, call->result);
    return 0;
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

/* Pushes one value: the function's result or its error. Nothing here allocates unprotected. */
static int protect(lua_State *L, lua_CFunction function, api_call *call)
{
    lua_pushcfunction(L, error_to_text);
    lua_pushcfunction(L, function);
    lua_pushvalue(L, GFF_SLOT_API);
    lua_pushlightuserdata(L, call);
    int status = lua_pcall(L, 2, 1, -4);
    lua_remove(L, -2);
    return status;
}

gff_status gff_call_api(gff_runtime *runtime, const char *name, gff_result result,
                        const gff_argument *arguments)
{
    if (!runtime) {
        clear_result(result);
        return GFF_FAILED;
    }
    lua_State *L = runtime->L;
    api_call call = {name, result, arguments};
    fenv_t hosts_modes = gff_swap_float_modes(FE_DFL_ENV);
    int status = protect(L, run_call, &call);
    lua_replace(L, GFF_SLOT_ERROR);
    protect(L, take_messages, NULL);
    lua_replace(L, GFF_SLOT_MESSAGES);
    fesetenv(&hosts_modes);
    if (status == LUA_OK) return GFF_OK;
    clear_result(result);
    return GFF_FAILED;
}
