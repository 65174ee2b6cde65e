/* The layers that libarchive undoes: compressions, and archives that hold one file. */
#include "io/compression/layer.h"
#include "io/compression/libarchive.h"
#include "io/source.h"

#include <stdio.h>
#include <stdlib.h>

/* From the header of a tar archive, and the local file header of a zip file. */
enum { TAR_HEADER = 512, TAR_SUM_AT = 148, TAR_SUM_SIZE = 8 };
enum { ZIP_NAME_SIZE_AT = 26, ZIP_NAME_AT = 30 };

typedef struct {
    const char *name;
    int filter;          /* libarchive's code; ARCHIVE_FILTER_NONE for an archive */
    const char *command; /* that prints one file of an archive */
} packing;

typedef struct {
    gff_layer layer;
    packing kind;
    gff_libarchive library;
    struct archive *archive;
    bool failed_below;
    uint64_t data_end; /* how many bytes of the layer below come before its last run of zeroes */
    char member[GFF_NAME_SIZE / 4]; /* the name of the file that is read from an archive */
} unpacker;

/* pzstd starts with a skippable frame, whose magic number is 0x184D2A50 to 0x184D2A5F. */
static bool is_zstd(gff_substring head)
{
    return gff_starts_with(head, "\x28\xb5\x2f\xfd") ||
           (gff_length(head) >= 4 && (*head.start & 0xf0) == 0x50 &&
            memcmp(head.start + 1, "\x2a\x4d\x18", 3) == 0);
}

/* By the checksum of its first header, since old archives and volume labels have no magic word. */
static bool is_tar(gff_substring head)
{
    if (gff_length(head) < TAR_HEADER || !memchr(head.start, 0, TAR_HEADER)) return false;
    char octal[TAR_SUM_SIZE + 1] = "";
    long sum = 0;
    memcpy(octal, head.start + TAR_SUM_AT, TAR_SUM_SIZE);
    for (int i = 0; i < TAR_HEADER; i++)
        sum += i >= TAR_SUM_AT && i < TAR_SUM_AT + TAR_SUM_SIZE ? ' ' : (uint8_t)head.start[i];
    return strtol(octal, NULL, 8) == sum;
}

/* A zip file of NumPy arrays is a format of its own. */
static bool is_zipped_file(gff_substring head)
{
    if (!gff_starts_with(head, "PK\3\4") || gff_length(head) < ZIP_NAME_AT) return false;
    const unsigned char *size = (const unsigned char *)head.start + ZIP_NAME_SIZE_AT;
    size_t end = ZIP_NAME_AT + size[0] + 256U * size[1];
    return end <= gff_length(head) &&
           !gff_is_word((gff_substring){head.start + end - 4, head.start + end}, ".npy");
}

static packing packing_of(gff_substring head)
{
    if (is_zstd(head)) return (packing){"zstd", ARCHIVE_FILTER_ZSTD, NULL};
    if (is_tar(head)) return (packing){"tar", ARCHIVE_FILTER_NONE, "tar -xOf"};
    if (is_zipped_file(head)) return (packing){"zip", ARCHIVE_FILTER_NONE, "unzip -p"};
    if (gff_starts_with(head, "BZh")) return (packing){"bzip2", ARCHIVE_FILTER_BZIP2, NULL};
    if (gff_starts_with(head, "\xfd\x37zXZ")) return (packing){"xz", ARCHIVE_FILTER_XZ, NULL};
    if (gff_starts_with(head, "\x04\x22\x4d\x18"))
        return (packing){"lz4", ARCHIVE_FILTER_LZ4, NULL};
    if (gff_starts_with(head, "LZIP\1")) return (packing){"lzip", ARCHIVE_FILTER_LZIP, NULL};
    if (gff_length(head) > 3 && memcmp(head.start, "\x5d\0\0", 3) == 0)
        return (packing){"lzma", ARCHIVE_FILTER_LZMA, NULL};
    if (gff_starts_with(head, "\x1f\x9d")) return (packing){".Z", ARCHIVE_FILTER_COMPRESS, NULL};
    return (packing){0};
}

static bool take_below(unpacker *self, gff_substring *bytes)
{
    if (!gff_layer_take(self->layer.below, bytes)) return false;
    const char *end = bytes->end;
    while (end > bytes->start && end[-1] == 0)
        end--;
    if (end > bytes->start)
        self->data_end = self->layer.below->given - (uint64_t)(bytes->end - end);
    return true;
}

static la_ssize_t feed(struct archive *archive, void *context, const void **buffer)
{
    (void)archive;
    unpacker *self = context;
    gff_substring bytes = {0};
    self->failed_below = self->failed_below || !take_below(self, &bytes);
    *buffer = bytes.start;
    return self->failed_below ? -1 : (la_ssize_t)gff_length(bytes);
}

