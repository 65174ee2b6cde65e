/* With f = (u, u^2 - variance) and u = x - mean, both in units of the present width, the right tilt
 * t is the minimum of the convex Z(t) = sum of weight exp(t . f). Newton's method finds it. */
#include "evolve/downward/tilt.h"

/* By taste. Newton's method takes under ten steps if the moments can be had at all. */
enum { MOST_STEPS = 40, MOST_HALVINGS = 30 };
static const double MATCHED = 1e-7; /* in widths; Z then stops falling, to rounding */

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

void gff_tilt(gff_slice *slices, size_t count, double mean, double variance)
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
}
