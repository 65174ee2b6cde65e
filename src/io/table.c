/* Tables with one particle to a row: gathering rows into records. */
#include "io/formats.h"
#include "io/preamble.h"
#include "io/row.h"
#include "io/stump.h"

enum { REMEMBERED = 1 << 15, LEAST_RUN = 20 };

typedef enum { NOTHING_YET, ROW, BAD_ROW, END_MARK, HEADER, END_OF_FILE } item_kind;

/* The keys since the numbering last began, to notice a jet whose rows are scattered. */
typedef struct {
    uint64_t recent[REMEMBERED], first, salt;
    size_t records, rows;
} key_history;

typedef struct {
    gff_preamble preamble;
    gff_row_parser parser;
    item_kind kind; /* of the line that is read but not yet used */
    gff_row row;
    gff_error fault;  /* of the last bad row */
    bool after_stray; /* a bad line came last, and may belong to the next record */
    size_t records, end_marks;
    key_history keys;
} table;

static bool is_keyed(const table *self)
{
    const gff_layout *layout = &self->parser.layout;
    return gff_has(layout, GFF_COLUMN_JET) || gff_has(layout, GFF_COLUMN_EVENT);
}

static void adopt_preamble(table *self, const gff_input *input)
{
    gff_use_layout(&self->parser, input, self->preamble.layout, self->preamble.unit);
}

static bool open_table(gff_input *input, void *state)
{
    table *self = state;
    if (!gff_read_preamble(input, &self->preamble)) return false;
    adopt_preamble(self, input);
    return true;
}

/* A last line with no end was cut, or typed so. Only what it holds can tell which. */
static bool judge_stump(const table *self, gff_input *input, gff_span line)
{
    if (self->kind == BAD_ROW)
        return gff_fail(&input->task.error, "%s; the file is cut off in this line",
                        self->fault.text);
    if (gff_looks_cut(&input->text, line, &self->row.particle))
        return gff_text_fail(&input->text, "the file is cut off in the last number of this line "
                                           "(if it is whole, end the line)");
    gff_count_oddity(input, GFF_UNTERMINATED, "%zu", input->text.line);
    return true;
}

static void forget_keys(key_history *keys)
{
    keys->salt++;
    keys->records = keys->rows = 0;
}

static bool read_row_or_header(table *self, gff_input *input, gff_span line)
{
    self->kind = gff_parse_row(&self->parser, input, line, &self->row) ? ROW : BAD_ROW;
    if (self->kind == BAD_ROW) self->fault = input->task.error;
    if (self->kind == BAD_ROW && gff_read_further_header(input, &self->preamble, line)) {
        self->kind = HEADER, self->parser.mark = 0;
        adopt_preamble(self, input);
        forget_keys(&self->keys);
        return true;
    }
    return !gff_text_at_stump(&input->text) || judge_stump(self, input, line);
}

/* FastJet heeds any line that starts with "#END". */
static bool is_end_mark(gff_span comment)
{
    if (gff_starts_with(comment, "#END")) return true;
    return gff_span_is(gff_trimmed((gff_span){comment.start + 1, comment.end}), "end");
}

/* Without #END the rows are one event, though its author may have meant a gap to part two. */
static void count_gap(const table *self, gff_input *input, bool gap)
{
    if (gap && self->kind == ROW && self->end_marks == 0 && !is_keyed(self))
        gff_count_oddity(input, GFF_UNMARKED_GAPS, "%zu", input->text.line);
}

static bool advance(table *self, gff_input *input)
{
    bool gap = false;
    for (gff_span line; gff_text_next(&input->text, &line);) {
        self->kind = END_OF_FILE;
        if (!line.start) return true;
        gff_span bare = gff_bare_line(line);
        if (!gff_is_empty(bare) && !gff_is_comment(bare)) {
            if (!read_row_or_header(self, input, line)) return false;
            count_gap(self, input, gap);
            return true;
        }
        self->kind = END_MARK;
        if (!gff_is_empty(bare) && is_end_mark(bare)) return true;
        gap = gap || !gff_span_is(bare, "#SUBSTART");
        if (!gff_read_statement(input, &self->preamble, bare)) return false;
        adopt_preamble(self, input);
    }
    return false;
}

