/* gff.core.files: text files, read by line or by block, and files that replace others. */
#include "bind/bind.h"
#include "io/replace.h"
#include "io/temporary.h"
#include "io/text.h"

typedef struct {
    gff_task task;
    gff_source source;
    gff_text text;
    uint64_t seen, limit; /* bytes of text */
} text_file;

static const char TEXT[] = "gff.text", REPLACEMENT[] = "gff.replacement";

static int close_text(lua_State *L)
{
    text_file *file = luaL_checkudata(L, 1, TEXT);
    gff_text_close(&file->text);
    gff_source_close(&file->source);
    return 0;
}

static text_file *check_text(lua_State *L)
{
    text_file *file = luaL_checkudata(L, 1, TEXT);
    luaL_argcheck(L, file->source.open, 1, "the file is closed");
    return file;
}

static bool check_size(text_file *file, uint64_t size)
{
    bool megabytes = file->limit >= 1 << 20;
    return size <= file->limit ||
           gff_source_fail(&file->source, "the file is larger than the limit of %llu %s",
                           (unsigned long long)file->limit >> (megabytes ? 20 : 10),
                           megabytes ? "MB" : "kB");
}

/* The lines that come next; none at the end. */
static gff_substring lines_ahead(lua_State *L, text_file *file)
{
    gff_text *text = &file->text;
    if (!gff_is_empty(text->ahead)) return text->ahead;
    file->task = *gff_task_defaults(L);
    if (!gff_text_fill(text) || !check_size(file, file->seen += gff_length(text->ahead)))
        gff_raise(L, &file->task.error);
    return text->ahead;
}

static void take_lines(gff_text *text, const char *end)
{
    for (const char *at = text->ahead.start; at < end; at++)
        text->line += *at == '\n';
    text->ahead.start = end;
}

/* file:line() -> the next line, without its end; nil after the last */
static int next_line(lua_State *L)
{
    text_file *file = check_text(L);
    if (gff_is_empty(lines_ahead(L, file))) return lua_pushnil(L), 1;
    gff_substring line = gff_take_line(&file->text.ahead);
    file->text.line++;
    lua_pushlstring(L, line.start, gff_length(line));
    return 1;
}

/* file:peek() -> the next lines, which are not taken; "" at the end */
static int peek(lua_State *L)
{
    gff_substring lines = lines_ahead(L, check_text(L));
    lua_pushlstring(L, lines.start, gff_length(lines));
    return 1;
}

/* file:block() -> the next lines; nil at the end */
static int next_block(lua_State *L)
{
    text_file *file = check_text(L);
    gff_substring lines = lines_ahead(L, file);
    if (gff_is_empty(lines)) return lua_pushnil(L), 1;
    take_lines(&file->text, lines.end);
    lua_pushlstring(L, lines.start, gff_length(lines));
    return 1;
}

/* file:skip_to(text) -> the next line that holds the text; nil if there is none */
static int skip_to(lua_State *L)
{
    size_t size;
    text_file *file = check_text(L);
    const char *wanted = luaL_checklstring(L, 2, &size);
    for (gff_substring lines; !gff_is_empty(lines = lines_ahead(L, file));) {
        const char *found = memmem(lines.start, gff_length(lines), wanted, size);
        while (found && found > lines.start && found[-1] != '\n')
            found--;
        take_lines(&file->text, found ? found : lines.end);
        if (found) break;
    }
    return next_line(L);
}

/* file:number() -> that of the last line taken */
static int line_number(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)check_text(L)->text.line);
    return 1;
}

/* file:unterminated() -> whether the last line taken ends the file, and had no line end */
static int unterminated(lua_State *L)
{
    lua_pushboolean(L, gff_text_lacks_line_end(&check_text(L)->text));
    return 1;
}

/* open(path, most bytes) -> file */
static int open_text(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"line", next_line},  {"peek", peek},          {"block", next_block},
        {"skip_to", skip_to}, {"number", line_number}, {"unterminated", unterminated},
        {NULL, NULL}};
    const char *path = luaL_checkstring(L, 1);
    uint64_t limit = (uint64_t)luaL_checkinteger(L, 2);
    text_file *file = gff_push_object(L, TEXT, sizeof *file, close_text, methods);
    file->task = *gff_task_defaults(L), file->limit = limit;
    if (gff_source_open(&file->source, path, &file->task) &&
        (file->source.packed || check_size(file, file->source.size)) &&
        gff_text_open(&file->text, &file->source) &&
        check_size(file, file->seen = gff_length(file->text.ahead)))
        return 1;
    gff_source_close(&file->source);
    return gff_raise(L, &file->task.error);
}

/* compression_ending(path) -> the length of the ending that asks for compression, or 0 */
static int compression_ending(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)gff_compression_ending(luaL_checkstring(L, 1)));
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
    static const luaL_Reg functions[] = {{"open", open_text},
                                         {"compression_ending", compression_ending},
                                         {"replace", replace},
                                         {"temporary", temporary},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
