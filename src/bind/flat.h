/* The userdata that holds a gff_flat_jets. */
#ifndef GFF_BIND_FLAT_H
#define GFF_BIND_FLAT_H

#include "bind/bind.h"

/* Pushes a view of the arrays. `release`, if not NULL, is called when the view is closed. */
void gff_push_flat(lua_State *L, const gff_flat_jets *arrays, void (*release)(void *),
                   void *context);

/* The arrays at `index`; NULL for any other value. */
const gff_flat_jets *gff_to_flat(lua_State *L, int index);

#endif
