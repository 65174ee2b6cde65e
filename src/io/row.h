/* The rows of a table, each of which is a particle. */
#ifndef GFF_IO_ROW_H
#define GFF_IO_ROW_H

#include "io/input.h"
#include "io/layout.h"

typedef struct {
    bool keyed;   /* it says which record it belongs to, */
    uint64_t key; /* by this hash */
    int64_t event;
    int32_t parton;
    double weight;
    gff_particle particle;
    gff_span prefix; /* the start of its line, up to the columns of the particle */
} gff_row;

typedef struct {
    gff_layout layout;
    double unit[GFF_COLUMN_KINDS]; /* GeV to one unit of each column */
    char mark;                     /* the decimal point, or 0 until one is seen */
    size_t prefix_count;           /* the columns before the first of the particle */
    bool plain;                    /* px py pz E come after all that describes the jet */
} gff_row_parser;

/* `stated_unit` is the one of a "# units" line, or 0. */
void gff_use_layout(gff_row_parser *parser, const gff_input *input, gff_layout layout,
                    double stated_unit);

/* On failure, `keyed` and `key` still say what can be known. */
bool gff_parse_row(gff_row_parser *parser, gff_input *input, gff_span line, gff_row *row);

/* Adds the rows that follow `row`, which was the last line taken, for as long as they have its
 * prefix and nothing unusual. This is only a faster way to do what gff_parse_row does. */
bool gff_add_plain_rows(const gff_row_parser *parser, gff_input *input, const gff_row *row,
                        gff_batch *batch);

#endif
