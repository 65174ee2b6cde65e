/* The next order merges twice, so it needs the index table before the sum over z: one table for
 * each node, on the slabs of the leading order's. */
#include "evolve/table/nlo.h"

#include "evolve/nlo/operator.h"
#include "evolve/table/sweep.h"

#include <stdlib.h>
#include <string.h>

/* Steps in depth, as multiples of the leading order's: of the nodes, and of the points at which the
 * kernel is sampled. The correction is about a tenth of the whole, so it can be coarser. Chosen by
 * trial on spec/reference/nlo. */
static const double NODE_STEP = 1.3, KERNEL_STEP = 2;
/* Heavy atoms merge into an image of the kernel itself, whose points would show as a comb unless
 * they lay closer than the nodes. */
static const double STEP_FOR_ATOMS = 0.5;

typedef float modes __attribute__((vector_size(sizeof(float) * GFF_MODES)));

/* For one slab. By node, a band for each cell; and by band and target, a row for each mode. */
typedef struct {
    gff_band *bands;
    modes *rows;
    size_t *firsts; /* by node, its first row */
} node_tables;

struct gff_table_nlo {
    const gff_table *table;
    const gff_leg *leg;
    int threads;
    gff_z_rule rule;
    node_tables *slabs;
    gff_nlo_weights weights;
    gff_flavours flavours;
    gff_nlo_operator *terms;
};

static bool build_slab(void *context, size_t index, gff_swept_rows rows, gff_error *error)
{
    gff_table_nlo *self = context;
    node_tables *slab = &self->slabs[index];
    size_t cells = self->table->cells, nodes = self->rule.count, count = 0, room = 1;
    size_t widest = GFF_MODES * (cells + 2); /* in rows, of a band */
    slab->bands = malloc(nodes * cells * sizeof *slab->bands);
    slab->firsts = malloc(nodes * sizeof *slab->firsts);
    if (!slab->bands || !slab->firsts) return gff_out_of_memory(error);
    for (size_t i = 0; i < nodes * cells; i++) {
        if (i % cells == 0) slab->firsts[i / cells] = count;
        if (count + widest > room) {
            room = 2 * room + widest;
            modes *more = realloc(slab->rows, room * sizeof *more);
            if (!more) return gff_out_of_memory(error);
            slab->rows = more;
        }
        gff_table_row row = gff_row_of_cell(&rows, i % cells);
        gff_band band = slab->bands[i] = gff_row_at_node(&row, i / cells, rows.zeroes);
        for (size_t t = band.first; t < band.first + band.count; t++, count += GFF_MODES)
            memcpy(slab->rows + count, &rows.zeroes[t].channels[0], sizeof(gff_block));
        memset(rows.zeroes + band.first, 0, band.count * sizeof(gff_entry));
    }
    return true;
}

/* Products of three smaller numbers could be denormal floats, which are slow. */
static float to_float(double value)
{
    return fabs(value) < 1e-12 ? 0 : (float)value;
}

/* A column as the harder branch, by cell, and as the softer one, by slab. */
static void load(const gff_table *table, const double *hard, const double *soft, modes *cells,
                 float *slabs)
{
    double sums[table->slab_count + GFF_MODES];
    gff_share_among_slabs(table, soft, sums);
    for (size_t cell = 0; cell < table->cells; cell++)
        for (size_t n = 0; n < GFF_MODES; n++)
            cells[cell][n] = to_float(hard[GFF_MODES * (cell + 1) + n]);
    for (size_t slab = 0; slab < table->slab_count; slab++)
        slabs[slab] = to_float(sums[slab]);
}

/* Adds what the splittings at a node, with one x of the softer branch, do to the harder one. */
static inline void add_slab(const gff_table_nlo *self, size_t node, size_t index, const modes *hard,
                            modes *sums)
{
    const node_tables *slab = &self->slabs[index];
    const gff_band *bands = slab->bands + node * self->table->cells;
    const modes *row = slab->rows + slab->firsts[node];
    for (size_t cell = 0; cell < self->table->cells; cell++) {
        modes in = hard[cell];
        for (size_t t = bands[cell].first, end = t + bands[cell].count; t < end;
             t++, row += GFF_MODES)
            sums[t] += (row[0] * in[0] + row[1] * in[1]) + (row[2] * in[2] + row[3] * in[3]);
    }
}

static void add_to_column(double *column, const modes *sums, size_t slots)
{
    for (size_t t = 0; t < slots; t++)
        for (size_t n = 0; n < GFF_MODES; n++)
            column[GFF_MODES * t + n] += sums[t][n];
}

