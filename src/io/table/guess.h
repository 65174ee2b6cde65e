/* What the numbers of a table say of its columns, where no header does. `rows` is a sample. */
#ifndef GFF_IO_GUESS_H
#define GFF_IO_GUESS_H

#include "io/columns.h"

/* The separator with which a line is mostly numbers; 0 if there is none. */
char gff_data_separator(gff_substring line);

/* E = pt cosh(eta) passes for E >= |p|, so four numbers vote: 1 if pt, eta and phi fit the last far
 * better than px, py and pz do, or if a PDG id stands for it; -1 if they fit far worse; else 0. */
int gff_vote_for_angles(const double p[4]);

/* Takes bare numbers for [event] px py pz E, and more. Returns why they are not that, or NULL. */
const char *gff_layout_from_rows(gff_layout *layout, gff_substring rows, char separator);

/* Whether the first column counts `rows`: whole numbers, never the same twice running. */
bool gff_counts_rows(gff_substring rows, char separator, size_t least_rows);

/* Puts one more column, with no name, before the others. */
void gff_prepend_column(gff_layout *layout);

/* Takes the doubtful column for PDG ids if `rows` put that beyond doubt. */
void gff_settle_doubtful_id(gff_layout *layout, gff_substring rows);

/* The same for the doubtful column of charges; and whether charges are counted in thirds. */
void gff_settle_charge(gff_layout *layout, gff_substring rows);

#endif
