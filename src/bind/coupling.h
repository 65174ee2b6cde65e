#ifndef GFF_BIND_COUPLING_H
#define GFF_BIND_COUPLING_H

#include "bind/bind.h"
#include "qcd/coupling.h"

/* Reads the table {lambda, loops, nf} at `index`: the state of a gff.coupling. */
gff_coupling gff_check_coupling(lua_State *L, int index);

#endif
