/* gff.core.binned: the loops behind gff.set.binned, which documents each function. */
#include "bind/binned.h"
#include "bind/fields.h"

#include <stdlib.h>

gff_edges gff_check_edges(lua_State *L, int index)
{
    gff_edges edges;
    edges.at = gff_check_numbers(L, index, &edges.count);
    luaL_argcheck(L, edges.count >= 2, index, "too few edges");
    return edges;
}

double *gff_field_array(lua_State *L, int index, const char *name, size_t count, bool optional)
{
    size_t length;
    double *numbers = gff_field_numbers(L, index, name, &length);
    if (numbers ? length == count : optional) return numbers;
    luaL_error(L, "'%s' has the wrong length", name);
    __builtin_unreachable(); /* Lua's header does not say so */
}

void gff_put_numbers(lua_State *L, const char *name, const double *numbers, size_t count)
{
    gff_push_numbers(L, numbers, count);
    lua_setfield(L, -2, name);
}

static gff_atoms check_atoms(lua_State *L, int index)
{
    gff_atoms atoms = {0};
    if (lua_isnoneornil(L, index)) return atoms;
    index = lua_absindex(L, index);
    atoms.values = gff_field_numbers(L, index, "values", &atoms.count);
    atoms.probabilities = gff_field_array(L, index, "probabilities", atoms.count, false);
    return atoms;
}

gff_binned gff_check_binned(lua_State *L, int index, gff_edges edges)
{
    index = lua_absindex(L, index);
    luaL_checktype(L, index, LUA_TTABLE);
    gff_binned binned = {.edges = edges};
    binned.probabilities = gff_field_array(L, index, "probabilities", edges.count + 1, false);
    binned.means = gff_field_array(L, index, "means", edges.count + 1, true);
    binned.spreads = gff_field_array(L, index, "spreads", edges.count + 1, true);
    lua_getfield(L, index, "atoms");
    binned.atoms = check_atoms(L, -1);
    return binned;
}

gff_collector gff_push_collector(lua_State *L, gff_edges edges, size_t most_atoms)
{
    size_t slots = edges.count + 1;
    double *memory = gff_push_scratch(L, 3 * slots + 2 * most_atoms, sizeof *memory);
    gff_atoms atoms = {0, memory + 3 * slots, memory + 3 * slots + most_atoms};
    return (gff_collector){.sums = {edges, memory, memory + slots, memory + 2 * slots, atoms}};
}

void gff_push_binned(lua_State *L, gff_binned binned)
{
    size_t slots = binned.edges.count + 1;
    for (size_t slot = 0; binned.spreads && slot < slots; slot++)
        if (!isfinite(binned.spreads[slot])) binned.spreads = NULL; /* huge squares overflow */
    luaL_checkstack(L, 4, NULL);
    lua_newtable(L);
    gff_put_numbers(L, "probabilities", binned.probabilities, slots);
    if (binned.means) gff_put_numbers(L, "means", binned.means, slots);
    if (binned.spreads) gff_put_numbers(L, "spreads", binned.spreads, slots);
    if (binned.atoms.count == 0) return;
    lua_newtable(L);
    gff_put_numbers(L, "values", binned.atoms.values, binned.atoms.count);
    gff_put_numbers(L, "probabilities", binned.atoms.probabilities, binned.atoms.count);
    lua_setfield(L, -2, "atoms");
}

void gff_push_collected(lua_State *L, gff_collector *collector, bool with_spreads)
{
    gff_collector_finish(collector);
    gff_binned binned = collector->sums;
    if (!with_spreads) binned.spreads = NULL;
    gff_push_binned(L, binned);
}

static size_t check_cuts(lua_State *L, int index)
{
    lua_Integer cuts = luaL_checkinteger(L, index);
    luaL_argcheck(L, cuts >= 1, index, "too few");
    return (size_t)cuts;
}

/* slot_of(edges, x) */
static int slot_of(lua_State *L)
{
    double x = luaL_checknumber(L, 2);
    lua_pushinteger(L, (lua_Integer)gff_slot_of(gff_check_edges(L, 1), x) + 1);
    return 1;
}

/* middles(edges) */
static int middles(lua_State *L)
{
    gff_binned binned = {.edges = gff_check_edges(L, 1)};
    double *positions = gff_push_scratch(L, binned.edges.count + 1, sizeof *positions);
    for (size_t slot = 0; slot <= binned.edges.count; slot++)
        positions[slot] = gff_binned_position(&binned, slot);
    gff_push_numbers(L, positions, binned.edges.count + 1);
    return 1;
}

