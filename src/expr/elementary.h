/* exp, log and pow of many numbers, on the vector unit. The C library's own vector forms give other
 * digits on other processors; these use +, -, * and / alone, and so give the same on all. Each
 * result depends on its own arguments alone, and is within 2e-14 of the library's, relatively.
 * Arguments for which that would not hold, and all special ones, are left to the library. */
#ifndef GFF_EXPR_ELEMENTARY_H
#define GFF_EXPR_ELEMENTARY_H

#include <stddef.h>

void gff_exp_each(size_t count, const double *x, double *restrict out);
void gff_log_each(size_t count, const double *x, double *restrict out);

/* Exact where the base is a power of two, and the result is one too. */
void gff_pow_each(size_t count, const double *base, const double *exponent, double *restrict out);

#endif
