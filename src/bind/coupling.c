/* gff.core.coupling: the running coupling. */
#include "bind/coupling.h"

gff_coupling gff_check_coupling(lua_State *L, int index)
{
    luaL_checktype(L, index, LUA_TTABLE);
    return (gff_coupling){gff_field_number(L, index, "lambda"),
                          (int)gff_field_number(L, index, "loops"),
                          (int)gff_field_number(L, index, "nf")};
}

/* alphas(coupling, mu) */
static int alphas(lua_State *L)
{
    gff_coupling coupling = gff_check_coupling(L, 1);
    lua_pushnumber(L, gff_alphas(&coupling, luaL_checknumber(L, 2)));
    return 1;
}

/* tau(coupling, from, to) */
static int tau(lua_State *L)
{
    gff_coupling coupling = gff_check_coupling(L, 1);
    lua_pushnumber(L, gff_tau(&coupling, luaL_checknumber(L, 2), luaL_checknumber(L, 3)));
    return 1;
}

/* landau_pole(loops, nf, alphas, mu) */
static int landau_pole(lua_State *L)
{
    lua_pushnumber(L, gff_landau_pole((int)luaL_checkinteger(L, 1), (int)luaL_checkinteger(L, 2),
                                      luaL_checknumber(L, 3), luaL_checknumber(L, 4)));
    return 1;
}

int gff_open_coupling(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"alphas", alphas}, {"tau", tau}, {"landau_pole", landau_pole}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
