/* With f = (u, u^2 - variance) and u = x - mean, both in units of the present width, the right tilt
 * t is the minimum of the convex Z(t) = sum of weight exp(t . f). Newton's method finds it. */
#include "evolve/tilt.h"

/* By taste. Newton's method takes under ten steps if the moments can be had at all. */
enum { MOST_STEPS = 40, MOST_HALVINGS = 30 };
static const double MATCHED = 1e-7; /* in widths; Z then stops falling, to rounding */
/* A slot keeps its shape if that misses less than this share of the whole variance, so the noise of
 * fine bins is left alone. By taste. */
static const double NOTABLE = 1e-3;
/* In standard deviations, from the mean: far enough for an exponential to fall to 1e-3. */
static const double REACH = 6;
static const double POINT = 1e-6;       /* of the shape's width: a spread that is only rounding */
static const double FEW_DIGITS = 1e-10; /* of x: a width that doubles could not cut up */

typedef struct {
    gff_slice *slices;
    size_t count;
    double mean, variance, width;
} problem;

typedef struct {
    double z, gradient[2], curvature[3];
} sums;

static double tilted(const problem *self, const gff_slice *slice, const double t[2], double f[2])
{
    f[0] = (slice->mean - self->mean) / self->width;
    f[1] = f[0] * f[0] + (slice->spread - self->variance) / (self->width * self->width);
    return slice->weight > 0 ? slice->weight * exp(t[0] * f[0] + t[1] * f[1]) : 0;
}

static sums sums_at(const problem *self, const double t[2])
{
    sums at = {0};
    for (size_t i = 0; i < self->count; i++) {
        double f[2], weight = tilted(self, &self->slices[i], t, f);
        at.z += weight, at.gradient[0] += weight * f[0], at.gradient[1] += weight * f[1];
        for (size_t k = 0; k < 3; k++)
            at.curvature[k] += weight * f[k / 2] * f[(k + 1) / 2];
    }
    return at;
}

static bool minimise(const problem *self, int moments, double t[2])
{
    t[0] = t[1] = 0;
    sums at = sums_at(self, t);
    for (int i = 0; i < MOST_STEPS && at.z > 0; i++) {
        const double *g = at.gradient, *c = at.curvature;
        if (fabs(g[0]) + (moments == 2 ? fabs(g[1]) : 0) < MATCHED * at.z) return true;
        double determinant = c[0] * c[2] - c[1] * c[1], step[2] = {g[0] / c[0], 0};
        if (moments == 2) {
            step[0] = (c[2] * g[0] - c[1] * g[1]) / determinant;
            step[1] = (c[0] * g[1] - c[1] * g[0]) / determinant;
        }
        for (int halvings = 0;; halvings++, step[0] /= 2, step[1] /= 2) {
            if (halvings == MOST_HALVINGS) return false;
            sums next = sums_at(self, (double[]){t[0] - step[0], t[1] - step[1]});
            if (!(next.z <= at.z * (1 + GFF_EDGE_ROUNDING))) continue;
            t[0] -= step[0], t[1] -= step[1], at = next;
            break;
        }
    }
    return false;
}

int gff_tilt(gff_slice *slices, size_t count, double mean, double variance)
{
    problem self = {slices, count, mean, 0, 1};
    double t[2] = {0, 0}, f[2];
    sums plain = sums_at(&self, t);
    self.variance = variance;
    if (plain.gradient[1] > 0) self.width = sqrt(plain.gradient[1] / plain.z);
    int moments = variance > 0 ? 2 : 1;
    while (moments > 0 && !minimise(&self, moments, t))
        moments--;
    if (moments == 0) t[0] = t[1] = 0;
    double total = sums_at(&self, t).z;
    for (size_t i = 0; i < count; i++)
        slices[i].weight = tilted(&self, &slices[i], t, f) / total;
    return moments;
}

bool gff_needs_tilt(gff_slice *whole, double own_spread, gff_edges edges, double total_variance)
{
    double deviation = sqrt(fmax(whole->spread, 0));
    double low = fmax(whole->mean - REACH * deviation, gff_slot_low(edges, whole->slot));
    double high = fmin(whole->mean + REACH * deviation, gff_slot_high(edges, whole->slot));
    if (!(whole->weight * fabs(own_spread - whole->spread) > NOTABLE * fabs(total_variance)) ||
        high - low <= POINT * (whole->high - whole->low) + FEW_DIGITS * fabs(whole->mean))
        return false;
    whole->low = low, whole->high = high;
    return true;
}

/* The first part ends at most halfway to the mean, or no tilt could reach it. */
double gff_end_of_part(const gff_slice *whole, size_t i, size_t count)
{
    if (i == 0 || i == count) return i == 0 ? whole->low : whole->high;
    double width = whole->high - whole->low, share = (double)i / (double)count;
    double below = whole->mean - whole->low, above = whole->high - whole->mean;
    double first = fmax(fmin(below, above) / 2 / width, POINT);
    double power = fmax(1, -log(first) / log((double)count));
    return below < above ? whole->low + width * pow(share, power)
                         : whole->high - width * pow(1 - share, power);
}
