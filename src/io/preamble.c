#include "io/preamble.h"
#include "base/number.h"
#include "io/decimal.h"

#include <math.h>

enum { NAMES_OF_A_HEADER = 3, MAX_TITLE_LINES = 1000, NEAR_LINES = 10, ROWS_OF_AN_INDEX = 10 };

static bool is_filler(char c)
{
    return gff_is_blank(c) || c == ',' || c == ';' || c == '"' || c == '|';
}

static gff_span without_mark(gff_span line)
{
    gff_take_prefix(&line, GFF_BYTE_ORDER_MARK);
    return line;
}

gff_span gff_bare_line(gff_span line)
{
    line = gff_trimmed(without_mark(line));
    while (!gff_is_empty(line) && is_filler(line.end[-1]))
        line.end--;
    gff_take_prefix(&line, "\"");
    return line;
}

bool gff_is_comment(gff_span line)
{
    static const char *const ERRORS[] = {"DIV/0!", "N/A",  "NAME?", "NULL!",
                                         "NUM!",   "REF!", "VALUE!"};
    if (!gff_take_prefix(&line, "#")) return false;
    for (size_t i = 0; i < sizeof ERRORS / sizeof *ERRORS; i++)
        if (gff_take_prefix(&line, ERRORS[i])) return false;
    return true;
}

/* If `line` is "name = value" or "name: value", leaves the value in it. */
static bool take_value(gff_span *line, const char *name)
{
    gff_span rest = *line;
    if (!gff_take_prefix(&rest, name)) return false;
    while (!gff_is_empty(rest) && is_filler(*rest.start))
        rest.start++;
    if (!gff_take_prefix(&rest, "=") && !gff_take_prefix(&rest, ":")) return false;
    while (!gff_is_empty(rest) && is_filler(*rest.start))
        rest.start++;
    *line = rest;
    return true;
}

/* "100", "91,2 GeV" or "4 TeV", and perhaps a remark; 0 for anything else, "4,000" included. */
static double parse_energy(gff_span value)
{
    double number, other;
    const char *end = gff_scan_decimal(value.start, '.', &number);
    const char *other_end = gff_scan_decimal(value.start, ',', &other);
    if (!end || end > value.end) return 0;
    if (other_end > end && other_end <= value.end) {
        if (other_end - end == 4) return 0;
        end = other_end, number = other;
    }
    gff_span rest = gff_trimmed((gff_span){end, value.end}), unit = {rest.start, rest.start};
    while (unit.end < rest.end && gff_is_letter(*unit.end))
        unit.end++;
    if (!gff_is_empty(unit)) return number * gff_energy_unit(unit);
    return gff_is_empty(rest) || strchr(",;(#", *rest.start) ? number : 0;
}

static bool state_scale(gff_input *input, const gff_preamble *preamble, gff_span value)
{
    char earlier[GFF_NUMBER_SIZE];
    double mu = parse_energy(value), *known = &input->contents.mu;
    if (!(mu > 0 && isfinite(mu)))
        return gff_text_fail(&input->text, "mu is '%.*s', not an energy such as 100 or 4 TeV",
                             GFF_SHOWN(value));
    if (*known == 0 && preamble->read)
        return gff_text_fail(&input->text, "mu must be stated above the first row");
    if (*known != 0 && *known != mu)
        return gff_text_fail(&input->text,
                             "mu is %.*s here, but %s GeV above; give the option mu to mix them",
                             GFF_SHOWN(value), gff_format_number(earlier, *known, 0));
    *known = mu;
    return true;
}

static bool state_metric(gff_input *input, gff_span value)
{
    gff_contents *contents = &input->contents;
    gff_metric metric = gff_span_is(value, "pp") ? GFF_METRIC_PP : GFF_METRIC_EE;
    if (metric == GFF_METRIC_EE && !gff_span_is(value, "ee") && !gff_span_is(value, "e+e-"))
        return gff_text_fail(&input->text, "metric is '%.*s', not ee or pp", GFF_SHOWN(value));
    if (contents->metric_known && contents->metric != metric)
        return gff_text_fail(&input->text, "the metric differs from the one above");
    contents->metric = metric, contents->metric_known = true;
    return true;
}

static gff_span uncommented(gff_span line)
{
    while (!gff_is_empty(line) && (*line.start == '#' || gff_is_blank(*line.start)))
        line.start++;
    return line;
}

