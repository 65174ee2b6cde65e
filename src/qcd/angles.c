/* The plane is cut into the halves that are nearer to parton 0 and to parton 1. In each, parton 2
 * lies on a ring of radius u about the near one. In ln u the integrands are constant, but for a
 * few places where two terms of S trade places, or where the ring meets the region's border. */
#include "qcd/angles.h"

#include "base/simd.h"
#include "qcd/gauss.h"

#include <math.h>
#include <stdbool.h>

/* These orders and widths give spec/reference/nlo/kernel.tsv to within 1e-4. */
enum { ARC_NODES = 8, PLAIN_NODES = 6, BORDER_NODES = 8, BORDERS = 4, SCALES = 4 };
static const double NARROWEST_PANEL = 1.6; /* in ln u */
static const double PAST_ALL_SCALES = 19;  /* the rest falls as 1 / u, to 1e-8 */
/* In ln u. Beyond these a double could overflow, and no scale is left for any z that is allowed. */
static const double LEAST_LOG = -85, GREATEST_LOG = 50;

enum { ONE, SPIN, SINGLE = SPIN + 3, TWOFOLD = SINGLE + 3, RATIO = TWOFOLD + 3, SUMS = RATIO + 6 };

/* Here the partons are numbered near, far, and the one on the ring. */
typedef struct {
    double z[3], far_radius;
    double arc[ARC_NODES], arc_weights[ARC_NODES];
    double sums[SUMS][ARC_NODES];
} half_plane;

/* For an angle from 0 to pi, to 1e-11: the series of sin(pi / 2 - angle), which vectorises. */
GFF_INLINE double cosine(double angle)
{
    double x = M_PI_2 - angle, x2 = x * x;
    double tail =
        1.0 / 362880 - x2 * (1.0 / 39916800 - x2 * (1.0 / 6227020800 - x2 * (1.0 / 1307674368000)));
    return x * (1 - x2 * (1.0 / 6 - x2 * (1.0 / 120 - x2 * (1.0 / 5040 - x2 * tail))));
}

GFF_VECTORISED static void add_ring(half_plane *self, double u, double weight)
{
    double least = fmax(u, self->far_radius), u2 = u * u;
    double limit = (1 + (u - least) * (u + least)) / (2 * u);
    if (limit <= -1) return;
    double from = limit >= 1 ? 0 : acos(limit), z0 = self->z[0], z1 = self->z[1], z2 = self->z[2];
    double measure = 2 / M_PI * (M_PI - from) * weight * u2 * (z0 * z1 * z2);
    double s1 = z0 * z2 * u2, s2 = z0 * z1, per_s1 = 1 / s1, per_s2 = 1 / s2;
    double per_rest0 = 1 / (z1 + z2), per_rest1 = 1 / (z0 + z2), per_rest2 = 1 / (z0 + z1);
#pragma omp simd
    for (int i = 0; i < ARC_NODES; i++) {
        double along = 2 * u * cosine(from + (M_PI - from) * self->arc[i]), gap = 1 - along;
        double far2 = u2 + gap, s0 = z1 * z2 * far2, per_s0 = 1 / s0, per_sum = 1 / (s0 + s1 + s2);
        double once = measure * self->arc_weights[i] * per_sum, twice = once * per_sum;
        double t0 = (2 * z0 * (z1 * z2 * per_s0) * (u2 - 1) + (z1 - z2)) * per_rest0;
        double t1 = (2 * z1 * (1 - along / u2) + (z0 - z2)) * per_rest1;
        double t2 = (2 * z2 * gap + (z0 - z1)) * per_rest2, plain = measure * self->arc_weights[i];
        self->sums[ONE][i] += twice;
        self->sums[SPIN][i] += twice * t0 * t0;
        self->sums[SPIN + 1][i] += twice * t1 * t1;
        self->sums[SPIN + 2][i] += twice * t2 * t2;
        self->sums[SINGLE][i] += once * per_s0;
        self->sums[SINGLE + 1][i] += once * per_s1;
        self->sums[SINGLE + 2][i] += once * per_s2;
        self->sums[TWOFOLD][i] += plain * per_s1 * per_s2;
        self->sums[TWOFOLD + 1][i] += plain * per_s0 * per_s2;
        self->sums[TWOFOLD + 2][i] += plain * per_s0 * per_s1;
        self->sums[RATIO][i] += twice * (s0 * per_s1);
        self->sums[RATIO + 1][i] += twice * (s0 * per_s2);
        self->sums[RATIO + 2][i] += twice * (s1 * per_s2);
        self->sums[RATIO + 3][i] += twice * (s1 * per_s0);
        self->sums[RATIO + 4][i] += twice * (s2 * per_s0);
        self->sums[RATIO + 5][i] += twice * (s2 * per_s1);
    }
}

