#include "bind/bind.h"

#include <limits.h>
#include <string.h>

gff_task *gff_task_defaults(lua_State *L)
{
    static const char key[] = "gff.task";
    if (lua_getfield(L, LUA_REGISTRYINDEX, key) == LUA_TNIL) {
        lua_pop(L, 1);
        struct {
            gff_task task;
            gff_thread_account account;
        } *fresh = gff_push_scratch(L, 1, sizeof *fresh);
        fresh->task = (gff_task){.threads = gff_available_threads(), .account = &fresh->account};
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, key);
    }
    gff_task *task = lua_touserdata(L, -1);
    lua_pop(L, 1);
    return task;
}

int gff_raise(lua_State *L, const gff_error *error)
{
    lua_pushstring(L, error->text);
    return lua_error(L);
}

static void push_metatable(lua_State *L, const char *type, lua_CFunction finalise,
                           const luaL_Reg *methods)
{
    if (!luaL_newmetatable(L, type)) return;
    if (finalise) {
        const luaL_Reg events[] = {{"__gc", finalise}, {"__close", finalise}, {NULL, NULL}};
        luaL_setfuncs(L, events, 0);
    }
    if (methods) {
        lua_newtable(L);
        luaL_setfuncs(L, methods, 0);
        lua_setfield(L, -2, "__index");
    }
}

void *gff_push_object(lua_State *L, const char *type, size_t size, lua_CFunction finalise,
                      const luaL_Reg *methods)
{
    luaL_checkstack(L, 5, NULL);
    void *object = memset(lua_newuserdatauv(L, size, 1), 0, size);
    push_metatable(L, type, finalise, methods);
    lua_setmetatable(L, -2);
    return object;
}

void *gff_push_scratch(lua_State *L, size_t count, size_t size)
{
    luaL_checkstack(L, 4, NULL);
    if (count > SIZE_MAX / 2 / size) luaL_error(L, "out of memory");
    return memset(lua_newuserdatauv(L, count * size, 0), 0, count * size);
}

double *gff_check_numbers(lua_State *L, int index, size_t *count)
{
    index = lua_absindex(L, index);
    luaL_checktype(L, index, LUA_TTABLE);
    *count = lua_rawlen(L, index);
    double *numbers = gff_push_scratch(L, *count, sizeof *numbers);
    for (size_t i = 0; i < *count; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) != LUA_TNUMBER)
            luaL_error(L, "item %I of an array is not a number", (lua_Integer)i + 1);
        numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return numbers;
}

double *gff_field_numbers(lua_State *L, int index, const char *name, size_t *count)
{
    *count = 0;
    luaL_checkstack(L, 4, NULL);
    if (lua_getfield(L, index, name) == LUA_TNIL) return NULL;
    double *numbers = gff_check_numbers(L, -1, count);
    lua_remove(L, -2);
    return numbers;
}

double gff_field_number(lua_State *L, int index, const char *name)
{
    if (lua_getfield(L, index, name) != LUA_TNUMBER) luaL_error(L, "'%s' is not a number", name);
    double number = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return number;
}

void gff_push_numbers(lua_State *L, const double *numbers, size_t count)
{
    luaL_checkstack(L, 4, NULL);
    lua_createtable(L, count < INT_MAX ? (int)count : 0, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(L, numbers[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}
