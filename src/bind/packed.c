/* gff.core.packed: numbers packed in a string. */
#include "bind/packed.h"
#include "jets/scatter.h"

#include <math.h>

/* pack(list) -> packed */
static int pack(lua_State *L)
{
    size_t count;
    const double *numbers = gff_check_numbers(L, 1, &count);
    gff_push_packed(L, numbers, count);
    return 1;
}

/* append(list, packed[, whole]) -> list, with the numbers at its end; as integers if `whole` */
static int append(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    gff_packed packed = gff_check_packed(L, 2);
    bool whole = lua_toboolean(L, 3);
    lua_Integer length = (lua_Integer)lua_rawlen(L, 1);
    for (size_t i = 0; i < packed.count; i++) {
        if (whole)
            lua_pushinteger(L, (lua_Integer)gff_packed_at(packed, i));
        else
            lua_pushnumber(L, gff_packed_at(packed, i));
        lua_rawseti(L, 1, ++length);
    }
    lua_settop(L, 1);
    return 1;
}

/* sample(list, packed, position, share) -> the least and greatest number
 * Appends a share of the numbers to the list. `position` is that of the first in the whole file. */
static int sample(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    gff_packed packed = gff_check_packed(L, 2);
    uint64_t position = (uint64_t)luaL_checkinteger(L, 3);
    double share = luaL_checknumber(L, 4), least = INFINITY, greatest = -INFINITY;
    lua_Integer length = (lua_Integer)lua_rawlen(L, 1);
    for (size_t i = 0; i < packed.count; i++) {
        double number = gff_packed_at(packed, i);
        if (number < least) least = number;
        if (number > greatest) greatest = number;
        if (gff_scatter(position + i) >= share) continue;
        lua_pushnumber(L, number);
        lua_rawseti(L, 1, ++length);
    }
    lua_pushnumber(L, least);
    lua_pushnumber(L, greatest);
    return 2;
}

int gff_open_packed(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"pack", pack}, {"append", append}, {"sample", sample}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
