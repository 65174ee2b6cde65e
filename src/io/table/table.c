/* Tables with one particle to a row: gathering rows into records. FastJet's rows of bare numbers
 * are such a table too. A key is the hash of the cells that say which record a row belongs to. */
#include "io/table/preamble.h"
#include "io/table/run.h"
#include "io/table/truncation.h"

enum {
    REMEMBERED = 1 << 15, /* keys, in 256 kB; scattered rows show long before they are forgotten */
    /* By taste: a table with fewer, whose first key returns, is taken as unsorted. */
    LEAST_RECORDS = 20
};

typedef enum { NOTHING_YET, ROW, BAD_ROW, END_MARK, HEADER, END_OF_FILE } line_kind;

/* The keys since the numbering last began, to notice a jet whose rows are scattered. */
typedef struct {
    uint64_t recent[REMEMBERED], first, salt;
    size_t records, rows;
    bool named; /* the last one is */
} key_history;

typedef struct {
    gff_preamble preamble;
    gff_row_parser parser;
    line_kind kind; /* of the line that is read but not yet used */
    gff_particle_row row;
    gff_error fault;  /* of the last bad row */
    bool after_stray; /* a bad line came last, and may belong to the next record */
    size_t records, end_marks;
    key_history keys;

    gff_preparsed runs;
    gff_row_parser parser_of_runs; /* they hold only while `parser` is the same */
    const gff_row_run *run;        /* that `row` starts; or NULL */
    const gff_particle *run_particles;
} table;

static bool is_keyed(const table *self)
{
    const gff_layout *layout = &self->parser.layout;
    return gff_has(layout, GFF_COLUMN_JET) || gff_has(layout, GFF_COLUMN_EVENT);
}

static void adopt_preamble(table *self, const gff_input *input)
{
    gff_use_layout(&self->parser, input, self->preamble.layout, self->preamble.stated.unit);
}

static bool open_table(gff_input *input, void *state)
{
    table *self = state;
    if (!gff_read_preamble(input, &self->preamble)) return false;
    adopt_preamble(self, input);
    return true;
}

/* A last line with no end was cut, or typed so. Only what it holds can tell which. */
static bool judge_unterminated(const table *self, gff_input *input, gff_substring line)
{
    if (self->kind == BAD_ROW)
        return gff_fail(&input->task.error, "%s; the file is cut off in this line",
                        self->fault.text);
    if (gff_looks_cut(&input->text, line, &self->row.particle))
        return gff_text_fail(&input->text, "the file is cut off in the last number of this line "
                                           "(if it is whole, end the line)");
    gff_count_warning(input, GFF_UNTERMINATED, "%zu", input->text.line);
    return true;
}

static void forget_keys(key_history *keys)
{
    keys->salt++;
    keys->records = keys->rows = 0;
}

static bool read_row_or_header(table *self, gff_input *input, gff_substring line)
{
    self->kind = gff_parse_row(&self->parser, input, line, &self->row) ? ROW : BAD_ROW;
    if (self->kind == BAD_ROW) self->fault = input->task.error;
    if (self->kind == BAD_ROW && gff_read_further_header(input, &self->preamble, line)) {
        self->kind = HEADER, self->parser.mark = 0;
        adopt_preamble(self, input);
        forget_keys(&self->keys);
        return true;
    }
    return !gff_text_lacks_line_end(&input->text) || judge_unterminated(self, input, line);
}

/* FastJet heeds any line that starts with "#END". */
static bool is_end_mark(gff_substring comment)
{
    if (gff_starts_with(comment, "#END")) return true;
    return gff_is_word(gff_trimmed((gff_substring){comment.start + 1, comment.end}), "end");
}

/* Without #END the rows are one event, though its author may have meant a gap to part two. */
static void count_gap(const table *self, gff_input *input, bool gap)
{
    if (gap && self->kind == ROW && self->end_marks == 0 && !is_keyed(self))
        gff_count_warning(input, GFF_UNMARKED_GAPS, "%zu", input->text.line);
}