bool gff_read_statement(gff_input *input, gff_preamble *preamble, gff_span line)
{
    line = uncommented(line);
    if (take_value(&line, "mu"))
        return state_scale(input, preamble, line) || input->options.any_scale;
    if (take_value(&line, "metric")) return state_metric(input, line);
    if (!take_value(&line, "units") && !take_value(&line, "unit")) return true;
    gff_span word = gff_take_word(&line);
    if (gff_span_size(word) > 3) word.end = word.start + 3;
    if (gff_energy_unit(word) > 0) preamble->unit = gff_energy_unit(word);
    return true;
}

static bool check_header(gff_input *input, const gff_layout *layout, size_t line, const char *owner)
{
    const char *lacking = gff_layout_lacks(layout);
    if (layout->count > GFF_MAX_COLUMNS)
        return gff_text_fail_at(&input->text, line, "%s passes the limit of %d columns", owner,
                                GFF_MAX_COLUMNS);
    if (lacking)
        return gff_text_fail_at(&input->text, line,
                                "%s has no column %s; a table needs px, py, pz, E or pt, eta, phi",
                                owner, lacking);
    if (layout->repeated != GFF_ABSENT)
        return gff_text_fail_at(&input->text, line,
                                "%s has two columns that mean %s; rename one, or give the option "
                                "columns",
                                owner, gff_column_name((gff_column)layout->repeated));
    return true;
}

/* What the lines above the first row have shown. */
typedef struct {
    gff_layout header, commented;
    size_t header_line, titles;
    char separator; /* of the first row; 0 until then */
} findings;

static bool has_header(const findings *found)
{
    return found->header_line > 0 && !gff_layout_lacks(&found->header);
}

static void note_header(findings *found, gff_span line, size_t number)
{
    bool comment = gff_is_comment(gff_bare_line(line));
    gff_layout layout = gff_layout_from_header(comment ? uncommented(line) : line);
    if (comment && !gff_layout_lacks(&layout)) found->commented = layout;
    if (comment) return;
    found->titles++;
    if (layout.known >= NAMES_OF_A_HEADER) found->header = layout, found->header_line = number;
}

/* A title may be mostly numbers, as "Pythia 8.311 100 0.6" is. A header below it gives it away. */
static bool is_title(gff_span line, gff_span below)
{
    for (int i = 0; i < NEAR_LINES && !gff_is_empty(below); i++) {
        gff_span next = gff_take_line(&below);
        gff_layout header = gff_layout_from_header(next);
        if (!gff_layout_lacks(&header) && !gff_is_comment(gff_bare_line(next)))
            return gff_split(gff_bare_line(line), header.separator, NULL, 0) != header.count;
    }
    return false;
}

/* Below a header all is rows, unless a second one shows that the first was a title. */
static char row_separator(const findings *found, gff_span line, gff_span below)
{
    if (!has_header(found)) {
        char separator = gff_data_separator(line);
        return (char)(separator && found->commented.known == 0 && is_title(line, below)
                          ? 0
                          : separator);
    }
    gff_layout second = gff_layout_from_header(line);
    return (char)(gff_layout_lacks(&second) ? found->header.separator : 0);
}

static bool find_first_row(gff_input *input, gff_preamble *preamble, findings *found)
{
    gff_text *text = &input->text;
    for (gff_span line; found->titles <= MAX_TITLE_LINES;) {
        if (!gff_text_next(text, &line)) return false;
        if (!line.start) return true;
        gff_span bare = gff_bare_line(line);
        if (gff_is_empty(bare)) continue;
        if (!gff_is_comment(bare)) found->separator = row_separator(found, line, text->ahead);
        if (found->separator) {
            gff_text_put_back(text, line);
            return true;
        }
        if (!gff_read_statement(input, preamble, bare)) return false;
        note_header(found, without_mark(line), text->line);
    }
    return true;
}

static bool fail_without_rows(gff_input *input, const findings *found)
{
    if (has_header(found) || found->commented.known > 0)
        return gff_source_fail(&input->source,
                               "there are no jets: the file ends at line %zu, "
                               "with no row below its header",
                               input->text.line);
    if (found->titles == 0)
        return gff_source_fail(&input->source, "the file is empty%s",
                               input->text.line ? " but for comments and blank lines" : "");
    return gff_source_fail(&input->source,
                           "the format is not recognised; gff reads tables of particles with a "
                           "header such as jet,px,py,pz,E, HepMC, FastJet text and .npz");
}

static size_t first_row_width(const gff_input *input, char separator)
{
    gff_span rows = input->text.ahead;
    return gff_split(gff_take_line(&rows), separator, NULL, 0);
}

