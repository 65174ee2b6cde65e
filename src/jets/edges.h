/* The one rule for which slot holds a value. Slots count from 0: the underflow, the bins, and the
 * overflow, so there is one more of them than there are edges. */
#ifndef GFF_JETS_EDGES_H
#define GFF_JETS_EDGES_H

#include <math.h>
#include <stddef.h>

/* Values closer than this, in relative terms, are one value. Folding a jet of some hundred
 * particles rounds by about 1e-14; the rest is margin. */
#define GFF_EDGE_ROUNDING 1e-12

typedef struct {
    const double *at; /* increasing */
    size_t count;     /* at least 2 */
} gff_edges;

static inline double gff_slot_low(gff_edges edges, size_t slot)
{
    return slot > 0 ? edges.at[slot - 1] : -INFINITY;
}

static inline double gff_slot_high(gff_edges edges, size_t slot)
{
    return slot < edges.count ? edges.at[slot] : INFINITY;
}

/* The point of a slot that is nearest to x. */
static inline double gff_slot_nearest(gff_edges edges, size_t slot, double x)
{
    double low = gff_slot_low(edges, slot), high = gff_slot_high(edges, slot);
    return x < low ? low : x > high ? high : x;
}

/* Sums of squares are taken about this point, so that a narrow bin far from 0 keeps its digits. */
static inline double gff_slot_origin(gff_edges edges, size_t slot)
{
    return gff_slot_nearest(edges, slot, 0);
}

/* How far from an edge a value may be, and still count as lying on it. */
static inline double gff_edge_slack(gff_edges edges, size_t index)
{
    double edge = edges.at[index];
    double below = edge - gff_slot_low(edges, index),
           above = gff_slot_high(edges, index + 1) - edge;
    double width = below < above ? below : above;
    double slack = GFF_EDGE_ROUNDING * (fabs(edge) > width ? fabs(edge) : width);
    return slack < width / 4 ? slack : width / 4;
}

/* A bin holds its low edge, and the last one its high edge too. */
static inline size_t gff_slot_of(gff_edges edges, double x)
{
    size_t slot = 0, last = edges.count - 1;
    for (size_t left = edges.count; left > 1; left -= left / 2)
        slot += edges.at[slot + left / 2] <= x ? left / 2 : 0;
    slot += edges.at[slot] <= x;
    if (slot < last) return slot + (x >= edges.at[slot] - gff_edge_slack(edges, slot));
    return last + (x > edges.at[last] + gff_edge_slack(edges, last));
}

#endif
