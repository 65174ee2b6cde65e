/* A source as lines of UTF-8 that end with '\n', whatever its encoding and line ends. */
#ifndef GFF_IO_TEXT_H
#define GFF_IO_TEXT_H

#include "io/source.h"
#include "io/span.h"

enum {
    GFF_MAX_LINE = 1 << 22,
    GFF_TEXT_PADDING = 64 /* this many bytes past the last line may be read, and mean nothing */
};

/* In UTF-8. Files that were joined may have one at the start of any line. */
#define GFF_BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef enum { GFF_UTF8, GFF_UTF16_LITTLE, GFF_UTF16_BIG } gff_encoding;

/* All zeroes is a closed text. */
typedef struct {
    gff_source *source;
    gff_span ahead;    /* whole lines, not yet taken */
    size_t line;       /* the number of the last one taken */
    bool unterminated; /* the file's last line had no end, and has been given one */

    char *buffer;
    size_t capacity, filled;
    gff_encoding encoding;
    bool after_return, ended;
} gff_text;

/* Leaves the head of the file in `ahead`, for telling its format. */
bool gff_text_open(gff_text *text, gff_source *source);

/* The next line, without its end; `line->start` is NULL after the last. Earlier spans may become
 * invalid. */
bool gff_text_next(gff_text *text, gff_span *line);

/* Undoes the last gff_text_next, as far back as the start of `line`. */
static inline void gff_text_put_back(gff_text *text, gff_span line)
{
    text->ahead.start = line.start;
    text->line--;
}

/* Whether the line just taken is the last, and had no end. */
static inline bool gff_text_at_stump(const gff_text *text)
{
    return text->unterminated && gff_is_empty(text->ahead);
}

void gff_text_close(gff_text *text);

/* These fail with "NAME:LINE: message", for a given line or the last one taken. */
#define gff_text_fail_at(text, number, format, ...)                                                \
    gff_fail(&(text)->source->task->error, "%s:%zu: " format, (text)->source->name, number,        \
             ##__VA_ARGS__)
#define gff_text_fail(text, ...) gff_text_fail_at(text, (text)->line, __VA_ARGS__)

#endif
