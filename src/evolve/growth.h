/* The edges of an evolved set: those that it was given, and more where the probability has gone. */
#ifndef GFF_EVOLVE_GROWTH_H
#define GFF_EVOLVE_GROWTH_H

#include "evolve/binned.h"
#include "evolve/reach.h"

/* Some of the edges, by their indices. */
typedef struct {
    size_t first, last;
} gff_edge_run;

/* Counts the edges that cover `range`, and writes them unless `grown` is NULL. `given` says where
 * the old ones are among them. */
size_t gff_grow_edges(gff_edges edges, gff_range range, double *grown, gff_edge_run *given);

/* Widens `kept`, a bin at a time, until less than `most_outside` of a column lies outside it. */
void gff_keep_enough(const gff_binned *column, double most_outside, gff_edge_run *kept);

/* Pools what lies outside `kept` into its two outer slots, and gives that part of the arrays. */
gff_binned gff_cut_to_edges(gff_binned column, gff_edge_run kept);

#endif
