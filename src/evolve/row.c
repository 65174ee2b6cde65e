#include "evolve/row.h"

#include "base/simd.h"

#include <math.h>

/* An image this much narrower than its move between nodes is spread over that move. Otherwise a
 * spike would come out as a comb, with a tooth for each node. Where there is no spike, the images
 * of neighbouring cells fill the gaps, and more exactly. */
static const double NARROW = 3;

/* The part of a cell from u = start to u = end, laid on x from `low` to `high`. */
typedef struct {
    double start, end, low, high;
    double bow;  /* how far the image of its middle lies above the middle of the image */
    double fade; /* below 1 when spread: mode n counts fade^n times, which keeps the mean */
} image;

typedef struct {
    const gff_row *row;
    gff_entry *entries;
    const float *rates;
    size_t slot, first, last; /* the latest target, and the extremes so far */
} depositor;

void gff_slots_fill(gff_slot *slots, const gff_grid *grid)
{
    size_t cells = grid->cells;
    for (size_t i = 0; i < cells; i++) {
        double low = grid->edges[i], high = grid->edges[i + 1];
        slots[i + 1] = (gff_slot){low, high, (low + high) / 2, 2 / (high - low)};
    }
    /* A value that rounding puts just outside has not left the grid. */
    slots[1].low -= 1e-7 / slots[1].scale;
    slots[cells].high += 1e-7 / slots[cells].scale;
    slots[0] = (gff_slot){-INFINITY, slots[1].low, 0, 0};
    slots[cells + 1] = (gff_slot){slots[cells].high, INFINITY, 0, 0};
}

#define BY_SOURCE(a, b, c, d) ((gff_block){a, a, a, a, b, b, b, b, c, c, c, c, d, d, d, d})
#define BY_TARGET(a, b, c, d) ((gff_block){a, b, c, d, a, b, c, d, a, b, c, d, a, b, c, d})

/* Adds weight (n + 1/2) P_n(source) P_m(target) for all n and m. */
GFF_INLINE void add_products(gff_block *sum, float weight, float source, float target)
{
    gff_block from = BY_SOURCE(0, 0, 0, 8.75F) * source + BY_SOURCE(0, 0, 3.75F, 0);
    from = from * source + BY_SOURCE(0, 1.5F, 0, -5.25F);
    from = from * source + BY_SOURCE(0.5F, 0, -1.25F, 0);
    gff_block to = BY_TARGET(0, 0, 0, 2.5F) * target + BY_TARGET(0, 0, 1.5F, 0);
    to = to * target + BY_TARGET(0, 1, 0, -1.5F);
    to = to * target + BY_TARGET(1, 0, -0.5F, 0);
    *sum += from * weight * to;
}

/* The block for the shares `from` to `to` of an image, all of which lie in `slot`. */
GFF_INLINE void overlap(gff_block *block, const image *part, double from, double to,
                        const gff_slot *slot)
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    double length = part->end - part->start, measure = fabs(length) * (to - from);
    double offset = part->low - slot->centre, span = part->high - part->low;
    float weight[GFF_MODES], source[GFF_MODES], target[GFF_MODES];
#pragma omp simd
    for (size_t q = 0; q < GFF_MODES; q++) {
        double share = from + (to - from) * nodes[q];
        weight[q] = (float)(measure * weights[q]);
        source[q] = (float)(part->start + length * share);
        target[q] = (float)((offset + (span + 4 * part->bow * (1 - share)) * share) * slot->scale);
    }
    *block = (gff_block){0};
    for (size_t q = 0; q < GFF_MODES; q++)
        add_products(block, weight[q], source[q], target[q]);
    if (part->fade < 1) {
        float fade = (float)part->fade;
        *block *= BY_SOURCE(1, fade, fade * fade, fade * fade * fade);
    }
}

GFF_INLINE void add_block(gff_entry *entry, const gff_block *block, const float *rates)
{
    for (size_t channel = 0; channel < GFF_CHANNELS; channel++)
        entry->channels[channel] += *block * rates[channel];
}

/* The share of an image that lies below x, which is within it. */
GFF_INLINE double share_below(const image *part, double x)
{
    double rise = x - part->low, slope = part->high - part->low + 4 * part->bow;
    if (part->bow == 0) return rise / slope;
    return 2 * rise / (slope + sqrt(fabs(slope * slope - 16 * part->bow * rise)));
}

GFF_INLINE void deposit(depositor *self, image part)
{
    if (part.low > part.high)
        part = (image){part.end, part.start, part.high, part.low, part.bow, part.fade};
    const gff_slot *slots = self->row->slots;
    size_t slot = self->slot;
    while (part.low < slots[slot].low)
        slot--;
    while (part.low >= slots[slot].high)
        slot++;
    self->slot = slot;
    if (slot < self->first) self->first = slot;
    for (double from = 0;; slot++) {
        bool ends = part.high <= slots[slot].high;
        double to = ends ? 1 : share_below(&part, slots[slot].high);
        gff_block block;
        overlap(&block, &part, from, to, &slots[slot]);
        add_block(&self->entries[slot], &block, self->rates);
        if (ends) break;
        from = to;
    }
    if (slot > self->last) self->last = slot;
}

