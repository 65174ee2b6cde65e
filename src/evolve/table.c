#include "evolve/table.h"

#include "evolve/row.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples at a cell's ends are taken this far inside it, in case xhat jumps or fails just there. */
static const double INSET = 1e-9;

/* One thread's memory. */
typedef struct {
    double *soft, *images;
    gff_entry *row, *rows;
} workspace;

typedef struct {
    gff_table *table;
    const gff_recursion *xhat;
    gff_softness_rule rule;
    gff_slot *slots;
    size_t samples; /* in each cell */
    double *hard;   /* where they are */
    double smooth_over;
    workspace *spaces;
} builder;

void *gff_allocate_blocks(size_t count)
{
    void *blocks = aligned_alloc(sizeof(gff_block), count * sizeof(gff_block));
    return blocks ? memset(blocks, 0, count * sizeof(gff_block)) : NULL;
}

static gff_entry *allocate_entries(size_t count)
{
    return aligned_alloc(sizeof(gff_block), count * sizeof(gff_entry));
}

/* The cubic that is 1 at slab k of four, and 0 at the others. */
static double lagrange(const gff_slab *slabs, size_t k, double x)
{
    double value = 1;
    for (size_t j = 0; j < GFF_MODES; j++)
        if (j != k) value *= (x - slabs[j].x) / (slabs[k].x - slabs[j].x);
    return value;
}

static void soften_cell(gff_softening *softening, const gff_slab *slabs, double low, double high)
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    for (size_t q = 0; q < GFF_MODES; q++) {
        double p[GFF_MODES];
        gff_legendre(2 * nodes[q] - 1, p);
        for (size_t k = 0; k < GFF_MODES; k++) {
            double share = weights[q] * lagrange(slabs, k, low + (high - low) * nodes[q]);
            for (size_t n = 0; n < GFF_MODES; n++)
                softening->shares[k][n] += share * (double)(2 * n + 1) * p[n];
        }
    }
}

static void place_slabs(gff_table *table, const gff_grid *grid)
{
    static const double nodes[] = GFF_GAUSS_NODES;
    const double *edges = grid->edges;
    for (size_t wide = 0; wide < grid->soft_cells; wide++) {
        size_t first = grid->soft_edges[wide], end = grid->soft_edges[wide + 1];
        gff_slab *slabs = table->slabs + GFF_MODES * wide;
        for (size_t k = 0; k < GFF_MODES; k++)
            slabs[k].x = edges[first] + (edges[end] - edges[first]) * nodes[k];
        for (size_t cell = first; cell < end; cell++) {
            table->softenings[cell].first_slab = GFF_MODES * wide;
            soften_cell(&table->softenings[cell], slabs, edges[cell], edges[cell + 1]);
        }
    }
}

static void place_samples(builder *self, const gff_grid *grid)
{
    size_t last = self->samples - 1;
    for (size_t cell = 0, at = 0; cell < grid->cells; cell++) {
        double low = grid->edges[cell], high = grid->edges[cell + 1], width = high - low;
        for (size_t i = 0; i <= last; i++, at++) {
            double x = i == last ? high : low + width * (double)i / (double)last;
            self->hard[at] = x + (i == 0 ? INSET : i == last ? -INSET : 0) * width;
        }
    }
}

/* Carries the images of the outer samples on to the cell's ends, along their own slope, so that
 * values which xhat pins to a bound stay on it. */
static void undo_inset(double *images, size_t cells, size_t samples)
{
    size_t last = samples - 1;
    double reach = INSET * (double)last;
    for (double *x = images; x < images + cells * samples; x += samples) {
        double early = x[1] - x[0], late = x[last] - x[last - 1];
        x[0] -= reach * early;
        x[last] += reach * late;
    }
}

static bool prepare(workspace *space, const builder *self)
{
    size_t cells = self->table->cells, points = cells * self->samples;
    if (!space->soft) space->soft = malloc(points * sizeof(double));
    if (!space->images) space->images = malloc(points * self->rule.count * sizeof(double));
    if (!space->row) space->row = gff_allocate_blocks((cells + 2) * GFF_CHANNELS);
    if (!space->rows) space->rows = allocate_entries(cells * (cells + 2));
    return space->soft && space->images && space->row && space->rows;
}

