/* Numbers as text, the same in every locale. */
#ifndef GFF_BASE_NUMBER_H
#define GFF_BASE_NUMBER_H

enum { GFF_NUMBER_SIZE = 32 }; /* "%.17g" writes at most 24 characters */

/* strtod with a decimal point. */
double gff_strtod(const char *text, char **end);

/* Writes `value` to `digits` significant digits (at most 17), or with 0, to just enough of them
 * to read back the same. Returns `text`. */
char *gff_format_number(char text[GFF_NUMBER_SIZE], double value, int digits);

#endif
