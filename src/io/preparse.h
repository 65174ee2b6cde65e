/* Parsing a block of text on several threads, while one of them reads the next block.
 *
 * A format's reader goes through its text in order, and alone decides what the text means. But
 * first, threads parse slices of the block, and keep what is ordinary as items: the rows of a jet,
 * or an event. When the reader stands at the start of an item, it takes that in place of parsing
 * the lines. All else, faults included, is left to the reader; so neither the jets nor the messages
 * depend on the threads. */
#ifndef GFF_IO_PREPARSE_H
#define GFF_IO_PREPARSE_H

#include "io/input.h"

/* A format's item starts with this. */
typedef struct {
    gff_substring lines;
    size_t line_count;
    size_t first, count; /* its particles in the slice */
} gff_item;

typedef struct {
    gff_batch batch; /* only its particles are used */
    char *items;
    size_t item_size, item_count, capacity;
} gff_text_slice;

/* All zeroes to start with. */
typedef struct {
    gff_text_slice *slices;
    size_t slice_count, capacity;
    size_t block;       /* the text's count of blocks when they were parsed */
    size_t slice, item; /* the next to be offered */
} gff_preparsed;

/* Parses the items that start before `end`. `input` is a private copy, whose text begins at a line
 * and ends with the block. Whatever goes wrong, it need only leave the item out. */
typedef void gff_text_slice_parser(const void *context, gff_input *input, const char *end,
                                   gff_text_slice *slice);

/* Adds a copy of an item; false if there is no memory for it. */
bool gff_text_slice_add(gff_text_slice *slice, const void *item);

/* Whether the text has lines ahead in a block that has not been parsed. */
static inline bool gff_preparse_is_due(const gff_preparsed *self, const gff_text *text)
{
    return self->block != text->blocks && !gff_is_empty(text->ahead);
}

bool gff_preparse(gff_preparsed *self, gff_input *input, size_t item_size,
                  gff_text_slice_parser *parse, const void *context);

/* The item that starts with the text's next line, and its particles; or NULL. It is offered once,
 * and valid while the block is. */
const void *gff_preparsed_item(gff_preparsed *self, const gff_text *text,
                               const gff_particle **particles);

void gff_preparsed_free(gff_preparsed *self);

#endif