/* Where a ring first meets a border, its arc opens as a square root; sin^2 smooths that. */
static void add_panel(half_plane *self, double from, double to, bool at_border)
{
    size_t count = at_border ? BORDER_NODES : PLAIN_NODES;
    double nodes[BORDER_NODES], weights[BORDER_NODES];
    gff_gauss_rule(count, 0, 1, nodes, weights);
    for (size_t i = 0; i < count; i++) {
        double place = at_border ? (1 - cosine(M_PI * nodes[i])) / 2 : nodes[i];
        double stretch = at_border ? M_PI * sqrt(place * (1 - place)) : 1;
        add_ring(self, exp(from + (to - from) * place), (to - from) * stretch * weights[i]);
    }
}

/* A panel is about as wide as it is far from the nearest scale. */
static double panel_width(const double scales[SCALES], double at)
{
    double width = INFINITY;
    for (size_t i = 0; i < SCALES; i++)
        width = fmin(width, scales[i] > at ? (scales[i] - at) / 2 : at - scales[i]);
    return fmax(width, NARROWEST_PANEL);
}

static void integrate_half(half_plane *self, double first, double last)
{
    const double *z = self->z, far = self->far_radius;
    double scales[SCALES] = {0, log(z[0] * z[1] / ((z[0] + z[1]) * z[2])) / 2,
                             log(z[1] * (z[0] + z[2]) / (z[0] * z[2])) / 2, first};
    double borders[BORDERS] = {-M_LN2, log(far), log(fabs(1 - far)), log1p(far)};
    /* A small disc about the far parton lies wholly in the other half. */
    size_t border_count = far <= 0.5 ? 1 : BORDERS;
    for (double from = first; from < last;) {
        double to = fmin(last, from + panel_width(scales, from));
        for (size_t i = 0; i < border_count; i++)
            if (borders[i] > from + 1e-9 && borders[i] < to + NARROWEST_PANEL / 4)
                to = fmin(borders[i], to + NARROWEST_PANEL / 4);
        /* By taste, an end within 0.1 of a border is at it. */
        bool at_border = false;
        for (size_t i = 0; i < border_count; i++)
            at_border |= fabs(borders[i] - from) < 0.1 || fabs(borders[i] - to) < 0.1;
        add_panel(self, from, to, at_border);
        from = to;
    }
}

static void add_half(gff_angular_integrals *all, const half_plane *half, size_t near)
{
    const size_t parton[3] = {near, 1 - near, 2};
    double sums[SUMS] = {0};
    for (size_t n = 0; n < SUMS; n++)
        for (size_t i = 0; i < ARC_NODES; i++)
            sums[n] += half->sums[n][i];
    all->one += sums[ONE];
    for (size_t k = 0; k < 3; k++) {
        all->spin[parton[k]] += sums[SPIN + k];
        all->single[parton[k]] += sums[SINGLE + k];
        all->twofold[parton[k]] += sums[TWOFOLD + k];
        for (size_t step = 1; step <= 2; step++)
            all->ratio[parton[k]][parton[(k + step) % 3]] += sums[RATIO + 2 * k + step - 1];
    }
}

gff_angular_integrals gff_integrate_angles(const double z[3], double tree)
{
    /* Partons 0 and 1 merge first if parton 2 is outside a disc about each, of these radii. */
    double hardness[3] = {tree * log(z[0]), tree * log(z[1]), tree * log(z[2])}, logs[2];
    for (size_t k = 0; k < 2; k++)
        logs[k] = fmin(hardness[0], hardness[1]) - fmin(hardness[k], hardness[2]);
    /* Discs that are larger than 1 are equal. */
    double excess = fmax(0, logs[0] - GREATEST_LOG);
    double last = PAST_ALL_SCALES + fmax(logs[0] - excess, -log(z[2]) / 2);
    gff_angular_integrals all = {.cutoff_log = 2 * (last + excess)};
    for (size_t near = 0; near < 2; near++) {
        half_plane half = {.z = {z[near], z[1 - near], z[2]},
                           .far_radius = exp(logs[1 - near] - excess)};
        gff_gauss_rule(ARC_NODES, 0, 1, half.arc, half.arc_weights);
        if (logs[near] < LEAST_LOG) add_ring(&half, exp(LEAST_LOG), LEAST_LOG - logs[near]);
        integrate_half(&half, fmax(LEAST_LOG, logs[near] - excess), last);
        add_half(&all, &half, near);
    }
    return all;
}
