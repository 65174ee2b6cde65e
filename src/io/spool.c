#include "io/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *folder(void)
{
    const char *chosen = getenv("TMPDIR");
    return chosen && *chosen ? chosen : "/tmp";
}

static bool fail_to_copy(gff_source *source)
{
    return gff_source_fail(source, "cannot keep a working copy in %s (set TMPDIR): %s", folder(),
                           strerror(errno));
}

bool gff_spool_open(FILE **spool, gff_source *source)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/gff-XXXXXX", folder());
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0) return fail_to_copy(source);
    unlink(path);
    *spool = fdopen(descriptor, "wb");
    if (*spool) return true;
    close(descriptor);
    return gff_out_of_memory(&source->task->error);
}

bool gff_spool_write(FILE *spool, gff_source *source, const char *bytes, size_t count)
{
    if (fwrite(bytes, 1, count, spool) != count || fflush(spool) != 0) return fail_to_copy(source);
    return gff_keep_going(source->task, "reading", -1);
}
