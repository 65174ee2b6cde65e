/* Jets or events in the flat arrays of the program that embeds gff, read like a file. */
#ifndef GFF_BIND_FLAT_FORMAT_H
#define GFF_BIND_FLAT_FORMAT_H

#include "gff.h"
#include "io/reader.h"

/* Opens a reader that has its options and task. The arrays and the name must outlive it. Messages
 * number the records from `first_entry`. Close the reader even if this fails. */
bool gff_flat_open(gff_reader *reader, const gff_flat_jets *arrays, const char *name,
                   size_t first_entry);

#endif
