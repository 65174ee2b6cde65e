#include "bind/columns.h"

#include <string.h>

gff_flavours gff_check_flavours(lua_State *L, int index)
{
    gff_flavours flavours = {0};
    const double *columns = gff_check_numbers(L, index, &flavours.partons);
    luaL_argcheck(L, flavours.partons % 2 == 1 && flavours.partons <= GFF_MAX_PARTONS, index,
                  "wrong number of partons");
    for (size_t i = 0; i < flavours.partons; i++) {
        luaL_argcheck(L, columns[i] >= 1 && columns[i] <= (double)i + 1, index, "bad column");
        flavours.column_of[i] = (size_t)columns[i] - 1;
        if (flavours.column_of[i] >= flavours.columns) flavours.columns = (size_t)columns[i];
    }
    lua_pop(L, 1);
    return flavours;
}

double *gff_check_columns(lua_State *L, int index, size_t count, size_t size)
{
    luaL_checktype(L, index, LUA_TTABLE);
    double *columns = gff_push_scratch(L, count * size, sizeof *columns);
    for (size_t i = 0, length; i < count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        const double *column = gff_check_numbers(L, -1, &length);
        luaL_argcheck(L, length == size, index, "wrong length");
        memcpy(columns + i * size, column, size * sizeof *column);
        lua_pop(L, 2);
    }
    return columns;
}

void gff_push_columns(lua_State *L, const double *columns, size_t count, size_t size)
{
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        gff_push_numbers(L, columns + i * size, size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}
