/* The table solver for one leg: a refined level for each order. */
#ifndef GFF_EVOLVE_TABLE_SOLVER_H
#define GFF_EVOLVE_TABLE_SOLVER_H

#include "evolve/table/refine.h"

/* A leg, prepared. It starts as zeroes but for the job, and can then be freed. */
typedef struct {
    gff_table_job job, leading_job;
    gff_level leading; /* without a table in its run, no splitting moves the start */
    gff_level next;    /* at the next order alone */
} gff_table_solver;

/* Fits the grids to this start, and solves for it. */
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
