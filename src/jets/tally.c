#include "jets/tally.h"

#include <math.h>

void gff_tally_cuts(const double *edges, size_t edge_count, double *cuts)
{
    size_t last = edge_count - 1;
    for (size_t i = 0; i <= last; i++) {
        double below = i > 0 ? edges[i] - edges[i - 1] : INFINITY;
        double above = i < last ? edges[i + 1] - edges[i] : INFINITY;
        double width = fmin(below, above);
        double slack = fmin(GFF_EDGE_ROUNDING * fmax(fabs(edges[i]), width), width / 4);
        cuts[i] = i < last ? edges[i] - slack : nextafter(edges[i] + slack, INFINITY);
    }
}

void gff_tally_add(gff_slot *slots, const double *cuts, size_t edge_count, double x, double weight)
{
    size_t low = 0;
    for (size_t left = edge_count; left > 1; left -= left / 2)
        low += cuts[low + left / 2] <= x ? left / 2 : 0;
    gff_slot *slot = &slots[low + (cuts[low] <= x)];
    slot->sumw += weight;
    slot->sumw2 += weight * weight;
    slot->sumwx += weight * x;
}
