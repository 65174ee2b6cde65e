/* HepMC2 and HepMC3 ASCII: listings, and the events in them. */
#include "io/hepmc/hepmc_event.h"
#include "io/preparse.h"

#include <math.h>

/* An event that has been read, but for its final particles. It is an item of io/preparse.h. */
typedef struct {
    gff_item item;
    gff_hepmc_event event;
    gff_weight_names names;
    double weight;
    size_t hard_count; /* in a slice, those partons follow the final particles */
} whole_event;

typedef struct {
    gff_hepmc_parser parser;
    bool awaited;    /* a version line has promised a listing */
    gff_batch first; /* the first event, which opening reads for its beams */
    gff_preparsed events;
    gff_hepmc_listing listing_of_events; /* they hold only while the parser's is the same */
} hepmc;

static bool is_key(gff_substring line, char key)
{
    return gff_length(line) >= 2 && line.start[0] == key && gff_is_blank(line.start[1]);
}

static bool is_marker(gff_substring line)
{
    return gff_take_prefix(&line, "HepMC::");
}

/* A generator's banner may come first. Events that were cut out of a listing show by their units.
 */
static bool is_hepmc(gff_substring lines)
{
    while (!gff_is_empty(lines)) {
        gff_substring line = gff_trimmed(gff_take_line(&lines));
        if (is_marker(line) || gff_starts_with(line, "U GEV ") || gff_starts_with(line, "U MEV "))
            return true;
    }
    return false;
}

static bool fail_as_cut_off(gff_input *input)
{
    return gff_text_fail(&input->text, "the file is cut off here: no END_EVENT_LISTING line closes "
                                       "its events");
}

/* The next line that says something; `line->start` is NULL at the end. */
static bool next_line(gff_input *input, gff_substring *line)
{
    do {
        if (!gff_text_next(&input->text, line)) return false;
        if (!line->start) return true;
        gff_take_prefix(line, GFF_BYTE_ORDER_MARK);
        *line = gff_trimmed(*line);
    } while (gff_is_empty(*line) || *line->start == '#');
    return true;
}

static bool is_footer(gff_substring line)
{
    return is_marker(line) &&
           memmem(line.start, gff_length(line), "END_EVENT_LISTING", strlen("END_EVENT_LISTING"));
}

/* The file ends within a line that starts as a marker does. */
static bool is_cut_marker(const gff_text *text, gff_substring line)
{
    size_t size = gff_length(line) < strlen("HepMC::") ? gff_length(line) : strlen("HepMC::");
    return gff_text_lacks_line_end(text) && memcmp(line.start, "HepMC::", size) == 0 &&
           !is_footer(line);
}

/* The version line is the library's, and says nothing of the format. */
static bool read_marker(hepmc *self, gff_input *input, gff_substring line)
{
    gff_substring rest = line;
    gff_take_prefix(&rest, "HepMC::");
    int version = gff_take_prefix(&rest, "Asciiv3-")       ? 3
                  : gff_take_prefix(&rest, "IO_GenEvent-") ? 2
                                                           : 0;
    bool starts = version && gff_is_word(rest, "START_EVENT_LISTING");
    if (version && gff_is_word(rest, "END_EVENT_LISTING")) {
        self->parser.listing.version = 0;
        return true;
    }
    if (!starts && !gff_take_prefix(&rest, "Version"))
        return gff_text_fail(&input->text,
                             "'%.*s' starts no listing that gff reads: those are "
                             "Asciiv3 and IO_GenEvent",
                             GFF_SHOWN(line));
    if (self->parser.listing.version) return fail_as_cut_off(input);
    self->awaited = !starts;
    self->parser.listing.version = version;
    self->parser.listing.names = (gff_weight_names){0};

    return true;
}

/* Outside a listing there may be a generator's chatter; inside, HepMC3 describes the run. */
static bool read_between_events(hepmc *self, gff_input *input, gff_substring line)
{
    if (is_marker(line)) return read_marker(self, input, line);
    if (is_key(line, 'P') || is_key(line, 'V') || is_key(line, 'E')) {
        return gff_text_fail(&input->text, "no %s line comes before this one",
                             self->parser.listing.version ? "E" : "START_EVENT_LISTING");
    }
    if (is_key(line, 'W'))
        gff_read_weight_names(&self->parser.listing.names, &input->options,
                              (gff_substring){line.start + 1, line.end});
    return true;
}

/* Leaves the text at an E line, unless it has ended. */
static bool find_event(hepmc *self, gff_input *input, bool *found)
{
    for (gff_substring line; next_line(input, &line);) {
        int version = self->parser.listing.version;
        *found = line.start && version && is_key(line, 'E');
        if (*found) return gff_text_put_back(&input->text, line), true;
        if (!line.start) return (!version && !self->awaited) || fail_as_cut_off(input);
        if (gff_text_lacks_line_end(&input->text) && !is_footer(line))
            return fail_as_cut_off(input);
        if (!read_between_events(self, input, line)) return false;
    }
    return false;
}

/* What comes after the lines of an event. */
typedef enum { EVENT_OR_FOOTER, NO_FOOTER } ending;

