/* gff.core.optimiser: CMA-ES, seeded draws, and GSL's simplex method. Points are Lua arrays. */
#include "base/cma.h"
#include "bind/fields.h"

#include <gsl/gsl_multimin.h>
#include <gsl/gsl_randist.h>
#include <math.h>

static const char TYPE[] = "gff.optimiser", SIMPLEX[] = "gff.simplex";

/* GSL aborts on a value that is not finite, so this stands in for those. */
static const double NO_VALUE = 1e100;

typedef struct {
    gsl_rng *generator;
    gff_cma cma;
} optimiser;

static optimiser *check_optimiser(lua_State *L)
{
    optimiser *self = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, self->generator, 1, "closed");
    return self;
}

static size_t check_count(lua_State *L, int index, lua_Integer least, lua_Integer most)
{
    lua_Integer count = luaL_checkinteger(L, index);
    luaL_argcheck(L, count >= least && count <= most, index, "out of range");
    return (size_t)count;
}

static double *check_point(lua_State *L, int index, size_t *dimensions)
{
    double *point = gff_check_numbers(L, index, dimensions);
    luaL_argcheck(L, *dimensions >= 1 && *dimensions <= GFF_CMA_MOST_DIMENSIONS, index, "length");
    return point;
}

static int push_points(lua_State *L, const double *points, size_t count, size_t dimensions)
{
    lua_newtable(L);
    for (size_t k = 0; k < count; k++) {
        gff_push_numbers(L, points + k * dimensions, dimensions);
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
    return 1;
}

/* optimiser:spread(count, dimensions) -> a Latin hypercube: points in the unit cube, of which one
 * falls in each of `count` equal steps along every axis */
static int spread(lua_State *L)
{
    const gsl_rng *generator = check_optimiser(L)->generator;
    size_t count = check_count(L, 2, 1, GFF_CMA_MOST_POINTS);
    size_t dimensions = check_count(L, 3, 1, GFF_CMA_MOST_DIMENSIONS);
    double *points = gff_push_scratch(L, count * dimensions, sizeof *points);
    for (size_t i = 0; i < dimensions; i++) {
        double places[GFF_CMA_MOST_POINTS];
        for (size_t k = 0; k < count; k++)
            places[k] = ((double)k + gsl_rng_uniform(generator)) / (double)count;
        gsl_ran_shuffle(generator, places, count, sizeof *places);
        for (size_t k = 0; k < count; k++)
            points[k * dimensions + i] = places[k];
    }
    return push_points(L, points, count, dimensions);
}

/* optimiser:start(mean, sigma, population) */
static int start(lua_State *L)
{
    optimiser *self = check_optimiser(L);
    size_t dimensions, population = check_count(L, 4, 4, GFF_CMA_MOST_POINTS);
    const double *mean = check_point(L, 2, &dimensions);
    gff_cma_start(&self->cma, dimensions, population, mean, luaL_checknumber(L, 3));
    return 0;
}

/* optimiser:ask() -> the points of a generation */
static int ask(lua_State *L)
{
    optimiser *self = check_optimiser(L);
    gff_cma *cma = &self->cma;
    double *points = gff_push_scratch(L, cma->population * cma->dimensions, sizeof *points);
    gff_cma_ask(cma, self->generator, points);
    return push_points(L, points, cma->population, cma->dimensions);
}

/* optimiser:tell(their indices, the best first) -> the width of the next generation */
static int tell(lua_State *L)
{
    gff_cma *cma = &check_optimiser(L)->cma;
    size_t count, order[GFF_CMA_MOST_POINTS];
    const double *indices = gff_check_numbers(L, 2, &count);
    luaL_argcheck(L, count > 0 && count == cma->population, 2, "not one to a point");
    for (size_t k = 0; k < count; k++) {
        luaL_argcheck(L, indices[k] >= 1 && indices[k] <= (double)count, 2, "out of range");
        order[k] = (size_t)indices[k] - 1;
    }
    gff_error error;
    if (!gff_cma_tell(cma, order, &error)) return gff_raise(L, &error);
    lua_pushnumber(L, gff_cma_width(cma));
    return 1;
}

static int free_optimiser(lua_State *L)
{
    optimiser *self = luaL_checkudata(L, 1, TYPE);
    gsl_rng_free(self->generator);
    self->generator = NULL;
    return 0;
}

/* new(seed) */
static int new_optimiser(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"spread", spread}, {"start", start}, {"ask", ask}, {"tell", tell}, {NULL, NULL}};
    unsigned long seed = (unsigned long)luaL_checkinteger(L, 1);
    optimiser *self = gff_push_object(L, TYPE, sizeof *self, free_optimiser, methods);
    self->generator = gsl_rng_alloc(gsl_rng_mt19937);
    if (!self->generator) return luaL_error(L, "out of memory");
    gsl_rng_set(self->generator, seed);
    return 1;
}

typedef struct {
    gsl_multimin_fminimizer *minimiser;
    lua_State *L;
    bool stopped, failed; /* an error waits on top of the stack */
} simplex;

static int call_cost(lua_State *L)
{
    const gsl_vector *point = lua_touserdata(L, 2);
    lua_settop(L, 1);
    gff_push_numbers(L, point->data, point->size);
    lua_call(L, 1, 1);
    return 1;
}

/* It never raises, since GSL's frames are above it. */
static double cost_at(const gsl_vector *point, void *context)
{
    simplex *self = context;
    if (self->stopped) return NO_VALUE;
    lua_pushcfunction(self->L, call_cost);
    lua_pushvalue(self->L, 1);
    lua_pushlightuserdata(self->L, (void *)point);
    self->failed = lua_pcall(self->L, 2, 1, 0) != LUA_OK;
    self->stopped = self->failed || !lua_isnumber(self->L, -1);
    if (self->stopped) return NO_VALUE;
    double cost = lua_tonumber(self->L, -1);
    lua_pop(self->L, 1);
    return isfinite(cost) ? cost : NO_VALUE;
}

static int free_simplex(lua_State *L)
{
    simplex *self = luaL_checkudata(L, 1, SIMPLEX);
    if (self->minimiser) gsl_multimin_fminimizer_free(self->minimiser);
    self->minimiser = NULL;
    return 0;
}

/* polish(cost, point, step, least size): Nelder and Mead's method, until the simplex is that small
 * or cost(point) gives nil. It returns nothing, since `cost` sees every point. */
static int polish(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    double step = luaL_checknumber(L, 3), least_size = luaL_checknumber(L, 4);
    size_t n;
    double *numbers = check_point(L, 2, &n);
    gff_cma_vector step_numbers;
    gsl_vector_view point = gsl_vector_view_array(numbers, n);
    gsl_vector_view steps = gsl_vector_view_array(step_numbers, n);
    gsl_vector_set_all(&steps.vector, step);
    simplex *self = gff_push_object(L, SIMPLEX, sizeof *self, free_simplex, NULL);
    self->L = L;
    self->minimiser = gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, n);
    if (!self->minimiser) return luaL_error(L, "out of memory");
    gsl_multimin_function function = {cost_at, n, self};
    gsl_multimin_fminimizer_set(self->minimiser, &function, &point.vector, &steps.vector);
    while (!self->stopped && gsl_multimin_fminimizer_size(self->minimiser) > least_size)
        gsl_multimin_fminimizer_iterate(self->minimiser);
    return self->failed ? lua_error(L) : 0;
}

int gff_open_optimiser(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_optimiser}, {"polish", polish}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "most_dimensions", GFF_CMA_MOST_DIMENSIONS);
    gff_put_integer(L, "most_points", GFF_CMA_MOST_POINTS);
    return 1;
}
