/* Choosing the grid for a start at one order, and estimating the error. */
#ifndef GFF_EVOLVE_TABLE_REFINE_H
#define GFF_EVOLVE_TABLE_REFINE_H

#include "evolve/table/level.h"

typedef struct {
    double accuracies[GFF_MAX_PARTONS]; /* by column, the distance to aim for */
    double most_bytes, most_work;       /* for a table; work counts the images of cells */
    double reserve; /* how many times those may be passed, by a result that is far too rough */
    double tail;    /* see gff_grid */
} gff_goal;

/* Going up, it solves on finer and finer grids, until two in a row agree. Going down that would
 * only find more noise to amplify, so two fixed grids are compared. `leading` is NULL at
 * leading order. Free the result after a failure too. */
bool gff_refine(gff_table_job *job, const gff_start *start, const gff_goal *goal,
                const gff_level *leading, gff_level *result);

#endif
