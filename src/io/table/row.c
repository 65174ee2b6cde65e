#include "io/table/row.h"
#include "io/decimal.h"
#include "io/table/comment.h"

#include <math.h>

enum { MAX_PLAIN_COLUMNS = 64 }; /* by taste: a wider table takes the general path */

void gff_use_layout(gff_row_parser *parser, const gff_input *input, gff_layout layout,
                    double stated_unit)
{
    int first = GFF_MAX_COLUMNS, last_of_jet = GFF_ABSENT;
    for (int kind = 0; kind < GFF_COLUMN_KINDS; kind++) {
        int place = layout.place[kind];
        parser->unit[kind] =
            gff_column_unit(&layout, (gff_column)kind, input->options.unit, stated_unit);
        if (kind < GFF_COLUMN_PDGID && place > last_of_jet) last_of_jet = place;
        if (kind >= GFF_COLUMN_PDGID && place != GFF_ABSENT && place < first) first = place;
    }
    parser->layout = layout;
    parser->prefix_count = (size_t)first;
    parser->plain = last_of_jet < first && layout.count <= MAX_PLAIN_COLUMNS;
    parser->cartesian = gff_has(&layout, GFF_COLUMN_PX) && gff_has(&layout, GFF_COLUMN_E) &&
                        !gff_has(&layout, GFF_COLUMN_CHARGE);
}

bool gff_same_parser(const gff_row_parser *a, const gff_row_parser *b)
{
    bool same = a->mark == b->mark && a->layout.separator == b->layout.separator &&
                a->layout.count == b->layout.count;
    for (int kind = 0; kind < GFF_COLUMN_KINDS; kind++)
        same &= a->layout.place[kind] == b->layout.place[kind] && a->unit[kind] == b->unit[kind];
    return same;
}

/* 64-bit FNV-1a, with its published constants, over the text, so that names serve and long numbers
 * stay apart. "7.0" is "7". */
static uint64_t hashed(uint64_t hash, gff_substring cell)
{
    const char *end = cell.end;
    while (end > cell.start && end[-1] == '0')
        end--;
    if (end > cell.start && (end[-1] == '.' || end[-1] == ',')) cell.end = end - 1;
    for (const char *at = cell.start; at <= cell.end; at++)
        hash = (hash ^ (at < cell.end ? (unsigned char)*at : 0U)) * 0x100000001b3U;
    return hash;
}

/* What programs and spreadsheets write for a value that they lack. */
static bool is_missing(gff_substring cell)
{
    return gff_is_empty(cell) || gff_is_word(cell, "nan") || gff_is_word(cell, "NA") ||
           gff_is_word(cell, "n/a");
}

static bool is_name(gff_substring cell)
{
    bool spreadsheet_error = gff_starts_with(cell, "#") && !gff_is_comment(cell);
    return !is_missing(cell) && !spreadsheet_error && !gff_is_word(cell, "inf");
}

/* In a row of the wrong width, only a number in the first column can be trusted. */
static void read_key(const gff_layout *layout, const gff_substring *cells, bool whole,
                     gff_particle_row *row)
{
    row->key = 0xcbf29ce484222325U, row->event = -1, row->keyed = true, row->named = false;
    for (int kind = GFF_COLUMN_JET; kind <= GFF_COLUMN_EVENT; kind++) {
        int place = layout->place[kind];
        double number;
        if (place == GFF_ABSENT) continue;
        bool there = whole || place == 0;
        bool numeric = there && gff_parse_decimal(cells[place], '.', &number);
        row->keyed = row->keyed && (numeric || (whole && is_name(cells[place])));
        row->named |= !numeric;
        if (there) row->key = hashed(row->key, cells[place]);
        if (kind == GFF_COLUMN_EVENT && numeric && number >= 0 && number < 0x1p53)
            row->event = (int64_t)number;
    }
}

