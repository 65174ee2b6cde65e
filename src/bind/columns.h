/* The unknowns of a solver between Lua and C. */
#ifndef GFF_BIND_COLUMNS_H
#define GFF_BIND_COLUMNS_H

#include "bind/bind.h"
#include "evolve/flavours.h"

/* Reads an array that gives each parton's column, counted from 1. */
gff_flavours gff_check_flavours(lua_State *L, int index);

/* Copies a list of `count` arrays of `size` numbers into scratch memory, which it pushes. */
double *gff_check_columns(lua_State *L, int index, size_t count, size_t size);

void gff_push_columns(lua_State *L, const double *columns, size_t count, size_t size);

#endif
