/* Cutting a binned distribution into slices, and collecting slices into one. */
#include "evolve/binned.h"

#include "evolve/tilt.h"

enum { MOST_TILTED = 1024 }; /* slices of a bin; they lie on the stack */

static double square(double x)
{
    return x * x;
}

static double middle(gff_edges edges, size_t slot)
{
    if (slot == 0 || slot == edges.count) return edges.at[slot == 0 ? 0 : slot - 1];
    return (edges.at[slot - 1] + edges.at[slot]) / 2;
}

double gff_binned_position(const gff_binned *binned, size_t slot)
{
    return binned->means ? binned->means[slot] : middle(binned->edges, slot);
}

/* Within a bin the density is the straight line that has the bin's mean: 1 + tilt (2 t - 1) for t
 * from 0 to 1. Where that would turn negative it is a triangle at one edge, which narrows to a
 * spike as the mean reaches the edge. Sets the ends of the slice, and gives the tilt. */
static double shape(gff_edges edges, gff_slice *whole)
{
    double low = edges.at[whole->slot - 1], high = edges.at[whole->slot];
    double mean = gff_slot_nearest(edges, whole->slot, whole->mean);
    double tilt = 6 * (mean - low) / (high - low) - 3;
    whole->low = tilt > 1 ? high - 3 * (high - mean) : low;
    whole->high = tilt < -1 ? low + 3 * (mean - low) : high;
    return fmax(-1, fmin(1, tilt));
}

/* Continuum that crowds at an edge which its slot does not hold must stay on its own side. */
static void keep_inside(gff_edges edges, gff_slice *slice)
{
    size_t slot = slice->slot, last = edges.count - 1;
    if (slot < last) {
        slice->low = fmin(slice->low, edges.at[slot] - 2 * gff_edge_slack(edges, slot));
    } else if (slot > last) {
        slice->low = fmax(slice->low, edges.at[last] + 2 * gff_edge_slack(edges, last));
        slice->high = slice->low;
    }
}

typedef struct {
    const gff_binned *binned;
    size_t cuts;
    double variance; /* of all the slots; infinite if none may be tilted */
    gff_slice_visitor *visit;
    void *context;
} cutting;

/* False if no density on these slices has the mean and the spread. */
static bool cut_tilted(const cutting *self, gff_slice whole)
{
    gff_slice slices[self->cuts];
    for (size_t i = 0; i < self->cuts; i++) {
        double low = gff_end_of_part(&whole, i, self->cuts);
        double high = gff_end_of_part(&whole, i + 1, self->cuts), width = high - low;
        slices[i] =
            (gff_slice){whole.slot, false, width, low, high, low + width / 2, square(width) / 12};
    }
    if (gff_tilt(slices, self->cuts, whole.mean, whole.spread) < 2) return false;
    /* What the tilt leaves unmatched goes to every slice alike. */
    double shift = whole.mean, excess = whole.spread;
    for (const gff_slice *slice = slices; slice < slices + self->cuts; slice++)
        shift -= slice->weight * slice->mean;
    for (const gff_slice *slice = slices; slice < slices + self->cuts; slice++)
        excess -= slice->weight * (slice->spread + square(slice->mean + shift - whole.mean));
    for (gff_slice *slice = slices; slice < slices + self->cuts; slice++) {
        slice->weight *= whole.weight, slice->mean += shift, slice->spread += excess;
        keep_inside(self->binned->edges, slice);
        if (slice->weight != 0) self->visit(self->context, slice);
    }
    return true;
}

