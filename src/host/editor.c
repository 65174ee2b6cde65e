#include "host/editor.h"

#include "host/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

enum { HISTORY_LINES = 2000 };      /* by taste: twice what cli/history.lua keeps in its file */
enum { PROMPT = 1, COMPLETER = 2 }; /* places on the Lua stack */

/* Readline's callbacks take no context. */
static struct {
    lua_State *L;
    char *line;
    bool done;
} editing;

/* Walks the list of strings on top of the Lua stack. */
static char *next_candidate(const char *word, int calls_before)
{
    static lua_Integer index;
    (void)word;
    index = calls_before ? index + 1 : 1;
    bool found = lua_rawgeti(editing.L, -1, index) == LUA_TSTRING;
    char *candidate = found ? strdup(lua_tostring(editing.L, -1)) : NULL;
    lua_pop(editing.L, 1);
    return candidate;
}

static int call_completer(lua_State *L)
{
    lua_pushlstring(L, rl_line_buffer, (size_t)lua_tointeger(L, 2));
    lua_pushstring(L, lua_touserdata(L, 3));
    lua_remove(L, 2);
    lua_remove(L, 2);
    lua_call(L, 2, 1);
    return 1;
}

/* A completer that gives no list leaves the word to readline, which completes file names. */
static char **complete(const char *word, int start, int end)
{
    lua_State *L = editing.L;
    char **matches = NULL;
    (void)end;
    lua_pushcfunction(L, call_completer);
    lua_pushvalue(L, COMPLETER);
    lua_pushinteger(L, start);
    lua_pushlightuserdata(L, (void *)word);
    bool failed = lua_pcall(L, 3, 1, 0) != LUA_OK;
    rl_attempted_completion_over = failed || lua_istable(L, -1);
    rl_completion_append_character = '\0';
    if (!failed && lua_istable(L, -1)) matches = rl_completion_matches(word, next_candidate);
    lua_pop(L, 1);
    return matches;
}

static void accept_line(char *line)
{
    editing.line = line;
    editing.done = true;
    rl_callback_handler_remove();
}

static void abandon_line(void)
{
    rl_point = rl_end;
    rl_redisplay();
    fputs("^C\n", rl_outstream); /* now, since leaving readline moves the cursor to the margin */
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_callback_handler_remove();
}

/* Ctrl-C is let in only during the wait, so it cannot slip between the test and the wait. */
static bool edit_until_done(void)
{
    sigset_t interrupt, before;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &before);
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    const struct timespec patience = {.tv_nsec = 200000000}; /* another thread may get the signal */
    while (!editing.done && !host_answer_interrupt()) {
        int ready = ppoll(&input, 1, &patience, &before);
        if (ready < 0 && errno != EINTR) accept_line(NULL);
        if (ready <= 0) continue;
        /* Waiting input hides a Ctrl-C that came before it, which this lets in. */
        ppoll(NULL, 0, &(struct timespec){0}, &before);
        if (!host_answer_interrupt()) rl_callback_read_char();
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return editing.done;
}

/* read_line(prompt, complete(text before, word)) -> a line; nil at the end; false on Ctrl-C */
static int read_line(lua_State *L)
{
    static char word_breaks[] = " \t\n\"'`@$><=;|&{}()[],+*^%#";
    const char *prompt = luaL_checkstring(L, PROMPT);
    rl_readline_name = "gff";
    rl_catch_signals = 0;
    rl_basic_quote_characters = ""; /* or a word after a closing quote would get another */
    rl_completer_word_break_characters = word_breaks;
    rl_attempted_completion_function = complete;
    editing.L = L;
    editing.done = false;
    host_catch_interrupts(NULL);
    rl_callback_handler_install(prompt, accept_line);
    rl_reset_screen_size();
    if (edit_until_done()) {
        lua_pushstring(L, editing.line);
        free(editing.line);
    } else {
        abandon_line();
        lua_pushboolean(L, false);
    }
    return 1;
}

/* remember(entry): adds it to the history that the arrow keys reach */
static int remember(lua_State *L)
{
    stifle_history(HISTORY_LINES);
    add_history(luaL_checkstring(L, 1));
    return 0;
}

const luaL_Reg host_editor_functions[] = {
    {"read_line", read_line}, {"remember", remember}, {NULL, NULL}};