static bool find_images(const builder *self, gff_slab *slab, workspace *space, gff_error *error)
{
    size_t count = self->table->cells * self->samples;
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < count; i++)
        space->soft[i] = slab->x;
    for (size_t node = 0; node < self->rule.count; node++) {
        gff_points points = {count, &self->rule.nodes[node].s, space->soft, self->hard, true};
        double *images = space->images + node * count;
        if (!gff_recursion_evaluate(self->xhat, points, images, error)) return false;
#pragma omp simd reduction(min : lowest) reduction(max : highest)
        for (size_t i = 0; i < count; i++) {
            lowest = images[i] < lowest ? images[i] : lowest;
            highest = images[i] > highest ? images[i] : highest;
        }
        undo_inset(images, self->table->cells, self->samples);
    }
    slab->lowest = lowest, slab->highest = highest;
    return true;
}

static void integrate_rows(const builder *self, gff_slab *slab, workspace *space)
{
    size_t cells = self->table->cells;
    gff_row row = {.slots = self->slots,
                   .slot_count = cells + 2,
                   .rule = &self->rule,
                   .samples = self->samples,
                   .stride = cells * self->samples,
                   .smooth_over = self->smooth_over};
    for (size_t cell = 0; cell < cells; cell++) {
        row.own_slot = cell + 1;
        row.images = space->images + cell * self->samples;
        gff_band band = slab->bands[cell] = gff_row_integrate(&row, space->row);
        size_t size = band.count * sizeof(gff_entry);
        memcpy(space->rows + slab->entry_count, space->row + band.first, size);
        memset(space->row + band.first, 0, size);
        slab->entry_count += band.count;
    }
}

static bool build_slab(void *context, size_t index, int worker, gff_error *error)
{
    const builder *self = context;
    gff_slab *slab = &self->table->slabs[index];
    workspace *space = &self->spaces[worker];
    slab->bands = malloc(self->table->cells * sizeof *slab->bands);
    if (!slab->bands || !prepare(space, self)) return gff_out_of_memory(error);
    if (!find_images(self, slab, space, error)) return false;
    integrate_rows(self, slab, space);
    slab->entries = allocate_entries(slab->entry_count);
    if (!slab->entries) return gff_out_of_memory(error);
    memcpy(slab->entries, space->rows, slab->entry_count * sizeof(gff_entry));
    return true;
}

static bool build(builder *self, const gff_grid *grid, gff_task *task)
{
    gff_table *table = self->table;
    if (!table->slabs || !table->softenings || !self->slots || !self->hard || !self->spaces)
        return gff_out_of_memory(&task->error);
    place_slabs(table, grid);
    place_samples(self, grid);
    gff_slots_fill(self->slots, grid);
    gff_loop loop = {table->slab_count, build_slab, self, "building the table",
                     gff_recursion_is_serial(self->xhat)};
    if (!gff_softness_rule_make(&self->rule, self->xhat, grid->edges, grid->cells, grid->step,
                                &task->error) ||
        !gff_run_loop(task, loop))
        return false;
    for (size_t i = 0; i < table->slab_count; i++)
        table->entry_count += table->slabs[i].entry_count;
    for (size_t node = 0; node < self->rule.count; node++)
        for (size_t channel = 0; channel < GFF_CHANNELS; channel++)
            table->rates[channel] += self->rule.nodes[node].rates[channel];
    return true;
}

bool gff_table_build(gff_table *table, const gff_recursion *xhat, const gff_grid *grid,
                     gff_task *task)
{
    size_t cells = grid->cells, slab_count = GFF_MODES * grid->soft_cells;
    size_t samples = xhat->affine ? GFF_AFFINE_SAMPLES : GFF_GENERAL_SAMPLES;
    *table = (gff_table){.cells = cells,
                         .slab_count = slab_count,
                         .slabs = calloc(slab_count, sizeof(gff_slab)),
                         .softenings = calloc(cells, sizeof(gff_softening))};
    builder self = {.table = table,
                    .xhat = xhat,
                    .slots = malloc((cells + 2) * sizeof(gff_slot)),
                    .samples = samples,
                    .smooth_over = grid->smooth_over,
                    .hard = malloc(cells * samples * sizeof(double)),
                    .spaces = calloc((size_t)task->threads, sizeof(workspace))};
    bool built = build(&self, grid, task);
    for (int i = 0; self.spaces && i < task->threads; i++) {
        const workspace *space = &self.spaces[i];
        free(space->soft), free(space->images), free(space->row), free(space->rows);
    }
    free(self.rule.nodes), free(self.slots), free(self.hard), free(self.spaces);
    return built;
}

void gff_table_free(gff_table *table)
{
    for (size_t i = 0; table->slabs && i < table->slab_count; i++)
        free(table->slabs[i].bands), free(table->slabs[i].entries);
    free(table->slabs);
    free(table->softenings);
    *table = (gff_table){0};
}