/* With both marks in one file, "1,234" could be a thousand times what it seems. */
static bool read_number(gff_row_parser *parser, gff_text *text, gff_column kind, gff_substring cell,
                        double *value)
{
    const char *name = gff_column_name(kind);
    size_t size = gff_length(cell);
    bool point = memchr(cell.start, '.', size), marked = point || memchr(cell.start, ',', size);
    char mark = (char)(marked && !point ? ',' : '.');
    if (size == 0) return gff_text_fail(text, "the %s cell is empty", name);
    if (gff_is_word(cell, "nan") || gff_is_word(cell, "-nan"))
        return gff_text_fail(text, "%s is NaN ('%.*s')", name, GFF_SHOWN(cell));
    if (!gff_parse_decimal(cell, mark, value) || isinf(*value))
        return gff_text_fail(text, "%s is '%.*s', which is not a finite number", name,
                             GFF_SHOWN(cell));
    if (marked && parser->mark && mark != parser->mark)
        return gff_text_fail(text,
                             "%s is '%.*s', but earlier numbers have '%c' as their decimal mark; "
                             "use one mark, and no thousands separator",
                             name, GFF_SHOWN(cell), parser->mark);
    if (marked) parser->mark = mark;
    *value *= parser->unit[kind];
    return true;
}

static bool parton_by_name(gff_substring cell, int32_t *parton)
{
    static const char *const QUARKS[] = {"d", "u", "s", "c", "b", "t"};
    *parton = gff_is_word(cell, "g") || gff_is_word(cell, "gluon")   ? GFF_PARTON_GLUON
              : gff_is_word(cell, "q") || gff_is_word(cell, "quark") ? GFF_PARTON_ANY_QUARK
                                                                     : GFF_PARTON_UNKNOWN;
    for (int32_t id = 1; id <= 6; id++) {
        gff_substring rest = cell;
        if (!gff_take_prefix(&rest, QUARKS[id - 1])) continue;
        if (gff_is_empty(rest)) *parton = id;
        if (gff_is_word(rest, "bar") || gff_is_word(rest, "~")) *parton = -id;
    }
    return *parton != GFF_PARTON_UNKNOWN || gff_is_empty(cell);
}

static bool read_parton(gff_text *text, gff_substring cell, int32_t *parton)
{
    double id;
    bool numeric = gff_parse_decimal(cell, '.', &id) || gff_parse_decimal(cell, ',', &id);
    if (numeric && gff_is_id(id) && (id == GFF_PARTON_GLUON || fabs(id) <= 6)) {
        *parton = (int32_t)id;
        return true;
    }
    return parton_by_name(cell, parton) ||
           gff_text_fail(text,
                         "parton is '%.*s'; expected 21 or a quark's PDG id, a name such as g, "
                         "quark or ubar, or 0 for none",
                         GFF_SHOWN(cell));
}

/* E is a tenth below |p|. No rounding does this; columns in the wrong order do. */
static bool is_spacelike(const gff_particle *p)
{
    return gff_is_spacelike(p, 0.8);
}

/* A particle with no pt has no direction, and one with no charge in its cell has that of its id. */
static bool may_be_no_number(gff_column kind, const double *values)
{
    return kind == GFF_COLUMN_CHARGE || (kind >= GFF_COLUMN_ETA && values[GFF_COLUMN_PT] == 0);
}

static double missing_value(gff_column kind, gff_substring cell)
{
    return kind == GFF_COLUMN_CHARGE && !is_missing(cell) ? INFINITY : NAN;
}

