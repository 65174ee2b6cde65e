#include "evolve/table/equation.h"

#include "base/simd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Threads pay only for a large table. The cut depends on the table alone, and so do the sums. */
enum { ENTRIES_PER_CHUNK = 12000, MAX_CHUNKS = 8 };

typedef struct {
    size_t hard, soft;
    float count;
} quark_pair;

typedef struct {
    const gff_table *table;
    const gff_flavours *flavours;
    gff_advance *advance;
    size_t slots, chunks, chunk_size, pair_count;
    size_t reached; /* the lengths of all the cells' reaches */
    quark_pair pairs[GFF_MAX_PARTONS];
    gff_block *hard; /* by column and cell: each mode, repeated for all target modes */
    float *soft;     /* by column and slab */
    gff_block *sums; /* `chunk_size` for each chunk: see chunk_sums */
} equation;

/* Blocks by target slot, not yet summed over the source mode. */
typedef struct {
    gff_block *slopes;     /* for each column */
    gff_block *emission;   /* within the reach of each cell of a quark, summed over soft gluons */
    gff_block *conversion; /* for one x of a soft quark, with the hard gluon summed over */
} chunk_sums;

static chunk_sums sums_of(const equation *self, size_t chunk)
{
    gff_block *slopes = self->sums + chunk * self->chunk_size;
    gff_block *emission = slopes + self->flavours->columns * self->slots;
    return (chunk_sums){slopes, emission, emission + self->reached};
}

/* Products of two numbers below this could be denormal floats, which are slow. */
static float to_float(double value)
{
    return fabs(value) < 1e-15 ? 0 : (float)value;
}

/* A base serves every x of the softer branch, so it takes the shares of all the slabs. */
static void weigh_slabs(const gff_table *table, const double *column, double *weights)
{
    gff_share_among_slabs(table, column, weights);
    for (size_t slab = 1; table->has_base && slab < table->slab_count; slab++)
        weights[0] += weights[slab];
}

static void load_column(equation *self, size_t index, const double *column)
{
    const gff_table *table = self->table;
    for (size_t cell = 0; cell < table->cells; cell++)
        for (size_t n = 0; n < GFF_MODES; n++) {
            float mode = to_float(column[GFF_MODES * (cell + 1) + n]);
            for (size_t m = 0; m < GFF_MODES; m++)
                self->hard[index * table->cells + cell][GFF_MODES * n + m] = mode;
        }
    double weights[table->slab_count + GFF_MODES];
    weigh_slabs(table, column, weights);
    for (size_t slab = 0; slab < table->slab_count; slab++)
        self->soft[index * table->slab_count + slab] = to_float(weights[slab]);
}

GFF_INLINE void add_slab(const equation *self, size_t index, const chunk_sums *sums)
{
    const gff_table *table = self->table;
    const gff_slab *slab = &table->slabs[index];
    const gff_entry *entry = slab->entries;
    const float *soft = self->soft + index;
    float soft_gluon = soft[0];
    gff_block *restrict emission = sums->emission;
    for (size_t cell = 0; cell < table->cells; emission += table->reaches[cell++].count) {
        gff_block gluon = self->hard[cell], gluons = gluon * soft_gluon, quarks = {0};
        for (const quark_pair *pair = self->pairs; pair < self->pairs + self->pair_count; pair++)
            quarks += self->hard[pair->hard * table->cells + cell] *
                      (pair->count * soft[pair->soft * table->slab_count]);
        size_t first = table->reaches[cell].first;
        gff_block *restrict conversion = sums->conversion, *restrict slope = sums->slopes;
        gff_band band = slab->bands[cell];
        for (size_t t = band.first; t < band.first + band.count; t++, entry++) {
            emission[t - first] += entry->channels[GFF_Q_TO_QG] * soft_gluon;
            conversion[t] += entry->channels[GFF_Q_TO_GQ] * gluon;
            slope[t] +=
                entry->channels[GFF_G_TO_GG] * gluons + entry->channels[GFF_G_TO_QQ] * quarks;
        }
    }
}

GFF_VECTORISED static void sum_chunk(const equation *self, size_t chunk)
{
    const gff_table *table = self->table;
    size_t slots = self->slots, columns = self->flavours->columns;
    chunk_sums sums = sums_of(self, chunk);
    memset(sums.slopes, 0, self->chunk_size * sizeof(gff_block));
    for (size_t slab = chunk; slab < table->slab_count; slab += self->chunks) {
        add_slab(self, slab, &sums);
        for (size_t quark = 1; quark < columns; quark++) {
            float soft = self->soft[quark * table->slab_count + slab];
            for (size_t t = 0; t < slots; t++)
                sums.slopes[quark * slots + t] += sums.conversion[t] * soft;
        }
        memset(sums.conversion, 0, slots * sizeof(gff_block));
    }
    const gff_block *emission = sums.emission;
    for (size_t cell = 0; cell < table->cells; emission += table->reaches[cell++].count)
        for (size_t quark = 1; quark < columns; quark++) {
            gff_block hard = self->hard[quark * table->cells + cell];
            gff_block *slope = sums.slopes + quark * slots + table->reaches[cell].first;
            for (size_t t = 0, count = table->reaches[cell].count; t < count; t++)
                slope[t] += emission[t] * hard;
        }
}

