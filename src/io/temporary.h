/* Files without a name, for what is too large for memory or must be read out of order. */
#ifndef GFF_IO_TEMPORARY_H
#define GFF_IO_TEMPORARY_H

#include "io/source.h"

#include <stdio.h>

/* $TMPDIR, or else /tmp. */
const char *gff_temporary_folder(void);

/* In that folder, for writing and reading. NULL, with errno set, on failure. */
FILE *gff_temporary_file(void);

/* The same, for a copy of `source`, which errors name. */
bool gff_copy_open(FILE **copy, gff_source *source);

/* Polls the source's task. What is written can be read at once through the descriptor. */
bool gff_copy_write(FILE *copy, gff_source *source, const char *bytes, size_t count);

#endif
