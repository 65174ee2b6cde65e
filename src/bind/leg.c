#include "bind/leg.h"

#include "bind/coupling.h"
#include "qcd/splitting.h"

gff_leg gff_check_leg(lua_State *L, int index)
{
    luaL_checktype(L, index, LUA_TTABLE);
    gff_leg leg = {.count = lua_rawlen(L, index),
                   .nlo = gff_field_number(L, index, "order") > 1,
                   .from = gff_field_number(L, index, "from"),
                   .scale_factor = gff_field_number(L, index, "scale_factor"),
                   .tree = gff_field_number(L, index, "tree")};
    luaL_argcheck(L, leg.count > 0, index, "no segments");
    lua_getfield(L, index, "jet_scheme"), lua_getfield(L, index, "coupling");
    leg.jet_scheme = lua_toboolean(L, -2), leg.coupling = gff_check_coupling(L, -1);
    lua_pop(L, 2);
    gff_segment *segments = gff_push_scratch(L, leg.count, sizeof *segments);
    for (size_t i = 0; i < leg.count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        segments[i] =
            (gff_segment){gff_field_number(L, -1, "tau"), (int)gff_field_number(L, -1, "nf")};
        luaL_argcheck(L,
                      isfinite(segments[i].tau) && segments[i].nf >= 1 &&
                          segments[i].nf <= GFF_MAX_FLAVOURS,
                      index, "bad segment");
    }
    leg.segments = segments;
    return leg;
}
