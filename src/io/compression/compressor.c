#include "io/compression/compressor.h"
#include "io/substring.h"

typedef struct {
    const char *ending;
    int filter; /* libarchive's code */
} compression;

static compression compression_of(const char *path)
{
    static const compression ALL[] = {{".gz", ARCHIVE_FILTER_GZIP},
                                      {".bz2", ARCHIVE_FILTER_BZIP2},
                                      {".xz", ARCHIVE_FILTER_XZ},
                                      {".zst", ARCHIVE_FILTER_ZSTD}};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < sizeof ALL / sizeof *ALL; i++)
        if (gff_is_word(gff_substring_of(ending), ALL[i].ending)) return ALL[i];
    return (compression){"", ARCHIVE_FILTER_NONE};
}

size_t gff_compression_ending(const char *path)
{
    return strlen(compression_of(path).ending);
}

/* libarchive's raw format takes one entry, and writes nothing but its data. */
static bool start_entry(gff_compressor *self)
{
    struct archive_entry *entry = self->library.entry_new();
    if (!entry) return false;
    self->library.entry_set_filetype(entry, AE_IFREG);
    bool started = self->library.write_header(self->archive, entry) == ARCHIVE_OK;
    self->library.entry_free(entry);
    return started;
}

bool gff_compressor_open(gff_compressor *self, const char *path, archive_write_callback *write,
                         void *context, gff_error *error)
{
    const gff_libarchive *library = &self->library;
    compression kind = compression_of(path);
    if (kind.filter == ARCHIVE_FILTER_NONE) return true;
    if (!gff_libarchive_load(&self->library, error)) return false;
    self->archive = library->write_new();
    if (!self->archive) return gff_out_of_memory(error);
    if (library->write_add_filter(self->archive, kind.filter) != ARCHIVE_OK)
        return gff_fail(error, "cannot write %s: this libarchive lacks %s", path, kind.ending);
    /* With no time stamp and no padding, the same text gives the same file. */
    if (kind.filter == ARCHIVE_FILTER_GZIP)
        library->write_set_filter_option(self->archive, "gzip", "timestamp", NULL);
    library->write_set_bytes_per_block(self->archive, 0);
    library->write_set_format_raw(self->archive);
    return (library->write_open(self->archive, context, NULL, write, NULL) == ARCHIVE_OK &&
            start_entry(self)) ||
           gff_fail(error, "cannot start to compress %s", path);
}

bool gff_compressor_write(gff_compressor *self, const char *bytes, size_t size)
{
    for (la_ssize_t count; size > 0; bytes += count, size -= (size_t)count) {
        count = self->library.write_data(self->archive, bytes, size);
        if (count <= 0) return false;
    }
    return true;
}

bool gff_compressor_finish(gff_compressor *self)
{
    return !self->archive || self->library.write_close(self->archive) == ARCHIVE_OK;
}

void gff_compressor_close(gff_compressor *self)
{
    if (self->archive) self->library.free(self->archive);
    self->archive = NULL;
}
