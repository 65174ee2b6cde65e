#include "io/table/preamble.h"
#include "io/table/guess.h"

#include <stdio.h>

enum {
    NAMES_OF_A_HEADER =
        3, /* the fewest that give a momentum; a title may have one or two by chance */
    MAX_TITLE_LINES = 1000, /* several times a generator's banner */
    NEAR_LINES = 10,        /* by taste: how far below a title its header is looked for */
    ROWS_OF_AN_INDEX = 10   /* by taste: so many events of one particle each are unlikely */
};

static bool check_header(gff_input *input, const gff_layout *layout, size_t line, const char *owner)
{
    const char *lacking = gff_layout_lacks(layout);
    if (layout->count > GFF_MAX_COLUMNS)
        return gff_text_fail_at(&input->text, line, "%s passes the limit of %d columns", owner,
                                GFF_MAX_COLUMNS);
    if (lacking)
        return gff_text_fail_at(
            &input->text, line,
            "%s has no column %s; a table needs px, py, pz, E or pt, eta, phi%s%s%s", owner,
            lacking, *layout->ignored ? " (the option columns can rename " : "", layout->ignored,
            *layout->ignored ? ")" : "");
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
    char above[GFF_NAMES_SIZE]; /* the start of the last title, which may be an unknown header */
    size_t above_width[sizeof GFF_SEPARATORS]; /* its cells, by separator */
    char separator;                            /* of the first row; 0 until then */
} findings;

static bool has_header(const findings *found)
{
    return found->header_line > 0 && !gff_layout_lacks(&found->header);
}

static void note_header(findings *found, gff_substring line, size_t number)
{
    bool comment = gff_is_comment(gff_bare_line(line));
    gff_layout layout = gff_layout_from_header(comment ? gff_uncommented(line) : line);
    if (comment && !gff_layout_lacks(&layout)) found->commented = layout;
    if (comment) return;
    found->titles++;
    snprintf(found->above, sizeof found->above, "%.*s", (int)gff_length(line), line.start);
    for (size_t i = 0; GFF_SEPARATORS[i]; i++)
        found->above_width[i] = gff_split(line, GFF_SEPARATORS[i], NULL, 0);
    if (layout.known >= NAMES_OF_A_HEADER) found->header = layout, found->header_line = number;
}

/* A title may be mostly numbers, as "Pythia 8.311 100 0.6" is. A header below it gives it away. */
static bool is_title(gff_substring line, gff_substring below)
{
    for (int i = 0; i < NEAR_LINES && !gff_is_empty(below); i++) {
        gff_substring next = gff_take_line(&below);
        gff_layout header = gff_layout_from_header(next);
        if (!gff_layout_lacks(&header) && !gff_is_comment(gff_bare_line(next)))
            return gff_split(gff_bare_line(line), header.separator, NULL, 0) != header.count;
    }
    return false;
}

/* Below a header all is rows, unless a second one shows that the first was a title. */
static char row_separator(const findings *found, gff_substring line, gff_substring below)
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
    for (gff_substring line; found->titles <= MAX_TITLE_LINES;) {
        if (!gff_text_next(text, &line)) return false;
        if (!line.start) return true;
        gff_substring bare = gff_bare_line(line);
        if (gff_is_empty(bare)) continue;
        if (!gff_is_comment(bare)) found->separator = row_separator(found, line, text->ahead);
        if (found->separator) {
            gff_text_put_back(text, line);
            return true;
        }
        if (!gff_read_statement(input, &preamble->stated, bare)) return false;
        note_header(found, gff_without_mark(line), text->line);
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
    gff_substring rows = input->text.ahead;
    return gff_split(gff_take_line(&rows), separator, NULL, 0);
}

/* pandas and R may write a column of row numbers, and no name above it. */
static void allow_for_index(const gff_input *input, gff_layout *layout)
{
    gff_substring rows = input->text.ahead, first = gff_bare_line(gff_take_line(&rows));
    size_t width = gff_split(first, layout->separator, NULL, 0);
    if (width == layout->count + 1 && first_row_width(input, layout->separator) == width &&
        gff_counts_rows(gff_text_sample(&input->text), layout->separator, 2))
        gff_prepend_column(layout);
}

/* The line above the rows, if it has a cell for each column; else NULL. */
static const char *unknown_header(const gff_input *input, const findings *found)
{
    size_t width = found->above_width[strchr(GFF_SEPARATORS, found->separator) - GFF_SEPARATORS];
    return width == first_row_width(input, found->separator) ? found->above : NULL;
}

static bool speaks_of_angles(const char *header)
{
    return strcasestr(header, "phi") &&
           (strcasestr(header, "eta") || strcasestr(header, "rap") || strcasestr(header, "pt"));
}

