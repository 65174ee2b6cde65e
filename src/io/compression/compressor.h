/* Compressing what is written to a file, as the ending of its name asks. */
#ifndef GFF_IO_COMPRESSOR_H
#define GFF_IO_COMPRESSOR_H

#include "io/compression/libarchive.h"

/* All zeroes is a closed compressor. */
typedef struct {
    gff_libarchive library;
    struct archive *archive; /* NULL where the name asks for no compression */
} gff_compressor;

/* The length of the ending .gz, .bz2, .xz or .zst of `path`, in any letter case; else 0. */
size_t gff_compression_ending(const char *path);

/* Compressed bytes go to `write`. */
bool gff_compressor_open(gff_compressor *self, const char *path, archive_write_callback *write,
                         void *context, gff_error *error);

/* These two fail only if `write` does, or memory runs out. */
bool gff_compressor_write(gff_compressor *self, const char *bytes, size_t size);
bool gff_compressor_finish(gff_compressor *self);

/* May still call `write`. */
void gff_compressor_close(gff_compressor *self);

#endif
