#include "evolve/downward/smooth.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>

enum { BAND = 4 };
static const double THIRD_DIFFERENCE[BAND] = {-1, 3, -3, 1};
/* By taste: finer bins are pooled into this many groups, and Newton's method takes about ten steps
 * to gain less than SETTLED in the logarithm of the likelihood. */
enum { MOST_GROUPS = 150, MOST_ITERATIONS = 60 };
static const double SETTLED = 1e-3;
/* Keeps every pivot far above the rounding of the penalty, as GSL aborts on one that is zero. It
 * changes the steps of Newton's method, but not where they end. */
static const double RIDGE = 1e-13;
static const double LEAST_EXPECTED = 1e-9; /* so that an empty group has a logarithm */

typedef struct {
    size_t count, size; /* of groups, and the bins in each but the last */
    double counts[MOST_GROUPS], widths[MOST_GROUPS], middles[MOST_GROUPS];
    double logs[MOST_GROUPS]; /* of the fitted density */
} groups;

static double density(const gff_binned *binned, size_t slot)
{
    return binned->probabilities[slot] / (binned->edges.at[slot] - binned->edges.at[slot - 1]);
}

/* Noise gives a fourth difference 70 times the variance of a bin. Bins below a twentieth of the
 * peak are left out, as their counts may be too small to be normal. */
static double jets_from_roughness(const gff_binned *binned, double *ratios)
{
    const double *p = binned->probabilities, *edges = binned->edges.at;
    const double median_of_chi_squared = 0.455; /* with one degree of freedom */
    double least = gsl_stats_max(p, 1, binned->edges.count + 1) / 20;
    size_t count = 0;
    for (size_t i = 3; i + 3 <= binned->edges.count; i++) {
        double level = (p[i - 2] + p[i - 1] + p[i] + p[i + 1] + p[i + 2]) / 5;
        double difference = density(binned, i - 2) + density(binned, i + 2) +
                            6 * density(binned, i) -
                            4 * (density(binned, i - 1) + density(binned, i + 1));
        difference *= edges[i] - edges[i - 1];
        if (level > least) ratios[count++] = difference * difference / (70 * level);
    }
    if (count < GFF_FEWEST_TO_SMOOTH) return INFINITY;
    return median_of_chi_squared / gsl_stats_select(ratios, 1, count, (count - 1) / 2);
}

double gff_effective_jets(const gff_binned *binned, const double *errors, double *scratch)
{
    if (!errors) return jets_from_roughness(binned, scratch);
    double spread = 0, variance = 0;
    for (size_t slot = 0; slot <= binned->edges.count; slot++) {
        double p = binned->probabilities[slot];
        spread += fabs(p * (1 - p)), variance += errors[slot] * errors[slot];
    }
    return variance > 0 && spread > 0 ? spread / variance : INFINITY;
}

static size_t end_of_group(const groups *self, gff_edges edges, size_t group)
{
    size_t end = (group + 1) * self->size;
    return end < edges.count - 1 ? end : edges.count - 1;
}

static groups pool(const gff_binned *binned, double jets)
{
    size_t bins = binned->edges.count - 1, size = (bins + MOST_GROUPS - 1) / MOST_GROUPS;
    groups self = {.count = (bins + size - 1) / size, .size = size};
    for (size_t i = 0; i < self.count; i++) {
        size_t first = i * size, end = end_of_group(&self, binned->edges, i);
        double sum = 0;
        for (size_t bin = first; bin < end; bin++)
            sum += binned->probabilities[bin + 1];
        self.counts[i] = jets * fmax(0, sum);
        self.widths[i] = binned->edges.at[end] - binned->edges.at[first];
        self.middles[i] = binned->edges.at[first] + self.widths[i] / 2;
        self.logs[i] = log((self.counts[i] + 0.5) / self.widths[i]);
    }
    return self;
}

/* Gives the penalty, and adds its curvature and minus its gradient to Newton's equations. */
static double add_penalty(const groups *self, double strength, double (*band)[BAND], double *right)
{
    double penalty = 0;
    for (size_t first = 0; first + BAND <= self->count; first++) {
        double difference = 0;
        for (size_t a = 0; a < BAND; a++)
            difference += THIRD_DIFFERENCE[a] * self->logs[first + a];
        penalty += strength * difference * difference / 2;
        for (size_t a = 0; a < BAND; a++) {
            right[first + a] -= strength * difference * THIRD_DIFFERENCE[a];
            for (size_t b = a; b < BAND; b++)
                band[first + a][b - a] += strength * THIRD_DIFFERENCE[a] * THIRD_DIFFERENCE[b];
        }
    }
    return penalty;
}

