/* Opening and closing a runtime, watching its calls, and what the last one had to say. */
#include "api/call.h"
#include "api/values.h"
#include "base/floats.h"
#include "bind/bind.h"

#include <lualib.h>
#include <stdlib.h>

/* Seconds between reports: too short for a person to notice, and long beside a callback. */
#define REPORT_INTERVAL 0.05

static bool report_progress(void *context, const char *stage, double fraction)
{
    gff_runtime *runtime = context;
    if (!runtime->watcher || runtime->stopped) return !runtime->stopped;
    double now = gff_seconds();
    if (now < runtime->next_report) return true;
    runtime->next_report = now + REPORT_INTERVAL;
    runtime->stopped =
        runtime->watcher(runtime->watcher_context, stage ? stage : "", fraction) != GFF_OK;
    return !runtime->stopped;
}

static void resume_work(void *context)
{
    ((gff_runtime *)context)->stopped = false;
}

/* (runtime) -> the thread whose stack is runtime->kept */
static int load_api(lua_State *L)
{
    gff_runtime *runtime = lua_touserdata(L, 1);
    gff_task *defaults = gff_task_defaults(L);
    defaults->poll = report_progress, defaults->resume = resume_work,
    defaults->poll_context = runtime;
    luaL_openlibs(L);
    luaL_requiref(L, "gff", luaopen_gff, 1);
    runtime->kept = lua_newthread(L);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "gff.api.functions");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "start");
    luaL_getsubtable(L, LUA_REGISTRYINDEX, GFF_OBJECTS);
    lua_call(L, 1, 0);
    lua_xmove(L, runtime->kept, 1);
    lua_settop(runtime->kept, GFF_KEPT_RESULT);
    return 1;
}

static bool start(gff_runtime *runtime)
{
    lua_State *L = runtime->L;
    lua_setwarnf(L, NULL, NULL); /* the default one prints */
    lua_pushcfunction(L, load_api);
    lua_pushlightuserdata(L, runtime);
    fenv_t hosts_modes = gff_swap_float_modes(FE_DFL_ENV);
    int status = lua_pcall(L, 1, 1, 0);
    fesetenv(&hosts_modes);
    return status == LUA_OK;
}

gff_runtime *gff_open(void)
{
    gff_runtime *runtime = calloc(1, sizeof *runtime);
    if (!runtime) return NULL;
    runtime->L = luaL_newstate();
    if (runtime->L && start(runtime)) return runtime;
    gff_close(runtime);
    return NULL;
}

void gff_close(gff_runtime *runtime)
{
    if (runtime && runtime->L) lua_close(runtime->L);
    free(runtime);
}

gff_status gff_watch(gff_runtime *runtime, gff_watcher watcher, void *context)
{
    if (runtime) runtime->watcher = watcher, runtime->watcher_context = context;
    return gff_call_api(runtime, "nothing", NULL, 0, NULL); /* clears the last error */
}

static const char *text_in(const gff_runtime *runtime, int slot)
{
    return lua_type(runtime->kept, slot) == LUA_TSTRING ? lua_tostring(runtime->kept, slot) : "";
}

const char *gff_last_error(const gff_runtime *runtime)
{
    return runtime ? text_in(runtime, GFF_KEPT_ERROR) : "the runtime is NULL";
}

const char *gff_last_messages(const gff_runtime *runtime)
{
    return runtime ? text_in(runtime, GFF_KEPT_MESSAGES) : "";
}
