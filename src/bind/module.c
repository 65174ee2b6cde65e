/* `require "gff"`: makes the embedded modules loadable, and returns the public interface. */
#include "bind/bind.h"
#include "bind/modules.h"

int luaopen_lpeg(lua_State *L);

/* Opening LPeg twice in one state would reset the settings of the program's own copy. */
static int load_lpeg(lua_State *L)
{
    bool is_open = luaL_getmetatable(L, "lpeg-pattern") == LUA_TTABLE &&
                   lua_getfield(L, -1, "__index") == LUA_TTABLE;
    return is_open ? 1 : luaopen_lpeg(L);
}

static int load_script(lua_State *L)
{
    const gff_embedded_text *script = &gff_embedded_scripts[lua_tointeger(L, lua_upvalueindex(1))];
    const char *chunk_name = lua_pushfstring(L, "=[%s]", script->name);
    if (luaL_loadbufferx(L, (const char *)script->text, script->size, chunk_name, "bt") != LUA_OK)
        return lua_error(L);
    lua_pushvalue(L, lua_upvalueindex(2));
    lua_setupvalue(L, -2, 1);
    lua_call(L, 0, 1);
    return 1;
}

/* gff's modules see the globals as they are now, so a user may set `error = 0.1` or `type = 21`. */
static void push_copy_of_globals(lua_State *L)
{
    lua_newtable(L);
    lua_pushglobaltable(L);
    for (lua_pushnil(L); lua_next(L, -2); lua_rawset(L, -5)) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
    }
    lua_pop(L, 1);
}

int luaopen_gff(lua_State *L)
{
    luaL_checkversion(L);
    push_copy_of_globals(L);
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_setfuncs(L, gff_embedded_bindings, 0);
    lua_pushcfunction(L, load_lpeg);
    lua_setfield(L, -2, "gff.core.lpeg");
    for (int i = 0; gff_embedded_scripts[i].name; i++) {
        lua_pushinteger(L, i);
        lua_pushvalue(L, -3);
        lua_pushcclosure(L, load_script, 2);
        lua_setfield(L, -2, gff_embedded_scripts[i].name);
    }
    lua_getfield(L, -1, "gff.init");
    lua_call(L, 0, 1);
    return 1;
}
