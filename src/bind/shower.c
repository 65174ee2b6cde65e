/* gff.core.shower: evolution by Monte Carlo. */
#include "evolve/shower.h"
#include "bind/fields.h"
#include "bind/packed.h"

#include <math.h>

enum { MAX_OBSERVABLES = 64 };

static const char TYPE[] = "gff.leaf_source";

/* Moves the array on top of the stack into the table below it, which keeps it alive. */
static const double *keep_numbers(lua_State *L, const char *name, size_t *count)
{
    const double *numbers = gff_field_numbers(L, 1, name, count);
    lua_setfield(L, -2, name);
    return numbers;
}

/* A leaf source, and how many observables it holds. Its user value owns the arrays. */
typedef struct {
    gff_leaf_source source;
    size_t observables;
} bound_source;

/* source{weights, values, spans} -> source */
static int new_source(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    bound_source *bound = gff_push_object(L, TYPE, sizeof *bound, NULL, NULL);
    gff_leaf_source *source = &bound->source;
    size_t values, spans;
    lua_newtable(L);
    source->weights = keep_numbers(L, "weights", &source->count);
    source->values = keep_numbers(L, "values", &values);
    source->spans = keep_numbers(L, "spans", &spans);
    lua_setiuservalue(L, -2, 1);
    double total = 0;
    for (size_t i = 0; i < source->count; i++)
        total += source->weights[i] >= 0 ? source->weights[i] : NAN;
    luaL_argcheck(L, total > 0 && isfinite(total), 1, "weights are not probabilities");
    luaL_argcheck(L, !source->spans || spans == source->count, 1, "lengths differ");
    bound->observables = source->count ? values / source->count : 0;
    return 1;
}

static void read_sources(lua_State *L, gff_shower *shower)
{
    luaL_checktype(L, 2, LUA_TTABLE);
    size_t partons = lua_rawlen(L, 2);
    luaL_argcheck(L, partons % 2 && partons >= 3 && partons <= GFF_MAX_PARTONS, 2, "wrong length");
    shower->rules.nf = (int)partons / 2;
    luaL_checkstack(L, GFF_MAX_PARTONS, NULL);
    for (size_t parton = 0; parton < partons; parton++) {
        lua_rawgeti(L, 2, (lua_Integer)parton + 1);
        const bound_source *bound = luaL_checkudata(L, -1, TYPE);
        luaL_argcheck(L, bound->observables == shower->observables, 2, "too few values");
        shower->sources[parton] = bound->source;
    }
}

static void read_recursions(lua_State *L, gff_shower *shower)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    size_t count = shower->observables = lua_rawlen(L, 1);
    luaL_argcheck(L, count >= 1 && count <= MAX_OBSERVABLES, 1, "wrong length");
    gff_recursion *recursions = gff_push_scratch(L, count, sizeof *recursions);
    luaL_checkstack(L, MAX_OBSERVABLES + 4, NULL);
    for (size_t k = 0; k < count; k++) {
        lua_rawgeti(L, 1, (lua_Integer)k + 1);
        recursions[k] = gff_check_recursion(L, -1);
    }
    shower->recursions = recursions;
}

static void read_settings(lua_State *L, gff_shower *shower)
{
    luaL_checktype(L, 3, LUA_TTABLE);
    gff_branching *rules = &shower->rules;
    rules->tau = gff_field_number(L, 3, "tau");
    rules->cutoff = gff_field_number(L, 3, "cutoff");
    rules->mark = gff_field_number(L, 3, "mark");
    double parton = gff_field_number(L, 3, "parton"), jets = gff_field_number(L, 3, "jets");
    luaL_argcheck(L, rules->tau >= 0 && rules->cutoff > 0 && rules->cutoff < 1, 3, "out of range");
    luaL_argcheck(L, parton >= 0 && parton <= 2 * rules->nf && jets >= 1 && jets <= 1e8, 3,
                  "out of range");
    shower->parton = (int)parton, shower->jets = (size_t)jets;
    shower->seed = (uint32_t)gff_field_number(L, 3, "seed");
}

static void push_by_observable(lua_State *L, const gff_shower *shower, const double *values)
{
    lua_newtable(L);
    for (size_t k = 0; values && k < shower->observables; k++) {
        gff_push_packed(L, values + k * shower->jets, shower->jets);
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
}

/* run(recursions, sources, {parton, jets, seed, tau, cutoff, mark})
 *   -> packed values by observable, the same cut at a positive mark, splittings to a jet */
static int run(lua_State *L)
{
    gff_shower shower = {0};
    read_recursions(L, &shower);
    read_sources(L, &shower);
    read_settings(L, &shower);
    /* Not zeroed: for many jets that would hold up the first poll. */
    size_t size = shower.observables * shower.jets * sizeof(double);
    gff_shower_result result = {lua_newuserdatauv(L, size, 0), NULL, 0};
    if (shower.rules.mark > 0) result.coarse_values = lua_newuserdatauv(L, size, 0);
    gff_task task = *gff_task_defaults(L);
    if (!gff_run_shower(&shower, &result, &task)) return gff_raise(L, &task.error);
    push_by_observable(L, &shower, result.values);
    push_by_observable(L, &shower, result.coarse_values);
    lua_pushnumber(L, (double)result.splittings / (double)shower.jets);
    return 3;
}

int gff_open_shower(lua_State *L)
{
    static const luaL_Reg functions[] = {{"source", new_source}, {"run", run}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_observables", MAX_OBSERVABLES);
    return 1;
}
