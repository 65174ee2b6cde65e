/* The index table: where splittings send the probability of each cell of a grid, integrated over
 * z once. It depends on xhat and the grid alone, so it serves every scale, coupling and parton.
 *
 * The harder branch is a cubic on each cell. The result varies slowly with the softer branch's x,
 * so that is sampled at the Gauss nodes of a few wider cells. */
#ifndef GFF_EVOLVE_TABLE_H
#define GFF_EVOLVE_TABLE_H

#include "evolve/piece.h"
#include "expr/recursion.h"
#include "qcd/splitting.h"

/* Item GFF_MODES * n + m is how mode n of a source cell feeds mode m of a target. */
typedef float gff_block __attribute__((vector_size(sizeof(float) * GFF_MODES * GFF_MODES)));

/* Gain less the harder branch's loss, per unit of tau, by channel. */
typedef struct {
    gff_block channels[GFF_CHANNELS];
} gff_entry;

/* The targets that one cell reaches. Targets are numbered as slots: 0 is all below the grid, then
 * come the cells, then all above. */
typedef struct {
    size_t first, count;
} gff_band;

/* For one x of the softer branch: a band for each cell, and their entries one after another. */
typedef struct {
    double x;
    gff_band *bands;
    gff_entry *entries;
    size_t entry_count;
    double lowest, highest; /* the values that xhat took */
} gff_slab;

/* How a cell's modes make up the probabilities of the four slabs of its wider cell. */
typedef struct {
    size_t first_slab;
    double shares[GFF_MODES][GFF_MODES]; /* by slab, then mode */
} gff_softening;

/* All zeroes can be freed. */
typedef struct {
    size_t cells, slab_count, entry_count;
    gff_slab *slabs;
    gff_softening *softenings;  /* by cell */
    double rates[GFF_CHANNELS]; /* in all, by the same rule in z as the entries */
} gff_table;

typedef struct {
    const double *edges;
    size_t cells;
    const size_t *soft_edges; /* the indices of the edges of the wider cells, from 0 to `cells` */
    size_t soft_cells;
    double step;        /* of the rule in z: see softness.h */
    double smooth_over; /* no distribution has a peak narrower than this */
} gff_grid;

/* On failure the table must still be freed. */
bool gff_table_build(gff_table *table, const gff_recursion *xhat, const gff_grid *grid,
                     gff_task *task);

void gff_table_free(gff_table *table);

/* Zeroed memory that is aligned for blocks, or NULL. */
void *gff_allocate_blocks(size_t count);

#endif
