/* gff.core.yaml: YAML or JSON as Lua tables. Every scalar stays a string, and tags are ignored. An
 * alias is the same table as its anchor. */
#include "bind/bind.h"
#include "io/yaml/events.h"

#include <string.h>

static const char TYPE[] = "gff.yaml";

/* Places on the stack of `load`. ANCHORS and SIZES map an anchor's name to its value and its count
 * of nodes; LINES maps a table to the line on which it starts. */
enum { TEXT = 1, NAME, STREAM, ANCHORS, SIZES, DOCUMENTS, LINES };

static int close_stream(lua_State *L)
{
    gff_yaml_close(luaL_checkudata(L, 1, TYPE));
    return 0;
}

static void check(lua_State *L, const gff_yaml *yaml, bool succeeded)
{
    if (!succeeded) gff_raise(L, &yaml->error);
}

/* Takes the next event, and says whether it is another than `end`. */
static bool next_before(lua_State *L, gff_yaml *yaml, yaml_event_type_t end)
{
    check(L, yaml, gff_yaml_next(yaml));
    return yaml->event.type != end;
}

static void push_node(lua_State *L, gff_yaml *yaml);

/* An anchor is entered only once its node is whole, so no table can hold itself. */
static void push_alias(lua_State *L, gff_yaml *yaml)
{
    const char *name = (const char *)yaml->event.data.alias.anchor;
    if (lua_getfield(L, SIZES, name) == LUA_TNIL)
        check(L, yaml, gff_yaml_fail(yaml, "the alias *%.60s has no anchor before it", name));
    check(L, yaml, gff_yaml_count(yaml, (size_t)lua_tointeger(L, -1)));
    lua_pop(L, 1);
    lua_getfield(L, ANCHORS, name);
}

static void push_table(lua_State *L, const gff_yaml *yaml)
{
    lua_newtable(L);
    lua_pushvalue(L, -1);
    lua_pushinteger(L, (lua_Integer)gff_yaml_line(yaml));
    lua_rawset(L, LINES);
}

static void push_sequence(lua_State *L, gff_yaml *yaml)
{
    push_table(L, yaml);
    for (lua_Integer i = 1; next_before(L, yaml, YAML_SEQUENCE_END_EVENT); i++) {
        push_node(L, yaml);
        lua_rawseti(L, -2, i);
    }
}

static void push_key(lua_State *L, gff_yaml *yaml)
{
    push_node(L, yaml);
    const char *key = lua_tostring(L, -1);
    if (!key || strcmp(key, "<<") == 0)
        check(L, yaml, gff_yaml_fail(yaml, "a key must be a word; merge keys (<<) are not read"));
    lua_pushvalue(L, -1);
    if (lua_rawget(L, -3) != LUA_TNIL)
        check(L, yaml, gff_yaml_fail(yaml, "the key '%.60s' is given twice", key));
    lua_pop(L, 1);
}

static void push_mapping(lua_State *L, gff_yaml *yaml)
{
    push_table(L, yaml);
    while (next_before(L, yaml, YAML_MAPPING_END_EVENT)) {
        push_key(L, yaml);
        check(L, yaml, gff_yaml_next(yaml));
        push_node(L, yaml);
        lua_rawset(L, -3);
    }
}

static const char *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT) return (const char *)event->data.scalar.anchor;
    return (const char *)(event->type == YAML_MAPPING_START_EVENT
                              ? event->data.mapping_start.anchor
                              : event->data.sequence_start.anchor);
}

/* Pushes the node that starts with the last event. */
static void push_node(lua_State *L, gff_yaml *yaml)
{
    const yaml_event_t *event = &yaml->event;
    luaL_checkstack(L, 6, NULL);
    if (event->type == YAML_ALIAS_EVENT) {
        push_alias(L, yaml);
        return;
    }
    size_t first = yaml->nodes;
    const char *anchor = lua_pushstring(L, anchor_of(event)); /* the event's own copy will go */
    if (event->type == YAML_SCALAR_EVENT)
        lua_pushlstring(L, (const char *)event->data.scalar.value, event->data.scalar.length);
    else if (event->type == YAML_MAPPING_START_EVENT)
        push_mapping(L, yaml);
    else
        push_sequence(L, yaml);
    if (anchor) {
        lua_pushvalue(L, -1);
        lua_setfield(L, ANCHORS, anchor);
        lua_pushinteger(L, (lua_Integer)(yaml->nodes - first) + 1);
        lua_setfield(L, SIZES, anchor);
    }
    lua_remove(L, -2);
}

/* load(text, file name) -> documents, {table = its line} */
static int load(lua_State *L)
{
    size_t size;
    const char *text = luaL_checklstring(L, TEXT, &size), *name = luaL_checkstring(L, NAME);
    lua_settop(L, NAME);
    gff_yaml *yaml = gff_push_object(L, TYPE, sizeof *yaml, close_stream, NULL);
    lua_toclose(L, STREAM);
    for (int place = ANCHORS; place <= LINES; place++)
        lua_newtable(L);
    check(L, yaml, gff_yaml_open(yaml, text, size, name));
    for (lua_Integer count = 0; next_before(L, yaml, YAML_STREAM_END_EVENT);) {
        if (yaml->event.type != YAML_DOCUMENT_START_EVENT) continue;
        check(L, yaml, gff_yaml_next(yaml));
        push_node(L, yaml);
        lua_rawseti(L, DOCUMENTS, ++count);
    }
    return 2;
}

int gff_open_yaml(lua_State *L)
{
    static const luaL_Reg functions[] = {{"load", load}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
