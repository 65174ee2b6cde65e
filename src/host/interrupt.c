#include "host/interrupt.h"

#include <signal.h>
#include <stddef.h>
#include <string.h>
#include <time.h>

/* By taste. Both must be reached, so that an impatient user does not lose the REPL. */
enum { PRESSES_TO_KILL = 3, SECONDS_TO_KILL = 2 };

static lua_State *volatile running;
static volatile sig_atomic_t presses, unanswered;

static void raise_interrupted(lua_State *L)
{
    lua_pushliteral(L, "interrupted");
    lua_error(L);
}

/* A scan that guards each step with pcall would otherwise go on to the next. */
static void pass_through_pcall(lua_State *L, lua_Debug *where)
{
    if (!presses || !lua_getinfo(L, "nS", where) || !where->name || *where->what != 'C') return;
    if (strcmp(where->name, "pcall") == 0 || strcmp(where->name, "xpcall") == 0)
        raise_interrupted(L);
}

bool host_answer_interrupt(void)
{
    if (!presses) return false;
    if (running && unanswered) lua_sethook(running, pass_through_pcall, LUA_MASKRET, 0);
    unanswered = 0;
    return true;
}

static void stop_lua(lua_State *L, lua_Debug *where)
{
    (void)where;
    lua_sethook(L, NULL, 0, 0); /* a coroutine may have inherited the hook */
    if (host_answer_interrupt()) raise_interrupted(L);
}

void host_die_of_interrupt(void)
{
    signal(SIGINT, SIG_DFL);
    raise(SIGINT);
}

/* Lua allows lua_sethook in a signal handler. */
static void on_interrupt(int number)
{
    static time_t first_press;
    (void)number;
    if (!presses) first_press = time(NULL);
    presses = presses + 1;
    if (!running) return;
    if (presses >= PRESSES_TO_KILL && time(NULL) - first_press >= SECONDS_TO_KILL)
        host_die_of_interrupt();
    unanswered = 1;
    lua_sethook(running, stop_lua, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
}

void host_forget_interrupt(void)
{
    host_catch_interrupts(running);
}

void host_catch_interrupts(lua_State *L)
{
    lua_State *before = running;
    running = NULL;
    lua_Hook hook = before ? lua_gethook(before) : NULL;
    if (hook == stop_lua || hook == pass_through_pcall) lua_sethook(before, NULL, 0, 0);
    presses = unanswered = 0;
    running = L;
    /* Without SA_RESTART, so that a read that waits for input ends too. */
    struct sigaction action = {.sa_handler = on_interrupt};
    sigaction(SIGINT, &action, NULL);
}
