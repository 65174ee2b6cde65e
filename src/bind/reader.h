/* For bindings that open a reader on something else than a file. */
#ifndef GFF_BIND_READER_H
#define GFF_BIND_READER_H

#include "bind/bind.h"
#include "io/reader.h"

/* Pushes a reader that has its task, and the options in the table at `settings`, and nothing open.
 */
gff_reader *gff_push_reader(lua_State *L, int settings);

#endif
