/* The bytes of a file or pipe, with any compression undone, and out of any archive. */
#ifndef GFF_IO_SOURCE_H
#define GFF_IO_SOURCE_H

#include "base/task.h"
#include "io/substring.h"

#include <stdint.h>

enum { GFF_NAME_SIZE = 400 }; /* leaves most of a gff_error for the message */

/* All zeroes is a closed source. An open one must not move. */
typedef struct gff_source {
    gff_task *task;
    char name[GFF_NAME_SIZE]; /* for messages; the end of the path, if that is longer */
    bool open, regular;
    int descriptor;
    uint64_t size;                /* of a regular file */
    uint64_t taken;               /* bytes read from the file */
    bool packed;                  /* it is compressed, or an archive */
    const char *archive, *member; /* "tar" or "zip", and the file in it; or NULL */
    bool damaged;                 /* reading failed because of the data */
    struct gff_layer *top;        /* see compression/layer.h */
} gff_source;

/* "-" is standard input. Reading polls the task, also while it waits for a pipe. */
bool gff_source_open(gff_source *source, const char *path, gff_task *task);

/* The first bytes, enough to tell a format by, until some are read. Empty for an empty file. */
gff_substring gff_source_head(const gff_source *source);

/* Gives fewer than `size` bytes only at the end. */
bool gff_source_read(gff_source *source, char *bytes, size_t size, size_t *count);

/* Reports how much of the file has been read; false if the work must stop. */
bool gff_source_poll(gff_source *source);

void gff_source_close(gff_source *source);

/* Fails with "NAME: message". */
#define gff_source_fail(source, format, ...)                                                       \
    gff_fail(&(source)->task->error, "%s: " format, (source)->name, ##__VA_ARGS__)

#endif