/* One step of Newton's method. Gives what it hoped to gain; `cost` is minus the logarithm of the
 * evidence for this strength, in Laplace's approximation. */
static double improve(groups *self, double strength, double *cost)
{
    double band[MOST_GROUPS][BAND] = {{0}}, right[MOST_GROUPS] = {0};
    double expected[MOST_GROUPS], steps[MOST_GROUPS], gain = 0, damping = 1;
    size_t count = self->count;
    *cost = add_penalty(self, strength, band, right);
    *cost -= (double)(count + 1 - BAND) * log(strength) / 2;
    for (size_t i = 0; i < count; i++) {
        double n = self->counts[i];
        expected[i] = self->widths[i] * exp(self->logs[i]) + LEAST_EXPECTED;
        band[i][0] += expected[i] + RIDGE * strength;
        steps[i] = right[i] += n - expected[i];
        *cost += expected[i] - n - (n > 0 ? n * log(expected[i] / n) : 0);
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(band[0], count, BAND);
    gsl_vector_view solution = gsl_vector_view_array(steps, count);
    gsl_linalg_ldlt_band_decomp(&matrix.matrix);
    gsl_linalg_ldlt_band_svx(&matrix.matrix, &solution.vector);
    for (size_t i = 0; i < count; i++) {
        /* A step may not raise a group far above both its count and what it was. */
        double room = 1 + fmax(0, log((self->counts[i] + 1) / expected[i]));
        if (steps[i] > room) damping = fmin(damping, room / steps[i]);
        gain += steps[i] * right[i];
        *cost += log(band[i][0]) / 2;
    }
    for (size_t i = 0; i < count; i++)
        self->logs[i] += damping * steps[i];
    return gain;
}

static double fit(groups *self, double strength)
{
    double cost = 0;
    for (int i = 0; i < MOST_ITERATIONS; i++)
        if (improve(self, strength, &cost) < SETTLED) break;
    return cost;
}

/* From 0.1, which smooths nothing, to 1e8, which leaves a Gaussian. The scan ends early once the
 * evidence has fallen by e^10. */
double gff_likeliest_strength(const gff_binned *binned, double jets)
{
    groups self = pool(binned, jets);
    double best = 1, least = INFINITY;
    for (int power = -2; power <= 16; power++) {
        double strength = pow(10, power / 2.0), cost = fit(&self, strength);
        if (cost < least) best = strength, least = cost;
        if (cost > least + 10) break;
    }
    return best;
}

/* Shares a group's count among its bins, with the slope that its neighbours give the logarithm. */
static double share_out(const groups *self, gff_edges edges, size_t i, double *bins)
{
    size_t left = i > 0 ? i - 1 : i, right = i + 1 < self->count ? i + 1 : i;
    size_t first = i * self->size, end = end_of_group(self, edges, i);
    double rise = self->logs[right] - self->logs[left], sum = 0;
    double slope = rise / (self->middles[right] - self->middles[left]);
    double count = self->widths[i] * exp(self->logs[i]);
    for (size_t bin = first; bin < end; bin++) {
        double offset = (edges.at[bin] + edges.at[bin + 1]) / 2 - self->middles[i];
        /* The cap only keeps the exponential finite in tails that hold nothing. */
        sum += bins[bin] = (edges.at[bin + 1] - edges.at[bin]) * exp(fmin(slope * offset, 100));
    }
    for (size_t bin = first; bin < end; bin++)
        bins[bin] *= count / sum;
    return count;
}

void gff_smooth(const gff_binned *binned, double jets, double strength, double *smoothed)
{
    groups self = pool(binned, jets);
    size_t last = binned->edges.count;
    double total = 0;
    fit(&self, strength);
    for (size_t i = 0; i < self.count; i++)
        total += share_out(&self, binned->edges, i, smoothed + 1);
    smoothed[0] = binned->probabilities[0], smoothed[last] = binned->probabilities[last];
    for (size_t slot = 1; slot < last; slot++)
        smoothed[slot] *= (1 - smoothed[0] - smoothed[last]) / total;
}
