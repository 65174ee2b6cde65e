/* The arrays X and y, end to end. They are zipped here, or few would get past the checksum. */
#include "harness.h"

#include <archive.h>
#include <archive_entry.h>

enum { MAX_INPUT = 1 << 16 };

static void add_entry(struct archive *zip, const char *name, const uint8_t *data, size_t size)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)size);
    archive_write_header(zip, entry);
    archive_write_data(zip, data, size);
    archive_entry_free(entry);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static char zipped[2 * MAX_INPUT];
    size_t used = 0;
    if (size == 0 || size > MAX_INPUT) return 0;
    const uint8_t *y = memmem(data + 1, size - 1, "\x93NUMPY", 6);
    size_t x_size = y ? (size_t)(y - data) : size;
    struct archive *zip = archive_write_new();
    archive_write_set_format_zip(zip);
    archive_write_zip_set_compression_store(zip);
    archive_write_open_memory(zip, zipped, sizeof zipped, &used);
    add_entry(zip, "X.npy", data, x_size);
    if (y) add_entry(zip, "y.npy", y, size - x_size);
    archive_write_free(zip);
    read_as_file(zipped, used);
    return 0;
}
