/* Writing a file so that a failure leaves the old one whole. */
#ifndef GFF_IO_REPLACE_H
#define GFF_IO_REPLACE_H

#include "base/task.h"

/* Follows symbolic links and keeps permissions. A device or pipe is written to directly. */
bool gff_replace_file(const char *path, const char *bytes, size_t size, gff_error *error);

#endif
