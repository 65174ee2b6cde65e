#include "io/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *gff_temporary_folder(void)
{
    const char *chosen = getenv("TMPDIR");
    return chosen && *chosen ? chosen : "/tmp";
}

FILE *gff_temporary_file(void)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/gff-XXXXXX", gff_temporary_folder());
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0) return NULL;
    unlink(path);
    FILE *file = fdopen(descriptor, "w+b");
    if (!file) close(descriptor);
    return file;
}

static bool fail_to_copy(gff_source *source)
{
    return gff_source_fail(source, "cannot keep a working copy in %s (set TMPDIR): %s",
                           gff_temporary_folder(), strerror(errno));
}

bool gff_copy_open(FILE **copy, gff_source *source)
{
    *copy = gff_temporary_file();
    return *copy || fail_to_copy(source);
}

bool gff_copy_write(FILE *copy, gff_source *source, const char *bytes, size_t count)
{
    if (fwrite(bytes, 1, count, copy) != count || fflush(copy) != 0) return fail_to_copy(source);
    return gff_keep_going(source->task, "reading", -1);
}
