/* What an index table is made of, and made from. */
#ifndef GFF_ENTRY_H
#define GFF_ENTRY_H

#include "evolve/table/cubic.h"
#include "qcd/splitting.h"

/* In widths of a cell: a move of x that the rule in z may leave out, a tenth of the usual goal. */
#define GFF_NEGLIGIBLE_MOVE 1e-5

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

static inline gff_band gff_join_bands(gff_band a, gff_band b)
{
    size_t first = a.first < b.first ? a.first : b.first;
    size_t end = a.first + a.count > b.first + b.count ? a.first + a.count : b.first + b.count;
    return (gff_band){first, end - first};
}

/* For one x of the softer branch: a band for each cell, and their entries one after another. */
typedef struct {
    double x;
    gff_band *bands;
    gff_entry *entries;
    size_t entry_count;
    double lowest, highest; /* the values that xhat took */
} gff_slab;

/* All that a table depends on, but for xhat. */
typedef struct {
    const double *edges;
    size_t cells;
    const size_t *soft_edges; /* the indices of the edges of the wider cells, from 0 to `cells` */
    size_t soft_cells;
    const double *atoms; /* by cell: the one x that it stands for, or NaN */
    size_t atom_count;
    double step;        /* of the rule in z: see z_rule.h */
    double smooth_over; /* no distribution has a peak narrower than this */
} gff_sampling;

/* Four for each of the wider cells, and then one for each atom. */
static inline size_t gff_count_slabs(const gff_sampling *sampling)
{
    return GFF_MODES * sampling->soft_cells + sampling->atom_count;
}

#endif
