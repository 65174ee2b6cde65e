/* What a table has above its rows: titles, comments, and perhaps a header. */
#ifndef GFF_IO_PREAMBLE_H
#define GFF_IO_PREAMBLE_H

#include "io/columns.h"
#include "io/table/comment.h"

typedef struct {
    gff_layout layout;
    gff_stated stated;
} gff_preamble;

/* Reads up to the first row, and fills in the input's contents. */
bool gff_read_preamble(gff_input *input, gff_preamble *preamble);

/* Takes up the header of a further table in the same file. False, with no error, if `line` is not
 * a header with the same kinds of column. */
bool gff_read_further_header(gff_input *input, gff_preamble *preamble, gff_substring line);

#endif
