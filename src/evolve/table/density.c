/* Central WENO-Z reconstruction: a fit to five bins, which gives way to the smoothest fit to
 * three where the data are rough. */
#include "evolve/table/density.h"

#include <float.h>
#include <math.h>

enum { WIDE = 5, NARROW = 3, POSITIVITY_SAMPLES = 8, FEWEST_PARTS = 8, MOST_PARTS = 64 };

/* A point-like weight is a cubic this much narrower than its bin. */
static const double ATOM = 1e-9;

static size_t bins_of(const gff_binned *histogram)
{
    return histogram->edges.count - 1;
}

/* The modes, in `bin`, of the polynomial that has the probabilities of `count` bins. */
static void fit(const gff_binned *histogram, size_t bin, size_t first, size_t count,
                double modes[GFF_MODES])
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    const double *edges = histogram->edges.at;
    double at[WIDE + 1], newton[WIDE + 1] = {0};
    for (size_t i = 0; i <= count; i++)
        at[i] = (edges[first + i] - edges[bin]) / (edges[bin + 1] - edges[bin]);
    /* Divided differences of the cumulative distribution, whose slope is the density. */
    for (size_t i = 1; i <= count; i++)
        newton[i] = histogram->probabilities[first + i] / (at[i] - at[i - 1]);
    for (size_t order = 2; order <= count; order++)
        for (size_t i = count; i >= order; i--)
            newton[i] = (newton[i] - newton[i - 1]) / (at[i] - at[i - order]);
    for (size_t n = 0; n < GFF_MODES; n++)
        modes[n] = 0;
    for (size_t q = 0; q < GFF_MODES; q++) {
        double value = newton[count], slope = 0, p[GFF_MODES];
        for (size_t i = count; i-- > 0;) {
            slope = slope * (nodes[q] - at[i]) + value;
            value = value * (nodes[q] - at[i]) + newton[i];
        }
        gff_legendre(2 * nodes[q] - 1, p);
        for (size_t n = 0; n < GFF_MODES; n++)
            modes[n] += weights[q] * slope * p[n];
    }
}

static double roughness(const double modes[GFF_MODES])
{
    return 36 * modes[1] * modes[1] + 3900 * modes[2] * modes[2];
}

/* How far the fit to five bins can be trusted, from 0 to 1, and the smoothest fit to three. */
static double trust_in_wide_fit(const gff_binned *histogram, size_t bin, size_t first,
                                double smoothest[GFF_MODES])
{
    double least = INFINITY, most = 0;
    for (size_t start = first; start + NARROW <= first + WIDE; start++) {
        double modes[GFF_MODES];
        fit(histogram, bin, start, NARROW, modes);
        double rough = roughness(modes);
        most = fmax(most, rough);
        if (start > bin || start + NARROW <= bin || rough >= least) continue;
        least = rough;
        for (size_t n = 0; n < GFF_MODES; n++)
            smoothest[n] = modes[n];
    }
    double doubt = most / (100 * least + DBL_MIN);
    return 1 / (1 + doubt * doubt);
}

static void fit_bin(const gff_binned *histogram, size_t bin, double modes[GFF_MODES])
{
    size_t count = bins_of(histogram) < WIDE ? bins_of(histogram) : WIDE;
    size_t first = bin < count / 2 ? 0 : bin - count / 2;
    if (first + count > bins_of(histogram)) first = bins_of(histogram) - count;
    fit(histogram, bin, first, count, modes);
    if (count < WIDE) return;
    double smoothest[GFF_MODES] = {0};
    double trust = trust_in_wide_fit(histogram, bin, first, smoothest);
    for (size_t n = 1; n < GFF_MODES; n++)
        modes[n] = trust * modes[n] + (1 - trust) * smoothest[n];
}

/* Shrinks the modes from `first_free` on until the density keeps the sign of the probability. */
static void keep_sign(gff_cubic *cubic, size_t first_free)
{
    gff_cubic fixed = *cubic;
    for (size_t n = first_free; n < GFF_MODES; n++)
        fixed.modes[n] = 0;
    double share = 1;
    for (int i = 0; i <= POSITIVITY_SAMPLES; i++) {
        double u = 2.0 * i / POSITIVITY_SAMPLES - 1;
        double base = fmax(0, gff_cubic_height(&fixed, u) / cubic->modes[0]);
        double whole = gff_cubic_height(cubic, u) / cubic->modes[0];
        if (whole < 0) share = fmin(share, base / (base - whole));
    }
    for (size_t n = first_free; n < GFF_MODES; n++)
        cubic->modes[n] *= share;
}

