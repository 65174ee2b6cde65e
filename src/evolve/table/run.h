/* The equation of one leg, prepared on one grid, and the solution of one start with it. */
#ifndef GFF_EVOLVE_TABLE_RUN_H
#define GFF_EVOLVE_TABLE_RUN_H

#include "evolve/leg.h"
#include "evolve/table/cache.h"
#include "evolve/table/grid.h"

/* Every solution goes through the same few times, whatever scales were asked for. */
enum { GFF_STOPS = 3 };

/* What all the runs of one evolution share. */
typedef struct {
    const gff_recursion *xhat;
    long long identity; /* of xhat, for the cache */
    gff_table_cache *cache;
    gff_leg leg;
    double stride;    /* the time between stops, with the sign of the leg */
    double tolerance; /* of a Runge-Kutta step */
    gff_task *task;
} gff_table_job;

/* All zeroes can be freed. */
typedef struct {
    const gff_table_job *job;
    gff_arena memory;
    gff_sampling sampling;
    const gff_table *table; /* the cache's, or `frozen` */
    gff_table frozen;
    struct gff_table_nlo *nlo;
    double *damping; /* by cell, for the gluon and then for the quarks */

    const gff_start *start;
    size_t stops_reached, slopes; /* the latter counts all that were taken */
    double *stops[GFF_STOPS + 1], steps[GFF_STOPS + 1];
    double *solutions; /* all columns, at the end of each segment in turn */
} gff_table_run;

/* Builds the tables, and solves for the grid's own start. Free the run after a failure too. */
bool gff_run_prepare(gff_table_run *run, const gff_table_job *job, const gff_grid *grid,
                     gff_fineness fineness, bool nlo);

/* The first and last steps of that, for a run that is given its table between them. */
bool gff_run_begin(gff_table_run *run, const gff_table_job *job, const gff_grid *grid,
                   gff_fineness fineness);
bool gff_run_solve(gff_table_run *run);

/* Solves for another start, with no more columns than partons. */
bool gff_run_apply(gff_table_run *run, const gff_start *start);

/* Goes on to the stop, if need be. */
bool gff_run_reach(gff_table_run *run, size_t stop);

double *gff_run_solution(const gff_table_run *run, size_t segment);

/* The most that a column has lost below the grid, and above it. */
gff_range gff_run_spill(const gff_table_run *run, const double *columns);

/* The start's best cubic on each cell. */
void gff_run_project(const gff_table_run *run, size_t column, gff_cubic *cells);

void gff_run_free(gff_table_run *run);

#endif
