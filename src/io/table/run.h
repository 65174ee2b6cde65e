/* Runs: rows that follow one another and belong to one jet. They are a table's items, in the sense
 * of io/preparse.h. */
#ifndef GFF_IO_RUN_H
#define GFF_IO_RUN_H

#include "io/preparse.h"
#include "io/table/row.h"

typedef struct {
    gff_item item;
    gff_particle_row first;
    const char *second; /* the start of the line after the first */
} gff_row_run;

/* Whether only the first row is parsed, as when most jets are those of other shards. */
static inline bool gff_is_skimmed(const gff_row_run *run)
{
    return run->item.count < run->item.line_count;
}

/* A gff_text_slice_parser, whose context is a gff_row_parser. */
void gff_parse_runs(const void *context, gff_input *input, const char *end, gff_text_slice *slice);

#endif
