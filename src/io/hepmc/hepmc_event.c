#include "io/hepmc/hepmc_event.h"
#include "io/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    FINAL = 1,
    BEAM = 4,                             /* HepMC's status codes */
    MAX_LISTED = 100 * GFF_MAX_PARTICLES, /* a record has a few entries for each final particle */
    OLD_EVENT_WORDS = 11 /* the fewest after the E of HepMC2; HepMC3 has 3, or 8 with a position */
};

/* A line that is being read, word by word. */
typedef struct {
    gff_input *input;
    gff_hepmc_parser *parser;
    gff_hepmc_event *event;
    gff_substring rest;
    bool fatal;
} cursor;

static bool take_number(cursor *at, const char *name, double *value)
{
    /* The usual case, in one pass. */
    const char *end = at->rest.end - at->rest.start > 1 && *at->rest.start == ' '
                          ? gff_scan_short_decimal(at->rest.start + 1, '.', value)
                          : NULL;
    if (end && (end == at->rest.end || (end < at->rest.end && *end == ' ')) && isfinite(*value))
        return at->rest.start = end, true;
    gff_substring word = gff_take_word(&at->rest);
    if (gff_parse_decimal(word, '.', value) && isfinite(*value)) return true;
    if (gff_is_empty(word)) return gff_text_fail(&at->input->text, "the line ends before %s", name);
    return gff_text_fail(&at->input->text, "%s is '%.*s', which is not a finite number", name,
                         GFF_SHOWN(word));
}

static bool take_id(cursor *at, const char *name, int32_t *id)
{
    double value;
    if (!take_number(at, name, &value)) return false;
    if (!gff_is_id(value))
        return gff_text_fail(&at->input->text, "%s is not a whole number of 32 bits", name);
    *id = (int32_t)value;
    return true;
}

static bool take_count(cursor *at, const char *name, int limit, size_t *count)
{
    double value;
    if (!take_number(at, name, &value)) return false;
    at->fatal = value > limit;
    if (at->fatal) return gff_text_fail(&at->input->text, "%s passes the limit of %d", name, limit);
    if (value < 0 || value != floor(value))
        return gff_text_fail(&at->input->text, "%s is not a count", name);
    *count = (size_t)value;
    return true;
}

static bool skip_words(cursor *at, size_t count)
{
    while (count-- > 0)
        if (gff_is_empty(gff_take_word(&at->rest)))
            return gff_text_fail(&at->input->text, "the line is too short");
    return true;
}

static bool read_weights(cursor *at)
{
    at->fatal = !gff_read_weight_values(at->input, &at->parser->weights, at->rest);
    return !at->fatal;
}

/* After the number: interactions, scale, two couplings, process, signal vertex, vertices, two
 * beams, and counted lists of random states and weights. */
static bool read_old_event(cursor *at)
{
    gff_hepmc_event *event = at->event;
    size_t randoms, weights;
    int32_t vertices;
    if (!skip_words(at, 5) ||
        !take_id(at, "the signal vertex", &at->parser->record.signal_vertex) ||
        !take_id(at, "the number of vertices", &vertices) ||
        !take_id(at, "a beam", &event->beams[0]) || !take_id(at, "a beam", &event->beams[1]))
        return false;
    event->vertices_left = vertices;
    /* HepMC 3.1 ends the line so for an event with no weights. */
    if (gff_is_word(gff_trimmed(at->rest), "0N 0")) return true;
    if (!take_count(at, "the number of random states", GFF_MAX_LINE, &randoms) ||
        !skip_words(at, randoms) ||
        !take_count(at, "the number of weights", GFF_MAX_WEIGHTS, &weights) || !read_weights(at))
        return false;
    return weights == at->parser->weights.count ||
           gff_text_fail(&at->input->text, "the event announces %zu weights, but has %zu", weights,
                         at->parser->weights.count);
}

/* Some programs write one version's events under the other's listing line. */
static int version_of(gff_substring rest, int listed)
{
    size_t words = 0;
    for (gff_substring word; words < OLD_EVENT_WORDS && !gff_is_empty(word = gff_take_word(&rest));
         words++)
        if (*word.start == '@') return 3;
    return words == 3 ? 3 : words == OLD_EVENT_WORDS ? 2 : listed;
}

static bool read_event(cursor *at)
{
    gff_hepmc_event *event = at->event;
    double number;
    *event = (gff_hepmc_event){.line = at->input->text.line,
                               .version = version_of(at->rest, at->parser->listing.version),
                               .unit = 1};
    at->parser->record.count = 0, at->parser->record.signal_vertex = 0;
    at->parser->weights.count = 0;
    if (!take_number(at, "the event number", &number)) return false;
    event->number = number >= 0 && number < 0x1p53 ? (int64_t)number : -1;
    if (at->event->version == 2) return read_old_event(at);
    return skip_words(at, 1) &&
           take_count(at, "the number of particles", MAX_LISTED, &event->announced);
}

