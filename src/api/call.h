/* The one way from the public C interface into Lua: a protected call of a function of
 * lua/gff/api/functions.lua. A callback may make such a call within another. */
#ifndef GFF_API_CALL_H
#define GFF_API_CALL_H

#include "gff.h"

#include <lua.h>
#include <stdbool.h>

/* The stack of `kept` holds these, so that what the last call gave stays valid. */
enum { GFF_KEPT_API = 1, GFF_KEPT_ERROR, GFF_KEPT_MESSAGES, GFF_KEPT_RESULT };

struct gff_runtime {
    lua_State *L, *kept;
    int depth; /* of calls that are running */
    gff_watcher watcher;
    void *watcher_context;
    double next_report; /* by gff_seconds */
    bool stopped;       /* the watcher has stopped the running call */
};

/* Calls api.NAME. `results`, which may be NULL, gets a table of what it returns; nil on failure. */
gff_status gff_call_api(gff_runtime *runtime, const char *name, const gff_value *arguments,
                        size_t count, gff_value *results);

#endif
