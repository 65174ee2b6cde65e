/* gff.core.coupling: the running coupling. */
#include "bind/coupling.h"

#include <string.h>

/* Copies an array of at most `room` numbers, which may be absent. */
static size_t copy_field(lua_State *L, int index, const char *name, double *into, size_t room)
{
    size_t count;
    const double *numbers = gff_field_numbers(L, index, name, &count);
    luaL_argcheck(L, count <= room, index, "too many thresholds");
    if (count > 0) memcpy(into, numbers, count * sizeof *into);
    lua_pop(L, 1);
    return count;
}

gff_coupling gff_check_coupling(lua_State *L, int index)
{
    index = lua_absindex(L, index);
    luaL_checktype(L, index, LUA_TTABLE);
    gff_coupling coupling = {.loops = (int)gff_field_number(L, index, "loops")};
    coupling.exact = lua_getfield(L, index, "masses") != LUA_TNIL;
    lua_pop(L, 1);
    coupling.threshold_count =
        copy_field(L, index, "masses", coupling.thresholds, GFF_MAX_THRESHOLDS);
    coupling.nf = (int)gff_field_number(L, index, "nf") - (int)coupling.threshold_count;
    copy_field(L, index, "lambdas", coupling.lambdas, GFF_MAX_THRESHOLDS + 1);
    return coupling;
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

/* anchor(coupling, alphas, mu) -> its lambdas; nothing if a threshold lies below the pole */
static int anchor(lua_State *L)
{
    gff_coupling coupling = gff_check_coupling(L, 1);
    if (!gff_anchor_coupling(&coupling, luaL_checknumber(L, 2), luaL_checknumber(L, 3))) return 0;
    gff_push_numbers(L, coupling.lambdas, coupling.threshold_count + 1);
    return 1;
}

int gff_open_coupling(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"alphas", alphas}, {"tau", tau}, {"anchor", anchor}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
