/* gff.core.roc: samples of labelled jets, their groups, and the curves through those. */
#include "bind/fields.h"
#include "bind/packed.h"
#include "jets/roc_folds.h"

#include <math.h>

static const char SAMPLE[] = "gff.roc.sample", GROUPS[] = "gff.roc.groups";
static const char CURVE[] = "gff.roc.curve", FOLDS[] = "gff.roc.folds";

static const gff_roc_sample *check_sample(lua_State *L, int index)
{
    return luaL_checkudata(L, index, SAMPLE);
}

static const gff_roc_groups *check_groups(lua_State *L, int index, size_t count)
{
    const gff_roc_groups *groups = luaL_checkudata(L, index, GROUPS);
    luaL_argcheck(L, count == 0 || groups->count == count, index, "the groups differ");
    return groups;
}

/* Groups that were ranked from the sample at `sample_index`, which is their user value. */
static const gff_roc_groups *check_ranked(lua_State *L, int index, int sample_index, size_t count)
{
    const gff_roc_groups *groups = check_groups(L, index, count);
    lua_getiuservalue(L, index, 1);
    luaL_argcheck(L, lua_rawequal(L, -1, sample_index), index, "not of this sample");
    lua_pop(L, 1);
    return groups;
}

/* curve:auc() */
static int auc(lua_State *L)
{
    const gff_roc_curve *curve = luaL_checkudata(L, 1, CURVE);
    lua_pushnumber(L, curve->auc);
    return 1;
}

/* curve:mistag(efficiency) */
static int mistag(lua_State *L)
{
    lua_pushnumber(L, gff_roc_mistag(luaL_checkudata(L, 1, CURVE), luaL_checknumber(L, 2)));
    return 1;
}

/* curve:variance(its groups[, efficiency]) -> that of the AUC, or of the mistag rate */
static int variance(lua_State *L)
{
    const gff_roc_curve *curve = luaL_checkudata(L, 1, CURVE);
    const gff_roc_groups *groups = check_groups(L, 2, curve->count);
    lua_pushnumber(L, lua_isnoneornil(L, 3)
                          ? gff_roc_auc_variance(curve, groups)
                          : gff_roc_mistag_variance(curve, groups, luaL_checknumber(L, 3)));
    return 1;
}

/* curve:points() -> efficiencies, mistag rates */
static int points(lua_State *L)
{
    const gff_roc_curve *curve = luaL_checkudata(L, 1, CURVE);
    for (gff_role role = 0; role < GFF_ROLES; role++)
        gff_push_numbers(L, curve->accepted[role], curve->count + 1);
    return GFF_ROLES;
}

static int free_curve(lua_State *L)
{
    gff_roc_curve_free(luaL_checkudata(L, 1, CURVE));
    return 0;
}

static gff_roc_curve *push_curve(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"auc", auc}, {"mistag", mistag}, {"variance", variance}, {"points", points}, {NULL, NULL}};
    return gff_push_object(L, CURVE, sizeof(gff_roc_curve), free_curve, methods);
}

/* The collector does not see C's memory, and would let that of dropped objects pile up. */
static void count_memory(lua_State *L, size_t groups)
{
    lua_gc(L, LUA_GCSTEP, (int)(groups * sizeof(gff_roc_group) / 1024 + 1));
}

/* groups:curve("below" | "above" | "likelihood" | a curve of other groups, whose order to take) */
static int make_curve(lua_State *L)
{
    static const char *const orders[] = {"below", "above", "likelihood", NULL};
    const gff_roc_curve *model = luaL_testudata(L, 2, CURVE);
    const gff_roc_groups *groups = check_groups(L, 1, model ? model->count : 0);
    int order = model ? GFF_KEEP_BELOW : luaL_checkoption(L, 2, NULL, orders);
    count_memory(L, groups->count);
    gff_roc_curve *curve = push_curve(L);
    gff_error error;
    if (!gff_roc_curve_make(curve, groups, (gff_roc_order)order, &error))
        return gff_raise(L, &error);
    if (model) {
        memcpy(curve->order, model->order, model->count * sizeof *model->order);
        gff_roc_curve_fill(curve, groups);
    }
    return 1;
}

static int free_folds(lua_State *L)
{
    gff_roc_folds_free(luaL_checkudata(L, 1, FOLDS));
    return 0;
}

