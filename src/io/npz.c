/* EnergyFlow's .npz: X[jet, particle] is pt, rapidity, phi and PDG id; y[jet] is 1 for a quark. */
#include "io/decimal.h"
#include "io/formats.h"
#include "io/npy.h"
#include "io/spool.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { PT, RAPIDITY, PHI, PDGID, FEATURES };
enum { BLOCK_SIZE = 1 << 22, MAX_PADDED = 100000 };

typedef struct {
    gff_npy x, y;
    FILE *copy;      /* of the whole file, if that is a pipe or compressed */
    FILE *unpacked;  /* X, if it is in Fortran order */
    size_t jet_size; /* in bytes */
    char *block;     /* some jets of X, in its own order */
    size_t block_first, block_count, next;
} npz;

static bool copy_source(npz *self, gff_source *source)
{
    if (!gff_spool_open(&self->copy, source)) return false;
    char bytes[GFF_NPY_BUFFER];
    for (size_t count = sizeof bytes; count == sizeof bytes;)
        if (!gff_source_read(source, bytes, sizeof bytes, &count) ||
            !gff_spool_write(self->copy, source, bytes, count))
            return false;
    return true;
}

static bool check_shapes(const npz *self, gff_source *source, bool labelled)
{
    const size_t *shape = self->x.shape;
    if (self->x.axes != 3 || shape[2] < PDGID || shape[2] > FEATURES)
        return gff_source_fail(source,
                               "X must have the shape (jets, particles, 4), for pt, rapidity, "
                               "phi and PDG id, or (jets, particles, 3)");
    if (shape[1] > MAX_PADDED)
        return gff_source_fail(source, "the shape of X passes the limit of %d particles in a jet",
                               MAX_PADDED);
    if (shape[0] == 0 || shape[1] == 0) return gff_source_fail(source, "X is empty");
    if (labelled && (self->y.shape[0] != shape[0] || self->y.axes > 2 || self->y.shape[1] > 1))
        return gff_source_fail(source, "y must have the shape (%zu,), one label for each jet of X",
                               shape[0]);
    return true;
}

static bool open_npz(gff_input *input, void *state)
{
    npz *self = state;
    gff_source *source = &input->source;
    gff_contents *contents = &input->contents;
    bool found;
    if ((!source->regular || source->compression) && !copy_source(self, source)) return false;
    int descriptor = self->copy ? fileno(self->copy) : source->descriptor;
    if (!gff_npy_open(&self->x, source, descriptor, "X", &found)) return false;
    if (!found)
        return gff_source_fail(source, "this zip file has no array X, as an EnergyFlow .npz has");
    if (!gff_npy_open(&self->y, source, descriptor, "y", &contents->partons) ||
        !check_shapes(self, source, contents->partons))
        return false;
    self->jet_size = self->x.shape[1] * self->x.shape[2] * self->x.item_size;
    contents->format = "npz";
    contents->pdgids = self->x.shape[2] == FEATURES;
    contents->metric = GFF_METRIC_PP, contents->metric_known = true;
    return true;
}

static bool unpack(npz *self, gff_source *source)
{
    size_t room = self->block_count * self->jet_size;
    if (!gff_spool_open(&self->unpacked, source)) return false;
    for (size_t left = self->x.shape[0] * self->jet_size, count; left > 0; left -= count) {
        count = left < room ? left : room;
        if (!gff_npy_read(&self->x, self->block, count) ||
            !gff_spool_write(self->unpacked, source, self->block, count))
            return false;
    }
    return true;
}

/* In Fortran order the jet runs fastest, so a block is one stripe for each number of a jet. */
static bool gather_stripes(npz *self, gff_source *source)
{
    size_t item = self->x.item_size, stripe = self->block_count * item;
    if (!self->unpacked && !unpack(self, source)) return false;
    for (size_t i = 0; i < self->jet_size / item; i++) {
        off_t offset = (off_t)((i * self->x.shape[0] + self->block_first) * item);
        if (pread(fileno(self->unpacked), self->block + i * stripe, stripe, offset) !=
            (ssize_t)stripe)
            return gff_source_fail(source, "cannot read the working copy of X");
    }
    return gff_keep_going(source->task, "reading", (double)self->next / (double)self->x.shape[0]);
}