/* Tables joined end to end start again from their first number; any other return is a fault. */
static bool admit_key(key_history *keys, gff_input *input, uint64_t key)
{
    if (keys->records >= LEAST_RUN && keys->rows >= 2 * keys->records && key == keys->first) {
        gff_count_oddity(input, GFF_RENUMBERED, "%zu", input->text.line);
        forget_keys(keys);
    }
    uint64_t *slot = &keys->recent[(key ^ key >> 32) % REMEMBERED];
    if (*slot == key + keys->salt)
        return gff_text_fail(&input->text,
                             "this jet or event has rows further up, with others in between; sort "
                             "the table so that the rows of each are together");
    *slot = key + keys->salt;
    if (keys->records++ == 0) keys->first = key;
    return true;
}

static bool agrees_with_first(gff_input *input, const gff_row *row, const gff_row *first)
{
    if (row->parton == first->parton && row->weight == first->weight) return true;
    return gff_text_fail(&input->text, "the %s differs from that in the first row of this jet",
                         row->parton != first->parton ? "parton" : "weight");
}

/* A record that is being gathered. */
typedef struct {
    gff_row first;
    bool spoiled;
} record;

static bool belongs(const table *self, const record *open)
{
    return (self->kind == ROW || self->kind == BAD_ROW) &&
           (!self->row.keyed || !open->first.keyed || self->row.key == open->first.key);
}

static bool use_row(table *self, gff_input *input, record *open, gff_batch *batch)
{
    const gff_row *row = &self->row;
    if (row->keyed && !open->first.keyed) {
        open->first = *row;
        if (is_keyed(self) && !admit_key(&self->keys, input, row->key)) return false;
    }
    bool bad = self->after_stray || self->kind == BAD_ROW;
    self->after_stray = !row->keyed;
    if (bad) input->task.error = self->fault;
    if (bad || !agrees_with_first(input, row, &open->first))
        return gff_excuse(input, &open->spoiled);
    return gff_input_add(input, batch, row->particle) &&
           gff_add_plain_rows(&self->parser, input, row, batch);
}

static bool gather(table *self, gff_input *input, record *open, gff_batch *batch)
{
    *open = (record){.first = {.weight = 1, .event = -1}};
    while (belongs(self, open))
        if (!use_row(self, input, open, batch) || !advance(self, input)) return false;
    self->keys.rows += gff_batch_open_count(batch);
    self->records++;
    if (self->kind == END_OF_FILE && self->end_marks > 0 && !is_keyed(self))
        return gff_text_fail(&input->text, "the file is cut off: its last event has no #END");
    if (self->kind == END_MARK) {
        self->end_marks++, self->kind = NOTHING_YET, self->after_stray = false;
        input->oddities[GFF_UNMARKED_GAPS].count = 0;
        forget_keys(&self->keys);
    }
    return true;
}

static bool next_record(gff_input *input, void *state, gff_batch *batch)
{
    table *self = state;
    record open;
    do {
        gff_batch_drop_open_jet(batch);
        while (self->kind == NOTHING_YET || self->kind == HEADER ||
               (self->kind == END_MARK && is_keyed(self)))
            if (!advance(self, input)) return false;
        if (self->kind == END_OF_FILE) return true;
        if (!gather(self, input, &open, batch)) return false;
    } while (open.spoiled);

    bool counted = input->contents.events && !is_keyed(self);
    return gff_input_close(input, batch, open.first.parton, open.first.weight,
                           counted ? (int64_t)self->records : open.first.event);
}

const gff_format gff_table_format = {sizeof(table), open_table, next_record, NULL};
