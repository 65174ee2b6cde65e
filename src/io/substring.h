/* Substrings: two pointers into text that something else owns.
 * Nothing here depends on the locale, as <ctype.h> would. */
#ifndef GFF_IO_SUBSTRING_H
#define GFF_IO_SUBSTRING_H

#include <stdbool.h>
#include <string.h>

typedef struct {
    const char *start, *end;
} gff_substring;

/* The arguments of "%.*s" that show a substring in a message: at most 40 bytes, half a line. */
#define GFF_SHOWN(text) (gff_length(text) < 40 ? (int)gff_length(text) : 40), (text).start

static inline gff_substring gff_substring_of(const char *text)
{
    return (gff_substring){text, text + strlen(text)};
}

static inline size_t gff_length(gff_substring text)
{
    return (size_t)(text.end - text.start);
}

static inline bool gff_is_empty(gff_substring text)
{
    return text.start == text.end;
}

static inline bool gff_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool gff_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char gff_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool gff_is_letter(char c)
{
    return gff_lower(c) >= 'a' && gff_lower(c) <= 'z';
}

static inline bool gff_starts_with(gff_substring text, const char *prefix)
{
    return gff_length(text) >= strlen(prefix) && memcmp(text.start, prefix, strlen(prefix)) == 0;
}

static inline bool gff_same_text(gff_substring a, gff_substring b)
{
    return gff_length(a) == gff_length(b) && memcmp(a.start, b.start, gff_length(a)) == 0;
}

/* Without the blanks at its ends; no-break spaces count. */
gff_substring gff_trimmed(gff_substring text);

/* These two ignore letter case. */
bool gff_is_word(gff_substring text, const char *word);
bool gff_take_prefix(gff_substring *text, const char *prefix);

/* Takes the next word between blanks off `rest`; it is empty when there is none. */
gff_substring gff_take_word(gff_substring *rest);

/* Takes the next line off `rest`, whose lines all end with '\n'. */
gff_substring gff_take_line(gff_substring *rest);

/* The start of the next line; the one at `at` must have its end. */
static inline const char *gff_next_line(const char *at)
{
    while (*at++ != '\n') {
    }
    return at;
}

/* Splits a line at `separator`, or at blanks for ' ', and takes the quotes and blanks off each
 * cell. Returns how many there are, of which the first `most` are stored. */
size_t gff_split(gff_substring line, char separator, gff_substring *cells, size_t most);

#endif
