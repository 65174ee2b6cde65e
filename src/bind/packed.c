/* gff.core.packed: lists of numbers, packed in a string or written as text. */
#include "bind/packed.h"
#include "base/number.h"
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

/* to_text(list, separator) -> text that reads back exactly */
static int to_text(lua_State *L)
{
    const char *separator = luaL_checkstring(L, 2);
    size_t count;
    const double *numbers = gff_check_numbers(L, 1, &count);
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    for (size_t i = 0; i < count; i++) {
        char word[GFF_NUMBER_SIZE];
        luaL_addstring(&text, i > 0 ? separator : "");
        luaL_addstring(&text, numbers[i] == 0 ? "0" : gff_format_number(word, numbers[i], 0));
    }
    luaL_pushresult(&text);
    return 1;
}

/* from_text(text) -> list; or nil and the first word that is not a finite number
 * Spaces and tabs separate the words. */
static int from_text(lua_State *L)
{
    size_t size;
    const char *at = luaL_checklstring(L, 1, &size), *stop = at + size;
    lua_newtable(L);
    for (lua_Integer count = 1; (at += strspn(at, " \t")) < stop; count++) {
        char *end;
        size_t length = strcspn(at, " \t");
        double number = gff_strtod(at, &end);
        if (length == 0 || end != at + length || !isfinite(number)) {
            lua_pushnil(L);
            lua_pushlstring(L, at, length);
            return 2;
        }
        lua_pushnumber(L, number);
        lua_rawseti(L, -2, count);
        at = end;
    }
    return 1;
}

int gff_open_packed(lua_State *L)
{
    static const luaL_Reg functions[] = {{"pack", pack},           {"append", append},
                                         {"sample", sample},       {"to_text", to_text},
                                         {"from_text", from_text}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
