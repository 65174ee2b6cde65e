/* Records are turned into particles a block at a time, on all threads, and then handed out. */
#include "bind/flat/format.h"
#include "bind/flat/columns.h"
#include "io/decimal.h"
#include "io/table/guess.h"

#include <math.h>
#include <stdlib.h>

/* In particles. A block is about one batch, and a piece is worth waking a thread for. */
enum { BLOCK_SIZE = 1 << 15, PIECE_SIZE = 8 * GFF_FLAT_RUN };

/* As in HepMC and Pythia 8. */
enum { STATUS_FINAL = 1, STATUS_HARD = 23 };

typedef struct {
    gff_flat_jets arrays;
    const char *name;
    size_t first_entry, next, block_end; /* of records */
    size_t first, count, capacity;       /* of the block's particles */
    gff_particle *particles;
    bool *plain; /* by piece: none of its particles needs a second look */
    double unit;
} flat;

#define FAIL(format, ...)                                                                          \
    gff_fail(&input->task.error, "%s: entry %zu" format, self->name,                               \
             self->first_entry + self->next, __VA_ARGS__)

static size_t start_of(const flat *self, size_t record)
{
    const int64_t *offsets = self->arrays.offsets;
    return offsets ? (size_t)offsets[record] : record * self->arrays.width;
}

static bool check_size(const flat *self, gff_input *input, size_t record)
{
    const int64_t *offsets = self->arrays.offsets;
    size_t entry = self->first_entry + record;
    if (offsets && (offsets[record] < 0 || offsets[record + 1] < offsets[record]))
        return gff_fail(&input->task.error, "%s: entry %zu: offsets must not be negative, or fall",
                        self->name, entry);
    return start_of(self, record + 1) - start_of(self, record) <= GFF_MAX_PARTICLES ||
           gff_fail(&input->task.error, "%s: entry %zu passes the limit of %d particles",
                    self->name, entry, GFF_MAX_PARTICLES);
}

static bool convert_piece(void *context, size_t piece, int worker, gff_error *error)
{
    flat *self = context;
    (void)worker, (void)error;
    bool plain = true;
    for (size_t at = piece * PIECE_SIZE; at < (piece + 1) * PIECE_SIZE && at < self->count;
         at += GFF_FLAT_RUN) {
        size_t count = self->count - at < GFF_FLAT_RUN ? self->count - at : GFF_FLAT_RUN;
        plain &= gff_flat_particles(&self->arrays, self->first + at, count, self->unit,
                                    self->particles + at);
    }
    self->plain[piece] = plain;
    return true;
}

static void free_block(void *state)
{
    flat *self = state;
    free(self->particles);
    free(self->plain);
}

static bool reserve(flat *self, gff_error *error)
{
    if (self->count < self->capacity) return true;
    free_block(self);
    self->capacity = 2 * self->count + 1;
    self->particles = malloc(self->capacity * sizeof *self->particles);
    self->plain = malloc((self->capacity / PIECE_SIZE + 1) * sizeof *self->plain);
    return (self->particles && self->plain) || gff_out_of_memory(error);
}

/* An array with no names may hold anything, and pt, eta, phi and E pass for a four-momentum. */
static void doubt_columns(const flat *self, gff_input *input)
{
    enum { VOTERS = 64 }; /* a jet or two: enough for a majority, and a few microseconds */
    const gff_flat_jets *arrays = &self->arrays;
    if (!arrays->px.data || !arrays->pz.data || !arrays->e.data) return;
    int voters = 0, votes = 0;
    for (size_t i = 0; i < self->count && voters < VOTERS; i++) {
        const gff_particle *p = &self->particles[i];
        double unit = self->unit;
        if (p->e == 0) continue;
        voters++;
        votes +=
            gff_vote_for_angles((double[]){p->px / unit, p->py / unit, p->pz / unit, p->e / unit});
    }
    if (2 * votes > voters) gff_count_warning(input, GFF_LIKE_ANGLES, "entry 0");
}

static bool read_block(flat *self, gff_input *input)
{
    self->first = start_of(self, self->next), self->count = 0;
    while (self->block_end < self->arrays.count && self->count < BLOCK_SIZE) {
        if (!check_size(self, input, self->block_end)) return false;
        self->count = start_of(self, ++self->block_end) - self->first;
    }
    gff_loop loop = {.count = (self->count + PIECE_SIZE - 1) / PIECE_SIZE,
                     .body = convert_piece,
                     .context = self};
    if (!reserve(self, &input->task.error) || !gff_run_loop(&input->task, loop)) return false;
    if (self->first_entry + self->next == 0) doubt_columns(self, input);
    return true;
}

static bool is_parton(double id)
{
    return id == GFF_PARTON_GLUON || (id == floor(id) && fabs(id) >= 1 && fabs(id) <= 6);
}

static bool is_padding(const flat *self, const gff_particle *particle)
{
    return !self->arrays.offsets && particle->px == 0 && particle->py == 0 && particle->pz == 0;
}

static const char *fault_of(const flat *self, size_t index)
{
    const gff_flat_jets *arrays = &self->arrays;
    const char *fault = gff_particle_fault(&self->particles[index - self->first]);
    if (!fault) return NULL;
    if (gff_flat_number(&arrays->pt, index) < 0) return "pt is negative";
    if (arrays->pdgid.data && !gff_is_id(gff_flat_number(&arrays->pdgid, index)))
        return "pdgid is not a PDG id";
    return fault;
}

