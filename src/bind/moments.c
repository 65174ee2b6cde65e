/* gff.core.moments: the moment equations of affine recursions. */
#include "evolve/moments.h"
#include "bind/fields.h"

#include <gsl/gsl_sf_psi.h>

static const char TYPE[] = "gff.moment_kernels";

/* kernels:evolve(nf, tau, moments) -> moments, as gff_evolve_moments lists them */
static int evolve(lua_State *L)
{
    const gff_moment_kernels *kernels = luaL_checkudata(L, 1, TYPE);
    lua_Integer nf = luaL_checkinteger(L, 2);
    luaL_argcheck(L, nf >= 1 && nf <= GFF_MAX_FLAVOURS, 2, "out of range");
    double tau = luaL_checknumber(L, 3);
    size_t count;
    double *moments = gff_check_numbers(L, 4, &count);
    luaL_argcheck(L, count == (size_t)((2 * nf + 1) * kernels->order), 4, "wrong length");
    gff_task task = *gff_task_defaults(L);
    if (!gff_evolve_moments(kernels, (int)nf, tau, moments, &task))
        return gff_raise(L, &task.error);
    gff_push_numbers(L, moments, count);
    return 1;
}

/* kernels(recursion, order) -> kernels */
static int new_kernels(lua_State *L)
{
    static const luaL_Reg methods[] = {{"evolve", evolve}, {NULL, NULL}};
    gff_recursion xhat = gff_check_recursion(L, 1);
    lua_Integer order = luaL_checkinteger(L, 2);
    luaL_argcheck(L, order >= 1 && order <= GFF_MAX_MOMENT, 2, "out of range");
    gff_moment_kernels *kernels = gff_push_object(L, TYPE, sizeof *kernels, NULL, methods);
    kernels->order = (int)order;
    kernels->integrals = gff_push_scratch(L, gff_moment_kernel_count((int)order), sizeof(double));
    lua_setiuservalue(L, -2, 1);
    gff_task task = *gff_task_defaults(L);
    return gff_integrate_moment_kernels(kernels, &xhat, &task) ? 1 : gff_raise(L, &task.error);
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
        {"kernels", new_kernels}, {"harmonic", harmonic}, {NULL, NULL}};
    luaL_newlib(L, functions);
    gff_put_integer(L, "max_order", GFF_MAX_MOMENT);
    return 1;
}
