/* The program that embeds gff may trap floating-point exceptions, round another way or flush tiny
 * numbers to zero. gff counts on IEEE's defaults, and uses infinities and NaNs on purpose. */
#ifndef GFF_BASE_FLOATS_H
#define GFF_BASE_FLOATS_H

#include <fenv.h>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "-ffast-math and -Ofast hide NaNs from gff's checks; take them out of CFLAGS"
#endif

/* Sets this thread's modes, and returns the old ones for fesetenv. */
static inline fenv_t gff_swap_float_modes(const fenv_t *modes)
{
    fenv_t previous;
    fegetenv(&previous);
    fesetenv(modes);
    return previous;
}

#endif
