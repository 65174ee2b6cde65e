/* Telling a table that was cut in its last number from one that was saved with no last line end. */
#ifndef GFF_IO_TRUNCATION_H
#define GFF_IO_TRUNCATION_H

#include "io/input.h"

/* `line` is the last one taken from `text`, and reads as `particle`. */
bool gff_looks_cut(const gff_text *text, gff_substring line, const gff_particle *particle);

#endif