/* A mean too near an edge for a straight line makes a triangle against that edge. */
static void impose_mean(gff_cubic *cubic, double mean)
{
    double width = cubic->high - cubic->low, mass = cubic->modes[0];
    double u = 2 * (mean - cubic->low) / width - 1;
    if (fabs(u) <= 1.0 / 3) {
        cubic->modes[1] = u * mass;
        keep_sign(cubic, 2);
        return;
    }
    double least = fmax(ATOM * width, 64 * DBL_EPSILON * fabs(mean));
    double base = fmin(width, fmax(1.5 * (1 - fabs(u)) * width, least));
    if (u > 0) *cubic = (gff_cubic){cubic->high - base, cubic->high, {mass, mass / 3}};
    if (u < 0) *cubic = (gff_cubic){cubic->low, cubic->low + base, {mass, -mass / 3}};
}

static gff_cubic bin_cubic(const gff_binned *histogram, size_t bin)
{
    gff_cubic cubic = {histogram->edges.at[bin], histogram->edges.at[bin + 1], {0}};
    double mass = histogram->probabilities[bin + 1];
    if (mass == 0) return cubic;
    fit_bin(histogram, bin, cubic.modes);
    cubic.modes[0] = mass;
    if (histogram->means)
        impose_mean(&cubic, histogram->means[bin + 1]);
    else
        keep_sign(&cubic, 1);
    return cubic;
}

/* A triangle that falls away from the edge; `step` is the end bin's width, pointing outwards. */
static gff_cubic outer_cubic(const gff_binned *histogram, size_t slot, double edge, double step)
{
    double mass = histogram->probabilities[slot];
    double bins_out = histogram->means ? 3 * (histogram->means[slot] - edge) / step : 1;
    double least = fmax(ATOM, 64 * DBL_EPSILON * fabs(edge / step));
    double end = edge + step * fmax(bins_out, least);
    return (gff_cubic){fmin(edge, end), fmax(edge, end), {mass, step > 0 ? -mass / 3 : mass / 3}};
}

void gff_density_fill(gff_cubic *cubics, const gff_binned *histogram)
{
    size_t bins = bins_of(histogram);
    const double *edges = histogram->edges.at;
    cubics[0] = outer_cubic(histogram, 0, edges[0], edges[0] - edges[1]);
    for (size_t bin = 0; bin < bins; bin++)
        cubics[bin + 1] = bin_cubic(histogram, bin);
    cubics[bins + 1] = outer_cubic(histogram, bins + 1, edges[bins], edges[bins] - edges[bins - 1]);
}

static double density_at_end(const gff_cubic *cubic, double u)
{
    return gff_cubic_height(cubic, u) / (cubic->high - cubic->low);
}

static double main_jump(gff_cubics density, double low, double high, double distance)
{
    double place = NAN, largest = 0, total = 0;
    for (size_t i = gff_cubics_find(density, low); i + 1 < density.count; i++) {
        const gff_cubic *left = &density.items[i], *right = left + 1;
        if (left->high >= high) break;
        double before = density_at_end(left, 1), after = density_at_end(right, -1);
        double jump = fabs(after - before),
               at = fabs(before) > fabs(after) ? left->high : right->low;
        total += jump;
        if (jump > largest && at < high) largest = jump, place = at;
    }
    return largest > 0.3 * total && largest * (high - low) > 3 * distance ? place : NAN;
}

gff_misfit gff_density_misfit(gff_cubics density, double low, double high)
{
    size_t count = gff_cubics_find(density, high) - gff_cubics_find(density, low);
    count = count < FEWEST_PARTS ? FEWEST_PARTS : count > MOST_PARTS ? MOST_PARTS : count;
    gff_cubic parts[MOST_PARTS], cell = {low, high, {0}};
    double step = (high - low) / (double)count, distance = 0;
    for (size_t i = 0; i < count; i++)
        parts[i] = (gff_cubic){low + step * (double)i, low + step * (double)(i + 1), {0}};
    parts[count - 1].high = high;
    gff_cubics_project((gff_cubics){parts, count}, density);
    gff_cubics_project((gff_cubics){&cell, 1}, (gff_cubics){parts, count});
    for (size_t i = 0; i < count; i++) {
        gff_cubic_add(&parts[i], &cell, low, high, -1);
        distance += fabs(parts[i].modes[0]);
    }
    return (gff_misfit){cell.modes[0], distance, main_jump(density, low, high, distance)};
}
