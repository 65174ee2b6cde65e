/* A weighted histogram of the values of jets. */
#ifndef GFF_JETS_TALLY_H
#define GFF_JETS_TALLY_H

#include <stddef.h>

/* Values closer than this to an edge, relative to the edge or its bin, count as lying on it. */
#define GFF_EDGE_ROUNDING 1e-12

/* A slot is the underflow, a bin or the overflow. */
typedef struct {
    double sumw, sumw2, sumwx;
} gff_slot;

/* Fills `cuts`, by edge, with the least value that lies in the slot above it. A bin holds its low
 * edge, and the last one its high edge too, so rounding never splits a spike on an edge. */
void gff_tally_cuts(const double *edges, size_t edge_count, double *cuts);

/* `slots` has edge_count + 1 items. */
void gff_tally_add(gff_slot *slots, const double *cuts, size_t edge_count, double x, double weight);

#endif
