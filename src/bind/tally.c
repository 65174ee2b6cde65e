/* gff.core.tally: the histograms of one observable while they are being filled. */
#include "jets/tally.h"
#include "bind/fields.h"
#include "bind/packed.h"
#include "jets/batch.h"

#include <math.h>
#include <stdlib.h>

static const char TYPE[] = "gff.tally";

static const int LABELS[] = {
    GFF_PARTON_GLUON,  GFF_PARTON_ANY_QUARK, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6,
    GFF_PARTON_UNKNOWN};
enum { LABEL_COUNT = sizeof LABELS / sizeof *LABELS };

typedef struct {
    size_t edge_count;
    double *cuts;
    gff_slot *slots; /* by label, then slot */
    lua_Integer jets[LABEL_COUNT];
} tally;

static bool is_flavour(double parton)
{
    return parton != 0 && fabs(parton) <= 6;
}

static size_t label_index(double parton)
{
    size_t index = 0;
    while (index < LABEL_COUNT - 1 && LABELS[index] != parton)
        index++;
    return index;
}

static gff_slot *slots_of(const tally *self, size_t label)
{
    return self->slots + label * (self->edge_count + 1);
}

static void count_jet(tally *self, double parton, double x, double weight)
{
    size_t label = label_index(parton);
    self->jets[label]++;
    gff_tally_add(slots_of(self, label), self->cuts, self->edge_count, x, weight);
}

/* tally:add(partons, weights, values[, conjugated]), all packed
 * The `conjugated` values of a flavour's jets go to its antiparticle. Adding both jet by jet makes
 * the sums of the two equal to the last bit where the values are, which shows that they are one. */
static int add(lua_State *L)
{
    tally *self = luaL_checkudata(L, 1, TYPE);
    bool pooled = !lua_isnoneornil(L, 5);
    gff_packed partons = gff_check_packed(L, 2), weights = gff_check_packed(L, 3);
    gff_packed values = gff_check_packed(L, 4), conjugated = gff_check_packed(L, pooled ? 5 : 4);
    size_t count = values.count;
    luaL_argcheck(L, self->slots, 1, "closed");
    luaL_argcheck(L, partons.count == count && weights.count == count && conjugated.count == count,
                  4, "lengths differ");
    for (size_t i = 0; i < count; i++) {
        double parton = gff_packed_at(partons, i), weight = gff_packed_at(weights, i);
        count_jet(self, parton, gff_packed_at(values, i), weight);
        if (pooled && is_flavour(parton))
            count_jet(self, -parton, gff_packed_at(conjugated, i), weight);
    }
    return 0;
}

static void set_sums(lua_State *L, const char *name, const gff_slot *slots, size_t count,
                     size_t offset)
{
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(L, *(const double *)((const char *)&slots[i] + offset));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, name);
}

/* tally:sums() -> {[label] = {jets, sumw, sumw2, sumwx}}, for the labels that occurred */
static int sums(lua_State *L)
{
    const tally *self = luaL_checkudata(L, 1, TYPE);
    lua_newtable(L);
    for (size_t label = 0; label < LABEL_COUNT; label++) {
        if (self->jets[label] == 0) continue;
        const gff_slot *slots = slots_of(self, label);
        lua_newtable(L);
        gff_put_integer(L, "jets", self->jets[label]);
        set_sums(L, "sumw", slots, self->edge_count + 1, offsetof(gff_slot, sumw));
        set_sums(L, "sumw2", slots, self->edge_count + 1, offsetof(gff_slot, sumw2));
        set_sums(L, "sumwx", slots, self->edge_count + 1, offsetof(gff_slot, sumwx));
        lua_rawseti(L, -2, LABELS[label]);
    }
    return 1;
}

static int finalise(lua_State *L)
{
    tally *self = luaL_checkudata(L, 1, TYPE);
    free(self->cuts);
    free(self->slots);
    *self = (tally){0};
    return 0;
}

/* new(edges) */
static int new_tally(lua_State *L)
{
    static const luaL_Reg methods[] = {{"add", add}, {"sums", sums}, {NULL, NULL}};
    size_t count;
    const double *edges = gff_check_numbers(L, 1, &count);
    luaL_argcheck(L, count >= 2, 1, "too few edges");
    tally *self = gff_push_object(L, TYPE, sizeof *self, finalise, methods);
    self->edge_count = count;
    self->cuts = calloc(count, sizeof *self->cuts);
    self->slots = calloc(LABEL_COUNT * (count + 1), sizeof *self->slots);
    if (!self->cuts || !self->slots) return luaL_error(L, "out of memory");
    gff_tally_cuts(edges, count, self->cuts);
    return 1;
}

int gff_open_tally(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_tally}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_number(L, "edge_rounding", GFF_EDGE_ROUNDING);
    return 1;
}