/* Reads from an E line up to the next one, or to the end of the listing. */
static bool read_lines(gff_hepmc_parser *parser, gff_input *input, gff_batch *batch, bool *skipped,
                       ending *end)
{
    gff_text *text = &input->text;
    gff_substring line;
    if (!next_line(input, &line)) return false;
    do {
        bool fatal;
        if (!gff_read_hepmc_line(input, parser, line, batch, &fatal)) {
            if (gff_text_lacks_line_end(text)) return fail_as_cut_off(input);
            if (fatal || !gff_skip_bad(input, skipped)) return false;
        }
        if (!next_line(input, &line)) return false;
        if (line.start && is_cut_marker(text, line)) line.start = NULL;
    } while (line.start && !is_key(line, 'E') && !is_marker(line));
    *end = line.start && (is_key(line, 'E') || is_footer(line)) ? EVENT_OR_FOOTER : NO_FOOTER;
    if (line.start) gff_text_put_back(text, line);
    return true;
}

/* A generator that was stopped, or never closed its file, leaves no footer. */
static bool close_listing_early(hepmc *self, gff_input *input)
{
    const gff_hepmc_event *event = &self->parser.event;
    if (event->listed == 0 || event->listed != event->announced || event->vertices_left > 0)
        return fail_as_cut_off(input);
    gff_count_warning(input, GFF_NO_FOOTER, "%zu", input->text.line);
    self->parser.listing.version = 0;
    return true;
}

static bool check_event(const gff_hepmc_parser *parser, gff_input *input, double weight)
{
    const gff_hepmc_event *event = &parser->event;
    if (event->version == 3 && event->listed != event->announced)
        return gff_text_fail_at(&input->text, event->line,
                                "the event announces %zu particles, but has %zu; is it cut off?",
                                event->announced, event->listed);
    return isfinite(weight) || gff_text_fail_at(&input->text, parser->weights.line,
                                                "the weight is NaN, or not a finite number");
}

/* Leaves the hard partons in the input. */
static whole_event summary_of(const gff_hepmc_parser *parser, gff_input *input, double weight)
{
    input->hard_count = gff_hard_partons(&parser->record, input->hard);
    return (whole_event){.event = parser->event,
                         .names = parser->listing.names,
                         .weight = weight,
                         .hard_count = input->hard_count};
}

static bool close_event(const whole_event *whole, int listed_version, gff_input *input,
                        gff_batch *batch)
{
    const gff_hepmc_event *event = &whole->event;
    if (gff_batch_open_count(batch) == 0)
        gff_count_warning(input, GFF_NO_FINAL_STATE, "%lld", (long long)event->number);
    if (event->wrong_masses > event->right_masses)
        gff_count_warning(input, GFF_WRONG_UNITS, "read as %s, they are off by a factor of 1000",
                          gff_hepmc_unit(input, event) == 1 ? "GeV" : "MeV");
    if (*whole->names.remark) gff_count_warning(input, GFF_NOT_NOMINAL, "%s", whole->names.remark);
    if (event->version != listed_version)
        gff_count_warning(input, GFF_WRONG_LISTING, "HepMC%d under the listing line of HepMC%d",
                          event->version, listed_version);
    return gff_input_close(input, batch, GFF_PARTON_UNKNOWN, whole->weight, event->number);
}

/* From an E line on. Adds nothing if the event is skipped. */
static bool parse_event(hepmc *self, gff_input *input, gff_batch *batch)
{
    gff_hepmc_parser *parser = &self->parser;
    int version = parser->listing.version;
    bool skipped = false;
    ending end;
    double weight;
    if (!read_lines(parser, input, batch, &skipped, &end) ||
        (end == NO_FOOTER && !close_listing_early(self, input)))
        return false;
    if (skipped) return true;
    if (!gff_choose_weight(input, &parser->listing.names, &parser->weights, &weight)) return false;
    if (!check_event(parser, input, weight)) return gff_skip_bad(input, &skipped);
    whole_event whole = summary_of(parser, input, weight);
    return close_event(&whole, version, input, batch);
}

/* The start of the first E line in whole lines, or their end. */
static const char *first_event(gff_substring lines)
{
    if (gff_is_empty(lines) || is_key(lines, 'E')) return lines.start;
    const char *found = memmem(lines.start, gff_length(lines), "\nE ", strlen("\nE "));
    return found ? found + 1 : lines.end;
}

/* A thread's text ends with its block, but the first bytes of the next line lie behind it. */
static bool ends_before_event(const gff_text *text)
{
    return gff_is_empty(text->ahead) &&
           is_key((gff_substring){text->ahead.end, text->ahead.end + 2}, 'E');
}

