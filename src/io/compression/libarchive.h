/* libarchive, loaded when a file first needs it. With the libraries that it brings along (XML,
 * ICU, cryptography), linking it would take most of the program's start-up time. */
#ifndef GFF_IO_LIBARCHIVE_H
#define GFF_IO_LIBARCHIVE_H

#include "base/task.h"

#include <archive.h>
#include <archive_entry.h>

/* clang-format off */
#define GFF_LIBARCHIVE_FUNCTIONS(X)                                                                \
    X(entry_filetype) X(entry_free) X(entry_new) X(entry_pathname) X(entry_set_filetype)           \
    X(entry_size) X(error_string) X(filter_bytes) X(filter_count) X(free) X(read_data) X(read_new) \
    X(read_next_header) X(read_open) X(read_set_seek_callback) X(read_support_filter_by_code)      \
    X(read_support_format_empty) X(read_support_format_raw) X(read_support_format_tar)             \
    X(read_support_format_zip_seekable) X(read_support_format_zip_streamable) X(write_add_filter)  \
    X(write_close) X(write_data) X(write_header) X(write_new) X(write_open)                        \
    X(write_set_bytes_per_block) X(write_set_filter_option) X(write_set_format_raw)
/* clang-format on */

/* Each member is libarchive's function of that name, less "archive_". */
typedef struct {
#define GFF_DECLARE(name) __typeof__(archive_##name) *name; /* NOLINT(bugprone-macro-paren*) */
    GFF_LIBARCHIVE_FUNCTIONS(GFF_DECLARE)
#undef GFF_DECLARE
} gff_libarchive;

/* The library then stays loaded, so there is nothing to free. */
bool gff_libarchive_load(gff_libarchive *library, gff_error *error);

#endif
