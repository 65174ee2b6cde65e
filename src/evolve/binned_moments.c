/* Moments of a binned distribution, with what is known of the spread within its slots. */
#include "evolve/binned.h"

typedef struct {
    const gff_binned *binned;
    bool uses_spreads;
    int order;
    double centre, moment, sum;
    double unit; /* x is measured in this */
} summation;

/* Fills m[k] with the mean of d^k, for d = x - origin, and gives that origin.
 *
 * Within a bin these are the moments of the beta distribution that has its mean and variance v.
 * With the edges at d = a and b, and s = (m[1] - a) (b - m[1]) / v - 1, integration by parts gives
 *     (s + k) m[k + 1] = (k (a + b) + s m[1]) m[k] - k a b m[k - 1].
 * The origin is the point of the bin nearest to the centre, so that no terms cancel later.
 *
 * An outer slot counts as two points. Signed weights can give a v that no distribution in the bin
 * has, and then it enters the second moment alone. */
static double slice_moments(const summation *self, const gff_slice *slice, int count, double *m)
{
    gff_edges edges = self->binned->edges;
    double unit = self->unit, mean = slice->mean / unit;
    double low = gff_slot_low(edges, slice->slot) / unit;
    double high = gff_slot_high(edges, slice->slot) / unit;
    double v = self->uses_spreads ? slice->spread / unit / unit : 0;
    double s = (mean - low) * (high - mean) / v - 1;
    m[0] = 1, m[1] = 0, m[2] = v;
    bool is_beta = v > 0 && s > -1e-9 && isfinite(s); /* s is 0 for two points on the edges */
    if (count <= 2 || !is_beta) {
        for (int k = 2; k < count; k++)
            m[k + 1] = v > 0 && isinf(high - low) ? v * m[k - 1] : 0;
        return mean;
    }
    double origin = gff_slot_nearest(edges, slice->slot, self->centre) / unit;
    double a = low - origin, b = high - origin;
    m[1] = mean - origin;
    for (int k = 1; k < count; k++)
        m[k + 1] = (k * (a + b) + s * m[1]) / (s + k) * m[k] - k * a * b / (s + k) * m[k - 1];
    return origin;
}

/* The coefficients of d^k in (x + d)^order. */
static void expand(double x, int order, double *coefficients)
{
    coefficients[order] = 1;
    for (int k = order; k > 0; k--)
        coefficients[k - 1] = coefficients[k] * x * k / (order - k + 1);
}

static void add_moment(void *context, const gff_slice *slice)
{
    summation *self = context;
    double m[GFF_HIGHEST_MOMENT + 1], c[GFF_HIGHEST_MOMENT + 1];
    expand(slice_moments(self, slice, self->order, m) - self->centre, self->order, c);
    for (int k = 0; k <= self->order; k++)
        if (m[k] != 0) self->sum += slice->weight * c[k] * m[k];
}

static void add_scatter(void *context, const gff_slice *slice)
{
    summation *self = context;
    double m[2 * GFF_HIGHEST_MOMENT + 1] = {0}, c[GFF_HIGHEST_MOMENT + 1];
    expand(slice_moments(self, slice, 2 * self->order, m), self->order, c);
    c[0] -= self->moment;
    for (int j = 0; j <= self->order; j++)
        for (int k = 0; k <= self->order; k++)
            if (m[j + k] != 0) self->sum += slice->weight * c[j] * c[k] * m[j + k];
}

static void widen_unit(void *context, const gff_slice *slice)
{
    double *unit = context;
    *unit = fmax(*unit, fabs(slice->mean) + sqrt(fabs(slice->spread)));
}

double gff_binned_moment(const gff_binned *binned, int order, double centre)
{
    /* The slots hold the moments up to this order whole, so the atoms have nothing to add. */
    gff_binned own = *binned;
    if (order <= (own.spreads ? 2 : 1)) own.atoms.count = 0;
    summation self = {&own, own.spreads != NULL, order, centre, 0, 0, 1};
    gff_binned_cut(&own, 1, add_moment, &self);
    return self.sum;
}

double gff_binned_variance(const gff_binned *binned)
{
    double mean = gff_binned_moment(binned, 1, 0) / gff_binned_moment(binned, 0, 0);
    return gff_binned_moment(binned, 2, mean);
}

/* A mean within a bin scatters with the spread there, which the straight line stands in for where
 * it is not known. The middle of a bin does not scatter.
 *
 * The squares are summed in a unit that keeps them in range whenever the moment itself is. */
double gff_binned_scatter(const gff_binned *binned, int order, double moment)
{
    double size = 0;
    gff_binned_cut(binned, 1, widen_unit, &size);
    if (!isfinite(size)) return INFINITY;
    int exponent;
    frexp(size, &exponent);
    double scaled = ldexp(moment, -exponent * order);
    summation self = {binned, binned->means != NULL, order, 0, scaled, 0, ldexp(1, exponent)};
    gff_binned_cut(binned, 1, add_scatter, &self);
    return self.sum < 0 ? 0 : ldexp(sqrt(self.sum), exponent * order);
}