static const char *const SLICE_FIELDS[] = {"slots", "weights", "lows", "highs", "means", "spreads"};
enum { SLICE_FIELD_COUNT = sizeof SLICE_FIELDS / sizeof *SLICE_FIELDS };

/* Appends to the arrays on top of the stack: one for each field, and one of flags. */
static void append_slice(void *L, const gff_slice *slice)
{
    const double fields[] = {slice->weight, slice->low, slice->high, slice->mean, slice->spread};
    lua_Integer at = (lua_Integer)lua_rawlen(L, -2) + 1;
    lua_pushinteger(L, (lua_Integer)slice->slot + 1);
    lua_rawseti(L, -2 - SLICE_FIELD_COUNT, at);
    for (int i = 1; i < SLICE_FIELD_COUNT; i++) {
        lua_pushnumber(L, fields[i - 1]);
        lua_rawseti(L, i - 2 - SLICE_FIELD_COUNT, at);
    }
    lua_pushboolean(L, slice->is_atom);
    lua_rawseti(L, -2, at);
}

/* slices(edges, binned, cuts) */
static int slices(lua_State *L)
{
    size_t cuts = check_cuts(L, 3);
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    luaL_checkstack(L, SLICE_FIELD_COUNT + 4, NULL);
    int result = lua_gettop(L) + 1;
    for (int i = 0; i < SLICE_FIELD_COUNT + 2; i++)
        lua_newtable(L);
    gff_binned_cut(&binned, cuts, append_slice, L);
    lua_setfield(L, result, "is_atom");
    for (int i = SLICE_FIELD_COUNT - 1; i >= 0; i--)
        lua_setfield(L, result, SLICE_FIELDS[i]);
    return 1;
}

static int by_mean(const void *a, const void *b)
{
    const gff_slice *one = a, *other = b;
    if (one->mean != other->mean) return one->mean < other->mean ? -1 : 1;
    return (one->weight > other->weight) - (one->weight < other->weight);
}

/* Collects the continuum at once, and holds the atoms back until they can be put in order. */
typedef struct {
    gff_collector collector;
    gff_slice *atoms;
    size_t atom_count;
    double factor;
} gathering;

static gathering push_gathering(lua_State *L, gff_edges edges, size_t most_atoms, bool keeps_slots)
{
    gathering self = {gff_push_collector(L, edges, most_atoms), NULL, 0, 1};
    self.atoms = gff_push_scratch(L, most_atoms, sizeof *self.atoms);
    self.collector.keeps_slots = keeps_slots;
    return self;
}

static void gather(void *context, const gff_slice *slice)
{
    gathering *self = context;
    gff_slice scaled = *slice;
    scaled.weight *= self->factor;
    if (scaled.weight == 0) return;
    if (scaled.is_atom)
        self->atoms[self->atom_count++] = scaled;
    else
        gff_collect(&self->collector, &scaled);
}

static int push_gathered(lua_State *L, gathering *self, bool with_spreads)
{
    qsort(self->atoms, self->atom_count, sizeof *self->atoms, by_mean);
    for (size_t i = 0; i < self->atom_count; i++)
        gff_collect(&self->collector, &self->atoms[i]);
    gff_push_collected(L, &self->collector, with_spreads);
    return 1;
}

/* collect(edges, slices, keeps_slots, with_spreads) */
static int collect(lua_State *L)
{
    bool keeps_slots = lua_toboolean(L, 3), with_spreads = lua_toboolean(L, 4);
    gff_edges edges = gff_check_edges(L, 1);
    lua_getfield(L, 2, "is_atom");
    int flags = lua_gettop(L);
    luaL_checktype(L, flags, LUA_TTABLE);
    size_t count = lua_rawlen(L, flags);
    const double *f[SLICE_FIELD_COUNT];
    for (int i = 0; i < SLICE_FIELD_COUNT; i++)
        f[i] = gff_field_array(L, 2, SLICE_FIELDS[i], count, false);
    gathering self = push_gathering(L, edges, count, keeps_slots);
    for (size_t i = 0; i < count; i++) {
        luaL_argcheck(L, f[0][i] >= 1 && (!keeps_slots || f[0][i] <= (double)edges.count + 1), 2,
                      "bad slot");
        lua_rawgeti(L, flags, (lua_Integer)i + 1);
        gather(&self, &(gff_slice){(size_t)f[0][i] - 1, lua_toboolean(L, -1), f[1][i], f[2][i],
                                   f[3][i], f[4][i], f[5][i]});
        lua_pop(L, 1);
    }
    return push_gathered(L, &self, with_spreads);
}

