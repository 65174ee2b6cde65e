/* A source is a stack of layers. The lowest reads the file, and each other one undoes a compression
 * or an archive in what the layer below it gives: x.tar.gz has three. */
#ifndef GFF_IO_LAYER_H
#define GFF_IO_LAYER_H

#include "io/substring.h"

#include <stdint.h>

struct gff_source; /* source.c has the stack, and the functions that layers share */

/* The input size that zstd recommends; other decompressors do not mind. */
enum { GFF_LAYER_BUFFER = 1 << 17 };

typedef struct gff_layer gff_layer;

/* A kind of layer puts this first in its own, larger, structure. */
struct gff_layer {
    /* Gives up to `size` bytes, and none only at the end. */
    bool (*read)(gff_layer *self, char *bytes, size_t size, size_t *count);
    void (*close)(gff_layer *self); /* may be NULL */
    const char *name;               /* such as "gzip" */
    struct gff_source *source;
    gff_layer *below;
    uint64_t given;     /* bytes that `read` has given */
    gff_substring held; /* those of them that wait in `buffer` */
    bool ended;
    char buffer[GFF_LAYER_BUFFER];
};

/* Puts a zeroed layer of `size` bytes on top of the source, which then owns it. NULL on failure. */
void *gff_layer_push(struct gff_source *source, size_t size, const char *name);

/* Takes the next bytes, which are valid until the next call; none at the end. */
bool gff_layer_take(gff_layer *layer, gff_substring *bytes);

bool gff_layer_fail_as_damaged(gff_layer *layer);

/* Each adds its layer if `head`, the first bytes of the top one, calls for it. */
bool gff_add_gzip_layer(struct gff_source *source, gff_substring head);
bool gff_add_libarchive_layer(struct gff_source *source, gff_substring head);

#endif