static bool read_values(gff_row_parser *parser, gff_input *input, const gff_substring *cells,
                        gff_particle_row *row)
{
    const gff_layout *layout = &parser->layout;
    gff_text *text = &input->text;
    double values[GFF_COLUMN_KINDS] = {[GFF_COLUMN_WEIGHT] = 1};
    for (gff_column kind = GFF_COLUMN_WEIGHT; kind < GFF_COLUMN_KINDS; kind++) {
        if (!gff_has(layout, kind) ||
            read_number(parser, text, kind, cells[layout->place[kind]], &values[kind]))
            continue;
        if (!may_be_no_number(kind, values)) return false;
        values[kind] = missing_value(kind, cells[layout->place[kind]]);
    }
    if (!gff_is_id(values[GFF_COLUMN_PDGID]))
        return gff_text_fail(text, "pdgid is '%.*s', which is not a PDG id",
                             GFF_SHOWN(cells[layout->place[GFF_COLUMN_PDGID]]));
    row->weight = values[GFF_COLUMN_WEIGHT];
    const char *fault = gff_particle_of_row(layout, values, &row->particle);
    if (fault) return gff_text_fail(text, "%s", fault);
    if (is_spacelike(&row->particle))
        gff_count_warning(input, GFF_SPACELIKE, "line %zu", text->line);
    return true;
}

/* Up to and with the separator, so that the prefix of jet 1 is not that of jet 12. */
static gff_substring prefix_of(const gff_row_parser *parser, gff_substring line,
                               const gff_substring *cells)
{
    if (parser->prefix_count == 0) return (gff_substring){line.start, line.start};
    return (gff_substring){line.start, cells[parser->prefix_count - 1].end + 1};
}

static bool read_label(const gff_layout *layout, gff_text *text, const gff_substring *cells,
                       gff_particle_row *row)
{
    row->parton = GFF_PARTON_UNKNOWN;
    return !gff_has(layout, GFF_COLUMN_PARTON) ||
           read_parton(text, cells[layout->place[GFF_COLUMN_PARTON]], &row->parton);
}

bool gff_parse_row(gff_row_parser *parser, gff_input *input, gff_substring line,
                   gff_particle_row *row)
{
    const gff_layout *layout = &parser->layout;
    gff_substring cells[GFF_MAX_COLUMNS];
    size_t count = gff_split(line, layout->separator, cells, GFF_MAX_COLUMNS);
    while (count > layout->count && count <= GFF_MAX_COLUMNS && gff_is_empty(cells[count - 1]))
        count--;
    read_key(layout, cells, count == layout->count, row);
    if (count != layout->count)
        return gff_text_fail(&input->text,
                             "the line has %zu cell%s, but the table has %zu columns%s", count,
                             count == 1 ? "" : "s", layout->count,
                             count > layout->count && layout->separator == ','
                                 ? " (decimal commas need quotes, or another separator)"
                                 : "");
    row->prefix = prefix_of(parser, line, cells);
    if (!read_label(layout, &input->text, cells, row) || !read_values(parser, input, cells, row))
        return false;
    return row->keyed ||
           gff_text_fail(&input->text, "the jet or event cell is empty, or NaN or the like");
}

/* Reads the columns after the prefix. Returns the start of the next line, or NULL. */
static inline const char *scan_plain_row(const gff_row_parser *parser, const char *at,
                                         double *numbers)
{
    char separator = parser->layout.separator, mark = parser->mark;
    for (size_t i = parser->prefix_count, last = parser->layout.count - 1;; i++) {
        while (*at == ' ')
            at++;
        at = gff_scan_short_decimal(at, mark, &numbers[i]);
        if (!at || *at++ != (i == last ? '\n' : separator)) return NULL;
        if (i == last) return at;
    }
}

static bool to_any_particle(const gff_row_parser *parser, const double *numbers, gff_particle *p)
{
    double values[GFF_COLUMN_KINDS] = {0};
    for (int kind = GFF_COLUMN_PDGID; kind < GFF_COLUMN_KINDS; kind++) {
        int place = parser->layout.place[kind];
        if (place != GFF_ABSENT) values[kind] = numbers[place] * parser->unit[kind];
        if (isinf(values[kind])) return false;
    }
    return !gff_particle_of_row(&parser->layout, values, p) && !is_spacelike(p);
}

