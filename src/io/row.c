#include "io/row.h"
#include "io/decimal.h"

#include <math.h>

enum { MAX_PLAIN_COLUMNS = 16 };

/* In "pt [MeV], eta, phi, m" the mass is in MeV too. */
static double usual_unit(const gff_layout *layout, double stated_unit)
{
    for (int kind = GFF_COLUMN_PX; kind <= GFF_COLUMN_MASS && stated_unit == 0; kind++)
        stated_unit = layout->unit[kind];
    return stated_unit > 0 ? stated_unit : 1;
}

void gff_use_layout(gff_row_parser *parser, const gff_input *input, gff_layout layout,
                    double stated_unit)
{
    int first = GFF_MAX_COLUMNS, last_of_jet = GFF_ABSENT;
    for (int kind = 0; kind < GFF_COLUMN_KINDS; kind++) {
        int place = layout.place[kind];
        double unit = layout.unit[kind] > 0 ? layout.unit[kind] : usual_unit(&layout, stated_unit);
        bool energy = kind >= GFF_COLUMN_PX && kind <= GFF_COLUMN_MASS;
        parser->unit[kind] = !energy ? 1 : input->options.unit > 0 ? input->options.unit : unit;
        if (kind < GFF_COLUMN_PDGID && place > last_of_jet) last_of_jet = place;
        if (kind >= GFF_COLUMN_PDGID && place != GFF_ABSENT && place < first) first = place;
    }
    parser->layout = layout;
    parser->prefix_count = (size_t)first;
    parser->plain = last_of_jet < first && layout.count <= MAX_PLAIN_COLUMNS &&
                    gff_has(&layout, GFF_COLUMN_PX) && gff_has(&layout, GFF_COLUMN_E);
}

/* FNV-1a over the text, so that names serve and long numbers stay apart. "7.0" is "7". */
static uint64_t hashed(uint64_t hash, gff_span cell)
{
    const char *end = cell.end;
    while (end > cell.start && end[-1] == '0')
        end--;
    if (end > cell.start && (end[-1] == '.' || end[-1] == ',')) cell.end = end - 1;
    for (const char *at = cell.start; at <= cell.end; at++)
        hash = (hash ^ (at < cell.end ? (unsigned char)*at : 0U)) * 0x100000001b3U;
    return hash;
}

/* In a row of the wrong width, only a number in the first column can be trusted. */
static void read_key(const gff_layout *layout, const gff_span *cells, bool whole, gff_row *row)
{
    row->key = 0xcbf29ce484222325U, row->event = -1, row->keyed = true;
    for (int kind = GFF_COLUMN_JET; kind <= GFF_COLUMN_EVENT; kind++) {
        int place = layout->place[kind];
        double number;
        if (place == GFF_ABSENT) continue;
        bool there = whole || place == 0;
        bool numeric = there && gff_parse_decimal(cells[place], '.', &number);
        row->keyed = row->keyed && (numeric || (whole && !gff_is_empty(cells[place])));
        if (there) row->key = hashed(row->key, cells[place]);
        if (kind == GFF_COLUMN_EVENT && numeric && number >= 0 && number < 0x1p53)
            row->event = (int64_t)number;
    }
}

