#include "evolve/table/start.h"

#include "evolve/table/spread.h"

#include <gsl/gsl_sort.h>

/* A lighter atom is left to its bin: a tenth of the usual accuracy. */
static const double NOTABLE = 1e-5;
static const double HEAVY = 0.1; /* by taste: more than jets of one particle give */
/* In widths of a bin: half of an atom's cell, and the whole of a spike. Both lie between the
 * rounding of an edge and the step by which lua/gff/evolve/atoms/soft.lua moves an atom. */
static const double POINT = 1e-10;

double gff_start_point_width(const gff_start *start, double x)
{
    return fmax(POINT * gff_start_bin_width(start, x), 2 * GFF_EDGE_ROUNDING * fabs(x));
}

static size_t lasting_index(const gff_start *start, double x)
{
    size_t k = 0;
    while (k < start->lasting_count &&
           fabs(start->lasting[k] - x) > gff_start_point_width(start, x))
        k++;
    return k;
}

/* A narrow flat cubic at x, within the slot that holds x. */
static gff_cubic spike_at(const gff_start *start, double x, double probability)
{
    size_t slot = gff_slot_of(start->edges, x);
    double width = gff_start_point_width(start, x);
    double low =
        fmin(gff_slot_nearest(start->edges, slot, x), gff_slot_high(start->edges, slot) - width);
    return (gff_cubic){low, low + width, {probability}};
}

/* Takes the atoms out of `rest`: the lasting ones to `held`, and other notable ones to `spikes`. */
static void take_atoms(const gff_start *start, gff_binned *rest, double *held, gff_cubics *spikes)
{
    for (size_t i = 0; i < rest->atoms.count; i++) {
        double x = rest->atoms.values[i], p = rest->atoms.probabilities[i];
        size_t k = lasting_index(start, x), slot = gff_slot_of(rest->edges, x);
        if (k < start->lasting_count)
            held[k] += p;
        else if (fabs(p) > NOTABLE)
            spikes->items[spikes->count++] = spike_at(start, x, p);
        else
            continue;
        double left = rest->probabilities[slot] - p, *mean = rest->means + slot;
        if (fabs(left) <= 1e-9 * fabs(p)) left = 0; /* what a file's rounding leaves */
        rest->probabilities[slot] = left;
        if (left == 0) continue;
        double shift = p * (*mean - x) / left;
        if (rest->spreads)
            rest->spreads[slot] = (left + p) / left * (rest->spreads[slot] + shift * (x - *mean));
        *mean = gff_slot_nearest(rest->edges, slot, *mean + shift);
    }
}

/* The sum of two densities, on the intervals between all their ends. */
static bool add_spikes(gff_cubics *density, gff_cubics spikes, gff_arena *arena)
{
    size_t count = 2 * (density->count + spikes.count);
    double *ends;
    gff_cubics sum = {NULL, 0};
    if (!GFF_TAKE(arena, ends, count) || !GFF_TAKE(arena, sum.items, count)) return false;
    for (size_t i = 0; 2 * i < count; i++) {
        gff_cubic each = i < spikes.count ? spikes.items[i] : density->items[i - spikes.count];
        ends[2 * i] = each.low, ends[2 * i + 1] = each.high;
    }
    gsl_sort(ends, 1, count);
    for (size_t i = 1; i < count; i++)
        if (ends[i] > ends[i - 1]) sum.items[sum.count++] = (gff_cubic){ends[i - 1], ends[i], {0}};
    gff_cubics_project(sum, *density);
    gff_cubics_project(sum, spikes);
    *density = sum;
    return true;
}

static bool fill_column(gff_start *start, size_t index, const gff_binned *column, gff_arena *arena)
{
    size_t slots = start->edges.count + 1;
    gff_cubics *density = &start->densities[index], spikes = {NULL, 0};
    gff_binned rest = *column;
    if (!GFF_TAKE(arena, density->items, slots) ||
        !GFF_TAKE(arena, start->held[index], start->lasting_count + 1))
        return false;
    for (size_t i = 0; i < column->atoms.count; i++)
        start->has_heavy_atom |= column->atoms.probabilities[i] > HEAVY;
    if (column->atoms.count > 0) {
        if (!GFF_TAKE(arena, rest.probabilities, slots) || !GFF_TAKE(arena, rest.means, slots) ||
            (column->spreads && !GFF_TAKE(arena, rest.spreads, slots)) ||
            !GFF_TAKE(arena, spikes.items, column->atoms.count))
            return false;
        for (size_t slot = 0; slot < slots; slot++) {
            rest.probabilities[slot] = column->probabilities[slot];
            rest.means[slot] = gff_binned_position(column, slot);
            if (column->spreads) rest.spreads[slot] = column->spreads[slot];
        }
        take_atoms(start, &rest, start->held[index], &spikes);
        rest.atoms.count = 0;
    }
    density->count = slots;
    gff_density_fill(density->items, &rest);
    return gff_impose_spreads(density, &rest, arena) &&
           (spikes.count == 0 || add_spikes(density, spikes, arena));
}

bool gff_start_fill(gff_start *start, const gff_binned *columns, gff_arena *arena)
{
    start->edges = columns[0].edges, start->has_heavy_atom = false;
    for (size_t i = 0; i < start->flavours.columns; i++)
        if (!fill_column(start, i, &columns[i], arena)) return false;
    return true;
}

static void widen(gff_range *range, double low, double high)
{
    *range = (gff_range){fmin(range->low, low), fmax(range->high, high)};
}

gff_range gff_start_support(const gff_start *start, double negligible)
{
    gff_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < start->flavours.columns; i++) {
        const gff_cubic *first = start->densities[i].items;
        const gff_cubic *end = first + start->densities[i].count;
        for (double below = 0; first < end && (below += fabs(first->modes[0])) <= negligible;)
            first++;
        for (double above = 0; first + 1 < end && (above += fabs(end[-1].modes[0])) <= negligible;)
            end--;
        if (first < end) widen(&range, first->low, end[-1].high);
        for (size_t k = 0; k < start->lasting_count; k++)
            if (fabs(start->held[i][k]) > negligible)
                widen(&range, start->lasting[k], start->lasting[k]);
    }
    return range;
}

size_t gff_first_edge_from(gff_edges edges, double x)
{
    size_t low = 0, high = edges.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (edges.at[middle] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double gff_start_bin_width(const gff_start *start, double x)
{
    size_t above = gff_first_edge_from(start->edges, x);
    above = above < 1 ? 1 : above < start->edges.count ? above : start->edges.count - 1;
    return start->edges.at[above] - start->edges.at[above - 1];
}