static bool deal(lua_State *L, gff_roc_folds *folds, const gff_roc_groups *whole, gff_error *error)
{
    if (lua_isnil(L, 3)) return gff_roc_deal_bins(folds, whole, error);
    if (!lua_istable(L, 3))
        return gff_roc_deal_jets(folds, check_ranked(L, 1, 3, 0), check_sample(L, 3), error);
    const gff_roc_groups *replicas[GFF_MOST_FOLDS];
    for (size_t k = 0; k < folds->count; k++) {
        lua_rawgeti(L, 3, (lua_Integer)k + 1);
        replicas[k] = check_groups(L, -1, whole->count);
        lua_pop(L, 1);
    }
    gff_roc_deal_replicas(folds, whole, replicas);
    return true;
}

/* groups:cross_validate(folds, their sample or replicas or nil) -> a curve for each fold, and the
 * variance that the order adds; nothing if a fold has too little weight */
static int cross_validate(lua_State *L)
{
    const gff_roc_groups *whole = check_groups(L, 1, 0);
    lua_Integer count = luaL_checkinteger(L, 2);
    luaL_argcheck(L, count >= 2 && count <= GFF_MOST_FOLDS, 2, "out of range");
    lua_settop(L, 3);
    gff_roc_folds *folds = gff_push_object(L, FOLDS, sizeof *folds, free_folds, NULL);
    gff_error error;
    count_memory(L, (size_t)count * whole->count);
    if (!gff_roc_folds_make(folds, (size_t)count, whole->count, &error) ||
        !deal(L, folds, whole, &error))
        return gff_raise(L, &error);
    if (!gff_roc_folds_are_filled(folds)) return 0;
    if (!gff_roc_cross_validate(folds, &error)) return gff_raise(L, &error);
    lua_newtable(L);
    for (size_t k = 0; k < folds->count; k++) {
        *push_curve(L) = folds->curves[k];
        folds->curves[k] = (gff_roc_curve){0};
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
    lua_pushnumber(L, folds->order_variance);
    return 2;
}

static gff_roc_groups *push_groups(lua_State *L);

/* groups:merged(count[, guide]) */
static int merged(lua_State *L)
{
    const gff_roc_groups *groups = check_groups(L, 1, 0);
    lua_Integer wanted = luaL_checkinteger(L, 2);
    luaL_argcheck(L, wanted >= 1 && (lua_isnone(L, 3) || !groups->group_of), 2, "out of range");
    const gff_roc_groups *guide = lua_isnone(L, 3) ? groups : check_groups(L, 3, groups->count);
    gff_error error;
    if (!gff_roc_merge(push_groups(L), groups, guide, (size_t)wanted, &error))
        return gff_raise(L, &error);
    lua_getiuservalue(L, 1, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* groups:jets() -> how many unweighted jets would be as precise as the poorer role */
static int effective_jets(lua_State *L)
{
    const gff_roc_groups *groups = check_groups(L, 1, 0);
    double sums[GFF_ROLES] = {0};
    for (size_t i = 0; i < groups->count; i++)
        for (gff_role role = 0; role < GFF_ROLES; role++)
            sums[role] += groups->groups[i].variance[role];
    lua_pushnumber(L, 1 / fmax(sums[GFF_SIGNAL], sums[GFF_BACKGROUND]));
    return 1;
}

static int free_groups(lua_State *L)
{
    gff_roc_groups_free(luaL_checkudata(L, 1, GROUPS));
    return 0;
}

static gff_roc_groups *push_groups(lua_State *L)
{
    static const luaL_Reg methods[] = {{"curve", make_curve},
                                       {"cross_validate", cross_validate},
                                       {"merged", merged},
                                       {"jets", effective_jets},
                                       {NULL, NULL}};
    return gff_push_object(L, GROUPS, sizeof(gff_roc_groups), free_groups, methods);
}

/* bins(signal, background[, signal errors, background errors]) -> groups
 * The probabilities are by slot; the errors are by bin, without the underflow and overflow. */
static int bins(lua_State *L)
{
    size_t count = lua_rawlen(L, 1);
    lua_settop(L, 2 * GFF_ROLES);
    gff_roc_groups *groups = push_groups(L);
    gff_error error;
    if (!gff_roc_groups_make(groups, count, &error)) return gff_raise(L, &error);
    for (gff_role role = 0; role < GFF_ROLES; role++) {
        size_t slots, inner = count - 2;
        const double *probabilities = gff_check_numbers(L, 1 + (int)role, &slots);
        const double *errors =
            lua_isnil(L, 3 + (int)role) ? NULL : gff_check_numbers(L, 3 + (int)role, &inner);
        luaL_argcheck(L, count > 2 && slots == count && inner == count - 2, 2, "lengths differ");
        gff_roc_fill_bins(groups, role, probabilities, errors);
    }
    lua_pushvalue(L, 2 * GFF_ROLES + 1);
    return 1;
}

static const double *check_unpacked(lua_State *L, int index, size_t count)
{
    gff_packed packed = gff_check_packed(L, index);
    luaL_argcheck(L, packed.count == count, index, "not one to a jet");
    return memcpy(gff_push_scratch(L, count, sizeof(double)), packed.bytes, count * sizeof(double));
}

/* sample:groups(packed values, scale) */
static int rank(lua_State *L)
{
    const gff_roc_sample *sample = check_sample(L, 1);
    double scale = luaL_checknumber(L, 3);
    const double *values = check_unpacked(L, 2, sample->jet_count);
    gff_error error;
    count_memory(L, sample->count);
    if (!gff_roc_rank(push_groups(L), sample, values, scale, &error)) return gff_raise(L, &error);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* sample:difference_variance(curve, its groups, other curve, its groups) */
static int difference_variance(lua_State *L)
{
    const gff_roc_sample *sample = check_sample(L, 1);
    const gff_roc_curve *curves[] = {luaL_checkudata(L, 2, CURVE), luaL_checkudata(L, 4, CURVE)};
    const gff_roc_groups *groups[] = {check_ranked(L, 3, 1, curves[0]->count),
                                      check_ranked(L, 5, 1, curves[1]->count)};
    gff_error error;
    double result;
    if (!gff_roc_difference_variance(sample, curves, groups, &result, &error))
        return gff_raise(L, &error);
    lua_pushnumber(L, result);
    return 1;
}

static bool has_label(lua_State *L, int index, double label)
{
    lua_rawgeti(L, index, (lua_Integer)label);
    bool has = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return has;
}

static void push_totals(lua_State *L, gff_roc_totals totals)
{
    lua_newtable(L);
    gff_put_integer(L, "jets", (lua_Integer)totals.jets);
    gff_put_number(L, "unit", totals.unit);
    gff_put_number(L, "sum", totals.sum);
    gff_put_number(L, "sizes", totals.sizes);
    gff_put_number(L, "squares", totals.squares);
}

/* sample(packed labels, packed weights, {[label] = true} of the signal, and of the background)
 * -> sample, the totals of the signal, those of the background */
static int new_sample(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"groups", rank}, {"difference_variance", difference_variance}, {NULL, NULL}};
    gff_packed labels = gff_check_packed(L, 1), weights = gff_check_packed(L, 2);
    luaL_argcheck(L, labels.count == weights.count && lua_istable(L, 3) && lua_istable(L, 4), 2,
                  "not one to a jet");
    size_t count = 0;
    for (size_t jet = 0; jet < labels.count; jet++)
        for (gff_role role = 0; role < GFF_ROLES; role++)
            count += has_label(L, 3 + (int)role, gff_packed_at(labels, jet));
    gff_roc_sample *sample = gff_push_object(L, SAMPLE, sizeof *sample, NULL, methods);
    *sample = (gff_roc_sample){gff_push_scratch(L, count, sizeof(gff_roc_entry)), 0, labels.count};
    lua_setiuservalue(L, -2, 1);
    for (size_t jet = 0; jet < labels.count; jet++)
        for (gff_role role = 0; role < GFF_ROLES; role++)
            if (has_label(L, 3 + (int)role, gff_packed_at(labels, jet)))
                sample->entries[sample->count++] =
                    (gff_roc_entry){jet, gff_packed_at(weights, jet), role};
    for (gff_role role = 0; role < GFF_ROLES; role++)
        push_totals(L, gff_roc_normalise(sample, role));
    return 1 + GFF_ROLES;
}

int gff_open_roc(lua_State *L)
{
    static const luaL_Reg functions[] = {{"sample", new_sample}, {"bins", bins}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "most_folds", GFF_MOST_FOLDS);
    return 1;
}
