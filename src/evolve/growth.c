#include "evolve/growth.h"

/* Added bins are as wide as the end bin until there are this many; then each is a little wider, so
 * that a tail of many decades still fits in a file. Both are promised in man/gff-evolve.md. */
enum { MOST_EQUAL = 1000 };
static const double WIDENING = 1.02;
static const double ROUNDING = 1e-9; /* in bin widths */

/* Writes to added[0], added[direction], ... */
static size_t add_towards(double edge, double step, double limit, size_t equal, double *added,
                          ptrdiff_t direction)
{
    size_t count = 0;
    for (double reached = edge, width = step; (limit - reached) / step > ROUNDING; count++) {
        if (count >= equal) width *= WIDENING;
        reached = count < equal ? edge + (double)(count + 1) * step : reached + width;
        /* Rounding must not move an edge off zero, where many observables end. */
        if (added)
            added[direction * (ptrdiff_t)count] = fabs(reached / step) < ROUNDING ? 0 : reached;
    }
    return count;
}

size_t gff_grow_edges(gff_edges edges, gff_range range, double *grown, gff_edge_run *given)
{
    const double *first = edges.at, *last = first + edges.count - 1;
    size_t equal = 2 * edges.count > MOST_EQUAL ? 2 * edges.count : MOST_EQUAL;
    size_t below = add_towards(*first, *first - first[1], range.low, equal, NULL, -1);
    *given = (gff_edge_run){below, below + edges.count - 1};
    if (grown && below > 0)
        add_towards(*first, *first - first[1], range.low, equal, grown + below - 1, -1);
    for (size_t i = 0; grown && i < edges.count; i++)
        grown[below + i] = first[i];
    double *above = grown ? grown + given->last + 1 : NULL;
    return given->last + 1 + add_towards(*last, *last - last[-1], range.high, equal, above, 1);
}

static double total(const gff_binned *column, size_t from, size_t to)
{
    double sum = 0;
    for (size_t slot = from; slot <= to; slot++)
        sum += column->probabilities[slot];
    return sum;
}

void gff_keep_enough(const gff_binned *column, double most_outside, gff_edge_run *kept)
{
    size_t top = column->edges.count - 1;
    double below = total(column, 0, kept->first), above = total(column, kept->last + 1, top + 1);
    while (fabs(below) + fabs(above) >= most_outside && (kept->first > 0 || kept->last < top)) {
        if (kept->last == top || (kept->first > 0 && fabs(below) > fabs(above)))
            below -= column->probabilities[kept->first--];
        else
            above -= column->probabilities[++kept->last];
    }
}

/* Slots are weighed by size, so that the pooled mean lies among theirs whatever the signs. */
static void pool(gff_binned *column, size_t from, size_t to, size_t into)
{
    const double *p = column->probabilities;
    double *means = column->means, *spreads = column->spreads, size = 0, first = 0, second = 0;
    for (size_t slot = from; means && slot <= to; slot++)
        size += fabs(p[slot]), first += fabs(p[slot]) * means[slot];
    if (means && size > 0) {
        double mean = first / size;
        for (size_t slot = from; spreads && slot <= to; slot++)
            second += fabs(p[slot]) * (spreads[slot] + (means[slot] - mean) * (means[slot] - mean));
        means[into] = mean;
        if (spreads) spreads[into] = second / size;
    }
    column->probabilities[into] = total(column, from, to);
}

gff_binned gff_cut_to_edges(gff_binned column, gff_edge_run kept)
{
    pool(&column, 0, kept.first, kept.first);
    pool(&column, kept.last + 1, column.edges.count, kept.last + 1);
    return (gff_binned){.edges = {column.edges.at + kept.first, kept.last - kept.first + 1},
                        .probabilities = column.probabilities + kept.first,
                        .means = column.means ? column.means + kept.first : NULL,
                        .spreads = column.spreads ? column.spreads + kept.first : NULL};
}
