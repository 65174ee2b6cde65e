/* gff.core.tally: the tallies of one observable, one for each label, while they are being filled.
 * lua/gff/set/extract/tallies.lua describes the table that each becomes. */
#include "jets/tally.h"
#include "bind/binned.h"
#include "bind/fields.h"
#include "bind/packed.h"
#include "jets/batch.h"

static const char TYPE[] = "gff.tally";

/* Each quark is followed by its antiquark. */
static const int LABELS[] = {
    GFF_PARTON_GLUON,  GFF_PARTON_ANY_QUARK, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6,
    GFF_PARTON_UNKNOWN};
enum { LABEL_COUNT = sizeof LABELS / sizeof *LABELS };

static gff_tally *check_tallies(lua_State *L)
{
    gff_tally *tallies = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, tallies->edges.at, 1, "closed");
    return tallies;
}

static size_t label_index(double parton)
{
    size_t index = 0;
    while (index < LABEL_COUNT - 1 && LABELS[index] != parton)
        index++;
    return index;
}

/* Where a jet equals its conjugate, a quark's sums equal its antiquark's to the last bit. */
static bool add_pooled(gff_tally *tallies, size_t label, double x, double conjugate, double weight)
{
    gff_tally *own = &tallies[label];
    if (label == LABEL_COUNT - 1) return gff_tally_add(own, x, weight);
    if (label < 2) return gff_tally_add_halves(own, x, conjugate, weight);
    return LABELS[label] > 0 ? gff_tally_add_pooled(own, own + 1, x, conjugate, weight)
                             : gff_tally_add_pooled(own - 1, own, conjugate, x, weight);
}

/* tally:add(partons, weights, values[, conjugated]), all packed */
static int add(lua_State *L)
{
    gff_tally *tallies = check_tallies(L);
    bool pooled = !lua_isnoneornil(L, 5);
    gff_packed partons = gff_check_packed(L, 2), weights = gff_check_packed(L, 3);
    gff_packed values = gff_check_packed(L, 4), conjugated = gff_check_packed(L, pooled ? 5 : 4);
    size_t count = values.count;
    luaL_argcheck(L, partons.count == count && weights.count == count && conjugated.count == count,
                  4, "lengths differ");
    for (size_t i = 0; i < count; i++) {
        size_t label = label_index(gff_packed_at(partons, i));
        double x = gff_packed_at(values, i), weight = gff_packed_at(weights, i);
        bool added = pooled ? add_pooled(tallies, label, x, gff_packed_at(conjugated, i), weight)
                            : gff_tally_add(&tallies[label], x, weight);
        if (!added) return luaL_error(L, "out of memory");
    }
    return 0;
}

static void put_slots(lua_State *L, const char *name, const gff_tally *tally, size_t offset)
{
    lua_newtable(L);
    for (size_t i = 0; i <= tally->edges.count; i++) {
        lua_pushnumber(L, *(const double *)((const char *)&tally->slots[i] + offset));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, name);
}

static void append_row(lua_State *L, const double *row, size_t count)
{
    gff_push_numbers(L, row, count);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

static void put_values(lua_State *L, const gff_tally *tally)
{
    double fewest = gff_tally_fewest_of_atom(tally);
    lua_newtable(L);
    for (size_t i = 0; i < tally->values.size; i++) {
        const gff_keyed_sums *s = &tally->values.places[i];
        if (s->jets >= fewest || (s->jets > 0 && gff_is_whole(s->value)))
            append_row(L, (double[]){s->value, s->jets, s->w, s->ww}, 4);
    }
    lua_setfield(L, -2, "values");
}

static void put_pairs(lua_State *L, const gff_tally *tally)
{
    lua_newtable(L);
    for (size_t i = 0; i < tally->pairs.size; i++) {
        const gff_keyed_sums *s = &tally->pairs.places[i];
        double slot = (double)(s->key >> 32) + 1, twin = (double)(s->key & UINT32_MAX) + 1;
        const double row[] = {slot, twin, s->w, s->ww, s->wwd, s->wwe, s->wwdd, s->wwee, s->wwde};
        if (s->jets > 0) append_row(L, row, sizeof row / sizeof *row);
    }
    lua_setfield(L, -2, "pairs");
    gff_put_integer(L, "apart", (lua_Integer)tally->apart);
}

/* tally:sums() -> {[label] = tally}, for the labels that occurred; the rows are in no order */
static int sums(lua_State *L)
{
    const gff_tally *tallies = check_tallies(L);
    lua_newtable(L);
    for (size_t label = 0; label < LABEL_COUNT; label++) {
        const gff_tally *tally = &tallies[label];
        if (tally->jets == 0) continue;
        lua_newtable(L);
        gff_put_integer(L, "jets", (lua_Integer)tally->jets);
        if (tally->unit > 0 && tally->unit < 1) gff_put_number(L, "unit", tally->unit);
        put_slots(L, "sumw", tally, offsetof(gff_tally_slot, w));
        put_slots(L, "sumwx", tally, offsetof(gff_tally_slot, wx));
        put_slots(L, "sumwd2", tally, offsetof(gff_tally_slot, wdd));
        put_slots(L, "sumw2", tally, offsetof(gff_tally_slot, ww));
        put_slots(L, "sumw2d", tally, offsetof(gff_tally_slot, wwd));
        put_slots(L, "sumw2d2", tally, offsetof(gff_tally_slot, wwdd));
        put_values(L, tally);
        if (tally->pairs.count > 0) put_pairs(L, tally);
        lua_rawseti(L, -2, LABELS[label]);
    }
    return 1;
}

static int finalise(lua_State *L)
{
    gff_tally *tallies = luaL_checkudata(L, 1, TYPE);
    for (size_t label = 0; label < LABEL_COUNT; label++)
        gff_tally_free(&tallies[label]);
    return 0;
}

/* new(edges) */
static int new_tally(lua_State *L)
{
    static const luaL_Reg methods[] = {{"add", add}, {"sums", sums}, {NULL, NULL}};
    gff_edges edges = gff_check_edges(L, 1);
    gff_tally *tallies = gff_push_object(L, TYPE, LABEL_COUNT * sizeof *tallies, finalise, methods);
    lua_pushvalue(L, -2);
    lua_setiuservalue(L, -2, 1); /* which keeps the edges alive */
    for (size_t label = 0; label < LABEL_COUNT; label++)
        tallies[label].edges = edges;
    return 1;
}

int gff_open_tally(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_tally}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_number(L, "edge_rounding", GFF_EDGE_ROUNDING);
    return 1;
}
