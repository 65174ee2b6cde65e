#include "io/compression/libarchive.h"

#include <dlfcn.h>

#ifdef GFF_LINK_LIBARCHIVE /* for the Python wheel, which carries only what is linked */

bool gff_libarchive_load(gff_libarchive *library, gff_error *error)
{
    (void)error;
#define LINK(name) library->name = archive_##name;
    GFF_LIBARCHIVE_FUNCTIONS(LINK)
    return true;
}

#else

/* The name under which libarchive 3 is installed. */
#define SONAME "libarchive.so.13"

bool gff_libarchive_load(gff_libarchive *library, gff_error *error)
{
    void *handle = dlopen(SONAME, RTLD_LAZY | RTLD_NODELETE);
    if (!handle) return gff_fail(error, "cannot load libarchive: %s", dlerror());
    const char *missing = NULL;
#define LOAD(name)                                                                                 \
    missing = (*(void **)&library->name = dlsym(handle, "archive_" #name)) ? missing : #name;
    GFF_LIBARCHIVE_FUNCTIONS(LOAD)
    dlclose(handle);
    return !missing || gff_fail(error, SONAME " is too old: it has no archive_%s", missing);
}

#endif
