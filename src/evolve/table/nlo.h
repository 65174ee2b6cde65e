/* The next order on the grid of an index table. */
#ifndef GFF_EVOLVE_TABLE_NLO_H
#define GFF_EVOLVE_TABLE_NLO_H

#include "evolve/flavours.h"
#include "evolve/leg.h"
#include "evolve/table/table.h"

typedef struct gff_table_nlo gff_table_nlo;

/* `leg` and `table` must outlive the result, which is to be freed after a failure too. */
bool gff_table_nlo_build(gff_table_nlo **nlo, const gff_recursion *xhat, const gff_leg *leg,
                         const gff_sampling *sampling, const gff_table *table, bool has_heavy_atom,
                         gff_task *task);

/* Says which columns the next corrections are for. */
bool gff_table_nlo_use(gff_table_nlo *nlo, const gff_flavours *flavours, gff_error *error);

/* The `correction` of a gff_advance. */
bool gff_table_nlo_correct(void *nlo, double tau, const double *columns, double *slopes,
                           gff_task *task);

/* What building it and taking so many slopes cost, in images of a cell at leading order. */
double gff_table_nlo_work(const gff_table_nlo *nlo, size_t slopes);

/* Takes NULL too. */
void gff_table_nlo_free(gff_table_nlo *nlo);

#endif
