/* One NumPy array inside a zip file, read in order as doubles. */
#ifndef GFF_IO_NPY_H
#define GFF_IO_NPY_H

#include "io/compression/libarchive.h"
#include "io/source.h"

enum {
    GFF_MAX_AXES = 3,        /* jet, particle, column */
    GFF_NPY_BUFFER = 1 << 16 /* of the zip file at a time; enough that system calls do not count */
};

/* All zeroes is a closed array. An open one must not move. */
typedef struct {
    size_t shape[GFF_MAX_AXES], axes;
    bool fortran_order, big_endian;
    char kind; /* 'f', 'i', 'u' or 'b' */
    size_t item_size;

    gff_source *source; /* for messages and polling */
    const char *name;
    gff_libarchive library;
    struct archive *archive;
    int descriptor;
    int64_t offset, file_size;
    int64_t left; /* bytes of the entry */
    char buffer[GFF_NPY_BUFFER];
} gff_npy;

/* Reads the header of the entry NAME.npy, in any letter case. Arrays may share `descriptor`.
 * Where there is no such entry, `found` is false and the array is only fit to be closed. */
bool gff_npy_open(gff_npy *array, gff_source *source, int descriptor, const char *name,
                  bool *found);

/* Calls `visit` with the name of each array of the file. `array` is then only fit to be closed. */
typedef void gff_npy_visitor(void *context, gff_substring name);
bool gff_npy_list(gff_npy *array, gff_source *source, int descriptor, gff_npy_visitor *visit,
                  void *context);

bool gff_npy_read(gff_npy *array, char *bytes, size_t count);

/* Checks that the entry ends after what has been read, and that its checksum is right. */
bool gff_npy_finish(gff_npy *array);

double gff_npy_item(const gff_npy *array, const char *bytes);

void gff_npy_close(gff_npy *array);

#endif