/* How far the middle of two samples' images moves from one node to the next. */
GFF_INLINE double move_between_nodes(const gff_row *row, size_t node, size_t left, size_t right)
{
    const double *here = row->images + node * row->stride;
    const double *before = node > 0 ? here - row->stride : here + row->stride;
    const double *after = node + 1 < row->rule->count ? here + row->stride : before;
    double sum = here[left] + here[right];
    double back = fabs(sum - before[left] - before[right]);
    double ahead = fabs(after[left] + after[right] - sum);
    double less = back < ahead ? back : ahead, mean = (back + ahead) / 2;
    return (mean < 2 * less ? mean : 2 * less) / 2; /* a jump in z is no move */
}

GFF_INLINE void spread_if_narrow(const gff_row *row, image *part, double move)
{
    double width = fabs(part->high - part->low), centre = (part->low + part->high) / 2;
    double own_width = (part->end - part->start) / row->slots[row->own_slot].scale;
    if (move <= NARROW * width || move * own_width <= row->smooth_over * width) return;
    const gff_slot *slots = row->slots;
    double room = fmin(centre - slots[0].high, slots[row->slot_count - 1].low - centre);
    double half = fmin(move / 2, room);
    if (2 * half <= width) return;
    centre += 2 * part->bow / 3;
    double signed_half = copysign(half, part->high - part->low);
    double fade = part->end - part->start == 2 ? width / (2 * half) : 1;
    *part = (image){part->start, part->end, centre - signed_half, centre + signed_half, 0, fade};
}

/* Whether one monotone parabola passes near all five samples. */
static bool is_parabola(const double x[GFF_GENERAL_SAMPLES], const gff_slot *own, double *bow)
{
    double span = x[4] - x[0], middle = x[2] - (x[0] + x[4]) / 2;
    double early = x[1] - (x[0] + span / 4), late = x[3] - (x[4] - span / 4);
    *bow = (8 * (early + late) + 3 * middle) / 15; /* keeps the mean that Boole's rule gives */
    double misfit = fabs(early - 0.75 * middle) + fabs(late - 0.75 * middle);
    double move = fabs(x[2] - own->centre), width = 2 / own->scale;
    if (fabs(*bow) < 1e-12 * width) *bow = 0;
    return misfit <= 0.01 * (move < width ? move : width) + 1e-12 * width &&
           4 * fabs(*bow) <= fabs(span);
}

/* Quarter `i` of a cell as a straight image, or as two where xhat jumps within it. */
static size_t split_quarter(const double x[GFF_GENERAL_SAMPLES], size_t i, image *parts)
{
    double start = -1 + 0.5 * (double)i, rise = x[i + 1] - x[i];
    double before = i > 0 ? x[i] - x[i - 1] : x[2] - x[1];
    double after = i < 3 ? x[i + 2] - x[i + 1] : before;
    parts[0] = (image){start, start + 0.5, x[i], x[i + 1], 0, 1};
    if (fabs(rise) <= 4 * (fabs(before) + fabs(after))) return 1;
    parts[0] = (image){start, start + 0.25, x[i], x[i] + before / 2, 0, 1};
    parts[1] = (image){start + 0.25, start + 0.5, x[i + 1] - after / 2, x[i + 1], 0, 1};
    return 2;
}

/* The image of the cell at one node, in at most eight parts. */
GFF_INLINE size_t find_images(const gff_row *row, size_t node, image *parts)
{
    const double *x = row->images + node * row->stride;
    size_t last = row->samples - 1, count = 0;
    parts[0] = (image){-1, 1, x[0], x[last], 0, 1};
    if (row->samples == GFF_AFFINE_SAMPLES ||
        is_parabola(x, &row->slots[row->own_slot], &parts[0].bow)) {
        spread_if_narrow(row, parts, move_between_nodes(row, node, 0, last));
        return 1;
    }
    for (size_t i = 0; i < last; i++) {
        size_t added = split_quarter(x, i, parts + count);
        if (added == 1)
            spread_if_narrow(row, parts + count, move_between_nodes(row, node, i, i + 1));
        count += added;
    }
    return count;
}

/* What the cell loses is taken from what the others gain, so that rounding makes no probability. */
static void conserve(gff_entry *entries, gff_band band, size_t own)
{
    for (size_t channel = 0; channel < GFF_CHANNELS; channel++) {
        gff_block gained = {0};
        for (size_t slot = band.first; slot < band.first + band.count; slot++)
            if (slot != own) gained += entries[slot].channels[channel];
        for (size_t n = 0; n < GFF_MODES; n++)
            entries[own].channels[channel][GFF_MODES * n] = -gained[GFF_MODES * n];
    }
}

/* The loss is worked out as the gain is, and taken at each node, so that the two cancel to the
 * last digit for the soft splittings, whose rate is huge. */
GFF_VECTORISED static gff_band integrate(const gff_row *row, gff_entry *entries)
{
    size_t own = row->own_slot;
    depositor self = {row, entries, NULL, own, own, own};
    gff_block loss;
    overlap(&loss, &(image){-1, 1, -1, 1, 0, 1}, 0, 1, &(gff_slot){-1, 1, 0, 1});
    loss = -loss;
    for (size_t node = 0; node < row->rule->count; node++) {
        image parts[2 * (GFF_GENERAL_SAMPLES - 1)];
        self.rates = row->rule->nodes[node].rates;
        for (size_t i = 0, count = find_images(row, node, parts); i < count; i++)
            deposit(&self, parts[i]);
        add_block(&entries[own], &loss, self.rates);
    }
    return (gff_band){self.first, self.last - self.first + 1};
}

gff_band gff_row_integrate(const gff_row *row, gff_entry *entries)
{
    gff_band band = integrate(row, entries);
    conserve(entries, band, row->own_slot);
    return band;
}
