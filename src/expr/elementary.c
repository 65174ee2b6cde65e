/* Each function takes out a power of two, which the bits of a double hold, and sums a Taylor series
 * for the rest. A loop with no branches does all numbers, and a second mends the few it cannot. */
#include "expr/elementary.h"

#include "base/simd.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The rounding of y, up to 3e-16 |y|, is the relative error of 2^y over ln 2. */
static const double LARGEST_POWER = 64;

/* Adding it rounds a small number to a whole one, which then stands in the lowest bits. */
static const double ROUNDER = 0x1.8p52;

enum { MANTISSA_BITS = 52, EXPONENT_BIAS = 1023 }; /* of an IEEE 754 double */

GFF_INLINE uint64_t to_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

GFF_INLINE double from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* 2^y = 2^k e^r with |r| <= ln(2)/2, where the first term left out, r^13/13!, is below 2e-16.
 * The terms are paired so that the processor can work on several at once. */
GFF_INLINE double two_to_the(double y)
{
    double shifted = y + ROUNDER, r = (y - (shifted - ROUNDER)) * M_LN2;
    double r2 = r * r, r4 = r2 * r2;
    double from_2 = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    double from_6 = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    double from_10 = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
    double sum = 1 + (r + r2 * (from_2 + r4 * (from_6 + r4 * from_10)));
    return from_bits(to_bits(sum) + (to_bits(shifted) << MANTISSA_BITS));
}

/* x = 2^k m with m within a factor sqrt(2) of 1. Returns ln m = 2 (s + s^3/3 + ...), where
 * s = (m - 1)/(m + 1) is at most 0.172, and the first term left out is below 3e-17 of the sum. */
GFF_INLINE double log_of_rest(double x, double *k)
{
    uint64_t biased = (to_bits(x) + (to_bits(1) - to_bits(M_SQRT1_2))) >> MANTISSA_BITS;
    double m = from_bits(to_bits(x) - ((biased - EXPONENT_BIAS) << MANTISSA_BITS));
    *k = from_bits(to_bits(ROUNDER) + biased) - (ROUNDER + EXPONENT_BIAS);
    double s = (m - 1) / (m + 1), t = s * s, t2 = t * t, t4 = t2 * t2;
    double from_3 = (2.0 / 3 + t * (2.0 / 5)) + t2 * (2.0 / 7 + t * (2.0 / 9));
    double from_11 = (2.0 / 11 + t * (2.0 / 13)) + t2 * (2.0 / 15 + t * (2.0 / 17));
    return s * (2 + t * (from_3 + t4 * (from_11 + t4 * (2.0 / 19))));
}

/* With & in place of &&, which would be a branch. */
GFF_INLINE bool has_plain_log(double x)
{
    return (x >= DBL_MIN) & (x <= DBL_MAX);
}

GFF_INLINE double log2_of(double x)
{
    double k, rest = log_of_rest(x, &k);
    return k + rest * M_LOG2E;
}

/* The vector loops return how many results they could not give. */
GFF_VECTORISED static size_t vector_exp(size_t count, const double *x, double *restrict out)
{
    size_t missed = 0;
    for (size_t i = 0; i < count; i++) {
        out[i] = two_to_the(x[i] * M_LOG2E);
        missed += !(fabs(x[i] * M_LOG2E) <= LARGEST_POWER);
    }
    return missed;
}

GFF_VECTORISED static size_t vector_log(size_t count, const double *x, double *restrict out)
{
    size_t missed = 0;
    for (size_t i = 0; i < count; i++) {
        double k, rest = log_of_rest(x[i], &k);
        out[i] = k * M_LN2 + rest;
        missed += !has_plain_log(x[i]);
    }
    return missed;
}

/* Two short loops overlap their iterations better than one long one. */
GFF_VECTORISED static size_t vector_pow(size_t count, const double *base, const double *exponent,
                                        double *restrict out)
{
    size_t missed = 0;
    for (size_t i = 0; i < count; i++) {
        out[i] = exponent[i] * log2_of(base[i]);
        missed += !(has_plain_log(base[i]) & (fabs(out[i]) <= LARGEST_POWER));
    }
    for (size_t i = 0; i < count; i++)
        out[i] = two_to_the(out[i]);
    return missed;
}

void gff_exp_each(size_t count, const double *x, double *restrict out)
{
    if (vector_exp(count, x, out) == 0) return;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(x[i] * M_LOG2E) <= LARGEST_POWER)) out[i] = exp(x[i]);
}

void gff_log_each(size_t count, const double *x, double *restrict out)
{
    if (vector_log(count, x, out) == 0) return;
    for (size_t i = 0; i < count; i++)
        if (!has_plain_log(x[i])) out[i] = log(x[i]);
}

void gff_pow_each(size_t count, const double *base, const double *exponent, double *restrict out)
{
    if (vector_pow(count, base, exponent, out) == 0) return;
    for (size_t i = 0; i < count; i++)
        if (!(has_plain_log(base[i]) && fabs(exponent[i] * log2_of(base[i])) <= LARGEST_POWER))
            out[i] = pow(base[i], exponent[i]);
}
