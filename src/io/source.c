#include "io/source.h"

#include <archive.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum { RAW_SIZE = 1 << 17, MAGIC_SIZE = 16, PATIENCE_MS = 50 };

typedef struct {
    const char *name, *magic;
    size_t magic_size;
    int (*enable)(struct archive *);
} compression;

static const compression COMPRESSIONS[] = {
    {"bzip2", "BZh", 3, archive_read_support_filter_bzip2},
    {"xz", "\xfd\x37zXZ", 5, archive_read_support_filter_xz},
    {"zstd", "\x28\xb5\x2f\xfd", 4, archive_read_support_filter_zstd},
    {"zstd", "\x50\x2a\x4d\x18", 4, archive_read_support_filter_zstd}, /* as pzstd starts */
};

static bool keep_going(gff_source *source)
{
    double fraction = source->size ? (double)source->taken / (double)source->size : -1;
    return gff_keep_going(source->task, "reading", fraction);
}

/* Appends to `raw` whatever comes next; nothing at the end. */
static bool read_raw(gff_source *source)
{
    struct pollfd waiting = {.fd = source->descriptor, .events = POLLIN};
    char *space = source->raw + source->raw_count;
    while (keep_going(source)) {
        if (!source->regular && poll(&waiting, 1, PATIENCE_MS) <= 0) continue;
        ssize_t count = read(source->descriptor, space, RAW_SIZE - source->raw_count);
        if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (count < 0) return gff_source_fail(source, "%s", strerror(errno));
        source->raw_count += (size_t)count, source->taken += (size_t)count;
        source->ended = count == 0;
        return true;
    }
    return false;
}

static bool next_raw(gff_source *source, const char **bytes, size_t *count)
{
    if (source->raw_count == 0 && !source->ended && !read_raw(source)) return false;
    *bytes = source->raw, *count = source->raw_count;
    source->raw_count = 0;
    return true;
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **buffer)
{
    (void)archive;
    gff_source *source = context;
    const char *bytes = NULL;
    size_t count = 0;
    if (!next_raw(source, &bytes, &count)) source->failed = true;
    *buffer = bytes;
    return source->failed ? -1 : (la_ssize_t)count;
}

static bool fail_as_damaged(gff_source *source)
{
    if (source->failed) return false;
    source->damaged = true;
    return gff_source_fail(source, "the %s data is cut off or damaged, near byte %llu",
                           source->compression, (unsigned long long)source->taken);
}

static bool start_archive(gff_source *source, const compression *kind)
{
    struct archive_entry *entry;
    source->compression = kind->name;
    source->archive = archive_read_new();
    if (!source->archive) return gff_out_of_memory(&source->task->error);
    /* Any other answer means that libarchive would start an external program. */
    if (kind->enable(source->archive) != ARCHIVE_OK)
        return gff_source_fail(source, "this libarchive was built without %s", kind->name);
    archive_read_support_format_raw(source->archive);
    archive_read_support_format_empty(source->archive);
    if (archive_read_open(source->archive, source, NULL, feed_archive, NULL) != ARCHIVE_OK ||
        archive_filter_count(source->archive) < 2)
        return fail_as_damaged(source);
    int status = archive_read_next_header(source->archive, &entry);
    if (status == ARCHIVE_EOF) return gff_source_fail(source, "the file is empty");
    return status == ARCHIVE_OK || fail_as_damaged(source);
}

/* Left to zlib itself, since libarchive does not verify gzip's checksums. */
struct gff_gzip {
    z_stream stream;
    bool between_members;
    unsigned char out[RAW_SIZE];
};

