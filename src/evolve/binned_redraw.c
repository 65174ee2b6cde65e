/* Each group of jets gets a new weight, and its sum of w x a Gaussian step for the spread of x
 * within the group. So the scatter of a mean does not depend on the bins. */
#include "evolve/binned_redraw.h"

#include <gsl/gsl_randist.h>

/* Another draw of a sum of weights. The gamma distribution is that of the Bayesian bootstrap, and
 * keeps a sum positive. Positive weights are worth at least one entry; a sum that is worth under
 * half of one takes a Gaussian, as does one of so many entries that the two agree. */
static double redraw_sum(gsl_rng *generator, double value, double variance)
{
    if (!(variance > 0)) return value;
    double entries = value * value / variance;
    if (value > 0 && entries > 0.5 && entries < 1e12)
        return gsl_ran_gamma(generator, entries, variance / value);
    return value + gsl_ran_gaussian_ziggurat(generator, sqrt(variance));
}

static double gaussian(gsl_rng *generator, double variance)
{
    return variance > 0 ? gsl_ran_gaussian_ziggurat(generator, sqrt(variance)) : 0;
}

/* Adds `step` to a slot's sum of w x, by moving probability that lies about `mean`. */
static void shift(gff_binned *sums, size_t slot, double mean, double step)
{
    sums->means[slot] += step;
    sums->spreads[slot] += 2 * (mean - gff_slot_origin(sums->edges, slot)) * step;
}

static void normalise(gff_binned *sums)
{
    double total = 0;
    for (size_t slot = 0; slot <= sums->edges.count; slot++)
        total += sums->probabilities[slot];
    for (size_t i = 0; i <= sums->edges.count; i++)
        sums->probabilities[i] /= total, sums->means[i] /= total, sums->spreads[i] /= total;
    for (size_t i = 0; i < sums->atoms.count; i++)
        sums->atoms.probabilities[i] /= total;
}

typedef struct {
    gsl_rng *generator;
    gff_slice *next, *end; /* the slices of the distribution that are still to come */
    gff_collector *replica;
    bool knows_means;
} redrawing;

static void hold(void *context, const gff_slice *slice)
{
    *((redrawing *)context)->end++ = *slice;
}

/* The order in which gff_binned_cut visits. */
static bool comes_before(const gff_slice *a, const gff_slice *b)
{
    if (a->slot != b->slot) return a->slot < b->slot;
    return a->is_atom && (!b->is_atom || a->mean < b->mean);
}

static void redraw_slice(void *context, const gff_slice *square)
{
    redrawing *self = context;
    for (; self->next < self->end && comes_before(self->next, square); self->next++)
        gff_collect(self->replica, self->next);
    gff_slice slice = *square; /* if its weights cancel, the distribution has no such slice */
    slice.weight = 0;
    if (self->next < self->end && !comes_before(square, self->next)) slice = *self->next++;
    double weight = redraw_sum(self->generator, slice.weight, square->weight);
    double step = (weight - slice.weight) * (square->mean - slice.mean);
    if (self->knows_means) step += gaussian(self->generator, square->weight * square->spread);
    slice.weight = weight;
    gff_collect(self->replica, &slice);
    shift(&self->replica->sums, slice.slot, slice.mean, step);
}

void gff_binned_redraw(gsl_rng *generator, const gff_binned *binned, const gff_binned *squares,
                       gff_slice *scratch, gff_collector *replica)
{
    redrawing self = {generator, scratch, scratch, replica, binned->means != NULL};
    gff_binned_cut(binned, 1, hold, &self);
    gff_binned_cut(squares, 1, redraw_slice, &self);
    for (; self.next < self.end; self.next++)
        gff_collect(replica, self.next);
    normalise(&replica->sums);
}

/* By slot, the changes to the sums of w and of w d. */
typedef struct {
    const gff_binned *binned;
    double *w, *wd;
    gff_collector *replica;
} change;

static void draw_pair(gsl_rng *generator, const gff_pooled_jets *pair, double total,
                      change sides[2])
{
    if (!(pair->ww > 0)) return;
    double dw = redraw_sum(generator, pair->w, pair->ww) - pair->w;
    const double means[] = {pair->wwd[0] / pair->ww, pair->wwd[1] / pair->ww};
    double first = pair->wwdd[0] - pair->wwd[0] * means[0];
    double covariance = pair->wwde - pair->wwd[0] * means[1];
    bool has_spread = first > GFF_EDGE_ROUNDING * pair->wwdd[0];
    double slope = has_spread ? covariance / first : 0, steps[2] = {0};
    double second = pair->wwdd[1] - pair->wwd[1] * means[1] - slope * covariance;
    if (has_spread) steps[0] = gaussian(generator, first);
    steps[1] = slope * steps[0];
    if (second > GFF_EDGE_ROUNDING * pair->wwdd[1]) steps[1] += gaussian(generator, second);
    for (int i = 0; i < 2; i++) {
        size_t slot = (size_t)pair->slots[i] - 1;
        sides[i].w[slot] += dw / total;
        sides[i].wd[slot] += (dw * means[i] + steps[i]) / total;
    }
}

static void collect_changed(void *context, const gff_slice *slice)
{
    const change *self = context;
    double whole = self->binned->probabilities[slice->slot];
    gff_slice changed = *slice;
    if (whole != 0) changed.weight *= 1 + self->w[slice->slot] / whole;
    gff_collect(self->replica, &changed);
}

static void apply(change *self)
{
    const gff_binned *binned = self->binned;
    gff_binned_cut(binned, 1, collect_changed, self);
    for (size_t slot = 0; slot <= binned->edges.count; slot++) {
        double mean = gff_binned_position(binned, slot);
        double d = mean - gff_slot_origin(binned->edges, slot);
        if (binned->probabilities[slot] == 0)
            gff_collect(self->replica,
                        &(gff_slice){slot, false, self->w[slot], mean, mean, mean, 0});
        shift(&self->replica->sums, slot, mean, self->wd[slot] - self->w[slot] * d);
    }
}

void gff_binned_redraw_pooled(gsl_rng *generator, const gff_binned binned[2],
                              const gff_pooled_jets *pairs, size_t count, double *scratch,
                              gff_collector *replicas[2])
{
    size_t slots = binned->edges.count + 1;
    int distinct = replicas[0] == replicas[1] ? 1 : 2;
    double total = 0, *other = distinct == 2 ? scratch + 2 * slots : scratch;
    change sides[] = {{&binned[0], scratch, scratch + slots, replicas[0]},
                      {&binned[1], other, other + slots, replicas[1]}};
    for (size_t i = 0; i < count; i++)
        total += pairs[i].w;
    for (size_t i = 0; i < count; i++)
        draw_pair(generator, &pairs[i], 2 * total / distinct, sides);
    for (int i = 0; i < distinct; i++) {
        apply(&sides[i]);
        normalise(&replicas[i]->sums);
    }
}