/* With both marks in one file, "1,234" could be a thousand times what it seems. */
static bool read_number(gff_row_parser *parser, gff_text *text, gff_column kind, gff_span cell,
                        double *value)
{
    const char *name = gff_column_name(kind);
    size_t size = gff_span_size(cell);
    bool point = memchr(cell.start, '.', size), marked = point || memchr(cell.start, ',', size);
    char mark = (char)(marked && !point ? ',' : '.');
    if (size == 0) return gff_text_fail(text, "the %s cell is empty", name);
    if (gff_span_is(cell, "nan") || gff_span_is(cell, "-nan"))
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

static bool parton_by_name(gff_span cell, int32_t *parton)
{
    static const char *const QUARKS[] = {"d", "u", "s", "c", "b", "t"};
    *parton = gff_span_is(cell, "g") || gff_span_is(cell, "gluon")   ? GFF_PARTON_GLUON
              : gff_span_is(cell, "q") || gff_span_is(cell, "quark") ? GFF_PARTON_ANY_QUARK
                                                                     : GFF_PARTON_UNKNOWN;
    for (int32_t id = 1; id <= 6; id++) {
        gff_span rest = cell;
        if (!gff_take_prefix(&rest, QUARKS[id - 1])) continue;
        if (gff_is_empty(rest)) *parton = id;
        if (gff_span_is(rest, "bar") || gff_span_is(rest, "~")) *parton = -id;
    }
    return *parton != GFF_PARTON_UNKNOWN || gff_is_empty(cell);
}

static bool read_parton(gff_text *text, gff_span cell, int32_t *parton)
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

/* A negative mass stands for a negative squared mass, which comes of rounding. */
static gff_particle to_particle(const gff_layout *layout, const double *values)
{
    double pt = values[GFF_COLUMN_PT], phi = values[GFF_COLUMN_PHI];
    double mass = fmax(0, values[GFF_COLUMN_MASS]), e = values[GFF_COLUMN_E];
    gff_particle p = {values[GFF_COLUMN_PX], values[GFF_COLUMN_PY], values[GFF_COLUMN_PZ], e, 0};
    if (gff_has(layout, GFF_COLUMN_RAPIDITY)) {
        p = gff_from_rapidity(pt, values[GFF_COLUMN_RAPIDITY], phi, mass);
        if (gff_has(layout, GFF_COLUMN_E)) p.e = e, p.pz = e * tanh(values[GFF_COLUMN_RAPIDITY]);
        return p;
    }
    if (gff_has(layout, GFF_COLUMN_ETA)) p = gff_from_rapidity(pt, values[GFF_COLUMN_ETA], phi, 0);
    p.e = gff_has(layout, GFF_COLUMN_E)
              ? e
              : sqrt(p.px * p.px + p.py * p.py + p.pz * p.pz + mass * mass);
    return p;
}

/* No rounding does this; columns in the wrong order do. */
static bool is_spacelike(const gff_particle *p)
{
    return gff_is_spacelike(p, 0.8);
}

static bool read_values(gff_row_parser *parser, gff_input *input, const gff_span *cells,
                        gff_row *row)
{
    const gff_layout *layout = &parser->layout;
    gff_text *text = &input->text;
    double values[GFF_COLUMN_KINDS] = {[GFF_COLUMN_WEIGHT] = 1};
    for (gff_column kind = GFF_COLUMN_WEIGHT; kind < GFF_COLUMN_KINDS; kind++)
        if (gff_has(layout, kind) &&
            !read_number(parser, text, kind, cells[layout->place[kind]], &values[kind]))
            return false;
    if (!gff_is_id(values[GFF_COLUMN_PDGID]))
        return gff_text_fail(text, "pdgid is '%.*s', which is not a PDG id",
                             GFF_SHOWN(cells[layout->place[GFF_COLUMN_PDGID]]));
    row->weight = values[GFF_COLUMN_WEIGHT];
    row->particle = to_particle(layout, values);
    row->particle.pdgid = (int32_t)values[GFF_COLUMN_PDGID];
    const char *fault =
        values[GFF_COLUMN_PT] < 0 ? "pt is negative" : gff_particle_fault(&row->particle);
    if (fault) return gff_text_fail(text, "%s", fault);
    if (is_spacelike(&row->particle)) gff_count_oddity(input, GFF_SPACELIKE, "%zu", text->line);
    return true;
}

bool gff_parse_row(gff_row_parser *parser, gff_input *input, gff_span line, gff_row *row)
{
    const gff_layout *layout = &parser->layout;
    gff_span cells[GFF_MAX_COLUMNS];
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
    if (!row->keyed) return gff_text_fail(&input->text, "the jet or event cell is empty");
    row->prefix.start = line.start;
    row->prefix.end = parser->prefix_count ? cells[parser->prefix_count - 1].end + 1 : line.start;
    row->parton = GFF_PARTON_UNKNOWN;
    if (gff_has(layout, GFF_COLUMN_PARTON) &&
        !read_parton(&input->text, cells[layout->place[GFF_COLUMN_PARTON]], &row->parton))
        return false;
    return read_values(parser, input, cells, row);
}

/* Reads the columns after the prefix. Returns the start of the next line, or NULL. */
static const char *scan_plain_row(const gff_row_parser *parser, const char *at, double *numbers)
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

static bool to_plain_particle(const gff_row_parser *parser, const double *numbers, gff_particle *p)
{
    const int *place = parser->layout.place;
    double id = place[GFF_COLUMN_PDGID] == GFF_ABSENT ? 0 : numbers[place[GFF_COLUMN_PDGID]];
    p->px = numbers[place[GFF_COLUMN_PX]] * parser->unit[GFF_COLUMN_PX];
    p->py = numbers[place[GFF_COLUMN_PY]] * parser->unit[GFF_COLUMN_PY];
    p->pz = numbers[place[GFF_COLUMN_PZ]] * parser->unit[GFF_COLUMN_PZ];
    p->e = numbers[place[GFF_COLUMN_E]] * parser->unit[GFF_COLUMN_E];
    if (!gff_is_id(id)) return false;
    p->pdgid = (int32_t)id;
    return p->e >= 0 && p->e < GFF_MAX_MOMENTUM / 8 && !is_spacelike(p);
}

bool gff_add_plain_rows(const gff_row_parser *parser, gff_input *input, const gff_row *row,
                        gff_batch *batch)
{
    gff_text *text = &input->text;
    size_t size = gff_span_size(row->prefix);
    if (!parser->plain || !parser->mark || parser->mark == parser->layout.separator ||
        text->unterminated || size > GFF_TEXT_PADDING)
        return true;
    while (!gff_is_empty(text->ahead) && memcmp(text->ahead.start, row->prefix.start, size) == 0) {
        double numbers[MAX_PLAIN_COLUMNS];
        gff_particle particle;
        const char *next = scan_plain_row(parser, text->ahead.start + size, numbers);
        if (!next || !to_plain_particle(parser, numbers, &particle)) break;
        text->ahead.start = next, text->line++;
        if (!gff_input_add(input, batch, particle)) return false;
    }
    return true;
}