static bool read_units(cursor *at)
{
    gff_substring name = gff_take_word(&at->rest);
    if (at->event->listed > 0)
        return gff_text_fail(&at->input->text, "the units come after the event's first particle");
    at->event->unit = gff_energy_unit(name);
    return at->event->unit > 0 ||
           gff_text_fail(&at->input->text, "the unit is '%.*s', not GEV or MEV", GFF_SHOWN(name));
}

/* After the status and position: how many particles follow that end here, and that start here. The
 * counts serve only to tell whether an event with no footer is whole. */
static void count_old_vertex(cursor *at)
{
    double counts[2] = {0};
    at->event->vertices_left--;
    if (skip_words(at, 5) && take_number(at, "a count", &counts[0]) &&
        take_number(at, "a count", &counts[1]) && counts[0] >= 0 && counts[1] >= 0 &&
        counts[0] + counts[1] <= MAX_LISTED)
        at->event->announced = at->event->listed + (size_t)(counts[0] + counts[1]);
    else
        at->event->announced = SIZE_MAX;
}

/* In HepMC3, "V id status [ids of what ends here]". */
static bool read_vertex(cursor *at)
{
    if (!take_id(at, "the vertex", &at->event->vertex)) return false;
    if (at->event->version == 2) return count_old_vertex(at), true;
    const char *list = memchr(at->rest.start, '[', gff_length(at->rest));
    double id;
    while (list && (*list == '[' || *list == ',') &&
           (list = gff_scan_decimal(list + 1, '.', &id)) && gff_is_id(id))
        gff_record_set_end(&at->parser->record, (int32_t)id, at->event->vertex);
    return true;
}

static bool read_attribute(cursor *at)
{
    gff_take_word(&at->rest);
    return !gff_is_word(gff_take_word(&at->rest), "signal_process_vertex") ||
           take_id(at, "the signal vertex", &at->parser->record.signal_vertex);
}

/* In GeV, from the PDG; a tenth of a decade is close enough. */
static double known_mass(int32_t pdgid)
{
    switch (abs(pdgid)) {
    case 13: return 0.106;
    case 15: return 1.777;
    case 211: return 0.140;
    case 130:
    case 321: return 0.496;
    case 2112:
    case 2212: return 0.939;
    default: return 0;
    }
}

/* For a ratio of squared masses: 1.585 is two tenths of a decade. */
static bool is_near_one(double ratio)
{
    return ratio > 1 / 1.585 && ratio < 1.585;
}

/* Only a factor of a thousand speaks of units: rounding and massless hadrons give any other. */
static void judge_mass(cursor *at, const gff_particle *p, double stated)
{
    double squared = p->e * p->e - p->px * p->px - p->py * p->py - p->pz * p->pz;
    double expected = known_mass(p->pdgid);
    if (expected == 0 && at->input->options.unit == 0) expected = stated * at->event->unit;
    if (squared <= 0 || expected <= 0) return;
    double ratio = squared / (expected * expected);
    at->event->right_masses += is_near_one(ratio);
    /* MeV for GeV, or the reverse, changes a squared mass by 1e6. */
    at->event->wrong_masses += is_near_one(ratio * 1e6) || is_near_one(ratio * 1e-6);
}

static bool take_momentum(cursor *at, gff_particle *p)
{
    double unit = gff_hepmc_unit(at->input, at->event);
    if (!take_id(at, "the PDG id", &p->pdgid) || !take_number(at, "px", &p->px) ||
        !take_number(at, "py", &p->py) || !take_number(at, "pz", &p->pz) ||
        !take_number(at, "E", &p->e))
        return false;
    p->px *= unit, p->py *= unit, p->pz *= unit, p->e *= unit;
    return true;
}

/* In HepMC2 a particle leaves the last vertex, unless it ends there. In HepMC3 a lone mother
 * stands for the vertex at which she ends. */
static bool take_entry(cursor *at, gff_record_entry *entry, double *mass)
{
    bool old = at->event->version == 2;
    if (!take_id(at, "the particle's number", &entry->id) ||
        (!old && !take_id(at, "the parent", &entry->start)) ||
        !take_momentum(at, &entry->particle) || !take_number(at, "the mass", mass) ||
        !take_id(at, "the status", &entry->status))
        return false;
    entry->end = entry->id;
    if (!old)
        return gff_is_empty(gff_take_word(&at->rest)) ||
               gff_text_fail(&at->input->text, "the line is too long for a HepMC3 particle");
    if (!skip_words(at, 2) || !take_id(at, "the end vertex", &entry->end)) return false;
    entry->start = entry->end == at->event->vertex ? 0 : at->event->vertex;
    return true;
}

