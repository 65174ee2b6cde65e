/* gff.core.shower: evolution by Monte Carlo. */
#include "evolve/shower/shower.h"
#include "bind/binned.h"
#include "bind/fields.h"
#include "bind/packed.h"
#include "evolve/shower/effect.h"
#include "evolve/shower/leaves.h"

#include <math.h>

enum { MAX_OBSERVABLES = 64 }; /* by taste: far more than a joint distribution can be binned in */

static const char TYPE[] = "gff.leaf_source";

/* A leaf source, and how many observables it holds. Its user value owns the arrays. */
typedef struct {
    gff_leaf_source source;
    size_t observables;
} bound_source;

/* Pushes a source with room for its arrays, which the caller fills. */
static gff_leaf_source *push_source(lua_State *L, size_t count, size_t observables, bool with_spans)
{
    bound_source *bound = gff_push_object(L, TYPE, sizeof *bound, NULL, NULL);
    double *memory = gff_push_scratch(L, count, (1 + with_spans + observables) * sizeof *memory);
    lua_setiuservalue(L, -2, 1);
    bound->observables = observables;
    bound->source = (gff_leaf_source){count, memory, memory + count,
                                      with_spans ? memory + (1 + observables) * count : NULL};
    return &bound->source;
}

/* Returns the source on top of the stack, and the share of its weight that had to be cancelled. */
static int finish_source(lua_State *L)
{
    bound_source *bound = lua_touserdata(L, -1);
    gff_leaf_source *source = &bound->source;
    double total = 0, negative = 0;
    for (size_t i = 0; i < source->count; i++)
        total += source->weights[i], negative -= fmin(source->weights[i], 0);
    luaL_argcheck(L, total > 0 && isfinite(total), 1, "weights are not probabilities");
    if (negative > 0 && !gff_cancel_negative_weights(source->count, source->weights,
                                                     bound->observables, source->values))
        return luaL_error(L, "out of memory");
    lua_pushnumber(L, negative / total);
    return 2;
}

/* A gff_slice_visitor. Without arrays it only counts. */
static void add_slice(void *context, const gff_slice *slice)
{
    gff_leaf_source *source = context;
    size_t at = source->count++;
    if (!source->weights) return;
    source->weights[at] = slice->weight;
    source->values[at] = slice->low;
    source->spans[at] = slice->high - slice->low;
}

/* source_of_bins(edges, binned, cuts) -> source, cancelled share */
static int source_of_bins(lua_State *L)
{
    lua_Integer cuts = luaL_checkinteger(L, 3);
    luaL_argcheck(L, cuts >= 1, 3, "too few");
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    gff_leaf_source counter = {0};
    gff_binned_cut(&binned, (size_t)cuts, add_slice, &counter);
    gff_leaf_source *source = push_source(L, counter.count, 1, true);
    source->count = 0;
    gff_binned_cut(&binned, (size_t)cuts, add_slice, source);
    return finish_source(L);
}

/* source_of_jets(packed weights, packed values of each observable in turn) -> as above */
static int source_of_jets(lua_State *L)
{
    gff_packed weights = gff_check_packed(L, 1), values = gff_check_packed(L, 2);
    size_t count = weights.count;
    luaL_argcheck(L, count && values.count && values.count % count == 0, 2, "wrong length");
    gff_leaf_source *source = push_source(L, count, values.count / count, false);
    memcpy(source->weights, weights.bytes, count * sizeof(double));
    memcpy(source->values, values.bytes, values.count * sizeof(double));
    return finish_source(L);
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

/* effect(fine, coarse) -> see gff_shower_effect; both are packed */
static int effect(lua_State *L)
{
    gff_packed fine = gff_check_packed(L, 1), coarse = gff_check_packed(L, 2);
    size_t count = fine.count;
    luaL_argcheck(L, coarse.count == count, 2, "other jets");
    double *both = gff_push_scratch(L, 2 * count, sizeof *both);
    memcpy(both, fine.bytes, count * sizeof *both);
    memcpy(both + count, coarse.bytes, count * sizeof *both);
    lua_pushnumber(L, gff_shower_effect(both, both + count, count));
    return 1;
}

int gff_open_shower(lua_State *L)
{
    static const luaL_Reg functions[] = {{"source_of_bins", source_of_bins},
                                         {"source_of_jets", source_of_jets},
                                         {"run", run},
                                         {"effect", effect},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_observables", MAX_OBSERVABLES);
    return 1;
}
