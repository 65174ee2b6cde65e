/* The z at which a recursion may jump or bend whatever x1 and x2 are, read from its graph. */
#ifndef GFF_EXPR_BREAKPOINTS_H
#define GFF_EXPR_BREAKPOINTS_H

#include "expr/recursion.h"

typedef struct {
    double *z; /* the caller's array; filled from the largest down, within (1e-300, 1/2) */
    size_t count;
    bool complete; /* false if there are more below the last, or if xhat is a callback */
    bool at_half;  /* something switches at z = 1/2 itself, as min(z, 1 - z) does */
} gff_breakpoints;

/* Lists, to rounding, at most `most` >= 1 places where a comparison, select, min, max, abs, sign,
 * floor, ceil or remainder of z alone switches. One that involves x, as max(z*x1, (1-z)*x2) does,
 * has no fixed place and is left out. */
bool gff_find_breakpoints(const gff_recursion *xhat, size_t most, gff_breakpoints *found,
                          gff_error *error);

#endif
