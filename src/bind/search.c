/* gff.core.search: holding jets out of a search, and running it so that it can be stopped. */
#include "bind/batch.h"
#include "jets/scatter.h"

#include <string.h>

static bool copy_jet(gff_batch *to, const gff_batch *from, const gff_jet *jet, gff_error *error)
{
    for (size_t i = 0; i < jet->count; i++)
        if (!gff_batch_add_particle(to, from->particles[jet->first + i], error)) return false;
    if (!gff_batch_close_jet(to, jet->parton, jet->weight, error)) return false;
    to->jets[to->jet_count - 1].event = jet->event;
    return true;
}

/* split(batch, counts, share, searched batch, held batch[, {[label] = true} to search on])
 * `counts` holds how many jets of each label have come before, and is kept up. Jets are chosen by
 * their place among those, so each label gives the same share. */
static int split(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    double share = luaL_checknumber(L, 3);
    gff_batch *searched = gff_check_batch(L, 4), *held = gff_check_batch(L, 5);
    luaL_argcheck(L, batch != searched && batch != held, 1, "is also a result");
    for (size_t j = 0; j < batch->jet_count; j++) {
        const gff_jet *jet = &batch->jets[j];
        lua_settop(L, 6);
        lua_rawgeti(L, 2, jet->parton);
        lua_Integer place = lua_tointeger(L, -1);
        lua_pushinteger(L, place + 1);
        lua_rawseti(L, 2, jet->parton);
        bool holds = gff_scatter((uint64_t)place) < share;
        bool wanted = holds || !lua_istable(L, 6) || lua_rawgeti(L, 6, jet->parton) != LUA_TNIL;
        gff_error error;
        if (wanted && !copy_jet(holds ? held : searched, batch, jet, &error))
            return gff_raise(L, &error);
    }
    return 0;
}

typedef struct {
    gff_task outer;
    const char *stage;
    double fraction;
    bool stopped;
} watch;

/* The many short stages within a search show as its own. A stop holds until it has ended. */
static bool poll_as_one_stage(void *context, const char *stage, double fraction)
{
    watch *self = context;
    if (stage && strcmp(stage, self->stage) == 0) self->fraction = fraction;
    self->stopped = self->stopped || !gff_keep_going(&self->outer, self->stage, self->fraction);
    return !self->stopped;
}

/* until_stopped(stage, action) -> whether the user stopped it, which is then no error */
static int until_stopped(lua_State *L)
{
    gff_task *defaults = gff_task_defaults(L);
    watch self = {.outer = *defaults, .stage = luaL_checkstring(L, 1)};
    lua_settop(L, 2);
    defaults->poll = poll_as_one_stage, defaults->poll_context = &self, defaults->resume = NULL;
    bool failed = lua_pcall(L, 0, 0, 0) != LUA_OK;
    *defaults = self.outer;
    /* Ctrl-C stops Lua code with no poll, so ask. */
    if (failed && poll_as_one_stage(&self, NULL, -1)) return lua_error(L);
    if (self.stopped && defaults->resume) defaults->resume(defaults->poll_context);
    lua_pushboolean(L, self.stopped);
    return 1;
}

int gff_open_search(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"split", split}, {"until_stopped", until_stopped}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
