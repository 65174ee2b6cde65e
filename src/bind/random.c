/* gff.core.random: seeded draws that leave Lua's own generator alone. */
#include "bind/binned.h"
#include "bind/columns.h"
#include "evolve/binned_redraw.h"

#include <gsl/gsl_randist.h>

static const char TYPE[] = "gff.random";

static int free_generator(lua_State *L)
{
    gsl_rng **generator = luaL_checkudata(L, 1, TYPE);
    gsl_rng_free(*generator);
    *generator = NULL;
    return 0;
}

static gsl_rng *check_generator(lua_State *L)
{
    gsl_rng *generator = *(gsl_rng **)luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, generator, 1, "closed");
    return generator;
}

/* generator:gamma(count, variance) -> numbers from the gamma distribution of mean 1 */
static int gamma_factors(lua_State *L)
{
    gsl_rng *generator = check_generator(L);
    size_t count = (size_t)luaL_checkinteger(L, 2);
    double variance = luaL_checknumber(L, 3),
           *factors = gff_push_scratch(L, count, sizeof *factors);
    luaL_argcheck(L, variance > 0 && isfinite(variance), 3, "out of range");
    for (size_t i = 0; i < count; i++)
        factors[i] = gsl_ran_gamma(generator, 1 / variance, variance);
    gff_push_numbers(L, factors, count);
    return 1;
}

/* generator:redraw_binned(edges, binned, squares) -> binned */
static int redraw_binned(lua_State *L)
{
    gsl_rng *generator = check_generator(L);
    lua_settop(L, 4);
    gff_edges edges = gff_check_edges(L, 2);
    gff_binned binned = gff_check_binned(L, 3, edges), squares = gff_check_binned(L, 4, edges);
    gff_slice *scratch = gff_push_scratch(L, edges.count + 1 + binned.atoms.count, sizeof *scratch);
    gff_collector replica = gff_push_collector(L, edges, binned.atoms.count + squares.atoms.count);
    replica.keeps_slots = true;
    gff_binned_redraw(generator, &binned, &squares, scratch, &replica);
    gff_push_collected(L, &replica, binned.spreads);
    return 1;
}

static const gff_pooled_jets *check_pairs(lua_State *L, int index, gff_edges edges, size_t *count)
{
    luaL_checktype(L, index, LUA_TTABLE);
    *count = lua_rawlen(L, index);
    const double *rows = gff_check_columns(L, index, *count, 9);
    gff_pooled_jets *pairs = gff_push_scratch(L, *count, sizeof *pairs);
    for (size_t i = 0; i < *count; i++, rows += 9) {
        const double *r = rows;
        luaL_argcheck(L, fmin(r[0], r[1]) >= 1 && fmax(r[0], r[1]) <= (double)edges.count + 1,
                      index, "bad slot");
        pairs[i] = (gff_pooled_jets){{r[0], r[1]}, r[2], r[3], {r[4], r[5]}, {r[6], r[7]}, r[8]};
    }
    return pairs;
}

/* generator:redraw_pooled(edges, pairs, binned, conjugate) -> binned, and its conjugate if that is
 * another table */
static int redraw_pooled(lua_State *L)
{
    gsl_rng *generator = check_generator(L);
    lua_settop(L, 5);
    int distinct = lua_rawequal(L, 4, 5) ? 1 : 2;
    size_t count;
    gff_edges edges = gff_check_edges(L, 2);
    const gff_pooled_jets *pairs = check_pairs(L, 3, edges, &count);
    gff_binned binned[2];
    gff_collector replicas[2];
    for (int i = 0; i < 2; i++) {
        binned[i] = gff_check_binned(L, 4 + i, edges);
        replicas[i] = gff_push_collector(L, edges, binned[i].atoms.count);
        replicas[i].keeps_slots = true;
    }
    double *scratch = gff_push_scratch(L, 4 * (edges.count + 1), sizeof *scratch);
    gff_binned_redraw_pooled(generator, binned, pairs, count, scratch,
                             (gff_collector *[]){&replicas[0], &replicas[distinct - 1]});
    for (int i = 0; i < distinct; i++)
        gff_push_collected(L, &replicas[i], binned[i].spreads);
    return distinct;
}

/* new(seed) */
static int new_generator(lua_State *L)
{
    static const luaL_Reg methods[] = {{"gamma", gamma_factors},
                                       {"redraw_binned", redraw_binned},
                                       {"redraw_pooled", redraw_pooled},
                                       {NULL, NULL}};
    unsigned long seed = (unsigned long)luaL_checkinteger(L, 1);
    gsl_rng **generator = gff_push_object(L, TYPE, sizeof(gsl_rng *), free_generator, methods);
    *generator = gsl_rng_alloc(gsl_rng_mt19937);
    if (!*generator) return luaL_error(L, "out of memory");
    gsl_rng_set(*generator, seed);
    return 1;
}

int gff_open_random(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_generator}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
