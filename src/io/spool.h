/* A file without a name, for input that must be read out of order. */
#ifndef GFF_IO_SPOOL_H
#define GFF_IO_SPOOL_H

#include "io/source.h"

#include <stdio.h>

/* In $TMPDIR, or else /tmp. Errors name `source`. */
bool gff_spool_open(FILE **spool, gff_source *source);

/* Polls the source's task. What is written can be read at once through the descriptor. */
bool gff_spool_write(FILE *spool, gff_source *source, const char *bytes, size_t count);

#endif
