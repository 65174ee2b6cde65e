/* gff.core.unmix: in each slot, samples with gluon fractions f have the probabilities
 *     p = quark + f (gluon - quark),
 * a straight line, which weighted least squares fits. Through two samples it is exact. */
#include "bind/bind.h"

#include <gsl/gsl_fit.h>

/* The item `slot` of each array in the list at `index`. */
static void gather(lua_State *L, int index, size_t slot, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, index, (lua_Integer)i + 1);
        lua_geti(L, -1, (lua_Integer)slot + 1);
        numbers[i] = luaL_checknumber(L, -1);
        lua_pop(L, 2);
    }
}

/* fit(fractions, values by sample and slot, weights likewise) -> gluon, quark, chi-squared */
static int fit(lua_State *L)
{
    size_t count;
    const double *fractions = gff_check_numbers(L, 1, &count);
    lua_geti(L, 2, 1);
    size_t slots = lua_rawlen(L, -1);
    double *values = gff_push_scratch(L, 2 * (count + slots), sizeof *values), chi2 = 0;
    double *weights = values + count, *gluon = weights + count, *quark = gluon + slots;
    for (size_t slot = 0; slot < slots; slot++) {
        double slope, unused, misfit;
        gather(L, 2, slot, values, count);
        gather(L, 3, slot, weights, count);
        gsl_fit_wlinear(fractions, 1, weights, 1, values, 1, count, &quark[slot], &slope, &unused,
                        &unused, &unused, &misfit);
        gluon[slot] = quark[slot] + slope;
        chi2 += misfit;
    }
    gff_push_numbers(L, gluon, slots);
    gff_push_numbers(L, quark, slots);
    lua_pushnumber(L, chi2);
    return 3;
}

int gff_open_unmix(lua_State *L)
{
    static const luaL_Reg functions[] = {{"fit", fit}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
