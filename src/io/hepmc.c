/* HepMC2 and HepMC3 ASCII: listings, and the events in them. */
#include "io/formats.h"
#include "io/hepmc_event.h"

#include <math.h>

typedef struct {
    gff_hepmc_listing listing;
    gff_hepmc_event event;
    bool awaited;    /* a version line has promised a listing */
    gff_batch first; /* the first event, which opening reads for its beams */
} hepmc;

static bool is_key(gff_span line, char key)
{
    return gff_span_size(line) >= 2 && line.start[0] == key && gff_is_blank(line.start[1]);
}

static bool is_marker(gff_span line)
{
    return gff_take_prefix(&line, "HepMC::");
}

static bool fail_as_cut_off(gff_input *input)
{
    return gff_text_fail(&input->text, "the file is cut off here: no END_EVENT_LISTING line closes "
                                       "its events");
}

/* The next line that says something; `line->start` is NULL at a clean end. */
static bool next_line(hepmc *self, gff_input *input, gff_span *line)
{
    do {
        if (!gff_text_next(&input->text, line)) return false;
        if (!line->start)
            return (!self->listing.version && !self->awaited) || fail_as_cut_off(input);
        gff_take_prefix(line, GFF_BYTE_ORDER_MARK);
        *line = gff_trimmed(*line);
    } while (gff_is_empty(*line) || *line->start == '#');
    return !gff_text_at_stump(&input->text) ||
           memmem(line->start, gff_span_size(*line), "END_EVENT_LISTING", 17) ||
           fail_as_cut_off(input);
}

/* The version line is the library's, and says nothing of the format. */
static bool read_marker(hepmc *self, gff_input *input, gff_span line)
{
    gff_span rest = line;
    gff_take_prefix(&rest, "HepMC::");
    int version = gff_take_prefix(&rest, "Asciiv3-")       ? 3
                  : gff_take_prefix(&rest, "IO_GenEvent-") ? 2
                                                           : 0;
    bool starts = version && gff_span_is(rest, "START_EVENT_LISTING");
    if (version && gff_span_is(rest, "END_EVENT_LISTING")) {
        self->listing.version = 0;
        return true;
    }
    if (!starts && !gff_take_prefix(&rest, "Version"))
        return gff_text_fail(&input->text,
                             "'%.*s' starts no listing that gff reads: those are "
                             "Asciiv3 and IO_GenEvent",
                             GFF_SHOWN(line));
    if (self->listing.version) return fail_as_cut_off(input);
    self->awaited = !starts;
    self->listing.version = version;
    self->listing.names = (gff_weight_names){0};
    if (starts && !input->contents.format)
        input->contents.format = version == 3 ? "HepMC3" : "HepMC2";
    return true;
}

/* Outside a listing there may be a generator's chatter; inside, HepMC3 describes the run. */
static bool read_between_events(hepmc *self, gff_input *input, gff_span line)
{
    if (is_marker(line)) return read_marker(self, input, line);
    if (is_key(line, 'P') || is_key(line, 'V') || is_key(line, 'E')) {
        return gff_text_fail(&input->text, "no %s line comes before this one",
                             self->listing.version ? "E" : "START_EVENT_LISTING");
    }
    if (is_key(line, 'W'))
        self->listing.names =
            gff_read_weight_names(&input->options, (gff_span){line.start + 1, line.end});
    return true;
}

static bool find_event(hepmc *self, gff_input *input, gff_span *line)
{
    while (next_line(self, input, line)) {
        if (!line->start || (self->listing.version && is_key(*line, 'E'))) return true;
        if (!read_between_events(self, input, *line)) return false;
    }
    return false;
}

/* Reads from the E in `line` up to the next one, or to the end of the listing. */
static bool read_lines(hepmc *self, gff_input *input, gff_span line, gff_batch *batch,
                       bool *spoiled)
{
    do {
        bool fatal;
        if (!gff_read_hepmc_line(input, &self->listing, &self->event, line, batch, &fatal) &&
            (fatal || !gff_excuse(input, spoiled)))
            return false;
        if (!next_line(self, input, &line)) return false;
    } while (!is_key(line, 'E') && !is_marker(line));
    gff_text_put_back(&input->text, line);
    return true;
}

static bool check_event(const hepmc *self, gff_input *input, double weight)
{
    const gff_hepmc_event *event = &self->event;
    if (self->listing.version == 3 && event->listed != event->announced)
        return gff_text_fail_at(&input->text, event->line,
                                "the event announces %zu particles, but has %zu; is it cut off?",
                                event->announced, event->listed);
    return isfinite(weight) || gff_text_fail_at(&input->text, self->listing.weights.line,
                                                "the weight is NaN, or not a finite number");
}

static bool close_event(const hepmc *self, gff_input *input, gff_batch *batch, double weight)
{
    const gff_hepmc_event *event = &self->event;
    double unit = gff_hepmc_unit(input, event);
    if (gff_batch_open_count(batch) == 0)
        gff_count_oddity(input, GFF_NO_FINAL_STATE, "%lld", (long long)event->number);
    if (event->wrong_masses > event->right_masses)
        gff_count_oddity(input, GFF_WRONG_UNITS, "read as %s, they are off by a factor of 1000",
                         unit == 1 ? "GeV" : "MeV");
    input->hard_count = gff_hard_partons(&event->hard, input->hard);
    return gff_input_close(input, batch, GFF_PARTON_UNKNOWN, weight, event->number);
}

static bool read_event(hepmc *self, gff_input *input, gff_batch *batch)
{
    for (gff_span line; find_event(self, input, &line); gff_batch_drop_open_jet(batch)) {
        bool spoiled = false;
        double weight;
        if (!line.start) return true;
        if (!read_lines(self, input, line, batch, &spoiled)) return false;
        if (spoiled) continue;
        if (!gff_choose_weight(input, &self->listing.names, &self->listing.weights, &weight))
            return false;
        if (check_event(self, input, weight)) return close_event(self, input, batch, weight);
        if (!gff_excuse(input, &spoiled)) return false;
    }
    return false;
}

static bool open_hepmc(gff_input *input, void *state)
{
    hepmc *self = state;
    gff_contents *contents = &input->contents;
    if (!read_event(self, input, &self->first)) return false;
    if (self->first.jet_count == 0 && input->oddities[GFF_SKIPPED].count == 0)
        return gff_source_fail(&input->source, "the listing is empty: there are no events");
    contents->events = contents->pdgids = true;
    contents->partons = input->hard_count > 0;
    contents->metric_known = self->event.lepton_beams + self->event.other_beams > 0;
    contents->metric = self->event.other_beams > 0 ? GFF_METRIC_PP : GFF_METRIC_EE;
    return true;
}

static bool next_event(gff_input *input, void *state, gff_batch *batch)
{
    hepmc *self = state;
    if (self->first.jet_count == 0) return read_event(self, input, batch);
    gff_jet event = *self->first.jets;
    for (size_t i = 0; i < event.count; i++)
        if (!gff_input_add(input, batch, self->first.particles[i])) return false;
    gff_batch_free(&self->first);
    return gff_input_close(input, batch, event.parton, event.weight, event.event);
}

static void close_hepmc(void *state)
{
    hepmc *self = state;
    gff_batch_free(&self->first);
}

const gff_format gff_hepmc_format = {sizeof(hepmc), open_hepmc, next_event, close_hepmc};
