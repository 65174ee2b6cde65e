/* One row of the index table: the images of one cell under all splittings with one soft x. */
#ifndef GFF_EVOLVE_ROW_H
#define GFF_EVOLVE_ROW_H

#include "evolve/softness.h"
#include "evolve/table.h"

/* Where xhat is sampled across a cell: its ends alone suffice for an affine recursion. */
enum { GFF_AFFINE_SAMPLES = 2, GFF_GENERAL_SAMPLES = 5 };

/* A target of the table. Within it, u = (x - centre) * scale. */
typedef struct {
    double low, high, centre, scale;
} gff_slot;

typedef struct {
    const gff_slot *slots;
    size_t slot_count, own_slot;
    const gff_softness_rule *rule;
    const double *images; /* xhat at evenly spaced samples; each node's start `stride` apart */
    size_t samples, stride;
    double smooth_over; /* as in gff_grid */
} gff_row;

/* Describes the cells + 2 targets of a grid. */
void gff_slots_fill(gff_slot *slots, const gff_grid *grid);

/* Adds the row to `entries`, one for each slot, and gives the band that it touched. */
gff_band gff_row_integrate(const gff_row *row, gff_entry *entries);

#endif
