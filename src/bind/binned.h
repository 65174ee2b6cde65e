/* A binned distribution between Lua and C; lua/gff/set/binned.lua describes its table. */
#ifndef GFF_BIND_BINNED_H
#define GFF_BIND_BINNED_H

#include "bind/bind.h"
#include "evolve/binned.h"

/* These push scratch memory, and what they give lives while that is on the stack. */
gff_edges gff_check_edges(lua_State *L, int index);
gff_binned gff_check_binned(lua_State *L, int index, gff_edges edges);
gff_collector gff_push_collector(lua_State *L, gff_edges edges, size_t most_atoms);

void gff_push_binned(lua_State *L, gff_binned binned);

/* Finishes the collector, and pushes its distribution. */
void gff_push_collected(lua_State *L, gff_collector *collector, bool with_spreads);

/* The array in the field `name`, which must have `count` items; NULL if it is optional and absent.
 */
double *gff_field_array(lua_State *L, int index, const char *name, size_t count, bool optional);

/* Sets a field of the table on top of the stack. */
void gff_put_numbers(lua_State *L, const char *name, const double *numbers, size_t count);

#endif