static void note_beam(cursor *at, const gff_record_entry *entry)
{
    gff_hepmc_event *event = at->event;
    bool first = at->event->version == 3
                     ? entry->start == 0
                     : entry->id == event->beams[0] || entry->id == event->beams[1];
    if (entry->status != BEAM && (!first || entry->status == FINAL)) return;
    int32_t kind = abs(entry->particle.pdgid);
    if (kind == 11 || kind == 13)
        event->lepton_beams++;
    else
        event->other_beams++;
}

static bool read_particle(cursor *at, gff_batch *batch)
{
    gff_record_entry entry = {0};
    double mass;
    if (!take_entry(at, &entry, &mass)) return false;
    at->event->listed++;
    note_beam(at, &entry);
    at->fatal = !gff_record_add(&at->parser->record, &entry, &at->input->task.error);
    if (at->fatal) return false;
    if (entry.status != FINAL) return true;
    const char *fault = gff_particle_fault(&entry.particle);
    if (fault) return gff_text_fail(&at->input->text, "%s", fault);
    judge_mass(at, &entry.particle, mass);
    at->fatal = !gff_input_add(at->input, batch, entry.particle);
    return !at->fatal;
}

static size_t count_quotes(gff_substring text)
{
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++)
        count += *at == '"';
    return count;
}

static bool is_record(gff_substring line)
{
    return gff_length(line) >= 2 && strchr("EUCHFVP", *line.start) && line.start[1] == ' ';
}

/* HepMC2 writes a line break in a name as it is, so the list may go on in further lines. */
static bool join_names(cursor *at, size_t announced, FILE *joined)
{
    gff_substring line = at->rest;
    for (size_t quotes = 0, size = 0;;) {
        quotes += count_quotes(line), size += gff_length(line) + 1;
        if (size > GFF_MAX_LINE)
            return gff_text_fail(
                &at->input->text,
                "the names of the weights pass the limit of %d bytes; is a quote missing?",
                GFF_MAX_LINE);
        fprintf(joined, "%.*s ", (int)gff_length(line), line.start);
        if (quotes % 2 == 0 || quotes > 2 * announced) return true;
        if (!gff_text_next(&at->input->text, &line)) return false;
        if (!line.start)
            return gff_text_fail(&at->input->text, "the file is cut off in the name of a weight");
        if (is_record(line))
            return gff_text_put_back(&at->input->text, line), true; /* a quote was lost */
    }
}

static bool read_names(cursor *at)
{
    char *names = NULL;
    size_t announced, size = 0;
    if (!take_count(at, "the number of names", GFF_MAX_WEIGHTS, &announced)) return false;
    FILE *joined = open_memstream(&names, &size);
    at->fatal = true;
    if (!joined) return gff_out_of_memory(&at->input->task.error);
    bool read = join_names(at, announced, joined);
    if (fclose(joined) != 0) read = gff_out_of_memory(&at->input->task.error);
    if (read)
        gff_read_weight_names(&at->parser->listing.names, &at->input->options,
                              (gff_substring){names, names + size});
    free(names);
    return at->event->own_names = read;
}

static bool dispatch(cursor *at, gff_substring line, gff_batch *batch)
{
    gff_substring key = gff_take_word(&at->rest);
    switch (gff_length(key) == 1 ? *key.start : '?') {
    case 'P': return read_particle(at, batch);
    case 'V': return read_vertex(at);
    case 'E': return read_event(at);
    case 'U': return read_units(at);
    case 'W': return read_weights(at);
    case 'N': return read_names(at);
    case 'A': return read_attribute(at);
    case 'C': /* cross section, heavy ions, PDFs, tools */
    case 'H':
    case 'F':
    case 'T': return true;
    default:
        return gff_text_fail(&at->input->text, "this is not a HepMC line: '%.*s'", GFF_SHOWN(line));
    }
}

bool gff_read_hepmc_line(gff_input *input, gff_hepmc_parser *parser, gff_substring line,
                         gff_batch *batch, bool *fatal)
{
    cursor at = {input, parser, &parser->event, line, false};
    bool good = dispatch(&at, line, batch);
    *fatal = at.fatal;
    return good;
}

void gff_hepmc_parser_free(gff_hepmc_parser *parser)
{
    free(parser->weights.values);
    free(parser->record.entries);
}
