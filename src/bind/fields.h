/* Setting the fields of the table on top of the stack. */
#ifndef GFF_BIND_FIELDS_H
#define GFF_BIND_FIELDS_H

#include "bind/bind.h"

static inline void gff_put_number(lua_State *L, const char *name, double value)
{
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

static inline void gff_put_integer(lua_State *L, const char *name, lua_Integer value)
{
    lua_pushinteger(L, value);
    lua_setfield(L, -2, name);
}

static inline void gff_put_flag(lua_State *L, const char *name, bool value)
{
    lua_pushboolean(L, value);
    lua_setfield(L, -2, name);
}

/* NULL gives nil. */
static inline void gff_put_string(lua_State *L, const char *name, const char *value)
{
    lua_pushstring(L, value);
    lua_setfield(L, -2, name);
}

#endif