/* False where the rest of the slice is better left to the reader. */
static bool preparse_event(gff_hepmc_parser *parser, gff_input *input, gff_text_slice *slice)
{
    gff_text *text = &input->text;
    gff_batch *batch = &slice->batch;
    gff_item item = {.lines.start = text->ahead.start, .first = batch->particle_count};
    bool skipped = false;
    ending end;
    double weight;
    text->line = 0;
    if (!read_lines(parser, input, batch, &skipped, &end) ||
        (end == NO_FOOTER && !ends_before_event(text)) ||
        !gff_choose_weight(input, &parser->listing.names, &parser->weights, &weight) ||
        !check_event(parser, input, weight))
        return false;
    item.lines.end = text->ahead.start, item.line_count = text->line;
    item.count = batch->particle_count - item.first;
    whole_event whole = summary_of(parser, input, weight);
    whole.item = item;
    return gff_input_add_all(input, batch, input->hard, input->hard_count) &&
           gff_input_close(input, batch, GFF_PARTON_UNKNOWN, weight, -1) &&
           gff_text_slice_add(slice, &whole);
}

/* A gff_text_slice_parser, whose context is the listing. */
static void preparse_events(const void *context, gff_input *input, const char *end,
                            gff_text_slice *slice)
{
    gff_hepmc_parser parser = {0};
    gff_substring *ahead = &input->text.ahead;
    do {
        ahead->start =
            first_event((gff_substring){ahead->start, end > ahead->start ? end : ahead->start});
        parser.listing = *(const gff_hepmc_listing *)context;
    } while (ahead->start < end && preparse_event(&parser, input, slice));
    gff_hepmc_parser_free(&parser);
}

/* Leaves the last event, which the block holds only in part, to the next block. */
static void end_block_with_event(gff_text *text)
{
    const char *at = text->ahead.end - 1;
    while (!text->block.last &&
           (at = memrchr(text->ahead.start, '\n', (size_t)(at - text->ahead.start)))) {
        if (!is_key((gff_substring){at + 1, text->ahead.end}, 'E')) continue;
        text->ahead.end = at + 1;
        return;
    }
}

/* The event that starts at the next line, if threads have parsed it as the reader would. */
static const whole_event *preparsed_event(hepmc *self, gff_input *input,
                                          const gff_particle **particles)
{
    const gff_hepmc_listing *now = &self->parser.listing, *then = &self->listing_of_events;
    const whole_event *whole = gff_preparsed_item(&self->events, &input->text, particles);
    bool holds = whole && now->version == then->version &&
                 (whole->event.own_names || gff_same_weight_names(&now->names, &then->names));
    return holds ? whole : NULL;
}

static bool take_event(hepmc *self, gff_input *input, gff_batch *batch)
{
    const gff_particle *particles;
    if (gff_preparse_is_due(&self->events, &input->text)) {
        end_block_with_event(&input->text);
        self->listing_of_events = self->parser.listing;
        if (!gff_preparse(&self->events, input, sizeof(whole_event), preparse_events,
                          &self->listing_of_events))
            return false;
    }
    const whole_event *whole = preparsed_event(self, input, &particles);
    if (!whole) return parse_event(self, input, batch);
    input->text.ahead.start = whole->item.lines.end, input->text.line += whole->item.line_count;
    if (whole->event.own_names) self->parser.listing.names = whole->names;
    for (input->hard_count = 0; input->hard_count < whole->hard_count; input->hard_count++)
        input->hard[input->hard_count] = particles[whole->item.count + input->hard_count];
    return gff_input_add_all(input, batch, particles, whole->item.count) &&
           close_event(whole, self->parser.listing.version, input, batch);
}

typedef bool event_reader(hepmc *self, gff_input *input, gff_batch *batch);

static bool read_event(hepmc *self, gff_input *input, gff_batch *batch, event_reader *read)
{
    bool found = true;
    for (size_t before = batch->jet_count; found && batch->jet_count == before;) {
        gff_batch_drop_open_jet(batch);
        if (!find_event(self, input, &found) || (found && !read(self, input, batch))) return false;
    }
    return true;
}

static bool open_hepmc(gff_input *input, void *state)
{
    hepmc *self = state;
    gff_contents *contents = &input->contents;
    const gff_hepmc_event *event = &self->parser.event;
    if (!read_event(self, input, &self->first, parse_event)) return false;
    if (self->first.jet_count == 0 && input->warnings[GFF_SKIPPED].count == 0)
        return gff_source_fail(&input->source, "the listing is empty: there are no events");
    contents->format = event->version == 3 ? "HepMC3" : "HepMC2";
    contents->events = contents->pdgids = contents->event_records = contents->takes_weight = true;
    contents->partons = input->hard_count > 0;
    contents->metric_known = event->lepton_beams + event->other_beams > 0;
    contents->metric = event->other_beams > 0 ? GFF_METRIC_PP : GFF_METRIC_EE;
    return true;
}

static bool next_event(gff_input *input, void *state, gff_batch *batch)
{
    hepmc *self = state;
    if (self->first.jet_count == 0) return read_event(self, input, batch, take_event);
    bool copied = gff_batch_copy_jet(batch, &self->first, 0, &input->task.error);
    gff_batch_free(&self->first);
    return copied;
}

static void close_hepmc(void *state)
{
    hepmc *self = state;
    gff_hepmc_parser_free(&self->parser);
    gff_batch_free(&self->first);
    gff_preparsed_free(&self->events);
}

const gff_format gff_hepmc_format = {true,       is_hepmc,   sizeof(hepmc),
                                     open_hepmc, next_event, close_hepmc};
