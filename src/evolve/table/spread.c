#include "evolve/table/spread.h"

#include "evolve/tilt.h"

enum { PARTS = 8 }; /* cubics; equal ones then span at most 1.5 standard deviations */

static bool needs_tilt(const gff_binned *histogram, size_t slot, const gff_cubic *cubic,
                       double variance, gff_slice *whole)
{
    const double *modes = cubic->modes;
    *whole = (gff_slice){slot,
                         false,
                         modes[0],
                         cubic->low,
                         cubic->high,
                         histogram->means[slot],
                         histogram->spreads[slot]};
    double half = (cubic->high - cubic->low) / 2;
    return modes[0] > 0 && gff_needs_tilt(whole, half * half * gff_cubic_shape(cubic).variance,
                                          histogram->edges, variance);
}

/* Tilts a flat density at the Gauss nodes of the parts. False if none has those moments. */
static bool fit_parts(gff_slice whole, gff_cubic parts[PARTS])
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    enum { POINTS = PARTS * GFF_MODES };
    gff_slice points[POINTS];
    for (size_t i = 0; i < PARTS; i++) {
        double low = gff_end_of_part(&whole, i, PARTS),
               high = gff_end_of_part(&whole, i + 1, PARTS);
        parts[i] = (gff_cubic){low, high, {0}};
        if (!(high > low)) return false;
        for (size_t q = 0; q < GFF_MODES; q++)
            points[GFF_MODES * i + q] = (gff_slice){.weight = weights[q] * (high - low),
                                                    .mean = low + (high - low) * nodes[q]};
    }
    if (gff_tilt(points, POINTS, whole.mean, whole.spread) < 2) return false;
    for (size_t i = 0; i < POINTS; i++)
        gff_cubic_add_point(&parts[i / GFF_MODES], 2 * nodes[i % GFF_MODES] - 1,
                            whole.weight * points[i].weight);
    return true;
}

bool gff_impose_spreads(gff_cubics *density, const gff_binned *histogram, gff_arena *arena)
{
    if (!histogram->spreads) return true;
    double variance = gff_binned_variance(histogram);
    gff_slice whole;
    size_t peaks = 0;
    for (size_t slot = 0; slot < density->count; slot++)
        peaks += needs_tilt(histogram, slot, &density->items[slot], variance, &whole);
    if (peaks == 0) return true;
    gff_cubics finer = {NULL, 0};
    if (!GFF_TAKE(arena, finer.items, density->count + peaks * PARTS)) return false;
    for (size_t slot = 0; slot < density->count; slot++)
        if (needs_tilt(histogram, slot, &density->items[slot], variance, &whole) &&
            fit_parts(whole, finer.items + finer.count))
            finer.count += PARTS;
        else
            finer.items[finer.count++] = density->items[slot];
    *density = finer;
    return true;
}
