/* A coupling, from Lua to C. */
#ifndef GFF_BIND_COUPLING_H
#define GFF_BIND_COUPLING_H

#include "bind/bind.h"
#include "qcd/coupling.h"

/* Reads the CouplingState of lua/gff/qcd/coupling.lua at `index`. */
gff_coupling gff_check_coupling(lua_State *L, int index);

#endif
