/* Writing a file so that a failure leaves the old one whole: a draft is written beside it, and then
 * renamed. A name that ends in .gz, .bz2, .xz or .zst gets that compression. */
#ifndef GFF_IO_REPLACE_H
#define GFF_IO_REPLACE_H

#include "io/compression/compressor.h"

#include <limits.h>

/* All zeroes is a closed replacement. An open one must not move. */
typedef struct {
    const char *path; /* must outlive the writing */
    bool open;
    int descriptor;
    size_t size; /* written so far */
    int cause;   /* the errno of a write that failed */
    gff_compressor compressor;
    char target[PATH_MAX];
    char draft[PATH_MAX + 64]; /* with room for its own name; empty when there is none */
} gff_replacement;

/* Follows symbolic links and keeps permissions. A device or pipe is written to directly. */
bool gff_replacement_open(gff_replacement *file, const char *path, gff_error *error);

bool gff_replacement_write(gff_replacement *file, const char *bytes, size_t size, gff_error *error);

/* Puts what was written in place of the old file. */
bool gff_replacement_finish(gff_replacement *file, gff_error *error);

/* Throws away what was not finished. */
void gff_replacement_close(gff_replacement *file);

#endif
