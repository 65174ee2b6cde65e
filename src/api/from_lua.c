/* From a Lua value to a gff_value. Texts and arrays stay in Lua's memory, listed in a table that
 * is called `keep` here. What has no plain form becomes an object. */
#include "api/values.h"
#include "bind/bind.h"
#include "bind/flat.h"

#include <stdatomic.h>
#include <string.h>

/* An object's pointer is only a serial number, counted over all runtimes and never given twice. */
static const void *new_pointer(void)
{
    static atomic_uintptr_t last;
    uintptr_t step = _Alignof(max_align_t), serial = atomic_fetch_add(&last, step) + step;
    return (const void *)serial; // NOLINT(performance-no-int-to-ptr)
}

/* Pops the top value into `keep`. */
static void keep_top(lua_State *L, int keep)
{
    lua_rawseti(L, keep, (lua_Integer)lua_rawlen(L, keep) + 1);
}

/* Pops a text, or a number as text. */
static const char *keep_text(lua_State *L, int keep)
{
    const char *text = lua_tostring(L, -1);
    keep_top(L, keep);
    return text;
}

static void *keep_memory(lua_State *L, int keep, size_t count, size_t size)
{
    void *memory = gff_push_scratch(L, count, size);
    keep_top(L, keep);
    return memory;
}

/* A class's metatable is named "gff.CLASS". */
static const char *class_of(lua_State *L, int index, int keep)
{
    if (luaL_getmetafield(L, index, "__name") == LUA_TNIL) return luaL_typename(L, index);
    const char *name = keep_text(L, keep);
    return name && strncmp(name, "gff.", 4) == 0 ? name + 4 : name;
}

static void hold(lua_State *L, int index, int keep, gff_value *value)
{
    value->object = new_pointer();
    value->text = class_of(L, index, keep);
    lua_getfield(L, LUA_REGISTRYINDEX, GFF_OBJECTS);
    lua_pushvalue(L, index);
    lua_rawseti(L, -2, (intptr_t)value->object);
    lua_pop(L, 1);
}

static size_t count_items(lua_State *L, int index)
{
    size_t count = 0;
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1))
        count++;
    return count;
}

static bool read_numbers(lua_State *L, int index, int keep, gff_value *value)
{
    double *numbers = keep_memory(L, keep, value->count, sizeof *numbers);
    for (size_t i = 0; i < value->count; i++) {
        bool is_number = lua_rawgeti(L, index, (lua_Integer)i + 1) == LUA_TNUMBER;
        numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
        if (!is_number) return false;
    }
    value->kind = GFF_NUMBERS, value->data = numbers;
    return true;
}

static void read_top(lua_State *L, int keep, gff_value *value, int depth);

/* A list comes in its order, with no keys. In any other table every item has its key. */
static void read_items(lua_State *L, int index, int keep, gff_value *value, int depth)
{
    gff_value *items = keep_memory(L, keep, value->count, sizeof *items);
    value->kind = GFF_TABLE, value->data = items;
    if (value->count == lua_rawlen(L, index)) {
        for (size_t i = 0; i < value->count; i++) {
            lua_rawgeti(L, index, (lua_Integer)i + 1);
            read_top(L, keep, &items[i], depth + 1);
        }
        return;
    }
    lua_pushnil(L);
    for (size_t i = 0; i < value->count && lua_next(L, index); i++) {
        read_top(L, keep, &items[i], depth + 1);
        luaL_tolstring(L, -1, NULL);
        items[i].key = keep_text(L, keep);
    }
    lua_settop(L, index);
}

static bool has_event(lua_State *L, int index, const char *name)
{
    bool has = luaL_getmetafield(L, index, name) != LUA_TNIL;
    lua_pop(L, has);
    return has;
}

/* The handle of a class is an empty table, and what can be closed is no one's to look into. */
static void read_table(lua_State *L, int index, int keep, gff_value *value, int depth)
{
    if (depth > GFF_MAX_NESTING) luaL_error(L, "tables nest more than %d deep", GFF_MAX_NESTING);
    size_t count = has_event(L, index, "__close") ? 0 : count_items(L, index);
    if (lua_getmetatable(L, index)) {
        lua_pop(L, 1);
        value->kind = GFF_OBJECT;
        hold(L, index, keep, value);
        if (count == 0) return;
    }
    value->count = count;
    if (count == 0 || count != lua_rawlen(L, index) || !read_numbers(L, index, keep, value))
        read_items(L, index, keep, value, depth);
}

static void read_other(lua_State *L, int index, int keep, gff_value *value)
{
    const gff_value *callback = gff_to_callback(L, index);
    const gff_flat_jets *arrays = gff_to_flat(L, index);
    if (callback)
        *value = *callback, value->key = NULL;
    else if (arrays)
        value->kind = GFF_ARRAYS, value->data = arrays;
    else
        value->kind = GFF_OBJECT, hold(L, index, keep, value);
}

/* Pops the value that it reads. */
static void read_top(lua_State *L, int keep, gff_value *value, int depth)
{
    luaL_checkstack(L, 8, NULL);
    int index = lua_gettop(L);
    *value = (gff_value){0};
    switch (lua_type(L, index)) {
    case LUA_TNIL: break;
    case LUA_TBOOLEAN: value->kind = GFF_BOOLEAN, value->integer = lua_toboolean(L, index); break;
    case LUA_TNUMBER:
        value->kind = lua_isinteger(L, index) ? GFF_INTEGER : GFF_NUMBER;
        value->integer = lua_tointeger(L, index), value->number = lua_tonumber(L, index);
        break;
    case LUA_TSTRING: value->kind = GFF_TEXT, value->text = lua_tostring(L, index); break;
    case LUA_TTABLE: read_table(L, index, keep, value, depth); break;
    default: read_other(L, index, keep, value);
    }
    if (value->text || value->kind == GFF_ARRAYS)
        keep_top(L, keep);
    else
        lua_pop(L, 1);
}

void gff_read_values(lua_State *L, int count, gff_value *values)
{
    luaL_checkstack(L, 1, NULL);
    lua_newtable(L);
    lua_insert(L, -count - 1);
    int keep = lua_gettop(L) - count;
    for (int i = count; i-- > 0;)
        read_top(L, keep, &values[i], 0);
}