static bool fail(unpacker *self)
{
    if (self->failed_below) return false;
    const char *cause = self->library.error_string(self->archive);
    if (cause && strstr(cause, "requires too much memory"))
        return gff_source_fail(self->layer.source,
                               "the zstd data asks for a window of over 128 MB; pipe it through "
                               "zstd -dc --long=31");
    return gff_layer_fail_as_damaged(&self->layer);
}

/* Not folders, links, or hidden files such as the "._name" that macOS adds. */
static bool is_data(const unpacker *self, struct archive_entry *entry, const char *path)
{
    const char *slash = strrchr(path, '/');
    return self->library.entry_filetype(entry) == AE_IFREG && *(slash ? slash + 1 : path) != '.';
}

/* `name` is NULL at the end. */
static bool next_member(unpacker *self, const char **name)
{
    for (struct archive_entry *entry;;) {
        int status = self->library.read_next_header(self->archive, &entry);
        *name = NULL;
        if (status == ARCHIVE_EOF) return true;
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY) return fail(self);
        *name = self->library.entry_pathname(entry);
        if (!*name) *name = "?";
        if (is_data(self, entry, *name)) return true;
    }
}

/* Reads the layer below to its end too, where its checksum is. */
static bool check_archive_end(unpacker *self)
{
    const char *second;
    if (!next_member(self, &second)) return false;
    if (second)
        return gff_source_fail(
            self->layer.source,
            "this %s archive holds several files ('%s', '%.100s'); unpack it, or "
            "pipe one in with %s ARCHIVE FILE",
            self->kind.name, self->member, second, self->kind.command);
    for (gff_substring rest; gff_layer_take(self->layer.below, &rest);)
        if (gff_is_empty(rest)) return true;
    return false;
}

/* libarchive stops quietly at whatever follows a stream, such as a cut-off second one. Only
 * zeroes may, which pad it to a whole block of a tape or disk. */
static bool check_stream_end(unpacker *self)
{
    gff_substring rest;
    uint64_t used = (uint64_t)self->library.filter_bytes(self->archive, -1);
    do {
        if (!take_below(self, &rest)) return false;
    } while (!gff_is_empty(rest) && self->data_end <= used);
    return self->data_end <= used || gff_layer_fail_as_damaged(&self->layer);
}

static bool read_unpacked(gff_layer *layer, char *bytes, size_t size, size_t *count)
{
    unpacker *self = (unpacker *)layer;
    la_ssize_t got = self->library.read_data(self->archive, bytes, size);
    if (got < 0) return fail(self);
    *count = (size_t)got;
    return got > 0 || (self->kind.command ? check_archive_end(self) : check_stream_end(self));
}

static void close_unpacker(gff_layer *layer)
{
    unpacker *self = (unpacker *)layer;
    if (self->archive) self->library.free(self->archive);
}

static bool enable(unpacker *self)
{
    const gff_libarchive *library = &self->library;
    if (self->kind.command) {
        library->read_support_format_tar(self->archive);
        library->read_support_format_zip_streamable(self->archive);
        return true;
    }
    library->read_support_format_raw(self->archive);
    library->read_support_format_empty(self->archive);
    /* Any other answer means that libarchive would start an external program. */
    return library->read_support_filter_by_code(self->archive, self->kind.filter) == ARCHIVE_OK ||
           gff_source_fail(self->layer.source, "this libarchive was built without %s",
                           self->kind.name);
}

static bool start(unpacker *self)
{
    gff_source *source = self->layer.source;
    const char *name;
    self->archive = self->library.read_new();
    if (!self->archive) return gff_out_of_memory(&source->task->error);
    if (!enable(self)) return false;
    if (self->library.read_open(self->archive, self, NULL, feed, NULL) != ARCHIVE_OK ||
        (!self->kind.command && self->library.filter_count(self->archive) < 2))
        return fail(self);
    if (!next_member(self, &name)) return false;
    if (!name)
        return gff_source_fail(source, "the %s is empty", self->kind.command ? "archive" : "file");
    snprintf(self->member, sizeof self->member, "%s", name);
    if (self->kind.command) source->archive = self->kind.name, source->member = self->member;
    return true;
}

bool gff_add_libarchive_layer(gff_source *source, gff_substring head)
{
    packing kind = packing_of(head);
    if (!kind.name) return true;
    unpacker *self = gff_layer_push(source, sizeof *self, kind.name);
    if (!self) return false;
    self->kind = kind, self->layer.read = read_unpacked, self->layer.close = close_unpacker;
    return gff_libarchive_load(&self->library, &source->task->error) && start(self);
}
