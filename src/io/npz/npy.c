#include "io/npz/npy.h"
#include "io/decimal.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_HEADER = 4096 }; /* NumPy writes 128 bytes for an array of numbers */

#define MAX_EXTENT 1e10 /* more jets than any sample has */

static la_ssize_t read_zip(struct archive *archive, void *context, const void **buffer)
{
    (void)archive;
    gff_npy *array = context;
    ssize_t count = pread(array->descriptor, array->buffer, sizeof array->buffer, array->offset);
    if (count > 0) array->offset += count;
    *buffer = array->buffer;
    return count;
}

static la_int64_t seek_zip(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    gff_npy *array = context;
    int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? array->offset : array->file_size;
    if (offset < -base || offset > array->file_size - base) return ARCHIVE_FATAL;
    return array->offset = base + offset;
}

static bool fail_as_damaged(gff_npy *array)
{
    return gff_source_fail(array->source,
                           "the .npz file is cut off or damaged, in the %lld bytes that it has",
                           (long long)array->file_size);
}

/* The seekable reader starts from the directory at the end, which a cut-off file lacks. */
static bool open_zip(gff_npy *array, gff_source *source, int descriptor)
{
    struct stat status;
    array->source = source, array->descriptor = descriptor, array->offset = 0;
    array->file_size = fstat(descriptor, &status) == 0 ? status.st_size : 0;
    if (!gff_libarchive_load(&array->library, &source->task->error)) return false;
    struct archive *zip = array->archive = array->library.read_new();
    if (!zip) return gff_out_of_memory(&source->task->error);
    array->library.read_support_format_zip_seekable(zip);
    array->library.read_set_seek_callback(zip, seek_zip);
    return array->library.read_open(zip, array, NULL, read_zip, NULL) == ARCHIVE_OK ||
           fail_as_damaged(array);
}

/* Goes to the next entry NAME.npy; `name->start` is NULL after the last. */
static bool next_entry(gff_npy *array, gff_substring *name)
{
    for (struct archive_entry *entry;;) {
        int status = array->library.read_next_header(array->archive, &entry);
        *name = (gff_substring){NULL, NULL};
        if (status == ARCHIVE_EOF) return true;
        if (status < ARCHIVE_WARN) return fail_as_damaged(array);
        const char *path = array->library.entry_pathname(entry),
                   *ending = path ? strrchr(path, '.') : NULL;
        array->left = array->library.entry_size(entry);
        *name = (gff_substring){path, ending};
        if (ending && gff_is_word(gff_substring_of(ending), ".npy")) return true;
    }
}

bool gff_npy_list(gff_npy *array, gff_source *source, int descriptor, gff_npy_visitor *visit,
                  void *context)
{
    if (!open_zip(array, source, descriptor)) return false;
    for (gff_substring name; next_entry(array, &name); visit(context, name))
        if (!name.start) return true;
    return false;
}

bool gff_npy_read(gff_npy *array, char *bytes, size_t count)
{
    while (count > 0) {
        la_ssize_t got = array->library.read_data(array->archive, bytes, count);
        if (got <= 0) return fail_as_damaged(array);
        bytes += got, count -= (size_t)got, array->left -= got;
    }
    double fraction = (double)array->offset / (double)array->file_size;
    return gff_keep_going(array->source->task, "reading", fraction);
}

bool gff_npy_finish(gff_npy *array)
{
    char extra;
    return array->library.read_data(array->archive, &extra, 1) == 0 || fail_as_damaged(array);
}

