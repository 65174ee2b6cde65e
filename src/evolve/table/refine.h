/* Preparing the table solver for a start: choosing its grid, and estimating the error. */
#ifndef GFF_EVOLVE_TABLE_REFINE_H
#define GFF_EVOLVE_TABLE_REFINE_H

#include "evolve/table/level.h"

typedef struct {
    double accuracies[GFF_MAX_PARTONS]; /* by column, the distance to aim for */
    double most_bytes, most_work;       /* for a table; work counts the images of cells */
    double reserve; /* how many times those may be passed, by a result that is far too rough */
    double tail;    /* see gff_grid */
} gff_goal;

/* A leg, prepared. It starts as zeroes but for the job, and can then be freed. */
typedef struct {
    gff_table_job job, leading_job;
    gff_level leading; /* without a table in its run, no splitting moves the start */
    gff_level next;    /* at the next order alone */
} gff_table_solver;

/* Going up, it solves on finer and finer grids, until two in a row agree. Going down that would
 * only find more noise to amplify, so two fixed grids are compared. */
bool gff_table_solver_prepare(gff_table_solver *solver, const gff_start *start,
                              const gff_goal *goal);

/* Solves for another start. */
bool gff_table_solver_apply(gff_table_solver *solver, const gff_start *start);

/* The level that has the answer, and the errors of the whole. */
static inline const gff_level *gff_table_solver_level(const gff_table_solver *solver)
{
    return solver->next.leading ? &solver->next : &solver->leading;
}

void gff_table_solver_free(gff_table_solver *solver);

#endif
