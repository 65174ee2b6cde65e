/* The userdata that holds a gff_batch. */
#ifndef GFF_BIND_BATCH_H
#define GFF_BIND_BATCH_H

#include "bind/bind.h"
#include "jets/batch.h"

/* The batch at `index`, valid while it stays on the stack. */
gff_batch *gff_check_batch(lua_State *L, int index);

#endif
