/* Per-jet numbers pass through Lua packed in strings: compact, and fit to be written to a file. */
#ifndef GFF_BIND_PACKED_H
#define GFF_BIND_PACKED_H

#include "bind/bind.h"

#include <string.h>

typedef struct {
    const char *bytes;
    size_t count;
} gff_packed;

static inline gff_packed gff_check_packed(lua_State *L, int index)
{
    size_t size;
    const char *bytes = luaL_checklstring(L, index, &size);
    return (gff_packed){bytes, size / sizeof(double)};
}

static inline double gff_packed_at(gff_packed packed, size_t index)
{
    double number;
    memcpy(&number, packed.bytes + index * sizeof number, sizeof number);
    return number;
}

static inline void gff_push_packed(lua_State *L, const double *numbers, size_t count)
{
    lua_pushlstring(L, (const char *)numbers, count * sizeof *numbers);
}

#endif
