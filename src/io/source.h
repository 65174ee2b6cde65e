/* The bytes of a file or pipe, with gzip, bzip2, xz or zstd undone. */
#ifndef GFF_IO_SOURCE_H
#define GFF_IO_SOURCE_H

#include "base/task.h"

#include <stdint.h>

enum { GFF_NAME_SIZE = 400 };

/* All zeroes is a closed source. An open one must not move. */
typedef struct {
    gff_task *task;
    char name[GFF_NAME_SIZE]; /* for messages; the end of the path, if that is longer */
    bool open, regular;
    int descriptor;
    uint64_t size;           /* of a regular file */
    uint64_t taken, given;   /* bytes read from the file, and handed on */
    const char *compression; /* NULL for none */
    bool damaged;            /* reading failed because of the data */

    struct archive *archive;
    struct gff_gzip *gzip;
    char *raw;
    size_t raw_count; /* read, but not yet passed on */
    const char *block;
    size_t block_count;
    bool ended, failed;

} gff_source;

/* "-" is standard input. Reading polls the task, also while it waits for a pipe. */
bool gff_source_open(gff_source *source, const char *path, gff_task *task);

/* Shows the next bytes without taking them; none at the end. */
bool gff_source_peek(gff_source *source, const char **bytes, size_t *count);

/* Gives fewer than `size` bytes only at the end. */
bool gff_source_read(gff_source *source, char *bytes, size_t size, size_t *count);

void gff_source_close(gff_source *source);

/* Fails with "NAME: message". */
#define gff_source_fail(source, format, ...)                                                       \
    gff_fail(&(source)->task->error, "%s: " format, (source)->name, ##__VA_ARGS__)

#endif
