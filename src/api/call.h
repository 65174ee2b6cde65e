/* The one way from the public C interface into Lua: a protected call of a function of gff.api. */
#ifndef GFF_API_CALL_H
#define GFF_API_CALL_H

#include "gff.h"

#include <lua.h>

struct gff_runtime {
    lua_State *L;
};

/* Between calls the stack holds just these. The texts stay there for the caller to read. */
enum { GFF_SLOT_API = 1, GFF_SLOT_ERROR, GFF_SLOT_MESSAGES };

typedef enum {
    GFF_VALUE_NONE,
    GFF_VALUE_TEXT,
    GFF_VALUE_NUMBER,
    GFF_VALUE_SIZE,
    GFF_VALUE_ARRAY,
    GFF_VALUE_OBJECT,
    GFF_VALUE_JET
} gff_value_kind;

/* A NULL pointer arrives as nil. */
typedef struct {
    gff_value_kind kind;
    const void *pointer;
    size_t count;
    double number;
} gff_argument;

/* Where the function's result goes: a double, a size_t, `room` doubles, or an object's pointer. */
typedef struct {
    gff_value_kind kind;
    void *pointer;
    size_t room;
} gff_result;

/* The arguments end with one of kind GFF_VALUE_NONE. */
gff_status gff_call_api(gff_runtime *runtime, const char *name, gff_result result,
                        const gff_argument *arguments);

#endif
