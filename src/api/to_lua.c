/* From a gff_value to a Lua value, and the Lua functions that call the program's back. */
#include "api/values.h"
#include "bind/bind.h"
#include "bind/flat.h"

#include <stdlib.h>

static int release_callback(lua_State *L)
{
    gff_value *callback = lua_touserdata(L, 1);
    if (callback->release) callback->release(callback->context);
    *callback = (gff_value){0};
    return 0;
}

static const gff_value *running_callback(lua_State *L)
{
    const gff_value *callback = lua_touserdata(L, lua_upvalueindex(1));
    if (callback->kind == GFF_NIL) luaL_error(L, "the function has been released");
    return callback;
}

static int call_function(lua_State *L)
{
    const gff_value *callback = running_callback(L);
    int count = lua_gettop(L);
    gff_value *arguments = gff_push_scratch(L, (size_t)count, sizeof *arguments), result = {0};
    lua_insert(L, 1);
    gff_read_values(L, count, arguments);
    if (callback->function(callback->context, arguments, (size_t)count, &result) == GFF_OK) {
        gff_push_value(L, &result);
        return 1;
    }
    lua_pushstring(L, result.kind == GFF_TEXT && result.text ? result.text : "a callback failed");
    return lua_error(L);
}

static int call_xhat(lua_State *L)
{
    const gff_value *callback = running_callback(L);
    double z = luaL_checknumber(L, 1), x1 = luaL_checknumber(L, 2), x2 = luaL_checknumber(L, 3);
    lua_pushnumber(L, callback->xhat(callback->context, z, x1, x2));
    return 1;
}

static void push_callback(lua_State *L, const gff_value *value)
{
    bool is_xhat = value->kind == GFF_XHAT;
    if (is_xhat ? !value->xhat : !value->function) luaL_error(L, "the function is NULL");
    gff_value *kept = gff_push_object(L, "gff.callback", sizeof *kept, release_callback, NULL);
    *kept = *value;
    lua_pushcclosure(L, is_xhat ? call_xhat : call_function, 1);
}

const gff_value *gff_to_callback(lua_State *L, int index)
{
    lua_CFunction function = lua_tocfunction(L, index);
    if (function != call_function && function != call_xhat) return NULL;
    lua_getupvalue(L, index, 1);
    const gff_value *callback = lua_touserdata(L, -1);
    lua_pop(L, 1);
    return callback;
}

static void push_object(lua_State *L, const void *object)
{
    lua_getfield(L, LUA_REGISTRYINDEX, GFF_OBJECTS);
    if (lua_rawgeti(L, -1, (intptr_t)object) == LUA_TNIL && object)
        luaL_error(L, "the object was freed, or belongs to another runtime");
    lua_remove(L, -2);
}

static void push_key(lua_State *L, const char *key)
{
    char *end;
    long long number = strtoll(key, &end, 10);
    if (end > key && *end == '\0')
        lua_pushinteger(L, number);
    else
        lua_pushstring(L, key);
}

static void push_nested(lua_State *L, const gff_value *value, int depth);

static void push_table(lua_State *L, const gff_value *items, size_t count, int depth)
{
    if (depth > GFF_MAX_NESTING) luaL_error(L, "tables nest more than %d deep", GFF_MAX_NESTING);
    if (!items && count > 0) luaL_error(L, "the items of a table are NULL");
    lua_newtable(L);
    lua_Integer place = 0;
    for (size_t i = 0; items && i < count; i++) {
        if (items[i].key)
            push_key(L, items[i].key);
        else
            lua_pushinteger(L, ++place);
        push_nested(L, &items[i], depth + 1);
        lua_rawset(L, -3);
    }
}

/* A NULL text, array or object arrives as nil. */
static void push_nested(lua_State *L, const gff_value *value, int depth)
{
    luaL_checkstack(L, 8, NULL);
    bool lacks_data = (value->kind == GFF_NUMBERS || value->kind == GFF_ARRAYS) && !value->data;
    switch (lacks_data ? GFF_NIL : value->kind) {
    case GFF_NIL: lua_pushnil(L); break;
    case GFF_BOOLEAN: lua_pushboolean(L, value->integer != 0); break;
    case GFF_INTEGER: lua_pushinteger(L, value->integer); break;
    case GFF_NUMBER: lua_pushnumber(L, value->number); break;
    case GFF_TEXT: lua_pushstring(L, value->text); break;
    case GFF_NUMBERS: gff_push_numbers(L, value->data, value->count); break;
    case GFF_TABLE: push_table(L, value->data, value->count, depth); break;
    case GFF_OBJECT: push_object(L, value->object); break;
    case GFF_FUNCTION:
    case GFF_XHAT: push_callback(L, value); break;
    case GFF_ARRAYS: gff_push_flat(L, value->data, value->release, value->context); break;
    default: luaL_error(L, "%d is not a gff_kind", (int)value->kind);
    }
}

void gff_push_value(lua_State *L, const gff_value *value)
{
    push_nested(L, value, 0);
}
