/* gff.core.profile: one parton's histogram as a density, and its way to and from a grid. A column
 * of modes is a Lua array laid out as in evolve/equation.h. */
#include "bind/bind.h"

#include "evolve/binning.h"
#include "evolve/profile.h"

#include <math.h>

static const char TYPE[] = "gff.profile";

static gff_pieces check_profile(lua_State *L)
{
    return *(gff_pieces *)luaL_checkudata(L, 1, TYPE);
}

static const double *check_edges(lua_State *L, int index, size_t *bins)
{
    const double *edges = gff_check_numbers(L, index, bins);
    luaL_argcheck(L, *bins >= 2, index, "too few edges");
    --*bins;
    return edges;
}

static const double *check_array(lua_State *L, int index, size_t expected)
{
    size_t count;
    const double *numbers = gff_check_numbers(L, index, &count);
    luaL_argcheck(L, count == expected, index, "wrong length");
    return numbers;
}

/* Pushes the cells of the grid at `index`, each with the profile's best cubic. */
static gff_pieces push_projection(lua_State *L, int index)
{
    gff_pieces cells;
    const double *edges = check_edges(L, index, &cells.count);
    cells.items = gff_push_scratch(L, cells.count, sizeof(gff_piece));
    for (size_t i = 0; i < cells.count; i++)
        cells.items[i] = (gff_piece){edges[i], edges[i + 1], {0}};
    gff_pieces_project(cells, check_profile(L));
    return cells;
}

/* profile:support(negligible) -> low, high */
static int support(lua_State *L)
{
    gff_pieces profile = check_profile(L);
    double negligible = luaL_checknumber(L, 2), below = 0, above = 0;
    const gff_piece *first = profile.items, *last = first + profile.count - 1;
    while (first < last && (below += fabs(first->modes[0])) <= negligible)
        first++;
    while (first < last && (above += fabs(last->modes[0])) <= negligible)
        last--;
    lua_pushnumber(L, first->low);
    lua_pushnumber(L, last->high);
    return 2;
}

/* profile:misfit(low, high) -> probability, distance, place of a jump or nil */
static int misfit(lua_State *L)
{
    gff_misfit found =
        gff_profile_misfit(check_profile(L), luaL_checknumber(L, 2), luaL_checknumber(L, 3));
    lua_pushnumber(L, found.probability);
    lua_pushnumber(L, found.distance);
    if (isnan(found.jump)) return 2;
    lua_pushnumber(L, found.jump);
    return 3;
}

/* profile:project(grid) -> column */
static int project(lua_State *L)
{
    gff_pieces cells = push_projection(L, 2);
    size_t size = GFF_MODES * (cells.count + 2);
    double *column = gff_push_scratch(L, size, sizeof *column);
    for (size_t i = 0; i < GFF_MODES * cells.count; i++)
        column[GFF_MODES + i] = cells.items[i / GFF_MODES].modes[i % GFF_MODES];
    gff_push_numbers(L, column, size);
    return 1;
}

static double mean_within(const gff_piece *slot)
{
    double u = slot->modes[0] != 0 ? slot->modes[1] / slot->modes[0] : 0;
    return slot->low + (slot->high - slot->low) * (1 + fmax(-1, fmin(1, u))) / 2;
}

static int push_histogram(lua_State *L, const gff_piece *slots, size_t count)
{
    double *probabilities = gff_push_scratch(L, 2 * count, sizeof(double));
    double *means = probabilities + count, total = 0;
    for (size_t i = 0; i < count; i++) {
        total += probabilities[i] = slots[i].modes[0];
        means[i] = mean_within(&slots[i]);
    }
    for (size_t i = 0; i < count; i++)
        probabilities[i] /= total;
    gff_push_numbers(L, probabilities, count);
    gff_push_numbers(L, means, count);
    return 2;
}

/* profile:bin(grid, evolved column, survival by cell, edges, signed) -> probabilities, means */
static int bin(lua_State *L)
{
    bool signed_values = lua_toboolean(L, 6);
    gff_solution solution = {.profile = check_profile(L), .cells = push_projection(L, 2)};
    size_t cells = solution.cells.count, bins;
    const double *column = check_array(L, 3, GFF_MODES * (cells + 2));
    solution.survival = check_array(L, 4, cells);
    solution.below = column[0], solution.above = column[GFF_MODES * (cells + 1)];
    for (size_t i = 0; i < GFF_MODES * cells; i++) {
        double *mode = &solution.cells.items[i / GFF_MODES].modes[i % GFF_MODES];
        *mode = column[GFF_MODES + i] - solution.survival[i / GFF_MODES] * *mode;
    }
    const double *edges = check_edges(L, 5, &bins);
    gff_piece *slots = gff_push_scratch(L, bins + 2, sizeof *slots);
    gff_solution_bin(&solution, edges, bins, slots);
    if (!signed_values && !gff_remove_negatives(slots, bins + 2))
        return luaL_error(L, "out of memory");
    return push_histogram(L, slots, bins + 2);
}

/* new(edges, probabilities, means or nil) */
static int new_profile(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"support", support}, {"misfit", misfit}, {"project", project}, {"bin", bin}, {NULL, NULL}};
    bool has_means = !lua_isnoneornil(L, 3);
    gff_histogram histogram = {0};
    histogram.edges = check_edges(L, 1, &histogram.bins);
    histogram.probabilities = check_array(L, 2, histogram.bins + 2);
    if (has_means) histogram.means = check_array(L, 3, histogram.bins + 2);
    gff_pieces *profile = gff_push_object(L, TYPE, sizeof *profile, NULL, methods);
    profile->count = histogram.bins + 2;
    profile->items = gff_push_scratch(L, profile->count, sizeof(gff_piece));
    lua_setiuservalue(L, -2, 1);
    gff_profile_fill(profile->items, &histogram);
    return 1;
}

int gff_open_profile(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_profile}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
