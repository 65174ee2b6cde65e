/* gff.core.downward: smoothing a start, and restoring the moments of a result. */
#include "bind/binned.h"
#include "evolve/downward/smooth.h"
#include "evolve/tilt.h"

static gff_binned check_smoothable(lua_State *L)
{
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    luaL_argcheck(L, binned.edges.count > GFF_FEWEST_TO_SMOOTH, 1, "too few bins");
    return binned;
}

/* effective_jets(edges, binned) -> how many would be as noisy; infinite with too few bins to tell
 */
static int effective_jets(lua_State *L)
{
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    size_t slots = binned.edges.count + 1;
    const double *errors = gff_field_array(L, 2, "errors", slots, true);
    double jets = gff_effective_jets(&binned, errors, gff_push_scratch(L, slots, sizeof(double)));
    lua_pushnumber(L, binned.edges.count > GFF_FEWEST_TO_SMOOTH ? jets : INFINITY);
    return 1;
}

/* likeliest_strength(edges, binned, jets) */
static int likeliest_strength(lua_State *L)
{
    double jets = luaL_checknumber(L, 3);
    gff_binned binned = check_smoothable(L);
    lua_pushnumber(L, gff_likeliest_strength(&binned, jets));
    return 1;
}

/* smooth(edges, binned, jets, strength) -> probabilities by slot */
static int smooth(lua_State *L)
{
    double jets = luaL_checknumber(L, 3), strength = luaL_checknumber(L, 4);
    luaL_argcheck(L, strength > 0, 4, "not positive");
    gff_binned binned = check_smoothable(L);
    double *smoothed = gff_push_scratch(L, binned.edges.count + 1, sizeof *smoothed);
    gff_smooth(&binned, jets, strength, smoothed);
    gff_push_numbers(L, smoothed, binned.edges.count + 1);
    return 1;
}

typedef struct {
    gff_slice *items;
    size_t count;
} slice_list;

static void keep_if_positive(void *context, const gff_slice *slice)
{
    slice_list *list = context;
    if (slice->weight > 0) list->items[list->count++] = *slice;
}

/* tilt(edges, binned, mean, variance) -> the same without its negative parts and with those
 * moments, as far as it can have them */
static int tilt(lua_State *L)
{
    double mean = luaL_checknumber(L, 3), variance = luaL_checknumber(L, 4);
    gff_binned binned = gff_check_binned(L, 2, gff_check_edges(L, 1));
    slice_list list = {
        gff_push_scratch(L, binned.edges.count + 1 + binned.atoms.count, sizeof(gff_slice)), 0};
    gff_binned_cut(&binned, 1, keep_if_positive, &list);
    gff_tilt(list.items, list.count, mean, variance);
    gff_collector collector = gff_push_collector(L, binned.edges, binned.atoms.count);
    collector.keeps_slots = true;
    for (size_t i = 0; i < list.count; i++)
        gff_collect(&collector, &list.items[i]);
    gff_push_collected(L, &collector, true);
    return 1;
}

int gff_open_downward(lua_State *L)
{
    static const luaL_Reg functions[] = {{"effective_jets", effective_jets},
                                         {"likeliest_strength", likeliest_strength},
                                         {"smooth", smooth},
                                         {"tilt", tilt},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
