#include "io/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* The helpers return 0, or the errno of their failure. */

enum { DRAFT_SIZE = PATH_MAX + 64, DRAFT_NAMES = 1000 };

static int write_and_close(int descriptor, const char *bytes, size_t size, bool durable)
{
    int failure = 0;
    while (size > 0 && !failure) {
        ssize_t count = write(descriptor, bytes, size);
        if (count < 0)
            failure = errno;
        else
            bytes += count, size -= (size_t)count;
    }
    if (!failure && durable && fsync(descriptor) != 0 && errno != EINVAL) failure = errno;
    return close(descriptor) != 0 && !failure ? errno : failure;
}

/* In the target's folder, since renaming works only within a file system. */
static int open_draft(const char *target, char draft[DRAFT_SIZE])
{
    const char *slash = strrchr(target, '/');
    int folder_size = slash ? (int)(slash + 1 - target) : 0, descriptor = -1;
    for (int i = 0; i < DRAFT_NAMES; i++) {
        snprintf(draft, DRAFT_SIZE, "%.*s.gff-%ld-%d", folder_size, target, (long)getpid(), i);
        descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST) break;
    }
    return descriptor;
}

static int replace(const char *target, const struct stat *old, const char *bytes, size_t size)
{
    char draft[DRAFT_SIZE];
    struct rlimit limit;
    if (old && access(target, W_OK) != 0) return errno;
    /* Writing past this limit would end the process by a signal, and leave the draft behind. */
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur) return EFBIG;
    int descriptor = open_draft(target, draft);
    if (descriptor < 0) return errno;
    if (old) fchmod(descriptor, old->st_mode & 0777);
    int failure = write_and_close(descriptor, bytes, size, true);
    if (!failure && rename(draft, target) != 0) failure = errno;
    if (failure) unlink(draft);
    return failure;
}

static int write_directly(const char *path, const char *bytes, size_t size)
{
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return descriptor < 0 ? errno : write_and_close(descriptor, bytes, size, false);
}

/* Such as /dev/stdout, which may lead to a file that the shell has open. */
static bool names_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

bool gff_replace_file(const char *path, const char *bytes, size_t size, gff_error *error)
{
    struct stat old;
    char target[PATH_MAX];
    int failure;
    if (stat(path, &old) != 0)
        failure = errno == ENOENT ? replace(path, NULL, bytes, size) : errno;
    else if (!S_ISREG(old.st_mode) || names_descriptor(path))
        failure = write_directly(path, bytes, size);
    else
        failure = realpath(path, target) ? replace(target, &old, bytes, size) : errno;
    return !failure || gff_fail(error, "cannot write %s: %s", path, strerror(failure));
}
