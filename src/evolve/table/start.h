/* A set as the table solver takes it: the density of each distinct distribution. */
#ifndef GFF_EVOLVE_TABLE_START_H
#define GFF_EVOLVE_TABLE_START_H

#include "base/arena.h"
#include "evolve/flavours.h"
#include "evolve/reach.h"
#include "evolve/table/density.h"

enum { GFF_MOST_LASTING = 64 }; /* more than soft.lua gives */

typedef struct {
    gff_edges edges;
    gff_flavours flavours;
    gff_cubics densities[GFF_MAX_PARTONS]; /* by column */
    /* Increasing values at which atoms last (lua/gff/evolve/atoms/soft.lua). Each gets a cell of
     * its own, and the densities leave them out. */
    const double *lasting;
    size_t lasting_count;
    double *held[GFF_MAX_PARTONS]; /* by column, the probability at each */
    bool has_heavy_atom;
    bool is_signed; /* negative probabilities belong to the answer, and are kept */
} gff_start;

/* Fills in the edges, `densities` and `held` from a distribution for each column. False without
 * memory. */
bool gff_start_fill(gff_start *start, const gff_binned *columns, gff_arena *arena);

/* Outside it, no column has more than `negligible` on either side. */
gff_range gff_start_support(const gff_start *start, double negligible);

/* The index of the first edge that is not below x; the count if there is none. */
size_t gff_first_edge_from(gff_edges edges, double x);

/* What stands for no width at x. */
double gff_start_point_width(const gff_start *start, double x);

/* Of the bin at x, or of the nearest one. */
double gff_start_bin_width(const gff_start *start, double x);

#endif