static void cut_continuum(const cutting *self, gff_slice whole)
{
    const gff_binned *binned = self->binned;
    bool is_bin = whole.slot > 0 && whole.slot < binned->edges.count;
    whole.low = whole.high = gff_slot_nearest(binned->edges, whole.slot, whole.mean);
    double tilt = is_bin ? shape(binned->edges, &whole) : 0, width = whole.high - whole.low;
    double of_line = square(width) * (3 - square(tilt)) / 36;
    gff_slice peak = whole;
    if (is_bin && isfinite(self->variance) &&
        gff_needs_tilt(&peak, of_line, binned->edges, self->variance) && cut_tilted(self, peak))
        return;
    size_t cuts = is_bin ? self->cuts : 1;
    double count = (double)cuts, step = width / count;
    /* What the straight line does not explain goes to every slice alike. */
    double shift = whole.mean - gff_slot_nearest(binned->edges, whole.slot, whole.mean);
    double excess = binned->spreads ? whole.spread - of_line : 0;
    for (size_t cut = 0; cut < cuts; cut++) {
        double i = (double)cut;
        double height = 1 + tilt * ((2 * i + 1) / count - 1), own_tilt = tilt / (count * height);
        gff_slice slice = {.slot = whole.slot, .weight = whole.weight * height / count};
        slice.low = whole.low + i * step;
        slice.high = i + 1 < count ? whole.low + (i + 1) * step : whole.high;
        slice.mean = (slice.low + slice.high) / 2 + step * own_tilt / 6 + shift;
        slice.spread = square(step) * (3 - square(own_tilt)) / 36 + excess;
        keep_inside(binned->edges, &slice);
        self->visit(self->context, &slice);
    }
}

void gff_binned_cut(const gff_binned *binned, size_t cuts, gff_slice_visitor *visit, void *context)
{
    const gff_atoms *atoms = &binned->atoms;
    bool may_tilt = binned->spreads && cuts > 1 && cuts <= MOST_TILTED;
    cutting self = {binned, cuts, may_tilt ? gff_binned_variance(binned) : INFINITY, visit,
                    context};
    for (size_t slot = 0, next = 0; slot <= binned->edges.count; slot++) {
        /* The continuum's sums of w, w d and w d^2, about the slot's mean. */
        double mean = gff_binned_position(binned, slot), weight = binned->probabilities[slot];
        double first = 0, second = binned->spreads ? weight * binned->spreads[slot] : 0, size = 0;
        for (; next < atoms->count && gff_slot_of(binned->edges, atoms->values[next]) <= slot;
             next++) {
            double x = atoms->values[next], p = atoms->probabilities[next];
            if (p != 0) visit(context, &(gff_slice){slot, true, p, x, x, x, 0});
            weight -= p, first -= p * (x - mean), second -= p * square(x - mean), size += fabs(p);
        }
        if (fabs(weight) <= GFF_EDGE_ROUNDING * size) continue;
        gff_slice rest = {.slot = slot, .weight = weight, .mean = mean + first / weight};
        rest.spread = second / weight - square(first / weight);
        cut_continuum(&self, rest);
    }
}

static void add(gff_binned *sums, size_t slot, double weight, double mean, double spread)
{
    double d = mean - gff_slot_origin(sums->edges, slot);
    sums->probabilities[slot] += weight;
    sums->means[slot] += weight * d;
    sums->spreads[slot] += weight * (spread + d * d);
}

static void add_atom(gff_atoms *atoms, double x, double weight)
{
    size_t count = atoms->count;
    if (count == 0 || x - atoms->values[count - 1] > GFF_EDGE_ROUNDING * fabs(x)) {
        atoms->values[count] = x;
        atoms->probabilities[atoms->count++] = 0;
    }
    atoms->probabilities[atoms->count - 1] += weight;
}

/* A slice that straddles edges is shared out as if it were flat. */
void gff_collect(void *context, const gff_slice *slice)
{
    gff_collector *collector = context;
    gff_binned *sums = &collector->sums;
    size_t first = slice->slot, last = first;
    if (slice->is_atom) add_atom(&sums->atoms, slice->mean, slice->weight);
    if (!collector->keeps_slots) {
        first = gff_slot_of(sums->edges, slice->low), last = gff_slot_of(sums->edges, slice->high);
        if (last > first && slice->high <= sums->edges.at[last - 1]) last--;
    }
    if (first >= last) {
        add(sums, first, slice->weight, slice->mean, slice->spread);
        return;
    }
    double width = slice->high - slice->low, shift = slice->mean - (slice->low + slice->high) / 2;
    for (size_t slot = first; slot <= last; slot++) {
        double from = slot > first ? sums->edges.at[slot - 1] : slice->low;
        double to = slot < last ? sums->edges.at[slot] : slice->high;
        add(sums, slot, slice->weight * (to - from) / width, (from + to) / 2 + shift,
            slice->spread + (square(to - from) - square(width)) / 12);
    }
}

