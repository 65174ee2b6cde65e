#include "evolve/reach.h"

#include <math.h>

enum { SHARES = 5, PLACES = 3, POINTS = SHARES * PLACES * PLACES };
enum { MOST_SPLITTINGS = 64 }; /* enough to double a range from the rounding of x to its size */

bool gff_reach_once(const gff_recursion *xhat, gff_range *range, gff_error *error)
{
    static const double shares[SHARES] = {0.5, 0.3, 0.1, 1e-2, 1e-4};
    /* Just inside the range, in case xhat fails at its ends. */
    static const double places[PLACES] = {1e-9, 0.5, 1 - 1e-9};
    double z[POINTS], soft[POINTS], hard[POINTS], values[POINTS];
    double low = range->low, high = range->high;
    for (size_t i = 0; i < POINTS; i++) {
        z[i] = shares[i / PLACES / PLACES];
        soft[i] = low + (high - low) * places[i / PLACES % PLACES];
        hard[i] = low + (high - low) * places[i % PLACES];
    }
    if (!gff_recursion_evaluate(xhat, (gff_points){POINTS, z, soft, hard, false}, values, error))
        return false;
    double rounding = places[0] * (high - low) + 1e-14 * fmax(-low, high);
    for (size_t i = 0; i < POINTS; i++) {
        if (values[i] < low - rounding) range->low = fmin(range->low, values[i]);
        if (values[i] > high + rounding) range->high = fmax(range->high, values[i]);
    }
    return true;
}

static gff_range cut_to(gff_range range, gff_range limits)
{
    return (gff_range){fmax(range.low, limits.low), fmin(range.high, limits.high)};
}

bool gff_reach_within(const gff_recursion *xhat, gff_range *range, gff_range limits,
                      gff_error *error)
{
    *range = cut_to(*range, limits);
    for (int i = 0; i < MOST_SPLITTINGS; i++) {
        gff_range before = *range;
        if (!gff_reach_once(xhat, range, error)) return false;
        *range = cut_to(*range, limits);
        if (range->low == before.low && range->high == before.high) break;
    }
    return true;
}
