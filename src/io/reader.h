/* Streams the jets or events of one file, whose format it tells from the content. */
#ifndef GFF_IO_READER_H
#define GFF_IO_READER_H

#include "io/input.h"
#include "jets/selection.h"

/* All zeroes is a closed reader. An open one must not move. Errors are left in `input.task`. */
typedef struct {
    gff_input input;
    const gff_format *format;
    void *state;
    gff_batch events,
        partons; /* that wait for their jets to be found: see gff_select_from_events */
    bool ended;
} gff_reader;

/* Reads just enough to fill in `input.contents`. Close the reader even if this fails. */
bool gff_reader_open(gff_reader *reader, const char *path, gff_read_options options, gff_task task);

/* Adds some tens of thousands of particles to `batch`, in whole jets; none at the end.
 * With no selection, the jets are the records of the file. If `input.shard` is set, the jets
 * of other shards keep their places, but may lack particles. */
bool gff_reader_fill(gff_reader *reader, const gff_selection *selection, gff_batch *batch);

void gff_reader_close(gff_reader *reader);

#endif