/* rebin(edges, binned, cuts, new_edges) */
static int rebin(lua_State *L)
{
    size_t cuts = check_cuts(L, 3);
    gff_edges edges = gff_check_edges(L, 4);
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    gff_collector collector = gff_push_collector(L, edges, binned.atoms.count);
    gff_binned_cut(&binned, cuts, gff_collect, &collector);
    gff_push_collected(L, &collector, binned.spreads);
    return 1;
}

/* sum(edges, list, factors) */
static int sum(lua_State *L)
{
    size_t count, atoms = 0;
    const double *factors = gff_check_numbers(L, 3, &count);
    gff_edges edges = gff_check_edges(L, 1);
    gff_binned *terms = gff_push_scratch(L, count, sizeof *terms);
    bool with_spreads = true;
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, 2, (lua_Integer)i + 1);
        terms[i] = gff_check_binned(L, -1, edges);
        atoms += terms[i].atoms.count, with_spreads = with_spreads && terms[i].spreads;
    }
    gathering self = push_gathering(L, edges, atoms, true);
    for (size_t i = 0; i < count; i++) {
        self.factor = factors[i];
        gff_binned_cut(&terms[i], 1, gather, &self);
    }
    return push_gathered(L, &self, with_spreads);
}

/* from_sums(edges, {sumw, sumwx | sumwd, sumwd2?, atoms?}, total) */
static int from_sums(lua_State *L)
{
    double total = luaL_checknumber(L, 3);
    gff_edges edges = gff_check_edges(L, 1);
    size_t slots = edges.count + 1;
    const double *sumw = gff_field_array(L, 2, "sumw", slots, false);
    const double *sumwd = gff_field_array(L, 2, "sumwd", slots, true);
    const double *sumwx = gff_field_array(L, 2, "sumwx", slots, sumwd);
    const double *sumwd2 = gff_field_array(L, 2, "sumwd2", slots, true);
    gff_collector collector = gff_push_collector(L, edges, 0);
    gff_binned *sums = &collector.sums;
    for (size_t i = 0; i < slots; i++) {
        sums->probabilities[i] = sumw[i] / total;
        sums->means[i] =
            (sumwd ? sumwd[i] : sumwx[i] - sumw[i] * gff_slot_origin(edges, i)) / total;
        sums->spreads[i] = sumwd2 ? sumwd2[i] / total : 0;
    }
    lua_getfield(L, 2, "atoms");
    sums->atoms = check_atoms(L, -1);
    for (size_t i = 0; sums->atoms.probabilities && i < sums->atoms.count; i++)
        sums->atoms.probabilities[i] /= total;
    gff_push_collected(L, &collector, sumwd2);
    return 1;
}

/* sums(edges, binned) -> {sumw, sumwd?, sumwd2?} */
static int sums_of(lua_State *L)
{
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    size_t slots = binned.edges.count + 1;
    double *first = gff_push_scratch(L, 2 * slots, sizeof *first), *second = first + slots;
    for (size_t i = 0; binned.means && i < slots; i++) {
        double d = binned.means[i] - gff_slot_origin(binned.edges, i);
        first[i] = binned.probabilities[i] * d;
        if (binned.spreads) second[i] = binned.probabilities[i] * (d * d + binned.spreads[i]);
    }
    lua_newtable(L);
    gff_put_numbers(L, "sumw", binned.probabilities, slots);
    if (binned.means) gff_put_numbers(L, "sumwd", first, slots);
    if (binned.means && binned.spreads) gff_put_numbers(L, "sumwd2", second, slots);
    return 1;
}

static int push_moment(lua_State *L, double (*measure)(const gff_binned *, int, double))
{
    lua_Integer order = luaL_checkinteger(L, 3);
    double about = luaL_checknumber(L, 4);
    luaL_argcheck(L, order >= 0 && order <= GFF_HIGHEST_MOMENT, 3, "out of range");
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    lua_pushnumber(L, measure(&binned, (int)order, about));
    return 1;
}

/* moment(edges, binned, order, centre) */
static int moment(lua_State *L)
{
    return push_moment(L, gff_binned_moment);
}

/* scatter(edges, binned, order, moment) */
static int scatter(lua_State *L)
{
    return push_moment(L, gff_binned_scatter);
}

int gff_open_binned(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"slot_of", slot_of},     {"middles", middles}, {"slices", slices},
        {"collect", collect},     {"rebin", rebin},     {"sum", sum},
        {"from_sums", from_sums}, {"moment", moment},   {"scatter", scatter},
        {"sums", sums_of},        {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "highest_moment", GFF_HIGHEST_MOMENT);
    return 1;
}
