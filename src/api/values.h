/* Between a gff_value and a Lua value. These raise Lua errors. */
#ifndef GFF_API_VALUES_H
#define GFF_API_VALUES_H

#include "gff.h"

#include <lua.h>

/* The registry's name for the table from each pointer that C holds, as an integer, to its value. */
#define GFF_OBJECTS "gff.objects"

void gff_push_value(lua_State *L, const gff_value *value);

/* Reads the top `count` values, and replaces them by one that keeps all that `values` point to. */
void gff_read_values(lua_State *L, int count, gff_value *values);

/* The function of the program's that is at `index`, as it was given; NULL for anything else. */
const gff_value *gff_to_callback(lua_State *L, int index);

/* Far more than options and results nest; it ends a table that holds itself. */
enum { GFF_MAX_NESTING = 32 };

#endif
