/* One row of the index table: the images of one cell under all splittings with one soft x. */
#ifndef GFF_EVOLVE_ROW_H
#define GFF_EVOLVE_ROW_H

#include "evolve/table/entry.h"
#include "evolve/z_rule.h"

/* Where xhat is sampled across a cell: its ends alone suffice for an affine recursion. */
enum { GFF_AFFINE_SAMPLES = 2, GFF_GENERAL_SAMPLES = 5 };

/* A target of the table. Within it, u = (x - centre) * scale. */
typedef struct {
    double low, high, centre, scale;
    bool is_atom;
} gff_target;

typedef struct {
    const gff_target *slots;
    size_t slot_count, own_slot;
    const gff_z_rule *rule;
    const double *images; /* xhat at evenly spaced samples; each node's start `stride` apart */
    const double *base;   /* if not NULL, images whose row is to be taken from this one */
    size_t samples, stride;
    double smooth_over; /* as in gff_sampling */
} gff_table_row;

/* Describes the cells + 2 targets of a grid. */
void gff_targets_fill(gff_target *slots, const gff_sampling *grid);

/* Adds the row to `entries`, one for each slot, and gives the band that it touched. */
gff_band gff_integrate_row(const gff_table_row *row, gff_entry *entries);

/* The same for the splittings at one node, with a rate of 1 in the first channel. */
gff_band gff_row_at_node(const gff_table_row *row, size_t node, gff_entry *entries);

#endif
