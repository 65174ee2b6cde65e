#include "evolve/table/row.h"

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
    const gff_table_row *row;
    gff_entry *entries;
    float rates[GFF_CHANNELS];
    size_t slot, first, last; /* the latest target, and the extremes so far */
} depositor;

void gff_targets_fill(gff_target *slots, const gff_sampling *grid)
{
    size_t cells = grid->cells;
    for (size_t i = 0; i < cells; i++) {
        double low = grid->edges[i], high = grid->edges[i + 1];
        slots[i + 1] =
            (gff_target){low, high, (low + high) / 2, 2 / (high - low), !isnan(grid->atoms[i])};
    }
    /* A value that rounding puts just outside has not left the grid. */
    slots[1].low -= 1e-7 / slots[1].scale;
    slots[cells].high += 1e-7 / slots[cells].scale;
    slots[0] = (gff_target){-INFINITY, slots[1].low, 0, 0, false};
    slots[cells + 1] = (gff_target){slots[cells].high, INFINITY, 0, 0, false};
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
                        const gff_target *slot)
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
    const gff_target *slots = self->row->slots;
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
GFF_INLINE double move_between_nodes(const gff_table_row *row, size_t node, size_t left,
                                     size_t right)
{
    const double *here = row->images + node * row->stride;
    const double *before = node > 0 ? here - row->stride : here + row->stride;
    const double *after = node + 1 < row->rule->count ? here + row->stride : before;
    double sum = here[left] + here[right];
    double back = fabs(sum - before[left] - before[right]);
    double ahead = fabs(after[left] + after[right] - sum);
    double less = back < ahead ? back : ahead, mean = (back + ahead) / 2;
    return (mean < 2 * less ? mean : less) / 2; /* a jump in z is no move */
}

GFF_INLINE void spread_if_narrow(const gff_table_row *row, image *part, double move)
{
    double width = fabs(part->high - part->low), centre = (part->low + part->high) / 2;
    double own_width = (part->end - part->start) / row->slots[row->own_slot].scale;
    if (move <= NARROW * width || move * own_width <= row->smooth_over * width) return;
    const gff_target *slots = row->slots;
    double room = fmin(centre - slots[0].high, slots[row->slot_count - 1].low - centre);
    double half = fmin(move / 2, room);
    if (2 * half <= width) return;
    centre += 2 * part->bow / 3;
    double signed_half = copysign(half, part->high - part->low);
    double fade = part->end - part->start == 2 ? width / (2 * half) : 1;
    *part = (image){part->start, part->end, centre - signed_half, centre + signed_half, 0, fade};
}

/* Whether one monotone parabola passes near all five samples. */
GFF_INLINE bool is_parabola(const double x[GFF_GENERAL_SAMPLES], const gff_target *own, double *bow)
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
GFF_INLINE size_t split_quarter(const double x[GFF_GENERAL_SAMPLES], size_t i, image *parts)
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
GFF_INLINE size_t find_images(const gff_table_row *row, size_t node, image *parts)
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
GFF_VECTORISED static void conserve(gff_entry *entries, gff_band band, size_t own)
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
GFF_VECTORISED static gff_band integrate(const gff_table_row *row, size_t from, size_t to,
                                         const float *rates, float sign, gff_entry *entries)
{
    size_t own = row->own_slot;
    depositor self = {row, entries, {0}, own, own, own};
    gff_target place = row->slots[own];
    gff_block loss;
    overlap(&loss, &(image){-1, 1, -1, 1, 0, 1}, 0, 1, &(gff_target){-1, 1, 0, 1, false});
    loss = -loss;
    for (size_t node = from; node < to; node++) {
        double first = row->images[node * row->stride];
        if (place.is_atom && first >= place.low && first < place.high) continue;
        image parts[2 * (GFF_GENERAL_SAMPLES - 1)];
        for (size_t channel = 0; channel < GFF_CHANNELS; channel++)
            self.rates[channel] = sign * (rates ? rates : row->rule->nodes[node].rates)[channel];
        for (size_t i = 0, count = find_images(row, node, parts); i < count; i++)
            deposit(&self, parts[i]);
        add_block(&entries[own], &loss, self.rates);
    }
    return (gff_band){self.first, self.last - self.first + 1};
}

GFF_INLINE bool is_as_base(const gff_table_row *row, size_t node)
{
    const double *own = row->images + node * row->stride, *base = row->base + node * row->stride;
    bool same = true;
    for (size_t i = 0; i < row->samples; i++)
        same &= own[i] == base[i];
    return same;
}

/* Only the nodes at which the two differ add anything. */
static gff_band integrate_less_base(const gff_table_row *row, gff_entry *entries)
{
    gff_table_row base = *row;
    gff_band band = {row->own_slot, 1};
    base.images = row->base;
    for (size_t from = 0, to = 0; from < row->rule->count; from = ++to) {
        while (to < row->rule->count && !is_as_base(row, to))
            to++;
        if (to == from) continue;
        band = gff_join_bands(band, integrate(row, from, to, NULL, 1, entries));
        band = gff_join_bands(band, integrate(&base, from, to, NULL, -1, entries));
    }
    return band;
}

gff_band gff_integrate_row(const gff_table_row *row, gff_entry *entries)
{
    gff_band band = row->base ? integrate_less_base(row, entries)
                              : integrate(row, 0, row->rule->count, NULL, 1, entries);
    conserve(entries, band, row->own_slot);
    return band;
}

gff_band gff_row_at_node(const gff_table_row *row, size_t node, gff_entry *entries)
{
    static const float rates[GFF_CHANNELS] = {1};
    gff_band band = integrate(row, node, node + 1, rates, 1, entries);
    conserve(entries, band, row->own_slot);
    return band;
}
