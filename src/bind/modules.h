/* What scripts/embed-modules compiles into the library. Each list ends with a NULL name. */
#ifndef GFF_BIND_MODULES_H
#define GFF_BIND_MODULES_H

#include <lauxlib.h>

typedef struct {
    const char *name;
    const unsigned char *text;
    size_t size;
} gff_embedded_text;

extern const gff_embedded_text gff_embedded_scripts[];
extern const gff_embedded_text gff_embedded_pages[];
extern const luaL_Reg gff_embedded_bindings[];

#endif
