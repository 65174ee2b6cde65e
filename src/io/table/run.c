#include "io/table/run.h"
#include "io/table/comment.h"

/* Any row that gives no warning, and leaves the parser as it was. */
static bool parse_any_row(const gff_row_parser *parser, gff_input *input, gff_substring line,
                          gff_particle_row *row)
{
    gff_row_parser own = *parser;
    input->warnings[GFF_SPACELIKE].count = 0;
    return gff_parse_row(&own, input, line, row) && input->warnings[GFF_SPACELIKE].count == 0;
}

static bool parse_first_row(const gff_row_parser *parser, gff_input *input, gff_substring line,
                            gff_particle_row *row)
{
    gff_substring bare = gff_bare_line(line);
    if (gff_is_empty(bare) || gff_is_comment(bare)) return false;
    return gff_parse_plain_row(parser, input, line, row) || parse_any_row(parser, input, line, row);
}

static void skim(gff_text *text, gff_substring prefix)
{
    while (!gff_is_empty(text->ahead) && gff_has_prefix(text->ahead.start, prefix))
        gff_take_line(&text->ahead), text->line++;
}

/* Rows that are not plain come one at a time, and join the run before them. */
static bool extend_last_run(gff_text_slice *slice, const gff_row_run *run)
{
    if (slice->item_count == 0) return false;
    gff_row_run *last = (gff_row_run *)(void *)slice->items + slice->item_count - 1;
    if (last->item.lines.end != run->item.lines.start || last->first.key != run->first.key ||
        last->first.parton != run->first.parton || last->first.weight != run->first.weight ||
        gff_is_skimmed(last) || gff_is_skimmed(run))
        return false;
    last->item.lines.end = run->item.lines.end;
    last->item.line_count += run->item.line_count, last->item.count += run->item.count;
    return true;
}

static bool add_further_rows(const gff_row_parser *parser, gff_input *input,
                             const gff_particle_row *first, gff_batch *batch)
{
    if (!gff_has_plain_rows(parser, first)) return true;
    if (input->shard.count <= 1) return gff_add_plain_rows(parser, input, first, batch);
    skim(&input->text, first->prefix);
    return true;
}

void gff_parse_runs(const void *context, gff_input *input, const char *end, gff_text_slice *slice)
{
    const gff_row_parser *parser = context;
    gff_text *text = &input->text;
    gff_batch *batch = &slice->batch;
    for (text->ahead.end = end; !gff_is_empty(text->ahead);) {
        gff_substring line = gff_take_line(&text->ahead);
        gff_row_run run = {.item.first = batch->particle_count, .second = text->ahead.start};
        text->line = 1;
        if (!parse_first_row(parser, input, line, &run.first)) continue;
        if (!gff_input_add(input, batch, run.first.particle) ||
            !add_further_rows(parser, input, &run.first, batch))
            return;
        run.item.lines = (gff_substring){line.start, text->ahead.start};
        run.item.line_count = text->line, run.item.count = batch->particle_count - run.item.first;
        if (!extend_last_run(slice, &run) && !gff_text_slice_add(slice, &run)) return;
    }
}
