/* Decimal numbers, correctly rounded and the same in every locale. */
#ifndef GFF_IO_DECIMAL_H
#define GFF_IO_DECIMAL_H

#include "io/substring.h"

#include <endian.h>
#include <stdint.h>

/* Reads the number at `text`, which something else must follow, with `mark` as its decimal point.
 * Returns its end, or NULL if there is none. "nan" and "inf" are not numbers; 1e999 is infinite. */
const char *gff_scan_decimal(const char *text, char mark, double *value);

/* Whether all of `text` is a number. */
bool gff_parse_decimal(gff_substring text, char mark, double *value);

/* Whether `value` is a whole number that fits 32 bits, with either sign. */
static inline bool gff_is_id(double value)
{
    return value >= -INT32_MAX && value <= INT32_MAX && value == (int32_t)value;
}

/* How many of eight bytes, from the lowest, are digits; they have had '0' taken off. */
static inline unsigned gff_leading_digits(uint64_t word)
{
    uint64_t others = ((word + 0x7676767676767676U) | word) & 0x8080808080808080U;
    return others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
}

/* The number that the lowest `count` of those bytes spell, for a count from 1 to 8. */
static inline uint64_t gff_digits_value(uint64_t word, unsigned count)
{
    word <<= 64 - 8 * count;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
    return (word * 10000 + (word >> 32)) & 0xffffffffU;
}

static inline uint64_t gff_load_digits(const char *text)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return le64toh(word) ^ 0x3030303030303030U;
}

/* As gff_scan_decimal, but with no branch on the digits of a short number. It may read 24 bytes. */
static inline const char *gff_scan_short_decimal(const char *text, char mark, double *value)
{
    static const double TENS[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
    static const double SIGNS[] = {1, -1};
    bool negative = *text == '-';
    const char *end = text + negative;
    uint64_t word = gff_load_digits(end);
    unsigned count = gff_leading_digits(word);
    if (count == 0 || count == 8) return gff_scan_decimal(text, mark, value);
    double number = (double)(int64_t)gff_digits_value(word, count);
    end += count;
    if (*end == mark) {
        word = gff_load_digits(++end);
        count = gff_leading_digits(word);
        if (count == 0 || count == 8) return gff_scan_decimal(text, mark, value);
        /* Below 10^14 all is exact but the division. */
        number =
            (number * TENS[count] + (double)(int64_t)gff_digits_value(word, count)) / TENS[count];
        end += count;
    }
    *value = number * SIGNS[negative];
    return gff_is_letter(*end) ? gff_scan_decimal(text, mark, value) : end;
}

#endif
