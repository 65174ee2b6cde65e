/* gff.core.random: seeded draws that leave Lua's own generator alone. */
#include "bind/bind.h"

#include <gsl/gsl_randist.h>
#include <math.h>

static const char TYPE[] = "gff.random";

static int free_generator(lua_State *L)
{
    gsl_rng **generator = luaL_checkudata(L, 1, TYPE);
    gsl_rng_free(*generator);
    *generator = NULL;
    return 0;
}

/* A sum of weights is redrawn from the gamma distribution, as the Bayesian bootstrap would, so that
 * it stays positive. One that is not clearly positive takes a Gaussian. */
static double redraw(gsl_rng *generator, double value, double variance)
{
    if (!(variance > 0)) return value;
    double entries = value * value / variance;
    if (value > 0 && entries > 0.5 && entries < 1e12)
        return gsl_ran_gamma(generator, entries, variance / value);
    return value + gsl_ran_gaussian_ziggurat(generator, sqrt(variance));
}

/* generator:redraw(values, variances) -> values */
static int redraw_all(lua_State *L)
{
    gsl_rng *generator = *(gsl_rng **)luaL_checkudata(L, 1, TYPE);
    size_t count, variance_count;
    double *values = gff_check_numbers(L, 2, &count);
    const double *variances = gff_check_numbers(L, 3, &variance_count);
    luaL_argcheck(L, generator && count == variance_count, 3, "lengths differ");
    for (size_t i = 0; i < count; i++)
        values[i] = redraw(generator, values[i], variances[i]);
    gff_push_numbers(L, values, count);
    return 1;
}

/* new(seed) */
static int new_generator(lua_State *L)
{
    static const luaL_Reg methods[] = {{"redraw", redraw_all}, {NULL, NULL}};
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
