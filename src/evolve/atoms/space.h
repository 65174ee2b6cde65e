/* The values of an observable that has only atoms, and what a splitting does to each pair of them.
 *
 * Counts have no end, so values are taken in as probability reaches them. A value is *found* when
 * a splitting gives it, and *admitted* once its own splittings are listed. */
#ifndef GFF_EVOLVE_ATOMS_SPACE_H
#define GFF_EVOLVE_ATOMS_SPACE_H

#include "expr/recursion.h"
#include "qcd/splitting.h"

#include <stdint.h>

/* By taste: the moves of so many values take about 100 MB, and their equation some seconds. */
enum { GFF_MOST_VALUES = 8192, GFF_MOST_MOVES = 1500000 };

/* For low < s <= high, xhat(s, soft, hard) is `target`, which is not `hard`. They are indices. */
typedef struct {
    uint16_t soft, hard, target;
    double low, high;
    double rates[GFF_CHANNELS]; /* integrated over those s */
} gff_move;

typedef struct {
    const gff_recursion *xhat;
    size_t count;
    double values[GFF_MOST_VALUES];   /* in the order they were found */
    uint16_t sorted[GFF_MOST_VALUES]; /* their indices, by increasing value */
    bool admitted[GFF_MOST_VALUES];
    gff_move *moves;
    size_t move_count, move_room;
    double *lattice; /* the s at which xhat is tried, from 1/2 down */
    size_t lattice_count, pairs;
    /* The values are too many, or depend smoothly on s. Nothing else is then to be relied on. */
    bool is_continuum;
} gff_atom_space;

/* The space starts as zeroes, and is to be freed after a failure too. */
bool gff_atom_space_begin(gff_atom_space *space, const gff_recursion *xhat, gff_error *error);

/* The index of x, to rounding. It is added if it is new. */
size_t gff_atom_space_find(gff_atom_space *space, double x);

bool gff_atom_space_admit(gff_atom_space *space, size_t index, gff_error *error);

/* The integral of a channel's rate from low to high. */
double gff_integrated_rate(gff_channel channel, double low, double high);

void gff_atom_space_free(gff_atom_space *space);

#endif
