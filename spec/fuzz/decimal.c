/* Both number scanners against the C library's, bit for bit. */
#include "io/decimal.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_INPUT = 64, PADDING = 32 };

static bool are_identical(double a, double b)
{
    return a == b && signbit(a) == signbit(b);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char text[MAX_INPUT + PADDING] = {0};
    double value = 0, quick = 0;
    memcpy(text, data, size < MAX_INPUT ? size : MAX_INPUT);
    const char *end = gff_scan_decimal(text, '.', &value);
    if (gff_scan_short_decimal(text, '.', &quick) != end) abort();
    if (!end) return 0;
    text[end - text] = '\0';
    char *fortran = strpbrk(text, "dD"), *library_end;
    if (fortran) *fortran = 'e';
    double expected = strtod(text, &library_end);
    if (library_end != end || !are_identical(value, expected) || !are_identical(quick, expected))
        abort();
    return 0;
}