static bool guess_layout(gff_input *input, const findings *found, gff_layout *layout)
{
    gff_text *text = &input->text;
    const char *header = unknown_header(input, found);
    const char *fault = gff_layout_from_rows(layout, gff_text_sample(text), found->separator);
    char lead[2 * GFF_NAMES_SIZE] = "no header names the columns";
    if (header) snprintf(lead, sizeof lead, "the names in '%s' are not known", header);
    if (!fault && header && speaks_of_angles(header)) fault = "the names speak of angles";
    if (fault)
        return gff_text_fail_at(text, text->line + 1,
                                "%s, and the numbers are not px py pz E (%s); add a header such as "
                                "jet,px,py,pz,E, or give the option columns",
                                lead, fault);
    bool numbered = gff_has(layout, GFF_COLUMN_EVENT);
    if (numbered && gff_counts_rows(gff_text_sample(text), found->separator, ROWS_OF_AN_INDEX))
        return gff_text_fail_at(text, text->line + 1,
                                "the first column seems to number particles, not events; give the "
                                "option columns, as '_ px py pz E' or 'event px py pz E'");
    gff_settle_doubtful_id(layout, gff_text_sample(text));
    bool ids = gff_has(layout, GFF_COLUMN_PDGID), more = layout->count > 4U + numbered + ids;
    snprintf(input->contents.assumed, GFF_NOTE_SIZE, "%s; taking them for %spx py pz E%s%s", lead,
             numbered ? "event " : "", ids ? " pdgid" : "", more ? ", and not using the rest" : "");
    return true;
}

static bool choose_layout(gff_input *input, const findings *found, gff_layout *layout)
{
    if (input->options.columns) {
        *layout = gff_layout_from_header(gff_substring_of(input->options.columns));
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
    return guess_layout(input, found, layout);
}

static void settle_layout(const gff_input *input, gff_layout *layout)
{
    gff_settle_doubtful_id(layout, gff_text_sample(&input->text));
    if (input->options.as_events && gff_has(layout, GFF_COLUMN_EVENT) &&
        gff_has(layout, GFF_COLUMN_JET))
        layout->place[GFF_COLUMN_JET] = layout->place[GFF_COLUMN_PARTON] = GFF_ABSENT;
}

static void describe_charges(char note[GFF_NOTE_SIZE], const gff_layout *layout)
{
    int place = layout->place[GFF_COLUMN_CHARGE];
    bool doubtful = place != GFF_ABSENT && place == layout->doubtful_charge;
    size_t used = strlen(note);
    if (doubtful || layout->charge_in_thirds)
        snprintf(note + used, GFF_NOTE_SIZE - used, "%staking the column %s for charges%s",
                 used ? ", and " : "", doubtful ? layout->doubtful_name : "charge",
                 layout->charge_in_thirds ? " in thirds of the proton's, as the ids show" : "");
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
    contents->takes_columns = true;
    if (*layout->prefix)
        snprintf(contents->assumed, GFF_NOTE_SIZE, "taking the columns %s* for the particles",
                 layout->prefix);
    describe_charges(contents->assumed, layout);
}

/* Rows under a header, with nothing to part them, are more likely a slip than one huge event. */
static bool check_grouping(gff_input *input, const findings *found)
{
    gff_substring rows = input->text.ahead;
    if (!input->contents.events || found->header_line == 0 || input->options.columns ||
        input->options.as_events || memmem(rows.start, gff_length(rows), "#END", 4))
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
    input->options.as_events |= preamble->stated.holds_events;
    settle_layout(input, &preamble->layout);
    gff_settle_charge(&preamble->layout, gff_text_sample(&input->text));
    describe_contents(&input->contents, &preamble->layout);
    if (preamble->stated.holds_events)
        input->contents.events = true, input->contents.ambiguous = false;
    preamble->stated.below_first_row = true;
    return check_grouping(input, &found);
}

bool gff_read_further_header(gff_input *input, gff_preamble *preamble, gff_substring line)
{
    gff_layout layout = gff_layout_from_header(gff_without_mark(line));
    if (gff_layout_lacks(&layout) || layout.repeated != GFF_ABSENT ||
        layout.count > GFF_MAX_COLUMNS)
        return false;
    if (input->options.columns) return true;
    if (!gff_is_empty(input->text.ahead)) allow_for_index(input, &layout);
    settle_layout(input, &layout);
    layout.charge_in_thirds = preamble->layout.charge_in_thirds;
    if (gff_has(&preamble->layout, GFF_COLUMN_CHARGE) && !gff_has(&layout, GFF_COLUMN_CHARGE))
        gff_take_doubtful_charge(&layout);
    for (gff_column kind = GFF_COLUMN_JET; kind <= GFF_COLUMN_CHARGE; kind++)
        if (gff_has(&layout, kind) != gff_has(&preamble->layout, kind)) return false;
    preamble->layout = layout;
    return true;
}
