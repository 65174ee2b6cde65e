/* gff.core.moments: the moment equations of affine recursions. */
#include "bind/fields.h"
#include "bind/leg.h"
#include "evolve/moments/equation.h"
#include "qcd/triple.h"

#include <gsl/gsl_sf_psi.h>

static const char TYPE[] = "gff.moment_kernels";

typedef struct {
    gff_moment_kernels leading;
    gff_moments_nlo nlo;
} bound_kernels;

static int free_kernels(lua_State *L)
{
    gff_moments_nlo_free(&((bound_kernels *)luaL_checkudata(L, 1, TYPE))->nlo);
    return 0;
}

/* kernels:evolve(leg of one segment, moments) -> moments, as gff_evolve_moments lists them; any
 * beyond those of the active flavours stand still */
static int evolve(lua_State *L)
{
    bound_kernels *self = luaL_checkudata(L, 1, TYPE);
    gff_leg leg = gff_check_leg(L, 2);
    luaL_argcheck(L, leg.count == 1 && (!leg.nlo || self->nlo.maps), 2, "not for these kernels");
    size_t count;
    double *moments = gff_check_numbers(L, 3, &count);
    luaL_argcheck(L, count >= (size_t)((2 * leg.segments[0].nf + 1) * self->leading.order), 3,
                  "too few");
    gff_task task = *gff_task_defaults(L);
    if (!gff_evolve_moments(&self->leading, leg.nlo ? &self->nlo : NULL, &leg, moments, &task))
        return gff_raise(L, &task.error);
    gff_push_numbers(L, moments, count);
    return 1;
}

/* kernels(recursion, order[, tree exponent, for the next order]) -> kernels */
static int new_kernels(lua_State *L)
{
    static const luaL_Reg methods[] = {{"evolve", evolve}, {NULL, NULL}};
    gff_recursion xhat = gff_check_recursion(L, 1);
    lua_Integer order = luaL_checkinteger(L, 2);
    double tree = luaL_optnumber(L, 3, NAN);
    luaL_argcheck(L, order >= 1 && order <= GFF_MAX_MOMENT, 2, "out of range");
    bound_kernels *self = gff_push_object(L, TYPE, sizeof *self, free_kernels, methods);
    self->leading.order = (int)order;
    self->leading.integrals =
        gff_push_scratch(L, gff_moment_kernel_count((int)order), sizeof(double));
    lua_setiuservalue(L, -2, 1);
    gff_task task = *gff_task_defaults(L);
    bool done =
        gff_integrate_moment_kernels(&self->leading, &xhat, &task) &&
        (isnan(tree) || gff_moments_nlo_make(&self->nlo, &self->leading, &xhat, tree, &task));
    return done ? 1 : gff_raise(L, &task.error);
}

/* triple(z, Z, tree exponent) -> M and K of the 1 -> 3 kernel, by kind of splitting */
static int triple(lua_State *L)
{
    double z = luaL_checknumber(L, 1), pair = luaL_checknumber(L, 2);
    luaL_argcheck(L, z > 0 && z <= 0.5 && pair > 0 && pair < 1, 1, "out of range");
    gff_triple_kernel kernel = gff_triple_kernel_at(z, pair, 1 - pair, luaL_checknumber(L, 3));
    gff_push_numbers(L, kernel.finite, GFF_TRIPLE_KINDS);
    gff_push_numbers(L, kernel.msbar, GFF_TRIPLE_KINDS);
    return 2;
}

/* harmonic(n) -> the harmonic number of a real n >= 0 */
static int harmonic(lua_State *L)
{
    double n = luaL_checknumber(L, 1);
    luaL_argcheck(L, n >= 0 && n < 1e100, 1, "out of range");
    lua_pushnumber(L, gsl_sf_psi(n + 1) - gsl_sf_psi(1));
    return 1;
}

int gff_open_moments(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"kernels", new_kernels}, {"triple", triple}, {"harmonic", harmonic}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_order", GFF_MAX_MOMENT);
    return 1;
}
