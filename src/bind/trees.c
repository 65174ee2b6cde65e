/* gff.core.trees: the clustering trees of a batch, and the values of observables on them. */
#include "jets/trees.h"
#include "bind/batch.h"
#include "bind/packed.h"
#include "jets/scatter.h"

static const char TYPE[] = "gff.trees";

typedef struct {
    const gff_particle *particles;
    const gff_jet *jets;
    size_t count;
} selection;

/* The jets of the batch at 1 that belong to the shard {index, count} at 3, or all with no shard.
 * The number at 2 says how many jets came before the batch. May push scratch memory. */
static selection check_selection(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    uint64_t position = (uint64_t)luaL_checkinteger(L, 2);
    if (!lua_istable(L, 3)) return (selection){batch->particles, batch->jets, batch->jet_count};
    double index = gff_field_number(L, 3, "index"), shards = gff_field_number(L, 3, "count");
    gff_jet *chosen = gff_push_scratch(L, batch->jet_count, sizeof *chosen);
    size_t count = 0;
    for (size_t j = 0; j < batch->jet_count; j++) {
        double place = gff_scatter(position + j) * shards;
        if (place >= index - 1 && place < index) chosen[count++] = batch->jets[j];
    }
    return (selection){batch->particles, chosen, count};
}

/* labels(batch, position, shard) -> how many jets, their partons and their weights, packed */
static int labels(lua_State *L)
{
    selection chosen = check_selection(L);
    double *partons = gff_push_scratch(L, chosen.count, sizeof *partons);
    double *weights = gff_push_scratch(L, chosen.count, sizeof *weights);
    for (size_t j = 0; j < chosen.count; j++)
        partons[j] = chosen.jets[j].parton, weights[j] = chosen.jets[j].weight;
    lua_pushinteger(L, (lua_Integer)chosen.count);
    gff_push_packed(L, partons, chosen.count);
    gff_push_packed(L, weights, chosen.count);
    return 3;
}

/* trees:species() -> the PDG ids that occur */
static int species(lua_State *L)
{
    gff_trees *trees = luaL_checkudata(L, 1, TYPE);
    gff_error error;
    if (!gff_trees_list_species(trees, &error)) return gff_raise(L, &error);
    lua_newtable(L);
    for (size_t i = 0; i < trees->species_count; i++) {
        lua_pushinteger(L, trees->species[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static void check_weights(lua_State *L, const gff_trees *trees, gff_measurement *measurement)
{
    if (!lua_istable(L, 2)) {
        measurement->constant_weight = luaL_checknumber(L, 2);
        return;
    }
    size_t count;
    measurement->weights = gff_check_numbers(L, 2, &count);
    luaL_argcheck(L, trees->species && count == trees->species_count, 2, "not one to a species");
}

/* trees:measure(a weight or one for each species, recursion[, inner]) -> values, packed */
static int measure(lua_State *L)
{
    const gff_trees *trees = luaL_checkudata(L, 1, TYPE);
    gff_recursion xhat = gff_check_recursion(L, 3);
    gff_recursion inner = lua_isnoneornil(L, 4) ? xhat : gff_check_recursion(L, 4);
    gff_measurement measurement = {.xhat = &xhat, .inner = &inner};
    check_weights(L, trees, &measurement);
    double *values = gff_push_scratch(L, trees->jet_count, sizeof *values);
    gff_task task = *gff_task_defaults(L);
    if (!gff_trees_measure(trees, &measurement, values, &task)) return gff_raise(L, &task.error);
    gff_push_packed(L, values, trees->jet_count);
    return 1;
}

static int finalise(lua_State *L)
{
    gff_trees_free(luaL_checkudata(L, 1, TYPE));
    return 0;
}

/* build(batch, position, shard, metric, p, inner_radius) -> trees */
static int build(lua_State *L)
{
    static const luaL_Reg methods[] = {{"species", species}, {"measure", measure}, {NULL, NULL}};
    static const char *const metrics[] = {[GFF_METRIC_EE] = "ee", [GFF_METRIC_PP] = "pp", NULL};
    gff_tree_kind kind = {(gff_metric)luaL_checkoption(L, 4, NULL, metrics), luaL_checknumber(L, 5),
                          luaL_checknumber(L, 6)};
    selection chosen = check_selection(L);
    gff_trees *trees = gff_push_object(L, TYPE, sizeof *trees, finalise, methods);
    gff_task task = *gff_task_defaults(L);
    if (gff_trees_build(trees, kind, chosen.particles, chosen.jets, chosen.count, &task)) return 1;
    gff_trees_free(trees);
    return gff_raise(L, &task.error);
}

int gff_open_trees(lua_State *L)
{
    static const luaL_Reg functions[] = {{"labels", labels}, {"build", build}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
