#include "io/preparse.h"

#include <stdlib.h>

/* A block takes milliseconds, against microseconds to start the threads; its 32 slices share out
 * evenly. */
enum { BLOCK_SIZE = 1 << 21, SLICE_SIZE = 1 << 16 };

typedef struct {
    gff_text_slice *slices;
    gff_text *text;
    gff_substring lines;
    const gff_input *original; /* a copy, since reading ahead changes the real one */
    bool read_ahead;
    gff_text_slice_parser *parse;
    const void *context;
} parsing;

bool gff_text_slice_add(gff_text_slice *slice, const void *item)
{
    size_t used = slice->item_count * slice->item_size;
    if (used + slice->item_size > slice->capacity) {
        char *grown = realloc(slice->items, 2 * (used + slice->item_size));
        if (!grown) return false;
        slice->items = grown, slice->capacity = 2 * (used + slice->item_size);
    }
    memcpy(slice->items + used, item, slice->item_size);
    slice->item_count++;
    return true;
}

static const char *slice_start(gff_substring lines, size_t index)
{
    if (index == 0) return lines.start;
    size_t offset = index * SLICE_SIZE;
    if (offset >= gff_length(lines)) return lines.end;
    return (const char *)memchr(lines.start + offset - 1, '\n', gff_length(lines) - offset + 1) + 1;
}

static void parse_slice(const parsing *job, size_t index)
{
    gff_input input = *job->original;
    input.task = (gff_task){.threads = 1};
    input.source.task = &input.task, input.options.skip_bad = false;
    input.text = (gff_text){.source = &input.source,
                            .ahead = {slice_start(job->lines, index), job->lines.end},
                            .block.last = true};
    /* On the stack, since neighbouring slices would share lines of the cache. */
    gff_text_slice slice = job->slices[index];
    job->parse(job->context, &input, slice_start(job->lines, index + 1), &slice);
    job->slices[index] = slice;
}

/* Reading ahead is the longest piece, so it goes first. */
static bool run_piece(void *context, size_t index, int worker, gff_error *error)
{
    (void)worker, (void)error;
    const parsing *job = context;
    if (index > 0)
        parse_slice(job, index - 1);
    else if (job->read_ahead)
        gff_text_read_ahead(job->text);
    return true;
}

static bool clear_slices(gff_preparsed *self, size_t count, size_t item_size, gff_error *error)
{
    if (count > self->capacity) {
        gff_text_slice *grown = reallocarray(self->slices, count, sizeof *grown);
        if (!grown) return gff_out_of_memory(error);
        memset(grown + self->capacity, 0, (count - self->capacity) * sizeof *grown);
        self->slices = grown, self->capacity = count;
    }
    for (size_t i = 0; i < count; i++) {
        gff_batch_clear(&self->slices[i].batch);
        self->slices[i].item_size = item_size, self->slices[i].item_count = 0;
    }
    self->slice_count = count, self->slice = self->item = 0;
    return true;
}

bool gff_preparse(gff_preparsed *self, gff_input *input, size_t item_size,
                  gff_text_slice_parser *parse, const void *context)
{
    gff_text *text = &input->text;
    gff_substring lines = text->ahead;
    /* A last line that had no end needs the reader's judgement. */
    for (lines.end -= text->block.unterminated; lines.end > lines.start && lines.end[-1] != '\n';)
        lines.end--;
    size_t count = (gff_length(lines) + SLICE_SIZE - 1) / SLICE_SIZE;
    if (!clear_slices(self, count, item_size, &input->task.error)) return false;
    self->block = text->blocks, text->block_size = BLOCK_SIZE;
    /* A pipe may make its reader wait, and only this thread can be interrupted. On one thread,
     * reading ahead would only push this block out of the cache. */
    bool read_ahead = input->source.regular && input->task.threads > 1;
    gff_input original = *input;
    parsing job = {self->slices, text, lines, &original, read_ahead, parse, context};
    return gff_run_loop(&input->task, (gff_loop){count + 1, run_piece, &job, NULL, false});
}

const void *gff_preparsed_item(gff_preparsed *self, const gff_text *text,
                               const gff_particle **particles)
{
    if (self->block != text->blocks) return NULL;
    for (; self->slice < self->slice_count; self->slice++, self->item = 0) {
        const gff_text_slice *slice = &self->slices[self->slice];
        while (self->item < slice->item_count) {
            const gff_item *item = (const void *)(slice->items + self->item * slice->item_size);
            if (item->lines.start > text->ahead.start) return NULL;
            self->item++;
            if (item->lines.start < text->ahead.start) continue;
            *particles = slice->batch.particles ? slice->batch.particles + item->first : NULL;
            return item;
        }
    }
    return NULL;
}

void gff_preparsed_free(gff_preparsed *self)
{
    for (size_t i = 0; i < self->capacity; i++) {
        gff_batch_free(&self->slices[i].batch);
        free(self->slices[i].items);
    }
    free(self->slices);
    *self = (gff_preparsed){0};
}