/* What follows "'key':" in the header, which is a Python dictionary; "" without it. */
static const char *value_of(const char *header, const char *key)
{
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

static bool read_type(gff_npy *array, const char *type)
{
    size_t length = strcspn(type, "'\"");
    if (length == 3 && strchr("<>|", type[0]) && strchr("fiub", type[1]) &&
        strchr(type[1] == 'f' ? "48" : "1248", type[2])) {
        array->big_endian = type[0] == '>', array->kind = type[1];
        array->item_size = (size_t)(type[2] - '0');
        return true;
    }
    return gff_source_fail(
        array->source, "%s has the dtype '%.*s'; save it as a padded array of float32 or float64",
        array->name, length < 20 ? (int)length : 20, type);
}

static bool read_shape(gff_npy *array, const char *at)
{
    if (*at++ != '(') return gff_source_fail(array->source, "%s has no shape", array->name);
    while (*(at += strspn(at, ", L")) != ')') {
        double extent;
        if (array->axes == GFF_MAX_AXES)
            return gff_source_fail(array->source, "the shape of %s has over %d axes", array->name,
                                   GFF_MAX_AXES);
        at = gff_scan_decimal(at, '.', &extent);
        if (!at || extent < 0 || extent != floor(extent))
            return gff_source_fail(array->source, "the shape of %s is malformed", array->name);
        if (extent > MAX_EXTENT)
            return gff_source_fail(array->source,
                                   "the shape of %s passes the limit of 1e10 an axis", array->name);
        array->shape[array->axes++] = (size_t)extent;
    }
    return true;
}

static bool check_size(gff_npy *array)
{
    double size = (double)array->item_size;
    for (size_t i = 0; i < array->axes; i++)
        size *= (double)array->shape[i];
    return size == (double)array->left ||
           gff_source_fail(array->source,
                           "%s is cut off, or its shape is wrong: that needs %.0f bytes, "
                           "and there are %lld",
                           array->name, size, (long long)array->left);
}

/* Six bytes of magic, two of version, and the size of the header: two bytes in version 1, else
 * four. */
static bool read_header(gff_npy *array)
{
    unsigned char start[12] = {0};
    char header[MAX_HEADER + 1] = {0};
    if (!gff_npy_read(array, (char *)start, 10)) return false;
    if (memcmp(start, "\x93NUMPY", 6) != 0)
        return gff_source_fail(array->source, "%s is not a NumPy array", array->name);
    if (start[6] > 1 && !gff_npy_read(array, (char *)start + 10, 2)) return false;
    uint32_t size;
    memcpy(&size, start + 8, sizeof size);
    if (le32toh(size) > MAX_HEADER)
        return gff_source_fail(array->source, "the header of %s passes the limit of %d bytes",
                               array->name, MAX_HEADER);
    if (!gff_npy_read(array, header, le32toh(size))) return false;
    array->fortran_order = *value_of(header, "fortran_order") == 'T';
    return read_type(array, value_of(header, "descr")) &&
           read_shape(array, value_of(header, "shape")) && check_size(array);
}

bool gff_npy_open(gff_npy *array, gff_source *source, int descriptor, const char *name, bool *found)
{
    gff_substring entry;
    array->name = name;
    if (!open_zip(array, source, descriptor)) return false;
    do {
        if (!next_entry(array, &entry)) return false;
    } while (entry.start && !gff_is_word(entry, name));
    *found = entry.start != NULL;
    return !*found || read_header(array);
}

double gff_npy_item(const gff_npy *array, const char *bytes)
{
    size_t size = array->item_size;
    union {
        uint64_t bits;
        double real;
    } wide = {0};
    for (size_t i = 0; i < size; i++)
        wide.bits = wide.bits << 8 | (unsigned char)bytes[array->big_endian ? i : size - 1 - i];
    union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    if (array->kind == 'f') return size == 8 ? wide.real : narrow.real;
    bool negative = array->kind == 'i' && bytes[array->big_endian ? 0 : size - 1] & 0x80;
    for (size_t i = size; negative && i < 8; i++)
        wide.bits |= 0xffULL << (8 * i);
    return negative ? (double)(int64_t)wide.bits : (double)wide.bits;
}

void gff_npy_close(gff_npy *array)
{
    if (array->archive) array->library.free(array->archive);
    array->archive = NULL;
}
