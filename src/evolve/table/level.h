/* One step of the refinement: the equation solved on one grid, with what corrects it. */
#ifndef GFF_EVOLVE_TABLE_LEVEL_H
#define GFF_EVOLVE_TABLE_LEVEL_H

#include "evolve/table/answer.h"
#include "evolve/table/detail.h"

/* All zeroes can be freed. Without a table in `run`, no splitting moves the start. */
typedef struct gff_level {
    gff_table_run run;
    gff_detail *detail; /* or NULL */
    /* The next order is dear, and changes little. So it is taken as the difference between `run`
     * and the leading order on the same grid, and added to a finer level of the leading order. */
    gff_table_run twin;
    const struct gff_level *leading; /* NULL at leading order */
    double *errors;                  /* by segment, as a distance; they lie in the run's memory */
    double shortfall;                /* the largest ratio of an error to its goal */
} gff_level;

/* Solves for the grid's own start, without detail. Free the level after a failure too. */
bool gff_level_prepare(gff_level *level, const gff_table_job *job, const gff_grid *grid,
                       gff_fineness fineness, const gff_level *leading);

/* Solves for another start. Its `leading` level must be told too. */
bool gff_level_apply(gff_level *level, const gff_start *start);

gff_answer gff_level_answer(const gff_level *level);

/* The same without its own detail. */
gff_answer gff_level_plain_answer(const gff_level *level);

void gff_level_free(gff_level *level);

#endif
