/* Decimal numbers, correctly rounded and the same in every locale. */
#ifndef GFF_IO_DECIMAL_H
#define GFF_IO_DECIMAL_H

#include "io/span.h"

#include <stdint.h>

/* Reads the number at `text`, which something else must follow, with `mark` as its decimal point.
 * Returns its end, or NULL if there is none. "nan" and "inf" are not numbers; 1e999 is infinite. */
const char *gff_scan_decimal(const char *text, char mark, double *value);

/* Whether all of `span` is a number. */
bool gff_parse_decimal(gff_span span, char mark, double *value);

/* Whether `value` is a whole number that fits 32 bits, with either sign. */
static inline bool gff_is_id(double value)
{
    return value >= -INT32_MAX && value <= INT32_MAX && value == (int32_t)value;
}

#endif
