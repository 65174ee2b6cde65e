/* NumPy's .npz, as EnergyFlow has it: X[jet, particle] is pt, rapidity, phi and PDG id, unless the
 * option columns says otherwise; y[jet] is 1 for a quark; and there may be weights[jet]. */
#include "io/columns.h"
#include "io/input.h"
#include "io/npz/npy.h"
#include "io/npz/plausible.h"
#include "io/temporary.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BLOCK_SIZE = 1 << 22, /* holds the largest jet, and gives long stripes in Fortran order */
    SAMPLED_JETS = 200,   /* by taste: enough to show the range of each column */
    MAX_PADDED = 100000   /* a hundred times what samples are padded to */
};

typedef struct {
    gff_npy x, y, weights;
    gff_layout layout;
    bool weighted;
    char weight_name[GFF_NAMES_SIZE], unused[GFF_NAMES_SIZE];
    size_t weight_arrays; /* how many names speak of weights */
    FILE *copy;           /* of the whole file, if that is a pipe or compressed */
    FILE *unpacked;       /* X, if it is in Fortran order */
    size_t jet_size;      /* in bytes */
    char *block;          /* some jets of X, in its own order */
    size_t block_first, block_count, next;
} npz;

static bool is_zip(gff_substring head)
{
    return gff_starts_with(head, "PK\3\4") || gff_starts_with(head, "PK\5\6");
}

static bool copy_source(npz *self, gff_source *source)
{
    if (!gff_copy_open(&self->copy, source)) return false;
    char bytes[GFF_NPY_BUFFER];
    for (size_t count = sizeof bytes; count == sizeof bytes;)
        if (!gff_source_read(source, bytes, sizeof bytes, &count) ||
            !gff_copy_write(self->copy, source, bytes, count))
            return false;
    return true;
}

static bool is_one_to_a_jet(const npz *self, const gff_npy *array)
{
    return array->shape[0] == self->x.shape[0] && array->axes <= 2 && array->shape[1] <= 1;
}

static bool check_shapes(const npz *self, gff_input *input)
{
    gff_source *source = &input->source;
    const size_t *shape = self->x.shape;
    if (self->x.axes != 3 || shape[2] < 3 ||
        (shape[2] > GFF_ENERGYFLOW_COLUMNS && !input->options.columns))
        return gff_source_fail(
            source,
            "X must have the shape (jets, particles, 4), for pt, rapidity, phi and PDG id, or "
            "(jets, particles, 3); for another layout of its last axis, give the option columns");
    if (shape[1] > MAX_PADDED || shape[2] > GFF_MAX_COLUMNS || self->jet_size > BLOCK_SIZE)
        return gff_source_fail(source,
                               "the shape of X passes the limit of %d particles or %d MB in a jet",
                               MAX_PADDED, BLOCK_SIZE >> 20);
    if (shape[0] == 0 || shape[1] == 0) return gff_source_fail(source, "X is empty");
    if (input->contents.partons && !is_one_to_a_jet(self, &self->y))
        return gff_source_fail(source, "y must have the shape (%zu,), one label for each jet of X",
                               shape[0]);
    return true;
}

static void note_array(void *context, gff_substring name)
{
    npz *self = context;
    char own[GFF_NAMES_SIZE];
    snprintf(own, sizeof own, "%.*s", (int)gff_length(name), name.start);
    if (gff_is_word(name, "X") || gff_is_word(name, "y") || gff_is_word(name, self->weight_name))
        return;
    bool known = gff_has_weight_name(name) && !*self->weight_name;
    self->weight_arrays += known || strcasestr(own, "weight") || strcasestr(own, "wgt");
    if (known)
        memcpy(self->weight_name, own, sizeof own);
    else
        gff_list_name(self->unused, name);
}

static bool list_arrays(npz *self, gff_input *input, int descriptor)
{
    const char *asked = input->options.weight_name;
    if (input->options.weight_number)
        return gff_source_fail(&input->source, "in an .npz, event_weight is the name of an array");
    snprintf(self->weight_name, sizeof self->weight_name, "%s", asked ? asked : "");
    bool listed = gff_npy_list(&self->weights, &input->source, descriptor, note_array, self);
    gff_npy_close(&self->weights);
    return listed;
}