/* Adds the particle at `index` to the open record, or to the hard partons, or to neither. */
static bool take(const flat *self, gff_input *input, gff_batch *batch, size_t index)
{
    const gff_particle *particle = &self->particles[index - self->first];
    if (self->arrays.status.data) {
        double status = gff_flat_number(&self->arrays.status, index);
        if (status == STATUS_HARD && is_parton(particle->pdgid) && !fault_of(self, index) &&
            input->hard_count < GFF_MAX_HARD_PARTONS)
            input->hard[input->hard_count++] = *particle;
        if (status != STATUS_FINAL) return true;
    }
    if (is_padding(self, particle)) return true;
    if (!self->plain[(index - self->first) / PIECE_SIZE]) {
        const char *fault = fault_of(self, index);
        if (fault) return FAIL(", particle %zu: %s", index - start_of(self, self->next), fault);
        if (gff_is_spacelike(particle, GFF_FLAT_SPACELIKE))
            gff_count_warning(input, GFF_SPACELIKE, "entry %zu", self->first_entry + self->next);
    }
    return gff_batch_add_particle(batch, *particle, &input->task.error);
}

static bool take_all(const flat *self, gff_input *input, gff_batch *batch, size_t first, size_t end)
{
    bool as_they_are = self->arrays.offsets && !self->arrays.status.data;
    for (size_t at = (first - self->first) / PIECE_SIZE; at * PIECE_SIZE < end - self->first; at++)
        as_they_are &= self->plain[at];
    if (as_they_are)
        return gff_batch_add_particles(batch, self->particles + (first - self->first), end - first,
                                       &input->task.error);
    for (size_t i = first; i < end; i++)
        if (!take(self, input, batch, i)) return false;
    return true;
}

static bool close_record(const flat *self, gff_input *input, gff_batch *batch)
{
    const gff_flat_jets *arrays = &self->arrays;
    double parton = arrays->parton.data ? gff_flat_number(&arrays->parton, self->next) : 0;
    double weight = arrays->weight.data ? gff_flat_number(&arrays->weight, self->next) : 1;
    if (!is_parton(parton) && parton != GFF_NO_PARTON && parton != GFF_ANY_QUARK)
        return FAIL(": %s", "a parton must be 21, a quark's PDG id, 81 for any quark, or 0");
    if (!isfinite(weight)) return FAIL(": %s", "the weight is NaN or infinite");
    bool numbered = arrays->events || input->options.as_events;
    return gff_input_close(input, batch, (int32_t)parton, weight,
                           numbered ? (int64_t)(self->first_entry + self->next) : -1);
}

/* A jet with no particles is left out, with a warning. */
static bool read_record(const flat *self, gff_input *input, gff_batch *batch)
{
    size_t first = start_of(self, self->next), end = start_of(self, self->next + 1);
    size_t entry = self->first_entry + self->next;
    input->hard_count = 0;
    if (!take_all(self, input, batch, first, end)) return false;
    if (gff_batch_open_count(batch) > 0) return close_record(self, input, batch);
    if (!self->arrays.events && !input->options.as_events)
        gff_count_warning(input, GFF_ALL_PADDING, "entry %zu", entry);
    else if (self->arrays.status.data && end > first)
        gff_count_warning(input, GFF_NO_FINAL_STATE, "%zu", entry);
    return true;
}

static bool next_record(gff_input *input, void *state, gff_batch *batch)
{
    flat *self = state;
    for (size_t before = batch->jet_count;
         batch->jet_count == before && self->next < self->arrays.count; self->next++) {
        bool skipped = false;
        if (self->next == self->block_end && !read_block(self, input)) return false;
        if (!read_record(self, input, batch) && !gff_skip_bad(input, &skipped)) return false;
        gff_batch_drop_open_jet(batch);
    }
    return true;
}

static const gff_format FORMAT = {.size = sizeof(flat), .next = next_record, .close = free_block};

bool gff_flat_open(gff_reader *reader, const gff_flat_jets *arrays, const char *name,
                   size_t first_entry)
{
    gff_input *input = &reader->input;
    const char *fault = gff_flat_fault(arrays);
    if (fault) return gff_fail(&input->task.error, "%s: %s", name, fault);
    flat *self = malloc(sizeof *self);
    if (!self) return gff_out_of_memory(&input->task.error);
    *self = (flat){.arrays = *arrays,
                   .name = name,
                   .first_entry = first_entry,
                   .unit = input->options.unit > 0 ? input->options.unit : 1};
    reader->format = &FORMAT, reader->state = self;
    input->contents = (gff_contents){
        .format = "arrays",
        .events = arrays->events != 0,
        .pdgids = arrays->pdgid.data != NULL,
        .partons = arrays->parton.data || arrays->status.data,
        .event_records = arrays->status.data && !arrays->parton.data,
        .hadronic_columns = !(arrays->px.data && arrays->py.data),
        .metric_known = arrays->metric != NULL,
        .metric = arrays->metric && arrays->metric[0] == 'p' ? GFF_METRIC_PP : GFF_METRIC_EE};
    return true;
}
