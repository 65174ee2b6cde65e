/* The gff program. It opens Lua, and hands the command line to lua/gff/cli/main.lua along with
 * gff.core.host: what needs a terminal or a signal. */
#include "bind/bind.h"
#include "host/editor.h"
#include "host/interrupt.h"
#include "host/progress.h"

#include <lualib.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STATUS_INTERRUPTED = 130 }; /* as a shell reports SIGINT: 128 + 2 */

static bool poll_task(void *context, const char *stage, double fraction)
{
    (void)context;
    if (host_answer_interrupt()) return false;
    host_show_progress(stage, fraction);
    return true;
}

static void resume_task(void *context)
{
    (void)context;
    host_forget_interrupt();
}

/* call(handler, f, ...) -> "ok", "failed" or "interrupted", then the results or the error.
 * As xpcall, but Ctrl-C stops it, and long work shows its progress. */
static int call(lua_State *L)
{
    luaL_checkany(L, 2);
    host_start_progress();
    host_catch_interrupts(L);
    int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 1);
    bool interrupted = host_answer_interrupt();
    host_catch_interrupts(NULL);
    host_erase_progress();
    luaL_checkstack(L, 1, "too many results");
    lua_pushstring(L, status == LUA_OK ? "ok" : interrupted ? "interrupted" : "failed");
    lua_replace(L, 1);
    return lua_gettop(L);
}

static int erase_progress(lua_State *L)
{
    (void)L;
    host_erase_progress();
    return 0;
}

/* is_terminal(file descriptor) -> boolean */
static int is_terminal(lua_State *L)
{
    lua_pushboolean(L, isatty((int)luaL_checkinteger(L, 1)));
    return 1;
}

/* is_same_file(path, path) -> whether both name one regular file */
static int is_same_file(lua_State *L)
{
    struct stat first, second;
    bool found =
        stat(luaL_checkstring(L, 1), &first) == 0 && stat(luaL_checkstring(L, 2), &second) == 0;
    lua_pushboolean(L, found && S_ISREG(first.st_mode) && first.st_dev == second.st_dev &&
                           first.st_ino == second.st_ino);
    return 1;
}

static int open_host(lua_State *L)
{
    static const luaL_Reg functions[] = {{"call", call},
                                         {"erase_progress", erase_progress},
                                         {"is_same_file", is_same_file},
                                         {"is_terminal", is_terminal},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    luaL_setfuncs(L, host_editor_functions, 0);
    return 1;
}

static void push_words(lua_State *L, char **words)
{
    lua_newtable(L);
    for (int i = 0; words[i]; i++) {
        lua_pushstring(L, words[i]);
        lua_rawseti(L, -2, i);
    }
}

static int run(lua_State *L)
{
    luaL_openlibs(L);
    luaL_requiref(L, "gff", luaopen_gff, 1);
    luaL_requiref(L, "gff.core.host", open_host, 0);
    gff_task_defaults(L)->poll = poll_task;
    gff_task_defaults(L)->resume = resume_task;
    lua_getglobal(L, "require");
    lua_pushliteral(L, "gff.cli.main");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "main");
    push_words(L, lua_touserdata(L, 1));
    lua_call(L, 1, 1);
    return 1;
}

int main(int count, char **words)
{
    (void)count;
    lua_State *L = luaL_newstate();
    if (!L) {
        fputs("gff: out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    lua_pushcfunction(L, run);
    lua_pushlightuserdata(L, words);
    int status = EXIT_FAILURE;
    if (lua_pcall(L, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(L, -1);
    else
        fprintf(stderr, "gff: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "unknown error");
    lua_close(L);
    if (status == STATUS_INTERRUPTED) {
        fflush(NULL);
        host_die_of_interrupt();
    }
    return status;
}
