/* The rows of a table, each of which is a particle. */
#ifndef GFF_IO_ROW_H
#define GFF_IO_ROW_H

#include "io/columns.h"
#include "io/input.h"

#include <endian.h>

typedef struct {
    bool keyed;   /* it says which record it belongs to, */
    uint64_t key; /* by this hash */
    bool named;   /* of a cell that is no number */
    int64_t event;
    int32_t parton;
    double weight;
    gff_particle particle;
    gff_substring prefix; /* the start of its line, up to the columns of the particle */
} gff_particle_row;

typedef struct {
    gff_layout layout;
    double unit[GFF_COLUMN_KINDS]; /* GeV to one unit of each column */
    char mark;                     /* the decimal point, or 0 until one is seen */
    size_t prefix_count;           /* the columns before the first of the particle */
    bool plain;                    /* all that describes the jet comes before the particle */
    bool cartesian;                /* the particle is px py pz E, and perhaps its id */
} gff_row_parser;

/* `stated_unit` is the one of a "# units" line, or 0. */
void gff_use_layout(gff_row_parser *parser, const gff_input *input, gff_layout layout,
                    double stated_unit);

/* On failure, `keyed` and `key` still say what can be known. */
bool gff_parse_row(gff_row_parser *parser, gff_input *input, gff_substring line,
                   gff_particle_row *row);

bool gff_same_parser(const gff_row_parser *a, const gff_row_parser *b);

/* A plain row has nothing but bare numbers after its prefix, and nothing to warn of. The functions
 * for them are only a faster way to do what gff_parse_row does. This one is false for any other. */
bool gff_parse_plain_row(const gff_row_parser *parser, gff_input *input, gff_substring line,
                         gff_particle_row *row);

/* Whether the rows of a jet can be told by the prefix of `row`. */
static inline bool gff_has_plain_rows(const gff_row_parser *parser, const gff_particle_row *row)
{
    return parser->plain && parser->mark && parser->mark != parser->layout.separator &&
           gff_length(row->prefix) <= GFF_TEXT_PADDING;
}

/* Both may be read up to the text's padding. For so few bytes this is faster than memcmp. */
static inline bool gff_has_prefix(const char *line, gff_substring prefix)
{
    uint64_t ours, theirs;
    size_t size = gff_length(prefix), done = 0;
    for (;; done += sizeof ours) {
        if (done == size) return true;
        memcpy(&ours, line + done, sizeof ours), memcpy(&theirs, prefix.start + done, sizeof ours);
        if (size - done < sizeof ours)
            return le64toh(ours ^ theirs) << (64 - 8 * (size - done)) == 0;
        if (ours != theirs) return false;
    }
}

/* Adds the plain rows that come next in the text and have the prefix of `row`. */
bool gff_add_plain_rows(const gff_row_parser *parser, gff_input *input, const gff_particle_row *row,
                        gff_batch *batch);

#endif
