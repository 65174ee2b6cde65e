#include "io/hepmc_event.h"
#include "io/decimal.h"

#include <math.h>
#include <stdlib.h>

enum { FINAL = 1, BEAM = 4, MAX_LISTED = 100 * GFF_MAX_PARTICLES };

/* A line that is being read, word by word. */
typedef struct {
    gff_input *input;
    gff_hepmc_listing *listing;
    gff_hepmc_event *event;
    gff_span rest;
    bool fatal;
} cursor;

static bool take_number(cursor *at, const char *name, double *value)
{
    gff_span word = gff_take_word(&at->rest);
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
    at->fatal = !gff_read_weight_values(at->input, &at->listing->weights, at->rest);
    return !at->fatal;
}

/* After the number: interactions, scale, two couplings, process, signal vertex, vertices, two
 * beams, and counted lists of random states and weights. */
static bool read_old_event(cursor *at)
{
    gff_hepmc_event *event = at->event;
    size_t randoms, weights;
    if (!skip_words(at, 5) || !take_id(at, "the signal vertex", &event->hard.signal_vertex) ||
        !skip_words(at, 1) || !take_id(at, "a beam", &event->beams[0]) ||
        !take_id(at, "a beam", &event->beams[1]))
        return false;
    /* HepMC 3.1 ends the line so for an event with no weights. */
    if (gff_span_is(gff_trimmed(at->rest), "0N 0")) return true;
    if (!take_count(at, "the number of random states", GFF_MAX_LINE, &randoms) ||
        !skip_words(at, randoms) ||
        !take_count(at, "the number of weights", GFF_MAX_WEIGHTS, &weights) || !read_weights(at))
        return false;
    return weights == at->listing->weights.count ||
           gff_text_fail(&at->input->text, "the event announces %zu weights, but has %zu", weights,
                         at->listing->weights.count);
}

static bool read_event(cursor *at)
{
    gff_hepmc_event *event = at->event;
    double number;
    *event = (gff_hepmc_event){.line = at->input->text.line, .unit = 1};
    at->listing->weights.count = 0;
    if (!take_number(at, "the event number", &number)) return false;
    event->number = number >= 0 && number < 0x1p53 ? (int64_t)number : -1;
    if (at->listing->version == 2) return read_old_event(at);
    return skip_words(at, 1) &&
           take_count(at, "the number of particles", MAX_LISTED, &event->announced);
}

static bool read_units(cursor *at)
{
    gff_span name = gff_take_word(&at->rest);
    if (at->event->listed > 0)
        return gff_text_fail(&at->input->text, "the units come after the event's first particle");
    at->event->unit = gff_energy_unit(name);
    return at->event->unit > 0 ||
           gff_text_fail(&at->input->text, "the unit is '%.*s', not GEV or MEV", GFF_SHOWN(name));
}

/* In HepMC3, "V id status [ids of what ends here]". */
static bool read_vertex(cursor *at)
{
    if (!take_id(at, "the vertex", &at->event->vertex)) return false;
    const char *list = memchr(at->rest.start, '[', gff_span_size(at->rest));
    double id;
    while (list && (*list == '[' || *list == ',') &&
           (list = gff_scan_decimal(list + 1, '.', &id)) && gff_is_id(id))
        gff_hard_set_end(&at->event->hard, (int32_t)id, at->event->vertex);
    return true;
}

static bool read_attribute(cursor *at)
{
    gff_take_word(&at->rest);
    return !gff_span_is(gff_take_word(&at->rest), "signal_process_vertex") ||
           take_id(at, "the signal vertex", &at->event->hard.signal_vertex);
}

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

/* Only a factor of a thousand speaks of units: rounding and massless hadrons give any other. */
static void judge_mass(cursor *at, const gff_particle *p, double stated)
{
    double squared = p->e * p->e - p->px * p->px - p->py * p->py - p->pz * p->pz;
    double expected = known_mass(p->pdgid);
    if (expected == 0 && at->input->options.unit == 0) expected = stated * at->event->unit;
    if (squared <= 0 || expected <= 0) return;
    double decades = fabs(log10(sqrt(squared) / expected));
    at->event->right_masses += decades < 0.1;
    at->event->wrong_masses += fabs(decades - 3) < 0.1;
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
    bool old = at->listing->version == 2;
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
    bool first = at->listing->version == 3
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
    gff_hard_consider(&at->event->hard, &entry);
    if (entry.status != FINAL) return true;
    const char *fault = gff_particle_fault(&entry.particle);
    if (fault) return gff_text_fail(&at->input->text, "%s", fault);
    judge_mass(at, &entry.particle, mass);
    at->fatal = !gff_input_add(at->input, batch, entry.particle);
    return !at->fatal;
}

static bool read_names(cursor *at)
{
    gff_take_word(&at->rest);
    at->listing->names = gff_read_weight_names(&at->input->options, at->rest);
    return true;
}

static bool dispatch(cursor *at, gff_span line, gff_batch *batch)
{
    gff_span key = gff_take_word(&at->rest);
    switch (gff_span_size(key) == 1 ? *key.start : '?') {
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

bool gff_read_hepmc_line(gff_input *input, gff_hepmc_listing *listing, gff_hepmc_event *event,
                         gff_span line, gff_batch *batch, bool *fatal)
{
    cursor at = {input, listing, event, line, false};
    bool good = dispatch(&at, line, batch);
    *fatal = at.fatal;
    return good;
}
