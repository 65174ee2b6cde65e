/* What a clustering is asked for, and the flat history of steps that it gives. */
#ifndef GFF_JETS_HISTORY_H
#define GFF_JETS_HISTORY_H

#include "jets/batch.h"

#define GFF_BEAM UINT32_MAX /* in place of a node */

/* A separation is |n1 - n2|^2 = 2 (1 - cos theta) for e+e-, and dy^2 + dphi^2 for pp. With k the
 * energy or pt, a pair is at min(k1^2p, k2^2p) separation, and the beam at k^2p reach. */
typedef struct {
    gff_metric metric;
    double p;
    double reach;     /* infinite for no beam */
    size_t remaining; /* stop when this many are left; at least 1 with no beam */
} gff_clustering;

/* Nodes are numbered from 0: the particles, then the result of each step. */
typedef struct {
    uint32_t first, second; /* `second` is GFF_BEAM where `first` leaves */
    double separation;
} gff_step;

/* All zeroes to start with; it keeps its memory from one call to the next. */
typedef struct {
    const gff_particle *particles; /* the caller sets these two */
    size_t particle_count;
    gff_step *steps; /* its memory holds all else that clustering needs, too */
    size_t step_count;
    size_t capacity;
} gff_history;

#endif