/* Takes the first row of a run, if one starts here. Threads need to know the decimal mark. */
static bool start_run(table *self, gff_input *input)
{
    gff_text *text = &input->text;
    if (!gff_text_fill(text)) return false;
    if (self->parser.mark && gff_preparse_is_due(&self->runs, text)) {
        self->parser_of_runs = self->parser;
        if (!gff_preparse(&self->runs, input, sizeof(gff_row_run), gff_parse_runs,
                          &self->parser_of_runs))
            return false;
    }
    self->run = gff_preparsed_item(&self->runs, text, &self->run_particles);
    if (self->run && !gff_same_parser(&self->parser, &self->parser_of_runs)) self->run = NULL;
    if (!self->run) return true;
    self->kind = ROW, self->row = self->run->first;
    text->ahead.start = self->run->second, text->line++;
    return true;
}

/* Adds the particle of the row, and those of the rest of its run. */
static bool add_rows(table *self, gff_input *input, gff_batch *batch)
{
    const gff_row_run *run = self->run;
    if (!run || (gff_is_skimmed(run) && gff_in_shard(input->shard, input->position)))
        return gff_input_add(input, batch, self->row.particle) &&
               gff_add_plain_rows(&self->parser, input, &self->row, batch);
    input->text.ahead.start = run->item.lines.end, input->text.line += run->item.line_count - 1;
    self->keys.rows += run->item.line_count - run->item.count;
    return gff_input_add_all(input, batch, self->run_particles, run->item.count);
}

static bool advance(table *self, gff_input *input)
{
    for (bool gap = false;;) {
        gff_substring line;
        if (!start_run(self, input)) return false;
        if (self->run) return count_gap(self, input, gap), true;
        if (!gff_text_next(&input->text, &line)) return false;
        self->kind = END_OF_FILE;
        if (!line.start) return true;
        gff_substring bare = gff_bare_line(line);
        if (!gff_is_empty(bare) && !gff_is_comment(bare)) {
            if (!read_row_or_header(self, input, line)) return false;
            count_gap(self, input, gap);
            return true;
        }
        self->kind = END_MARK;
        if (!gff_is_empty(bare) && is_end_mark(bare)) return true;
        gap = gap || !gff_is_word(bare, "#SUBSTART");
        if (!gff_read_statement(input, &self->preamble.stated, bare)) return false;
        adopt_preamble(self, input);
    }
}

/* Tables joined end to end start again from their first number; any other return is a fault. */
static bool admit_key(key_history *keys, gff_input *input, const gff_particle_row *row)
{
    uint64_t key = row->key;
    if (keys->records > 0 && row->named != keys->named)
        gff_count_warning(input, GFF_MIXED_KEYS, "%zu", input->text.line);
    keys->named = row->named;
    if (keys->records >= LEAST_RECORDS && keys->rows >= 2 * keys->records && key == keys->first) {
        gff_count_warning(input, GFF_RENUMBERED, "%zu", input->text.line);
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

static bool agrees_with_first(gff_input *input, const gff_particle_row *row,
                              const gff_particle_row *first)
{
    if (row->parton == first->parton && row->weight == first->weight) return true;
    return gff_text_fail(&input->text, "the %s differs from that in the first row of this jet",
                         row->parton != first->parton ? "parton" : "weight");
}

/* A record that is being gathered. */
typedef struct {
    gff_particle_row first;
    bool skipped;
} record;

static bool belongs(const table *self, const record *open)
{
    return (self->kind == ROW || self->kind == BAD_ROW) &&
           (!self->row.keyed || !open->first.keyed || self->row.key == open->first.key);
}

static bool use_row(table *self, gff_input *input, record *open, gff_batch *batch)
{
    const gff_particle_row *row = &self->row;
    if (row->keyed && !open->first.keyed) {
        open->first = *row;
        if (is_keyed(self) && !admit_key(&self->keys, input, row)) return false;
    }
    bool bad = self->after_stray || self->kind == BAD_ROW;
    self->after_stray = !row->keyed;
    if (bad) input->task.error = self->fault;
    if (bad || !agrees_with_first(input, row, &open->first))
        return gff_skip_bad(input, &open->skipped);
    return add_rows(self, input, batch);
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
        input->warnings[GFF_UNMARKED_GAPS].count = 0;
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
    } while (open.skipped);

    bool counted = input->contents.events && !is_keyed(self);
    return gff_input_close(input, batch, open.first.parton, open.first.weight,
                           counted ? (int64_t)self->records : open.first.event);
}

static void close_table(void *state)
{
    gff_preparsed_free(&((table *)state)->runs);
}

const gff_format gff_table_format = {true,       NULL,        sizeof(table),
                                     open_table, next_record, close_table};
