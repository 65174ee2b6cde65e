#include "evolve/table/cubic.h"

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static double smaller(double a, double b)
{
    return a < b ? a : b;
}

gff_shape gff_cubic_shape(const gff_cubic *cubic)
{
    const double *modes = cubic->modes;
    if (modes[0] == 0) return (gff_shape){0, 0};
    double mean = larger(-1, smaller(1, modes[1] / modes[0]));
    double square = smaller(1, (2 * modes[2] / modes[0] + 1) / 3);
    return (gff_shape){mean, larger(0, square - mean * mean)};
}

size_t gff_cubics_find(gff_cubics cubics, double x)
{
    size_t first = 0, last = cubics.count;
    while (first < last) {
        size_t middle = (first + last) / 2;
        if (cubics.items[middle].high > x)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

/* Works in each cubic's own coordinate, so that a very narrow source loses no probability. */
void gff_cubic_add(gff_cubic *target, const gff_cubic *source, double low, double high,
                   double factor)
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    low = larger(low, larger(source->low, target->low));
    high = smaller(high, smaller(source->high, target->high));
    if (low >= high) return;
    double per_source = 2 / (source->high - source->low);
    double per_target = 2 / (target->high - target->low);
    double source_start = (low - source->low) * per_source - 1;
    double target_start = (low - target->low) * per_target - 1;
    double source_span = (high - low) * per_source, target_span = (high - low) * per_target;
    for (size_t q = 0; q < GFF_MODES; q++) {
        double mass = factor * weights[q] * source_span / 2 *
                      gff_cubic_height(source, source_start + source_span * nodes[q]);
        gff_cubic_add_point(target, target_start + target_span * nodes[q], mass);
    }
}

void gff_cubics_project(gff_cubics targets, gff_cubics sources)
{
    for (size_t t = 0; t < targets.count; t++) {
        gff_cubic *target = &targets.items[t];
        for (size_t i = gff_cubics_find(sources, target->low);
             i < sources.count && sources.items[i].low < target->high; i++)
            gff_cubic_add(target, &sources.items[i], target->low, target->high, 1);
    }
}