static bool start_gzip(gff_source *source)
{
    enum { GZIP_WRAPPER = 16 };
    source->compression = "gzip";
    source->gzip = calloc(1, sizeof *source->gzip);
    return (source->gzip &&
            inflateInit2(&source->gzip->stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK) ||
           gff_out_of_memory(&source->task->error);
}

static bool feed_gzip(gff_source *source, z_stream *stream)
{
    const char *bytes;
    size_t count;
    if (stream->avail_in > 0) return keep_going(source);
    if (!next_raw(source, &bytes, &count)) return false;
    stream->next_in = (const Bytef *)bytes, stream->avail_in = (uInt)count;
    return true;
}

static bool next_inflated(gff_source *source)
{
    struct gff_gzip *gzip = source->gzip;
    z_stream *stream = &gzip->stream;
    stream->next_out = gzip->out, stream->avail_out = RAW_SIZE;
    while (stream->avail_out == RAW_SIZE) {
        if (!feed_gzip(source, stream)) return false;
        if (gzip->between_members && stream->avail_in == 0) break;
        if (gzip->between_members) inflateReset(stream);
        int status = inflate(stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) return fail_as_damaged(source);
        gzip->between_members = status == Z_STREAM_END;
    }
    source->block = (const char *)gzip->out, source->block_count = RAW_SIZE - stream->avail_out;
    return true;
}

static bool detect_compression(gff_source *source)
{
    while (source->raw_count < MAGIC_SIZE && !source->ended)
        if (!read_raw(source)) return false;
    if (source->raw_count >= 2 && memcmp(source->raw, "\x1f\x8b", 2) == 0)
        return start_gzip(source);
    for (size_t i = 0; i < sizeof COMPRESSIONS / sizeof *COMPRESSIONS; i++) {
        const compression *kind = &COMPRESSIONS[i];
        if (source->raw_count >= kind->magic_size &&
            memcmp(source->raw, kind->magic, kind->magic_size) == 0)
            return start_archive(source, kind);
    }
    return true;
}

static void set_name(gff_source *source, const char *path)
{
    size_t length = strlen(path), most = GFF_NAME_SIZE - 4;
    snprintf(source->name, GFF_NAME_SIZE, "%s%s", length > most ? "..." : "",
             length > most ? path + length - most : path);
}

bool gff_source_open(gff_source *source, const char *path, gff_task *task)
{
    bool standard = strcmp(path, "-") == 0;
    struct stat status;
    *source = (gff_source){.task = task};
    set_name(source, standard ? "standard input" : path);
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer, deaf to Ctrl-C. */
    source->descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    source->open = source->descriptor >= 0;
    if (!source->open || fstat(source->descriptor, &status) != 0)
        return gff_fail(&task->error, "cannot open %s: %s", source->name, strerror(errno));
    if (S_ISDIR(status.st_mode)) return gff_source_fail(source, "this is a directory, not a file");
    source->regular = !standard && S_ISREG(status.st_mode);
    source->size = source->regular ? (uint64_t)status.st_size : 0;
    source->raw = malloc(RAW_SIZE);
    if (!source->raw) return gff_out_of_memory(&task->error);
    return detect_compression(source);
}

/* libarchive stops quietly at whatever follows a stream, such as the stump of the next one. */
static bool check_end(gff_source *source)
{
    if (!source->ended && !read_raw(source)) return false;
    bool whole = (uint64_t)archive_filter_bytes(source->archive, -1) == source->taken;
    return whole || fail_as_damaged(source);
}

static bool next_decompressed(gff_source *source)
{
    const void *block = NULL;
    la_int64_t offset;
    if (!keep_going(source)) return false;
    int status = archive_read_data_block(source->archive, &block, &source->block_count, &offset);
    source->block = block;
    if (status == ARCHIVE_OK) return true;
    source->block_count = 0;
    return status == ARCHIVE_EOF ? check_end(source) : fail_as_damaged(source);
}

bool gff_source_peek(gff_source *source, const char **bytes, size_t *count)
{
    if (source->block_count == 0) {
        bool read = source->gzip      ? next_inflated(source)
                    : source->archive ? next_decompressed(source)
                                      : next_raw(source, &source->block, &source->block_count);
        if (!read) return false;
        source->given += source->block_count;
    }
    *bytes = source->block, *count = source->block_count;
    return true;
}

bool gff_source_read(gff_source *source, char *bytes, size_t size, size_t *count)
{
    for (*count = 0; *count < size;) {
        const char *block;
        size_t part;
        if (!gff_source_peek(source, &block, &part)) return false;
        if (part == 0) break;
        if (part > size - *count) part = size - *count;
        memcpy(bytes + *count, block, part);
        source->block += part, source->block_count -= part, *count += part;
    }
    return true;
}

void gff_source_close(gff_source *source)
{
    if (source->archive) archive_read_free(source->archive);
    if (source->gzip) inflateEnd(&source->gzip->stream);
    free(source->gzip);
    if (source->open) close(source->descriptor);
    free(source->raw);
    *source = (gff_source){0};
}
