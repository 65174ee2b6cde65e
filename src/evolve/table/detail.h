/* The detail of a rough start, such as the noise of one from jets. It needs far more cells than the
 * solution's shape does, but it matters only as the harder branch, in which the equation is linear.
 * So the equation is solved again with the softer branch frozen, on the run's grid and on a much
 * finer one, and the difference of the two is what the run has missed. */
#ifndef GFF_EVOLVE_TABLE_DETAIL_H
#define GFF_EVOLVE_TABLE_DETAIL_H

#include "evolve/table/run.h"

/* The solutions of `fine` are the run's with that difference added. */
typedef struct {
    gff_table_run coarse, fine;
} gff_detail;

/* `run` has solved for the start of `grid`, which is cut into `cells`. The frozen tables take
 * `density` nodes to a unit of depth in z. The result is to be freed after a failure too. */
bool gff_detail_prepare(gff_detail **detail, const gff_table_run *run, const gff_grid *grid,
                        size_t cells, double density);

/* Follows the run to another start. */
bool gff_detail_apply(gff_detail *detail, const gff_table_run *run);

/* Takes NULL too. */
void gff_detail_free(gff_detail *detail);

#endif
