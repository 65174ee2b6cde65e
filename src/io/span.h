/* Pieces of text. Nothing here depends on the locale, as <ctype.h> would. */
#ifndef GFF_IO_SPAN_H
#define GFF_IO_SPAN_H

#include <stdbool.h>
#include <string.h>

typedef struct {
    const char *start, *end;
} gff_span;

/* The arguments of "%.*s" that show a span in a message. */
#define GFF_SHOWN(span) (gff_span_size(span) < 40 ? (int)gff_span_size(span) : 40), (span).start

static inline gff_span gff_span_of(const char *text)
{
    return (gff_span){text, text + strlen(text)};
}

static inline size_t gff_span_size(gff_span span)
{
    return (size_t)(span.end - span.start);
}

static inline bool gff_is_empty(gff_span span)
{
    return span.start == span.end;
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

static inline bool gff_starts_with(gff_span span, const char *prefix)
{
    return gff_span_size(span) >= strlen(prefix) && memcmp(span.start, prefix, strlen(prefix)) == 0;
}

static inline bool gff_spans_equal(gff_span a, gff_span b)
{
    return gff_span_size(a) == gff_span_size(b) && memcmp(a.start, b.start, gff_span_size(a)) == 0;
}

/* Without the blanks at its ends; no-break spaces count. */
gff_span gff_trimmed(gff_span span);

/* These two ignore letter case. */
bool gff_span_is(gff_span span, const char *word);
bool gff_take_prefix(gff_span *span, const char *prefix);

/* Takes the next word between blanks off `rest`; it is empty when there is none. */
gff_span gff_take_word(gff_span *rest);

/* Takes the next line off `rest`, whose lines all end with '\n'. */
gff_span gff_take_line(gff_span *rest);

/* Splits a line at `separator`, or at blanks for ' ', and takes the quotes and blanks off each
 * cell. Returns how many there are, of which the first `most` are stored. */
size_t gff_split(gff_span line, char separator, gff_span *cells, size_t most);

#endif
