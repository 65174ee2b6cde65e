/* gff.core.files: whole files, in and out. */
#include "bind/bind.h"
#include "io/replace.h"
#include "io/spool.h"
#include "io/text.h"

typedef struct {
    gff_task task;
    gff_source source;
    gff_text text;
} open_text;

static const char TEXT[] = "gff.text", REPLACEMENT[] = "gff.replacement";

static int close_text(lua_State *L)
{
    open_text *file = luaL_checkudata(L, 1, TEXT);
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
    open_text *file = gff_push_object(L, TEXT, sizeof *file, close_text, NULL);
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

static int close_replacement(lua_State *L)
{
    gff_replacement_close(luaL_checkudata(L, 1, REPLACEMENT));
    return 0;
}

static gff_replacement *check_replacement(lua_State *L)
{
    gff_replacement *file = luaL_checkudata(L, 1, REPLACEMENT);
    luaL_argcheck(L, file->open, 1, "the file is closed");
    return file;
}

/* replacement:write(bytes) */
static int write_bytes(lua_State *L)
{
    gff_error error;
    size_t size;
    gff_replacement *file = check_replacement(L);
    const char *bytes = luaL_checklstring(L, 2, &size);
    return gff_replacement_write(file, bytes, size, &error) ? 0 : gff_raise(L, &error);
}

/* replacement:finish() */
static int finish(lua_State *L)
{
    gff_error error;
    return gff_replacement_finish(check_replacement(L), &error) ? 0 : gff_raise(L, &error);
}

/* replace(path) -> replacement; closing it unfinished leaves the old file as it was */
static int replace(lua_State *L)
{
    static const luaL_Reg methods[] = {{"write", write_bytes}, {"finish", finish}, {NULL, NULL}};
    gff_error error;
    const char *path = luaL_checkstring(L, 1);
    gff_replacement *file =
        gff_push_object(L, REPLACEMENT, sizeof *file, close_replacement, methods);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return gff_replacement_open(file, path, &error) ? 1 : gff_raise(L, &error);
}

static int close_temporary(lua_State *L)
{
    luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
    return luaL_fileresult(L, fclose(stream->f) == 0, NULL);
}

/* temporary() is io.tmpfile(), but heeds $TMPDIR */
static int temporary(lua_State *L)
{
    luaL_Stream *stream = lua_newuserdatauv(L, sizeof *stream, 0);
    stream->closef = NULL;
    luaL_setmetatable(L, LUA_FILEHANDLE);
    stream->f = gff_temporary_file();
    if (!stream->f) return luaL_fileresult(L, false, gff_temporary_folder());
    stream->closef = close_temporary;
    return 1;
}

int gff_open_files(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"read", read_text}, {"replace", replace}, {"temporary", temporary}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
