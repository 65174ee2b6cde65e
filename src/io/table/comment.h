/* The lines of a table that are not rows: comments, and the facts that they may state. */
#ifndef GFF_IO_COMMENT_H
#define GFF_IO_COMMENT_H

#include "io/input.h"

typedef struct {
    double unit;       /* GeV, by a "# units" line; else 0 */
    bool holds_events; /* by a "# holds = events" line */
    bool below_first_row;
} gff_stated;

/* Without a byte-order mark; without the '#' and blanks that start it. */
gff_substring gff_without_mark(gff_substring line);
gff_substring gff_uncommented(gff_substring line);

/* Without the marks that a line keeps from having been saved by a spreadsheet, or joined on. */
gff_substring gff_bare_line(gff_substring line);

/* For a bare line. A spreadsheet's error, such as #DIV/0!, starts a bad row and not a comment. */
bool gff_is_comment(gff_substring line);

/* Heeds "mu = 100", "units = MeV", "metric = pp" and "holds = events" in a bare line, with or
 * without a '#'. */
bool gff_read_statement(gff_input *input, gff_stated *stated, gff_substring line);

#endif