/* pandas and R may write a column of row numbers, and no name above it. */
static void allow_for_index(const gff_input *input, gff_layout *layout)
{
    gff_span rows = input->text.ahead, first = gff_bare_line(gff_take_line(&rows));
    size_t width = gff_split(first, layout->separator, NULL, 0);
    if (width == layout->count + 1 && first_row_width(input, layout->separator) == width &&
        gff_counts_rows(input->text.ahead, layout->separator, 2))
        gff_prepend_column(layout);
}

static bool guess_layout(gff_input *input, char separator, gff_layout *layout)
{
    gff_text *text = &input->text;
    if (!gff_layout_from_rows(layout, text->ahead, separator))
        return gff_text_fail_at(
            text, text->line + 1,
            "no header names the columns, and the numbers are not px py pz E; add a "
            "header such as jet,px,py,pz,E, or give the option columns");
    if (gff_has(layout, GFF_COLUMN_EVENT) &&
        gff_counts_rows(text->ahead, separator, ROWS_OF_AN_INDEX))
        return gff_text_fail_at(text, text->line + 1,
                                "the first column seems to number particles, not events; give the "
                                "option columns, as '_ px py pz E' or 'event px py pz E'");
    return true;
}

static bool choose_layout(gff_input *input, const findings *found, gff_layout *layout)
{
    if (input->options.columns) {
        *layout = gff_layout_from_header(gff_span_of(input->options.columns));
        layout->separator = found->separator;
        return check_header(input, layout, input->text.line + 1, "the option columns");
    }
    if (found->header_line > 0) {
        *layout = found->header;
        allow_for_index(input, layout);
        return check_header(input, layout, found->header_line, "the header");
    }
    if (found->commented.count == first_row_width(input, found->separator)) {
        *layout = found->commented, layout->separator = found->separator;
        return check_header(input, layout, input->text.line, "the header");
    }
    return guess_layout(input, found->separator, layout);
}

static void settle_layout(const gff_input *input, gff_layout *layout)
{
    gff_settle_doubtful_id(layout, input->text.ahead);
    if (input->options.as_events && gff_has(layout, GFF_COLUMN_EVENT) &&
        gff_has(layout, GFF_COLUMN_JET))
        layout->place[GFF_COLUMN_JET] = layout->place[GFF_COLUMN_PARTON] = GFF_ABSENT;
}

static void describe_contents(gff_contents *contents, const gff_layout *layout)
{
    bool by_jet = gff_has(layout, GFF_COLUMN_JET), by_event = gff_has(layout, GFF_COLUMN_EVENT);
    contents->partons = gff_has(layout, GFF_COLUMN_PARTON);
    contents->events = !by_jet && !(by_event && layout->known > 0);
    contents->ambiguous = !by_jet && !contents->events && !contents->partons;
    contents->format = contents->events ? "FastJet text" : "table";
    contents->pdgids = gff_has(layout, GFF_COLUMN_PDGID);
    contents->hadronic_columns = gff_has(layout, GFF_COLUMN_PT);
    contents->ignored = layout->ignored;
}

/* Rows under a header, with nothing to part them, are more likely a slip than one huge event. */
static bool check_grouping(gff_input *input, const findings *found)
{
    gff_span rows = input->text.ahead;
    if (!input->contents.events || found->header_line == 0 || input->options.columns ||
        input->options.as_events || memmem(rows.start, gff_span_size(rows), "#END", 4))
        return true;
    return gff_text_fail_at(&input->text, found->header_line,
                            "the header has no column jet or event, to say which rows "
                            "belong together");
}

bool gff_read_preamble(gff_input *input, gff_preamble *preamble)
{
    findings found = {0};
    if (!find_first_row(input, preamble, &found)) return false;
    if (!found.separator) return fail_without_rows(input, &found);
    if (!choose_layout(input, &found, &preamble->layout)) return false;
    settle_layout(input, &preamble->layout);
    describe_contents(&input->contents, &preamble->layout);
    preamble->read = true;
    return check_grouping(input, &found);
}

bool gff_read_further_header(gff_input *input, gff_preamble *preamble, gff_span line)
{
    gff_layout layout = gff_layout_from_header(without_mark(line));
    if (gff_layout_lacks(&layout) || layout.repeated != GFF_ABSENT ||
        layout.count > GFF_MAX_COLUMNS)
        return false;
    if (input->options.columns) return true;
    if (!gff_is_empty(input->text.ahead)) allow_for_index(input, &layout);
    settle_layout(input, &layout);
    for (gff_column kind = GFF_COLUMN_JET; kind <= GFF_COLUMN_PDGID; kind++)
        if (gff_has(&layout, kind) != gff_has(&preamble->layout, kind)) return false;
    preamble->layout = layout;
    return true;
}
