/* A source as lines of UTF-8 that end with '\n', whatever its encoding and line ends. */
#ifndef GFF_IO_TEXT_H
#define GFF_IO_TEXT_H

#include "io/source.h"
#include "io/span.h"

enum {
    GFF_MAX_LINE = 1 << 22,
    GFF_TEXT_PADDING = 64 /* this many bytes past the last line may be read, and mean nothing */
};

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

/* Makes sure that `ahead` holds a line, unless the file has ended. Earlier spans become invalid. */
bool gff_text_fill(gff_text *text);

/* The next line, without its end; `line->start` is NULL after the last. */
bool gff_text_next(gff_text *text, gff_span *line);

/* Whether the line just taken is the last, and had no end. */
static inline bool gff_text_at_stump(const gff_text *text)
{
    return text->unterminated && gff_is_empty(text->ahead);
}

void gff_text_close(gff_text *text);

/* Fails with "NAME:LINE: message". */
#define gff_text_fail(text, format, ...)                                                           \
    gff_fail(&(text)->source->task->error, "%s:%zu: " format, (text)->source->name, (text)->line,  \
             ##__VA_ARGS__)

#endif
