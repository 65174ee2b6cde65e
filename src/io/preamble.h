/* What a table has besides its rows: titles, comments that state facts, and a header. */
#ifndef GFF_IO_PREAMBLE_H
#define GFF_IO_PREAMBLE_H

#include "io/input.h"
#include "io/layout.h"

typedef struct {
    gff_layout layout;
    double unit; /* GeV, by a "# units" line; else 0 */
    bool read;   /* the first row has been reached */
} gff_preamble;

/* Reads up to the first row, and fills in the input's contents. */
bool gff_read_preamble(gff_input *input, gff_preamble *preamble);

/* Without the marks that a line keeps from having been saved by a spreadsheet, or joined on. */
gff_span gff_bare_line(gff_span line);

/* For a bare line. A spreadsheet's error, such as #DIV/0!, starts a bad row and not a comment. */
bool gff_is_comment(gff_span line);

/* Heeds "mu = 100", "units = MeV" and "metric = pp" in a bare line, with or without a '#'. */
bool gff_read_statement(gff_input *input, gff_preamble *preamble, gff_span line);

/* Takes up the header of a further table in the same file. False, with no error, if `line` is not
 * a header with the same kinds of column. */
bool gff_read_further_header(gff_input *input, gff_preamble *preamble, gff_span line);

#endif
