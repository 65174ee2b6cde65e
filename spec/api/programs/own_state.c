/* A program with its own Lua states. usage: own_state luaopen|require CODE */
#include "gff.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>

int main(int count, char **arguments)
{
    int failed = count != 3;
    for (int round = 0; round < 2 && !failed; round++) {
        lua_State *L = luaL_newstate();
        luaL_openlibs(L);
        if (strcmp(arguments[1], "luaopen") == 0) luaL_requiref(L, "gff", luaopen_gff, 0);
        failed = luaL_dostring(L, arguments[2]);
        if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
        lua_close(L);
    }
    return failed;
}
