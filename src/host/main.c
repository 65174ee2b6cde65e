/* The gff program: opens Lua with the gff module, and runs a script. */
#include "bind/bind.h"

#include <lualib.h>
#include <stdlib.h>

static int run(lua_State *L)
{
    int count = (int)lua_tointeger(L, 1);
    char **arguments = lua_touserdata(L, 2);
    luaL_openlibs(L);
    luaL_requiref(L, "gff", luaopen_gff, 1);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushstring(L, arguments[i]);
        lua_rawseti(L, -2, i - 1);
    }
    lua_setglobal(L, "arg");
    if (luaL_loadfile(L, count > 1 ? arguments[1] : NULL) != LUA_OK) return lua_error(L);
    lua_call(L, 0, 0);
    return 0;
}

static int add_traceback(lua_State *L)
{
    luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
    return 1;
}

int main(int count, char **arguments)
{
    lua_State *L = luaL_newstate();
    if (!L) return EXIT_FAILURE;
    lua_pushcfunction(L, add_traceback);
    lua_pushcfunction(L, run);
    lua_pushinteger(L, count);
    lua_pushlightuserdata(L, arguments);
    int status = lua_pcall(L, 2, 0, 1);
    if (status != LUA_OK) fprintf(stderr, "gff: %s\n", lua_tostring(L, -1));
    lua_close(L);
    return status == LUA_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
