/* A leg of a plan, between Lua and C. */
#ifndef GFF_BIND_LEG_H
#define GFF_BIND_LEG_H

#include "bind/bind.h"
#include "evolve/leg.h"

/* Reads what plan.for_c made. Pushes the memory of the segments. */
gff_leg gff_check_leg(lua_State *L, int index);

#endif