static inline bool to_particle(const gff_row_parser *parser, const double *numbers, gff_particle *p)
{
    if (!parser->cartesian) return to_any_particle(parser, numbers, p);
    const int *place = parser->layout.place;
    double id = place[GFF_COLUMN_PDGID] == GFF_ABSENT ? 0 : numbers[place[GFF_COLUMN_PDGID]];
    if (!gff_is_id(id)) return false;
    *p = (gff_particle){.px = numbers[place[GFF_COLUMN_PX]] * parser->unit[GFF_COLUMN_PX],
                        .py = numbers[place[GFF_COLUMN_PY]] * parser->unit[GFF_COLUMN_PY],
                        .pz = numbers[place[GFF_COLUMN_PZ]] * parser->unit[GFF_COLUMN_PZ],
                        .e = numbers[place[GFF_COLUMN_E]] * parser->unit[GFF_COLUMN_E],
                        .pdgid = (int32_t)id};
    /* E then bounds the other three, and so the sum that gff_particle_fault looks at. */
    return p->e >= 0 && p->e < GFF_MAX_MOMENTUM / 8 && !is_spacelike(p);
}

/* The cells of the prefix, if they are bare: no quotes, and no blanks after them. */
static bool split_prefix(const gff_row_parser *parser, gff_substring line, gff_substring *cells)
{
    const char *at = line.start;
    for (size_t i = 0; i < parser->prefix_count; i++, at++) {
        while (*at == ' ')
            at++;
        cells[i].start = at;
        while (gff_is_digit(*at) || *at == '-' || *at == '.' || gff_is_letter(*at) || *at == '+')
            at++;
        cells[i].end = at;
        if (*at != parser->layout.separator) return false;
    }
    return true;
}

bool gff_parse_plain_row(const gff_row_parser *parser, gff_input *input, gff_substring line,
                         gff_particle_row *row)
{
    const gff_layout *layout = &parser->layout;
    gff_substring cells[MAX_PLAIN_COLUMNS];
    double numbers[MAX_PLAIN_COLUMNS];
    if (!parser->plain || !split_prefix(parser, line, cells)) return false;
    row->prefix = prefix_of(parser, line, cells), row->weight = 1;
    if (!gff_has_plain_rows(parser, row)) return false;
    read_key(layout, cells, true, row);
    if (gff_has(layout, GFF_COLUMN_WEIGHT) &&
        !(gff_parse_decimal(cells[layout->place[GFF_COLUMN_WEIGHT]], parser->mark, &row->weight) &&
          isfinite(row->weight)))
        return false;
    return row->keyed && read_label(layout, &input->text, cells, row) &&
           scan_plain_row(parser, row->prefix.end, numbers) &&
           to_particle(parser, numbers, &row->particle);
}

bool gff_add_plain_rows(const gff_row_parser *parser, gff_input *input, const gff_particle_row *row,
                        gff_batch *batch)
{
    gff_text *text = &input->text;
    if (!gff_has_plain_rows(parser, row)) return true;
    /* The limit on particles, and a last line with no end, are left to the general path. */
    const char *at = text->ahead.start, *end = text->ahead.end - text->block.unterminated;
    size_t room = GFF_MAX_PARTICLES - gff_batch_open_count(batch), count = 0;
    for (; count < room && at < end && gff_has_prefix(at, row->prefix); count++) {
        double numbers[MAX_PLAIN_COLUMNS];
        if (batch->particle_count == batch->particle_capacity &&
            !gff_batch_reserve(batch, 1, &input->task.error))
            return false;
        const char *next = scan_plain_row(parser, at + gff_length(row->prefix), numbers);
        if (!next || next > end ||
            !to_particle(parser, numbers, &batch->particles[batch->particle_count]))
            break;
        at = next, batch->particle_count++;
    }
    text->ahead.start = at, text->line += count;
    return true;
}
