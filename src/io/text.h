/* A source as lines of UTF-8 that end with '\n', whatever its encoding and line ends. It is read in
 * blocks, of which there are two: the next can be read while threads parse this one. */
#ifndef GFF_IO_TEXT_H
#define GFF_IO_TEXT_H

#include "io/source.h"

enum {
    GFF_MAX_LINE = 1 << 22,  /* room for the 100,000 weights of an event */
    GFF_TEXT_HEAD = 1 << 16, /* the first block, by which a format and its columns are told */
    GFF_TEXT_PADDING = 64    /* this many bytes past the last line may be read, and mean nothing */
};

/* In UTF-8. Files that were joined may have one at the start of any line. */
#define GFF_BYTE_ORDER_MARK "\xef\xbb\xbf"

typedef enum { GFF_UTF8, GFF_UTF16_LITTLE, GFF_UTF16_BIG } gff_encoding;

typedef struct {
    char *bytes;
    size_t capacity, filled;
    size_t whole;      /* bytes up to the last line end */
    bool last;         /* the file ends with it */
    bool unterminated; /* the file's last line had no end, and has been given one */
} gff_text_block;

typedef enum { GFF_NEXT_UNREAD, GFF_NEXT_READY, GFF_NEXT_TOO_LONG, GFF_NEXT_FAILED } gff_next_block;

/* All zeroes is a closed text. */
typedef struct {
    gff_source *source;
    gff_substring ahead; /* whole lines, not yet taken. Its end may be moved back to a line's start
                          * until the next block is read, which then begins with the rest. */
    size_t line;         /* the number of the last one taken */
    size_t block_size;   /* how much to read at a time */
    size_t blocks;       /* how many have been begun */

    gff_text_block block, next;
    gff_next_block next_state;
    gff_error failure; /* to read the next block; it is raised when that block is reached */
    gff_encoding encoding;
    bool after_return;
} gff_text;

/* Leaves the head of the file in `ahead`. */
bool gff_text_open(gff_text *text, gff_source *source);

/* Makes sure that `ahead` holds a line, unless the file has ended. */
bool gff_text_fill(gff_text *text);

/* Reads the next block early, with no polling, on any thread. Others may read `ahead` meanwhile. */
void gff_text_read_ahead(gff_text *text);

/* The next line, without its end; `line->start` is NULL after the last. Earlier lines may become
 * invalid. */
bool gff_text_next(gff_text *text, gff_substring *line);

/* Undoes the last gff_text_next, as far back as the start of `line`. */
static inline void gff_text_put_back(gff_text *text, gff_substring line)
{
    text->ahead.start = line.start;
    text->line--;
}

/* The next lines, up to the size of the head. */
gff_substring gff_text_sample(const gff_text *text);

/* Whether the line just taken is the file's last, and had no end. */
static inline bool gff_text_lacks_line_end(const gff_text *text)
{
    return text->block.unterminated && text->ahead.start == text->block.bytes + text->block.filled;
}

void gff_text_close(gff_text *text);

/* These fail with "NAME:LINE: message", for a given line or the last one taken. */
#define gff_text_fail_at(text, number, format, ...)                                                \
    gff_fail(&(text)->source->task->error, "%s:%zu: " format, (text)->source->name, number,        \
             ##__VA_ARGS__)
#define gff_text_fail(text, ...) gff_text_fail_at(text, (text)->line, __VA_ARGS__)

#endif
