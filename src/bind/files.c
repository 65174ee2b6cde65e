/* gff.core.files: whole files, in and out. */
#include "bind/bind.h"
#include "io/replace.h"
#include "io/text.h"

typedef struct {
    gff_task task;
    gff_source source;
    gff_text text;
} open_text;

static const char TYPE[] = "gff.text";

static int finalise(lua_State *L)
{
    open_text *file = luaL_checkudata(L, 1, TYPE);
    gff_text_close(&file->text);
    gff_source_close(&file->source);
    return 0;
}

static bool add_lines(open_text *file, luaL_Buffer *whole, size_t limit)
{
    for (gff_span line; gff_text_next(&file->text, &line);) {
        if (!line.start) return true;
        size_t size = gff_span_size(line) + !gff_text_at_stump(&file->text);
        if (luaL_bufflen(whole) + size > limit)
            return gff_source_fail(&file->source, "the file is larger than the limit of %zu MB",
                                   limit >> 20);
        luaL_addlstring(whole, line.start, size);
    }
    return false;
}

/* read(path, most bytes) -> text */
static int read_text(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    size_t limit = (size_t)luaL_checkinteger(L, 2);
    open_text *file = gff_push_object(L, TYPE, sizeof *file, finalise, NULL);
    lua_toclose(L, -1);
    file->task = *gff_task_defaults(L);
    luaL_Buffer whole;
    luaL_buffinit(L, &whole);
    if (!gff_source_open(&file->source, path, &file->task) ||
        !gff_text_open(&file->text, &file->source) || !add_lines(file, &whole, limit))
        return gff_raise(L, &file->task.error);
    luaL_pushresult(&whole);
    return 1;
}

/* write(path, bytes) */
static int write_bytes(lua_State *L)
{
    gff_error error;
    size_t size;
    const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
    return gff_replace_file(path, bytes, size, &error) ? 0 : gff_raise(L, &error);
}

int gff_open_files(lua_State *L)
{
    static const luaL_Reg functions[] = {{"read", read_text}, {"write", write_bytes}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