static bool run_chunk(void *context, size_t chunk, int worker, gff_error *error)
{
    (void)worker, (void)error;
    sum_chunk(context, chunk);
    return true;
}

/* The table takes each loss from the harder branch. Where that is not the parent, this moves it. */
static void change_flavours(const equation *self, const double *y, double *slope)
{
    size_t size = GFF_MODES * self->slots;
    const double *rates = self->table->rates;
    memset(slope, 0, size * sizeof *slope);
    for (size_t quark = 1; quark < self->flavours->columns; quark++)
        for (size_t i = 0; i < size; i++)
            slope[quark * size + i] = rates[GFF_Q_TO_GQ] * (y[i] - y[quark * size + i]);
    for (const quark_pair *pair = self->pairs; pair < self->pairs + self->pair_count; pair++)
        for (size_t i = 0; i < size; i++)
            slope[i] += pair->count * rates[GFF_G_TO_QQ] * (y[pair->hard * size + i] - y[i]);
}

static bool derivative(void *context, double tau, const double *y, double *slope, gff_task *task)
{
    equation *self = context;
    size_t columns = self->flavours->columns;
    for (size_t column = 0; column < columns; column++)
        load_column(self, column, y + column * GFF_MODES * self->slots);
    if (!gff_run_loop(task, (gff_loop){self->chunks, run_chunk, self, NULL, false})) return false;
    change_flavours(self, y, slope);
    for (size_t chunk = 0; chunk < self->chunks; chunk++) {
        const gff_block *sums = sums_of(self, chunk).slopes;
        for (size_t i = 0; i < columns * self->slots; i++)
            for (size_t m = 0; m < GFF_MODES; m++)
                slope[GFF_MODES * i + m] +=
                    (sums[i][m] + sums[i][m + 4]) + (sums[i][m + 8] + sums[i][m + 12]);
    }
    gff_advance *advance = self->advance;
    advance->slopes++;
    return !advance->correction || advance->correction(advance->context, tau, y, slope, task);
}

static void list_pairs(equation *self)
{
    for (size_t quark = 1; quark < self->flavours->partons; quark++) {
        size_t hard = self->flavours->column_of[quark];
        size_t soft = gff_antiquark_column(self->flavours, quark), i = 0;
        while (i < self->pair_count && (self->pairs[i].hard != hard || self->pairs[i].soft != soft))
            i++;
        if (i == self->pair_count) self->pairs[self->pair_count++] = (quark_pair){hard, soft, 0};
        self->pairs[i].count++;
    }
}

bool gff_equation_advance(const gff_table *table, const gff_flavours *flavours,
                          gff_advance *advance, double *columns, gff_task *task)
{
    equation self = {.table = table,
                     .flavours = flavours,
                     .advance = advance,
                     .slots = table->cells + 2,
                     .chunks = 1};
    while (self.chunks < MAX_CHUNKS && self.chunks < table->slab_count &&
           2 * self.chunks * ENTRIES_PER_CHUNK <= table->entry_count)
        self.chunks *= 2;
    for (size_t cell = 0; cell < table->cells; cell++)
        self.reached += table->reaches[cell].count;
    self.chunk_size = (flavours->columns + 1) * self.slots + self.reached;
    self.hard = gff_allocate_blocks(flavours->columns * table->cells);
    self.soft = malloc(flavours->columns * table->slab_count * sizeof(float));
    self.sums = gff_allocate_blocks(self.chunks * self.chunk_size);
    list_pairs(&self);
    gff_ode ode = {.size = flavours->columns * self.slots * GFF_MODES,
                   .derivative = derivative,
                   .context = &self,
                   .absolute = advance->tolerance,
                   .bound = GFF_RUNAWAY_PROBABILITY,
                   .step = advance->step};
    bool done = self.hard && self.soft && self.sums
                    ? gff_ode_advance(&ode, task, advance->from, advance->to, columns)
                    : gff_out_of_memory(&task->error);
    advance->step = ode.step;
    free(self.hard), free(self.soft), free(self.sums);
    return done;
}

/* Read off how the highest mode of a cell feeds itself. */
void gff_equation_damping(const gff_table *table, size_t partons, const double *gluon_column,
                          double *gluon_rates, double *quark_rates)
{
    enum { HIGHEST = GFF_MODES * GFF_MODES - 1 };
    for (size_t cell = 0; cell < table->cells; cell++) {
        gluon_rates[cell] = (double)(partons - 1) * table->rates[GFF_G_TO_QQ];
        quark_rates[cell] = table->rates[GFF_Q_TO_GQ];
    }
    double weights[table->slab_count + GFF_MODES];
    weigh_slabs(table, gluon_column, weights);
    for (size_t index = 0; index < table->slab_count; index++) {
        double soft = weights[index];
        const gff_slab *slab = &table->slabs[index];
        const gff_entry *band = slab->entries;
        for (size_t cell = 0; cell < table->cells; band += slab->bands[cell++].count) {
            const gff_entry *own = band + (cell + 1 - slab->bands[cell].first);
            gluon_rates[cell] -= soft * own->channels[GFF_G_TO_GG][HIGHEST];
            quark_rates[cell] -= soft * own->channels[GFF_Q_TO_QG][HIGHEST];
        }
    }
}
