/* Evaluating xhat for a table: the images of cells at all nodes in z, one piece at a time. */
#ifndef GFF_EVOLVE_TABLE_SWEEP_H
#define GFF_EVOLVE_TABLE_SWEEP_H

#include "evolve/reach.h"
#include "evolve/table/row.h"

enum { GFF_RUN_CELLS = 32 }; /* enough to spread the cost of what depends on z alone */

typedef struct {
    gff_table_row first; /* the row of the first cell */
    size_t cells;
    gff_range reached; /* the values that xhat took */
    gff_entry *zeroes; /* one for each slot, to be left as zeroes */
    void *room;        /* for as many entries as cells times slots */
} gff_swept_rows;

static inline gff_table_row gff_row_of_cell(const gff_swept_rows *rows, size_t cell)
{
    gff_table_row row = rows->first;
    row.own_slot += cell, row.images += cell * row.samples;
    if (row.base) row.base += cell * row.samples;
    return row;
}

/* A piece is all the cells at one slab; or, without slabs, a run of GFF_RUN_CELLS cells. */
typedef struct {
    const gff_recursion *xhat;
    const gff_sampling *sampling;
    const gff_z_rule *rule;
    const gff_slab *slabs; /* only their x is read */
    const double *softs;   /* without slabs, the softer branch's x at each node */
    bool (*visit)(void *context, size_t piece, gff_swept_rows rows, gff_error *error);
    void *context;
    /* If not NULL, it is set where most images do not depend on the softer branch, as for `max`.
     * The rows of the other slabs then have those of the first as their base. */
    bool *has_base;
} gff_sweep;

static inline size_t gff_count_runs(size_t cells)
{
    return (cells + GFF_RUN_CELLS - 1) / GFF_RUN_CELLS;
}

/* Visits the pieces on the task's threads. */
bool gff_sweep_pieces(gff_sweep sweep, gff_task *task);

#endif
