/* gff.core.trees: the clustering trees of a batch, and the values of observables on them. */
#include "jets/trees.h"
#include "bind/batch.h"
#include "bind/fields.h"
#include "bind/packed.h"
#include "jets/scatter.h"

static const char TYPE[] = "gff.trees";

typedef struct {
    const gff_particle *particles;
    const gff_jet *jets;
    size_t count;
} shard_jets;

/* The jets of the batch at 1 that belong to the shard {index, count} at 3, or all with no shard.
 * The number at 2 says how many jets came before the batch. May push scratch memory. */
static shard_jets check_shard(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    uint64_t position = (uint64_t)luaL_checkinteger(L, 2);
    if (!lua_istable(L, 3)) return (shard_jets){batch->particles, batch->jets, batch->jet_count};
    gff_shard shard = {gff_field_number(L, 3, "index"), gff_field_number(L, 3, "count")};
    gff_jet *chosen = gff_push_scratch(L, batch->jet_count, sizeof *chosen);
    size_t count = 0;
    for (size_t j = 0; j < batch->jet_count; j++)
        if (gff_in_shard(shard, position + j)) chosen[count++] = batch->jets[j];
    return (shard_jets){batch->particles, chosen, count};
}

/* labels(batch, position, shard) -> how many jets, their partons and their weights, packed */
static int labels(lua_State *L)
{
    shard_jets chosen = check_shard(L);
    double *partons = gff_push_scratch(L, chosen.count, sizeof *partons);
    double *weights = gff_push_scratch(L, chosen.count, sizeof *weights);
    for (size_t j = 0; j < chosen.count; j++)
        partons[j] = chosen.jets[j].parton, weights[j] = chosen.jets[j].weight;
    lua_pushinteger(L, (lua_Integer)chosen.count);
    gff_push_packed(L, partons, chosen.count);
    gff_push_packed(L, weights, chosen.count);
    return 3;
}

/* The particles of the batch at 2, which the trees must have been built of. */
static const gff_particle *check_particles(lua_State *L, const gff_trees *trees)
{
    const gff_batch *batch = gff_check_batch(L, 2);
    luaL_argcheck(L, batch->particle_count >= trees->particles_used, 2, "not the trees' batch");
    return batch->particles;
}

/* trees:species(batch) -> a list of {pdgid, thirds}: see ParticleFacts in observable/charge.lua */
static int species(lua_State *L)
{
    gff_trees *trees = luaL_checkudata(L, 1, TYPE);
    gff_task task = *gff_task_defaults(L);
    if (!gff_trees_list_species(trees, check_particles(L, trees), &task))
        return gff_raise(L, &task.error);
    lua_newtable(L);
    for (size_t i = 0; i < trees->species_count; i++) {
        gff_species one = trees->species[i];
        lua_createtable(L, 0, 2);
        gff_put_integer(L, "pdgid", one.pdgid);
        if (one.charge_source == GFF_CHARGE_STATED) gff_put_integer(L, "thirds", one.three_charge);
        if (one.charge_source == GFF_CHARGE_UNUSABLE) gff_put_flag(L, "thirds", false);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* One number, or the weights of gff_measurement with its thresholds as `pt` and `E`. */
static void check_weights(lua_State *L, int index, const gff_trees *trees, gff_measurement *how)
{
    if (!lua_istable(L, index)) {
        how->constant_weight = luaL_checknumber(L, index);
        return;
    }
    size_t count;
    how->weights = gff_check_numbers(L, index, &count);
    how->pt.values = gff_field_numbers(L, index, "pt", &how->pt.count);
    how->energy.values = gff_field_numbers(L, index, "E", &how->energy.count);
    size_t expected = trees->species_count * (how->pt.count + 1) * (how->energy.count + 1);
    luaL_argcheck(L, trees->species && count == expected, 3, "not one to a species and range");
}

/* From the {weights, xhat, inner} on top of the stack. All that it points to stays on the stack. */
static void check_measurement(lua_State *L, const gff_trees *trees, gff_recursion recursions[2],
                              gff_measurement *how)
{
    int at = lua_gettop(L);
    luaL_checktype(L, at, LUA_TTABLE);
    luaL_checkstack(L, LUA_MINSTACK, "too many observables");
    for (int i = 1; i <= 3; i++)
        lua_rawgeti(L, at, i);
    recursions[0] = gff_check_recursion(L, at + 2);
    recursions[1] = lua_isnil(L, at + 3) ? recursions[0] : gff_check_recursion(L, at + 3);
    how->xhat = &recursions[0], how->inner = &recursions[1];
    how->particles = check_particles(L, trees);
    check_weights(L, at + 1, trees, how);
}

/* trees:measure(batch, a list of {weights, recursion[, inner]}) -> a list of values, packed */
static int measure(lua_State *L)
{
    const gff_trees *trees = luaL_checkudata(L, 1, TYPE);
    luaL_checktype(L, 3, LUA_TTABLE);
    size_t count = lua_rawlen(L, 3);
    gff_measurement *measurements = gff_push_scratch(L, count, sizeof *measurements);
    gff_recursion *recursions = gff_push_scratch(L, 2 * count, sizeof *recursions);
    double *values = gff_push_scratch(L, count * trees->jet_count, sizeof *values);
    for (size_t k = 0; k < count; k++) {
        lua_rawgeti(L, 3, (lua_Integer)k + 1);
        check_measurement(L, trees, recursions + 2 * k, &measurements[k]);
    }
    gff_task task = *gff_task_defaults(L);
    if (!gff_trees_measure(trees, measurements, count, values, &task))
        return gff_raise(L, &task.error);
    lua_newtable(L);
    for (size_t k = 0; k < count; k++) {
        gff_push_packed(L, values + k * trees->jet_count, trees->jet_count);
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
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
    shard_jets chosen = check_shard(L);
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