static bool open_weights(npz *self, gff_input *input, int descriptor)
{
    static const char ADVICE[] = "give the option event_weight the name of an array, or 'none'";
    gff_source *source = &input->source;
    const char *name = self->weight_name;
    if (!input->options.weight_name && self->weight_arrays > (*name != '\0'))
        return gff_source_fail(source,
                               "it is not clear which array holds the jets' weights, of %s%s%s; %s",
                               name, *name ? ", " : "", self->unused, ADVICE);
    if (!*name || strcmp(name, "none") == 0) return true;
    if (!gff_npy_open(&self->weights, source, descriptor, name, &self->weighted)) return false;
    if (!self->weighted) return gff_source_fail(source, "there is no array %s; %s", name, ADVICE);
    return is_one_to_a_jet(self, &self->weights) ||
           gff_source_fail(
               source, "the array %s does not hold one weight for each jet, as weights must; %s",
               name, ADVICE);
}

static bool unpack(npz *self, gff_source *source)
{
    size_t room = self->block_count * self->jet_size;
    if (!gff_copy_open(&self->unpacked, source)) return false;
    for (size_t left = self->x.shape[0] * self->jet_size, count; left > 0; left -= count) {
        count = left < room ? left : room;
        if (!gff_npy_read(&self->x, self->block, count) ||
            !gff_copy_write(self->unpacked, source, self->block, count))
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

static double item_at(const npz *self, size_t jet, size_t particle, size_t column)
{
    const size_t *shape = self->x.shape;
    jet -= self->block_first;
    size_t index = self->x.fortran_order ? jet + self->block_count * (particle + shape[1] * column)
                                         : column + shape[2] * (particle + shape[1] * jet);
    return column < shape[2] ? gff_npy_item(&self->x, self->block + index * self->x.item_size) : 0;
}

static bool assume_layout(npz *self, gff_input *input)
{
    gff_array_sample sample = {0};
    if (!read_block(self, &input->source)) return false;
    for (size_t jet = 0; jet < self->block_count && jet < SAMPLED_JETS; jet++)
        for (size_t i = 0; i < self->x.shape[1]; i++) {
            double row[GFF_ENERGYFLOW_COLUMNS];
            for (size_t column = 0; column < GFF_ENERGYFLOW_COLUMNS; column++)
                row[column] = item_at(self, jet, i, column);
            gff_sample_row(&sample, row, i == 0);
        }
    const char *fault = gff_energyflow_fault(&sample);
    if (fault)
        return gff_source_fail(
            &input->source,
            "the layout of X is not EnergyFlow's pt, rapidity, phi and PDG id: %s; give the option "
            "columns, such as 'eta phi pt _' or 'px py pz E'",
            fault);
    const char *names = gff_sample_has_ids(&sample) ? "pt y phi pdgid"
                        : self->x.shape[2] > 3      ? "pt y phi _"
                                                    : "pt y phi";
    self->layout = gff_layout_from_header(gff_substring_of(names));
    snprintf(input->contents.assumed, GFF_NOTE_SIZE,
             "taking the last axis of X for %s, as in EnergyFlow", names);
    return true;
}

static bool take_layout(npz *self, gff_input *input)
{
    gff_layout *layout = &self->layout;
    *layout = gff_layout_from_header(gff_substring_of(input->options.columns));
    bool of_jet = false;
    for (gff_column kind = GFF_COLUMN_JET; kind < GFF_COLUMN_PDGID; kind++)
        of_jet |= gff_has(layout, kind);
    input->contents.ignored = layout->ignored;
    if (!gff_layout_lacks(layout) && layout->count == self->x.shape[2] && !of_jet &&
        layout->repeated == GFF_ABSENT)
        return true;
    return gff_source_fail(&input->source,
                           "the option columns must name the %zu numbers of a particle in X, with "
                           "px, py, pz, E or pt, eta, phi among them, and _ for any other",
                           self->x.shape[2]);
}

static bool open_npz(gff_input *input, void *state)
{
    npz *self = state;
    gff_source *source = &input->source;
    gff_contents *contents = &input->contents;
    bool found;
    if ((!source->regular || source->packed) && !copy_source(self, source)) return false;
    int descriptor = self->copy ? fileno(self->copy) : source->descriptor;
    if (!list_arrays(self, input, descriptor) ||
        !gff_npy_open(&self->x, source, descriptor, "X", &found))
        return false;
    if (!found)
        return gff_source_fail(source,
                               "this zip file has no array X, as an EnergyFlow .npz has%s%s",
                               *self->unused ? "; it has " : "", self->unused);
    self->jet_size = self->x.shape[1] * self->x.shape[2] * self->x.item_size;
    if (!gff_npy_open(&self->y, source, descriptor, "y", &contents->partons) ||
        !check_shapes(self, input) || !open_weights(self, input, descriptor) ||
        !(input->options.columns ? take_layout : assume_layout)(self, input))
        return false;
    contents->format = "npz", contents->unused = self->unused;
    contents->takes_columns = contents->takes_weight = true;
    contents->pdgids = gff_has(&self->layout, GFF_COLUMN_PDGID);
    contents->metric = GFF_METRIC_PP, contents->metric_known = true;
    contents->radius = 0.4; /* that of EnergyFlow's samples */
    return true;
}

/* Padding has no momentum, whatever its other numbers are. */
static bool is_padding(const npz *self, size_t index)
{
    const int *place = self->layout.place;
    for (gff_column kind = GFF_COLUMN_PX; kind <= GFF_COLUMN_PT; kind++) {
        bool counts = gff_has(&self->layout, kind) &&
                      (kind == GFF_COLUMN_PT || place[GFF_COLUMN_PT] == GFF_ABSENT);
        if (counts && item_at(self, self->next, index, (size_t)place[kind]) != 0) return false;
    }
    return true;
}

static bool read_particle(const npz *self, gff_input *input, size_t index, gff_particle *particle)
{
    double values[GFF_COLUMN_KINDS] = {0};
    for (gff_column kind = GFF_COLUMN_PDGID; kind < GFF_COLUMN_KINDS; kind++)
        if (gff_has(&self->layout, kind))
            values[kind] = item_at(self, self->next, index, (size_t)self->layout.place[kind]) *
                           gff_column_unit(&self->layout, kind, input->options.unit, 0);
    const char *fault = gff_particle_of_row(&self->layout, values, particle);
    if (fault) return gff_source_fail(&input->source, "X[%zu, %zu]: %s", self->next, index, fault);
    return true;
}

static bool read_particles(const npz *self, gff_input *input, gff_batch *batch, bool *skipped)
{
    for (size_t i = 0; i < self->x.shape[1] && !*skipped; i++) {
        gff_particle particle;
        if (is_padding(self, i)) continue;
        if (!(read_particle(self, input, i, &particle) ? gff_input_add(input, batch, particle)
                                                       : gff_skip_bad(input, skipped)))
            return false;
    }
    if (*skipped || gff_batch_open_count(batch) > 0) return true;
    gff_count_warning(input, GFF_ALL_PADDING, "X[%zu]", self->next);
    return *skipped = true;
}

/* The number that an array has for the next jet. */
static bool read_number(const npz *self, gff_npy *array, double *number)
{
    char bytes[sizeof(double)];
    if (!gff_npy_read(array, bytes, array->item_size)) return false;
    *number = gff_npy_item(array, bytes);
    return self->next + 1 < array->shape[0] || gff_npy_finish(array);
}

static bool read_label(npz *self, gff_input *input, int32_t *parton, bool *skipped)
{
    double label;
    if (!read_number(self, &self->y, &label)) return false;
    *parton = label == 1 ? GFF_PARTON_ANY_QUARK : GFF_PARTON_GLUON;
    return label == 0 || label == 1 ||
           gff_source_fail(&input->source, "y[%zu] is neither 1, for a quark, nor 0, for a gluon",
                           self->next) ||
           gff_skip_bad(input, skipped);
}

static bool read_weight(npz *self, gff_input *input, double *weight, bool *skipped)
{
    if (!read_number(self, &self->weights, weight)) return false;
    return isfinite(*weight) ||
           gff_source_fail(&input->source, "%s[%zu] is not a finite number", self->weight_name,
                           self->next) ||
           gff_skip_bad(input, skipped);
}

static bool next_jet(gff_input *input, void *state, gff_batch *batch)
{
    npz *self = state;
    while (self->next < self->x.shape[0]) {
        int32_t parton = GFF_PARTON_UNKNOWN;
        double weight = 1;
        bool skipped = false;
        if (self->next == self->block_first + self->block_count &&
            !read_block(self, &input->source))
            return false;
        if ((input->contents.partons && !read_label(self, input, &parton, &skipped)) ||
            (self->weighted && !read_weight(self, input, &weight, &skipped)) ||
            !read_particles(self, input, batch, &skipped))
            return false;
        self->next++;
        if (!skipped) return gff_input_close(input, batch, parton, weight, -1);
        gff_batch_drop_open_jet(batch);
    }
    return true;
}

static void close_npz(void *state)
{
    npz *self = state;
    gff_npy_close(&self->x);
    gff_npy_close(&self->y);
    gff_npy_close(&self->weights);
    if (self->copy) fclose(self->copy);
    if (self->unpacked) fclose(self->unpacked);
    free(self->block);
}

const gff_format gff_npz_format = {false, is_zip, sizeof(npz), open_npz, next_jet, close_npz};