static void add_differences(const void *context, size_t node, size_t count, const double *soft,
                            const double *hard, double *sum)
{
    const gff_table_nlo *self = context;
    size_t cells = self->table->cells, slabs = self->table->slab_count,
           size = gff_column_size(cells);
    modes hards[count][cells], mixed[cells], sums[cells + 2];
    float softs[count][slabs];
    memset(sums, 0, sizeof sums);
    for (size_t i = 0; i < count; i++)
        load(self->table, hard + i * size, soft + i * size, hards[i], softs[i]);
    for (size_t slab = 0; slab < slabs; slab++) {
        memset(mixed, 0, sizeof mixed);
        for (size_t i = 0; i < count; i++)
            for (size_t cell = 0; cell < cells; cell++)
                mixed[cell] += hards[i][cell] * softs[i][slab];
        add_slab(self, node, slab, mixed, sums);
    }
    add_to_column(sum, sums, cells + 2);
}

static void add_all_differences(const void *context, size_t node, size_t count,
                                const double *columns, double *sums, size_t stride)
{
    const gff_table_nlo *self = context;
    size_t cells = self->table->cells, slabs = self->table->slab_count,
           size = gff_column_size(cells);
    modes hards[count][cells], moved[cells + 2], by_soft[count][cells + 2];
    float softs[count][slabs];
    for (size_t i = 0; i < count; i++)
        load(self->table, columns + i * size, columns + i * size, hards[i], softs[i]);
    for (size_t hard = 0; hard < count; hard++) {
        memset(by_soft, 0, sizeof by_soft);
        for (size_t slab = 0; slab < slabs; slab++) {
            memset(moved, 0, sizeof moved);
            add_slab(self, node, slab, hards[hard], moved);
            for (size_t soft = 0; soft < count; soft++)
                for (size_t t = 0; t < cells + 2; t++)
                    by_soft[soft][t] += moved[t] * softs[soft][slab];
        }
        for (size_t soft = 0; soft < count; soft++)
            add_to_column(sums + (soft * count + hard) * stride, by_soft[soft], cells + 2);
    }
}

bool gff_table_nlo_build(gff_table_nlo **nlo, const gff_recursion *xhat, const gff_leg *leg,
                         const gff_sampling *sampling, const gff_table *table, bool has_heavy_atom,
                         gff_task *task)
{
    gff_table_nlo *self = *nlo = calloc(1, sizeof *self);
    if (!self) return gff_out_of_memory(&task->error);
    self->table = table, self->leg = leg, self->threads = task->threads;
    if (!(self->slabs = calloc(table->slab_count, sizeof *self->slabs)))
        return gff_out_of_memory(&task->error);
    gff_edges grid = {sampling->edges, sampling->cells + 1};
    return gff_z_rule_make(&self->rule, xhat, grid, NODE_STEP * sampling->step, GFF_NEGLIGIBLE_MOVE,
                           &task->error) &&
           gff_nlo_weights_make(&self->weights, &self->rule, leg->tree,
                                (has_heavy_atom ? STEP_FOR_ATOMS : KERNEL_STEP) * sampling->step,
                                task) &&
           gff_sweep_pieces(
               (gff_sweep){xhat, sampling, &self->rule, table->slabs, NULL, build_slab, self, NULL},
               task);
}

bool gff_table_nlo_use(gff_table_nlo *nlo, const gff_flavours *flavours, gff_error *error)
{
    if (nlo->terms && memcmp(flavours, &nlo->flavours, sizeof *flavours) == 0) return true;
    gff_nlo_space space = {gff_column_size(nlo->table->cells), add_differences, add_all_differences,
                           nlo, NULL};
    gff_nlo_operator_free(nlo->terms);
    nlo->flavours = *flavours;
    nlo->terms = gff_nlo_operator_new(&nlo->weights, nlo->leg, flavours, space, nlo->threads);
    return nlo->terms || gff_out_of_memory(error);
}

bool gff_table_nlo_correct(void *nlo, double tau, const double *columns, double *slopes,
                           gff_task *task)
{
    return gff_nlo_correct(((gff_table_nlo *)nlo)->terms, tau, columns, slopes, task);
}

/* The factors and the power are fitted to timings. */
double gff_table_nlo_work(const gff_table_nlo *nlo, size_t slopes)
{
    double images = (double)(nlo->table->cells * nlo->table->slab_count * nlo->rule.count);
    return 25 * (double)nlo->weights.points +
           images * (double)slopes * pow((double)nlo->flavours.columns, 1.4) / 8;
}

void gff_table_nlo_free(gff_table_nlo *nlo)
{
    if (!nlo) return;
    for (size_t i = 0; nlo->slabs && i < nlo->table->slab_count; i++)
        free(nlo->slabs[i].bands), free(nlo->slabs[i].rows), free(nlo->slabs[i].firsts);
    gff_nlo_operator_free(nlo->terms);
    gff_arena_free(&nlo->weights.memory);
    free(nlo->slabs), free(nlo->rule.nodes), free(nlo);
}