static bool read_block(npz *self, gff_source *source)
{
    size_t left = self->x.shape[0] - self->next, fitting = BLOCK_SIZE / self->jet_size;
    self->block_first = self->next, self->block_count = left < fitting ? left : fitting;
    if (!self->block) self->block = malloc(self->block_count * self->jet_size);
    if (!self->block) return gff_out_of_memory(&source->task->error);
    bool read = self->x.fortran_order
                    ? gather_stripes(self, source)
                    : gff_npy_read(&self->x, self->block, self->block_count * self->jet_size);
    return read && (left > fitting || gff_npy_finish(&self->x));
}

static double feature(const npz *self, size_t particle, size_t which)
{
    const size_t *shape = self->x.shape;
    size_t jet = self->next - self->block_first;
    size_t index = self->x.fortran_order ? jet + self->block_count * (particle + shape[1] * which)
                                         : which + shape[2] * (particle + shape[1] * jet);
    return which < shape[2] ? gff_npy_item(&self->x, self->block + index * self->x.item_size) : 0;
}

static bool read_particle(const npz *self, gff_input *input, size_t index, gff_particle *particle)
{
    double pt = feature(self, index, PT), id = feature(self, index, PDGID);
    if (input->options.unit > 0) pt *= input->options.unit;
    *particle = gff_from_rapidity(pt, feature(self, index, RAPIDITY), feature(self, index, PHI), 0);
    const char *fault = pt < 0 ? "pt is negative" : gff_particle_fault(particle);
    if (!fault && !gff_is_id(id)) fault = "the fourth number is not a PDG id";
    if (fault) return gff_source_fail(&input->source, "X[%zu, %zu]: %s", self->next, index, fault);
    particle->pdgid = (int32_t)id;
    return true;
}

static bool read_particles(const npz *self, gff_input *input, gff_batch *batch, bool *spoiled)
{
    for (size_t i = 0; i < self->x.shape[1] && !*spoiled; i++) {
        gff_particle particle;
        if (feature(self, i, PT) == 0) continue;
        if (!(read_particle(self, input, i, &particle) ? gff_input_add(input, batch, particle)
                                                       : gff_excuse(input, spoiled)))
            return false;
    }
    if (*spoiled || gff_batch_open_count(batch) > 0) return true;
    gff_count_oddity(input, GFF_ALL_PADDING, "%zu", self->next);
    return *spoiled = true;
}

static bool to_parton(const npz *self, gff_input *input, double label, int32_t *parton)
{
    *parton = label == 1 ? GFF_PARTON_ANY_QUARK : GFF_PARTON_GLUON;
    return label == 0 || label == 1 ||
           gff_source_fail(&input->source, "y[%zu] is neither 1, for a quark, nor 0, for a gluon",
                           self->next);
}

static bool read_label(npz *self, gff_input *input, int32_t *parton, bool *spoiled)
{
    char bytes[sizeof(double)];
    if (!gff_npy_read(&self->y, bytes, self->y.item_size)) return false;
    if (self->next + 1 == self->y.shape[0] && !gff_npy_finish(&self->y)) return false;
    return to_parton(self, input, gff_npy_item(&self->y, bytes), parton) ||
           gff_excuse(input, spoiled);
}

static bool next_jet(gff_input *input, void *state, gff_batch *batch)
{
    npz *self = state;
    while (self->next < self->x.shape[0]) {
        int32_t parton = GFF_PARTON_UNKNOWN;
        bool spoiled = false;
        if (self->next == self->block_first + self->block_count &&
            !read_block(self, &input->source))
            return false;
        if ((input->contents.partons && !read_label(self, input, &parton, &spoiled)) ||
            !read_particles(self, input, batch, &spoiled))
            return false;
        self->next++;
        if (!spoiled) return gff_input_close(input, batch, parton, 1, -1);
        gff_batch_drop_open_jet(batch);
    }
    return true;
}

static void close_npz(void *state)
{
    npz *self = state;
    gff_npy_close(&self->x);
    gff_npy_close(&self->y);
    if (self->copy) fclose(self->copy);
    if (self->unpacked) fclose(self->unpacked);
    free(self->block);
}

const gff_format gff_npz_format = {sizeof(npz), open_npz, next_jet, close_npz};
