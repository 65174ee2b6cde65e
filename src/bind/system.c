/* gff.core.system: what Lua's standard library lacks. */
#include "base/number.h"
#include "bind/fields.h"
#include "bind/modules.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>

/* threads([count]) -> the count in use */
static int threads(lua_State *L)
{
    gff_task *defaults = gff_task_defaults(L);
    lua_Integer count = luaL_optinteger(L, 1, defaults->threads);
    luaL_argcheck(L, count >= 1 && count <= GFF_MAX_THREADS, 1, "out of range");
    defaults->threads = (int)count;
    lua_pushinteger(L, count);
    return 1;
}

/* progress(stage, fraction): for long loops in Lua; raises when the work must stop */
static int progress(lua_State *L)
{
    gff_task task = *gff_task_defaults(L);
    if (gff_keep_going(&task, luaL_checkstring(L, 1), luaL_optnumber(L, 2, -1))) return 0;
    return gff_raise(L, &task.error);
}

/* seconds() -> a wall clock */
static int seconds(lua_State *L)
{
    lua_pushnumber(L, gff_seconds());
    return 1;
}

/* format_number(value[, digits]) -> text that reads back exactly, unless digits are given */
static int format_number(lua_State *L)
{
    char text[GFF_NUMBER_SIZE];
    lua_Integer digits = luaL_optinteger(L, 2, 0);
    luaL_argcheck(L, digits >= 0 && digits <= 17, 2, "out of range");
    lua_pushstring(L, gff_format_number(text, luaL_checknumber(L, 1), (int)digits));
    return 1;
}

/* parse_number(text) -> a float, which may be NaN or infinite; nil unless all of text is one */
static int parse_number(lua_State *L)
{
    size_t size;
    const char *text = luaL_checklstring(L, 1, &size);
    char *end;
    double value = gff_strtod(text, &end);
    if (size > 0 && end == text + size)
        lua_pushnumber(L, value);
    else
        lua_pushnil(L);
    return 1;
}

/* manual() -> {page name = Markdown} */
static int manual(lua_State *L)
{
    lua_newtable(L);
    for (const gff_embedded_text *page = gff_embedded_pages; page->name; page++) {
        lua_pushlstring(L, (const char *)page->text, page->size);
        lua_setfield(L, -2, page->name);
    }
    return 1;
}

/* binary() -> the real path of the program or shared library that holds this code, or nil */
static int binary(lua_State *L)
{
    Dl_info info;
    struct link_map *map = NULL;
    char path[PATH_MAX];
    bool found = dladdr1(gff_embedded_pages, &info, (void **)&map, RTLD_DL_LINKMAP);
    bool shared = found && map->l_name[0] != '\0';
    lua_pushstring(L, realpath(shared ? map->l_name : "/proc/self/exe", path));
    return 1;
}

int gff_open_system(lua_State *L)
{
    static const luaL_Reg functions[] = {{"threads", threads},
                                         {"progress", progress},
                                         {"seconds", seconds},
                                         {"format_number", format_number},
                                         {"parse_number", parse_number},
                                         {"manual", manual},
                                         {"binary", binary},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_threads", GFF_MAX_THREADS);
    return 1;
}
