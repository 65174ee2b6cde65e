#include "io/decimal.h"
#include "base/number.h"

#include <math.h>

enum {
    MAX_SIZE = 400,         /* "%f" writes the largest double with 309 digits and its decimals */
    MAX_POWER_OF_FIVE = 27, /* the last below 2^63 */
    MAX_EXACT_POWER = 22,   /* of ten, that a double holds */
    MAX_DIGITS = 19,        /* that always fit 64 bits */
    HUGE_EXPONENT = 100000  /* beyond any double, and far from overflow */
};

static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const char *scan_digits(const char *at, uint64_t *digits)
{
    for (; gff_is_digit(*at); at++)
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    return at;
}

/* Fortran writes D for E. */
static const char *scan_exponent(const char *text, long *exponent)
{
    if (gff_lower(*text) != 'e' && gff_lower(*text) != 'd') return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!gff_is_digit(*at)) return text;
    long size = 0;
    for (; gff_is_digit(*at); at++)
        if (size < HUGE_EXPONENT) size = size * 10 + (*at - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

static double by_the_library(gff_substring number, char mark)
{
    char copy[MAX_SIZE + 1] = {0};
    for (size_t i = 0; i < gff_length(number); i++) {
        char c = number.start[i];
        copy[i] = (char)(c == mark ? '.' : gff_is_letter(c) ? 'e' : c);
    }
    return gff_strtod(copy, NULL);
}

/* Clinger's case: both operands are exact, so the one rounding is the right one. */
static bool scale_exactly(uint64_t digits, long exponent, double *value)
{
    if (digits > 1ULL << 53 || exponent < -MAX_EXACT_POWER || exponent > MAX_EXACT_POWER)
        return false;
    *value = exponent < 0 ? (double)digits / POWERS[-exponent] : (double)digits * POWERS[exponent];
    return true;
}

/* The usual case for 17 digits. Dividing by 5^n in 128 bits leaves over 60 right bits, and a last
 * one that is set if anything remains, so converting them rounds rightly. */
static bool divide_exactly(uint64_t digits, long exponent, double *value)
{
    if (digits == 0 || exponent > 0 || exponent < -MAX_POWER_OF_FIVE) return false;
    uint64_t divisor = 1;
    for (uint64_t square = 5, n = (uint64_t)-exponent; n > 0; n >>= 1, square *= square)
        if (n & 1) divisor *= square;
    int up = __builtin_clzll(digits), down = __builtin_clzll(divisor);
    __uint128_t dividend = (__uint128_t)(digits << up) << 62;
    uint64_t quotient = (uint64_t)(dividend / (divisor << down));
    quotient |= (__uint128_t)quotient * (divisor << down) != dividend;
    *value = ldexp((double)(int64_t)quotient, (int)exponent + down - up - 62);
    return true;
}

static long leading_zeros(const char *at, char mark)
{
    long count = 0;
    for (; *at == '0' || *at == mark; at++)
        count += *at == '0';
    return count;
}

const char *gff_scan_decimal(const char *text, char mark, double *value)
{
    uint64_t digits = 0;
    const char *start = text + (*text == '-' || *text == '+');
    const char *point = scan_digits(start, &digits);
    const char *end = *point == mark ? scan_digits(point + 1, &digits) : point;
    long exponent = end > point ? point + 1 - end : 0, count = point - start - exponent;
    end = scan_exponent(end, &exponent);
    if (count == 0 || end - start > MAX_SIZE) return NULL;
    bool fits = count <= MAX_DIGITS || count - leading_zeros(start, mark) <= MAX_DIGITS;
    if (!fits ||
        !(scale_exactly(digits, exponent, value) || divide_exactly(digits, exponent, value)))
        *value = by_the_library((gff_substring){start, end}, mark);
    if (*text == '-') *value = -*value;
    return end;
}

bool gff_parse_decimal(gff_substring text, char mark, double *value)
{
    static const char MINUS_SIGN[] = "\xe2\x88\x92";
    bool negative = gff_take_prefix(&text, MINUS_SIGN);
    if (gff_is_empty(text) || gff_scan_decimal(text.start, mark, value) != text.end) return false;
    if (negative) *value = -*value;
    return true;
}