/* The first two moments of the whole that its slots do not hold, about `centre`. */
typedef struct {
    double centre, first, second;
} remainder_of;

/* Where signed weights nearly cancel, the mean of a slot can lie far outside it, or not exist.
 * Such a mean is pulled in, and the difference goes to the remainder. */
static void settle_slot(gff_binned *sums, size_t slot, remainder_of *rest)
{
    double weight = sums->probabilities[slot], first = sums->means[slot];
    double second = sums->spreads[slot], origin = gff_slot_origin(sums->edges, slot);
    double exact = weight != 0 ? origin + first / weight : middle(sums->edges, slot);
    double mean = gff_slot_nearest(sums->edges, slot, exact), d = mean - origin;
    bool fits = weight != 0 && fabs(mean - exact) <= GFF_EDGE_ROUNDING * fmax(fabs(mean), fabs(d));
    sums->means[slot] = mean;
    sums->spreads[slot] = fits ? second / weight - d * d : 0;
    if (fits) return;
    rest->first += first - weight * d;
    rest->second += second - weight * d * d + 2 * (origin - rest->centre) * (first - weight * d);
}

static void move_mean(gff_binned *binned, size_t slot, double step, remainder_of *rest)
{
    double weight = binned->probabilities[slot];
    rest->first -= weight * step;
    rest->second -= weight * step * (2 * (binned->means[slot] - rest->centre) + step);
    binned->means[slot] += step;
}

static bool holds_atom(const gff_binned *binned, size_t slot)
{
    size_t first = 0, end = binned->atoms.count;
    while (first < end) {
        size_t i = (first + end) / 2, own = gff_slot_of(binned->edges, binned->atoms.values[i]);
        if (own == slot) return true;
        if (own < slot)
            first = i + 1;
        else
            end = i;
    }
    return false;
}

/* The positive bins make up for the remainder. Atoms cannot move, so theirs are the last resort. */
static bool can_move(const gff_binned *binned, size_t slot, bool spares_atoms)
{
    return binned->probabilities[slot] > 0 && !(spares_atoms && holds_atom(binned, slot));
}

/* How far the mean of a bin can move within it. */
static double gap(const gff_binned *binned, size_t slot, bool upward)
{
    return binned->edges.at[upward ? slot : slot - 1] - binned->means[slot];
}

/* The means stay within their bins as far as there is room. Gives false, and changes nothing, if
 * sparing the atoms leaves too little. */
static bool spread_remainder(gff_binned *binned, remainder_of rest, bool spares_atoms)
{
    size_t count = binned->edges.count;
    bool upward = rest.first > 0;
    double room = 0, positive = 0;
    for (size_t slot = 1; slot < count; slot++) {
        if (!can_move(binned, slot, spares_atoms)) continue;
        room += binned->probabilities[slot] * gap(binned, slot, upward);
        positive += binned->probabilities[slot];
    }
    bool fits = fabs(rest.first) < fabs(room), moves = rest.first != 0;
    if (spares_atoms && !fits && (moves || positive == 0)) return false;
    double share = fits ? rest.first / room : 1, beyond = fits ? 0 : (rest.first - room) / positive;
    double span = binned->edges.at[count - 1] - binned->edges.at[0];
    if (fabs(beyond) <= GFF_EDGE_ROUNDING * span) beyond = 0;
    for (size_t slot = 1; slot < count && moves; slot++)
        if (can_move(binned, slot, spares_atoms))
            move_mean(binned, slot, share * gap(binned, slot, upward) + beyond, &rest);
    for (size_t slot = 1; slot < count; slot++)
        if (can_move(binned, slot, spares_atoms)) binned->spreads[slot] += rest.second / positive;
    return true;
}

void gff_collector_finish(gff_collector *collector)
{
    gff_binned *sums = &collector->sums;
    remainder_of rest = {.centre = sums->edges.at[sums->edges.count / 2]};
    for (size_t slot = 0; slot <= sums->edges.count; slot++)
        settle_slot(sums, slot, &rest);
    if ((rest.first != 0 || rest.second != 0) && !spread_remainder(sums, rest, true))
        spread_remainder(sums, rest, false);
}
