#include "io/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DRAFT_NAMES = 1000 }; /* far more than one process has open in one folder */

static bool fail(const gff_replacement *file, int cause, gff_error *error)
{
    return gff_fail(error, "cannot write %s: %s", file->path, strerror(cause));
}

/* In the target's folder, since renaming works only within a file system. */
static int open_draft(gff_replacement *file, const char *target)
{
    const char *slash = strrchr(target, '/');
    int folder_size = slash ? (int)(slash + 1 - target) : 0, descriptor = -1;
    for (int i = 0; i < DRAFT_NAMES; i++) {
        snprintf(file->draft, sizeof file->draft, "%.*s.gff-%ld-%d", folder_size, target,
                 (long)getpid(), i);
        descriptor = open(file->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST) break;
    }
    if (descriptor < 0) *file->draft = '\0';
    return descriptor;
}

/* Such as /dev/stdout, which may lead to a file that the shell has open. */
static bool names_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

/* Gives -1, and sets errno, on failure. */
static int open_descriptor(gff_replacement *file)
{
    struct stat old;
    if (stat(file->path, &old) != 0) return errno == ENOENT ? open_draft(file, file->path) : -1;
    if (!S_ISREG(old.st_mode) || names_descriptor(file->path))
        return open(file->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (!realpath(file->path, file->target) || access(file->target, W_OK) != 0) return -1;
    int descriptor = open_draft(file, file->target);
    if (descriptor >= 0) fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

static bool write_plain(gff_replacement *file, const char *bytes, size_t size)
{
    struct rlimit limit;
    file->size += size;
    /* Writing past this limit would end the process by a signal, and leave the draft behind. */
    if (*file->draft && getrlimit(RLIMIT_FSIZE, &limit) == 0 && file->size > limit.rlim_cur)
        return file->cause = EFBIG, false;
    while (size > 0) {
        ssize_t count = write(file->descriptor, bytes, size);
        if (count < 0) return file->cause = errno, false;
        bytes += count, size -= (size_t)count;
    }
    return true;
}

static la_ssize_t write_compressed(struct archive *archive, void *context, const void *bytes,
                                   size_t size)
{
    (void)archive;
    gff_replacement *file = context;
    return !file->open || write_plain(file, bytes, size) ? (la_ssize_t)size : -1;
}

bool gff_replacement_open(gff_replacement *file, const char *path, gff_error *error)
{
    file->path = path, file->cause = ENOMEM;
    snprintf(file->target, sizeof file->target, "%s", path);
    file->descriptor = open_descriptor(file);
    file->open = file->descriptor >= 0;
    if (!file->open) return fail(file, errno, error);
    return gff_compressor_open(&file->compressor, path, write_compressed, file, error);
}

bool gff_replacement_write(gff_replacement *file, const char *bytes, size_t size, gff_error *error)
{
    bool written = file->compressor.archive ? gff_compressor_write(&file->compressor, bytes, size)
                                            : write_plain(file, bytes, size);
    return written || fail(file, file->cause, error);
}

bool gff_replacement_finish(gff_replacement *file, gff_error *error)
{
    bool drafted = *file->draft;
    if (!gff_compressor_finish(&file->compressor)) return fail(file, file->cause, error);
    if (drafted && fsync(file->descriptor) != 0 && errno != EINVAL) return fail(file, errno, error);
    file->open = false;
    if (close(file->descriptor) != 0 || (drafted && rename(file->draft, file->target) != 0))
        return fail(file, errno, error);
    *file->draft = '\0';
    return true;
}

void gff_replacement_close(gff_replacement *file)
{
    if (file->open) close(file->descriptor);
    if (*file->draft) unlink(file->draft);
    file->open = false, *file->draft = '\0';
    gff_compressor_close(&file->compressor);
}
