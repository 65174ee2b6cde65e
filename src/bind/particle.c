/* gff.core.particle: what a PDG id says. */
#include "jets/particle.h"
#include "bind/bind.h"

/* three_charge(pdgid) -> three times the charge; nil where the id does not give one */
static int three_charge(lua_State *L)
{
    lua_Integer id = luaL_checkinteger(L, 1);
    int thirds;
    if (id >= INT32_MIN && id <= INT32_MAX && gff_three_charge((int32_t)id, &thirds))
        lua_pushinteger(L, thirds);
    else
        lua_pushnil(L);
    return 1;
}

int gff_open_particle(lua_State *L)
{
    static const luaL_Reg functions[] = {{"three_charge", three_charge}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
