/* The solver's own grid, made by splitting the cell with the largest error again and again. Arrays
 * of two are for the gluon and for the quarks. */
#ifndef GFF_EVOLVE_TABLE_GRID_H
#define GFF_EVOLVE_TABLE_GRID_H

#include "evolve/table/entry.h"
#include "evolve/table/start.h"

/* Refining stops at about 400 cells; the rest is room for its last step and for longer grids. */
enum { GFF_MOST_CELLS = 640 };

typedef struct {
    double low, high;
    double left, right;          /* the errors that the solution's jumps at its two ends show */
    double in_tail;              /* the larger of those, weighed as a far tail counts */
    double misfits[2];           /* the distance of the start from its best cubic here */
    double survival[2];          /* the share of that which lasts through the evolution */
    double jump;                 /* where the start jumps within it, or NaN */
    double initial, probability; /* the most that a column has here at first, and ever */
    double atom;                 /* the one x that it stands for, or NaN */
    double visible;              /* below 1 where it is narrower than the set's bins */
} gff_cell;

typedef struct {
    const gff_start *start;
    double weights[GFF_MAX_PARTONS]; /* by column, how much its errors count */
    double long_cell;                /* a cell wider than this can hide a part of the mean */
    double tail;      /* in a cell with less probability than this, relative errors count; or 0 */
    double narrowest; /* in widths of a bin: no cell this narrow is cut for a spike */
    size_t count;
    gff_cell cells[GFF_MOST_CELLS];
} gff_grid;

/* How finely z and the softer branch are sampled, as multiples of what suits the grid. */
typedef struct {
    double z, soft;
} gff_fineness;

/* Lays a few cells over what `margin` times the reach of one splitting adds to the start. There
 * are none if all is at one point, which no splitting moves. */
bool gff_grid_begin(gff_grid *grid, const gff_recursion *xhat, double margin, gff_error *error);

void gff_grid_refine(gff_grid *grid, size_t count);

/* The same by the errors in the far tails; it stops short of the count if there are none. */
void gff_grid_refine_tails(gff_grid *grid, size_t count);

/* Adds a cell at one end, out to x, which is to hold about `probability`. */
void gff_grid_extend(gff_grid *grid, double x, double probability);

/* Forgets the cells' errors. `damping` is that of gff_equation_damping, for the gluon and then for
 * the quarks, and `duration` the time over which it acts on the start. */
void gff_grid_forget(gff_grid *grid, const double *damping, double duration);

/* Takes errors from a solution on this grid, which the time `remaining` will damp further. */
void gff_grid_observe(gff_grid *grid, const double *columns, const double *damping,
                      double remaining);

/* The cells' errors summed, and the part of that which comes from the start's own detail. */
double gff_grid_error(const gff_grid *grid);
double gff_grid_misfit(const gff_grid *grid);

/* What to build the table from. Its arrays lie in `arena`; false without memory. */
bool gff_grid_sampling(const gff_grid *grid, gff_fineness fineness, gff_arena *arena,
                       gff_sampling *sampling);

#endif
