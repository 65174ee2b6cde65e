#include "evolve/shower/effect.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>

static const double ROUNDING = 1e-9; /* a spread below this share of the mean is a spike */
enum { PARTS = 8 };                  /* of the jets, in the order of their values; by taste */
/* In widths: about a bin, so that a spike counts as a narrow peak. */
static const double NARROWEST_PART = 1.0 / 40;
static const double ERROR_OF_A_SHARE = 0.5; /* the most that sqrt(p (1 - p)) can be */

/* The most that crosses any x. A long tail makes a distribution wide, and so hides from its mean
 * and width how far its peak moves. */
static double moved_probability(double *fine, double *coarse, size_t count, double deviation)
{
    gsl_sort(fine, 1, count), gsl_sort(coarse, 1, count);
    double moved = 0;
    for (size_t size = count / PARTS, first = 0; size > 0 && first + size <= count; first += size) {
        double shift = 0, span = fine[first + size - 1] - fine[first];
        for (size_t i = first; i < first + size; i++)
            shift += fine[i] - coarse[i];
        moved = fmax(moved, fabs(shift) / (double)count / fmax(span, NARROWEST_PART * deviation));
    }
    return moved;
}

double gff_shower_effect(double *fine, double *coarse, size_t count)
{
    double mean = gsl_stats_mean(fine, 1, count), coarse_mean = gsl_stats_mean(coarse, 1, count);
    double deviation = gsl_stats_sd_with_fixed_mean(fine, 1, count, mean);
    if (!(deviation > ROUNDING * fabs(mean))) return 0;
    double change = fabs(mean - coarse_mean) +
                    fabs(deviation - gsl_stats_sd_with_fixed_mean(coarse, 1, count, coarse_mean));
    return fmax(change / deviation,
                moved_probability(fine, coarse, count, deviation) / ERROR_OF_A_SHARE);
}
