/* The gzip layer. It is left to zlib, since libarchive does not verify gzip's checksums. */
#include "io/compression/layer.h"
#include "io/source.h"

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16 }; /* added to zlib's window bits, it asks for gzip's header */

#define MAGIC "\x1f\x8b" /* RFC 1952 */

typedef struct {
    gff_layer layer;
    z_stream stream;
    bool between_members;
} gzip;

/* Zeroes after a member pad it to a whole block of a tape or disk, and gzip passes over them. */
static bool feed(gzip *self)
{
    z_stream *stream = &self->stream;
    for (;;) {
        while (self->between_members && stream->avail_in > 0 && *stream->next_in == 0)
            stream->next_in++, stream->avail_in--;
        if (stream->avail_in > 0) return true;
        gff_substring bytes;
        if (!gff_layer_take(self->layer.below, &bytes)) return false;
        if (gff_is_empty(bytes)) return true;
        stream->next_in = (const Bytef *)bytes.start, stream->avail_in = (uInt)gff_length(bytes);
    }
}

static bool read_gzip(gff_layer *layer, char *bytes, size_t size, size_t *count)
{
    gzip *self = (gzip *)layer;
    z_stream *stream = &self->stream;
    stream->next_out = (Bytef *)bytes, stream->avail_out = (uInt)size;
    while (stream->avail_out == size) {
        if (!feed(self)) return false;
        if (self->between_members && stream->avail_in == 0) break;
        if (self->between_members && *stream->next_in != MAGIC[0]) {
            layer->source->damaged = true;
            return gff_source_fail(layer->source,
                                   "the gzip data is followed by trailing garbage, "
                                   "or is damaged; gzip -dc gives what comes before");
        }
        if (self->between_members) inflateReset(stream);
        int status = inflate(stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) return gff_layer_fail_as_damaged(layer);
        self->between_members = status == Z_STREAM_END;
    }
    *count = size - stream->avail_out;
    return true;
}

static void close_gzip(gff_layer *layer)
{
    inflateEnd(&((gzip *)layer)->stream);
}

bool gff_add_gzip_layer(gff_source *source, gff_substring head)
{
    if (!gff_starts_with(head, MAGIC)) return true;
    gzip *self = gff_layer_push(source, sizeof *self, "gzip");
    if (!self) return false;
    self->layer.read = read_gzip, self->layer.close = close_gzip;
    return inflateInit2(&self->stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK ||
           gff_out_of_memory(&source->task->error);
}
