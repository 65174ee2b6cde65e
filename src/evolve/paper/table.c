/* The index table of the paper's appendix C; see paper.h. */
#include "evolve/paper/paper.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    gff_paper_table *table;
    const gff_recursion *xhat;
    const gff_paper_grid *grid;
    double *z, *x; /* the midpoints of the z bins, and of the slots */
} builder;

static double z_edge(const gff_paper_grid *grid, size_t z_bins, size_t i)
{
    size_t from_end = i < z_bins - i ? i : z_bins - i;
    double rough = (double)grid->rough, fine = (double)grid->fine, k = (double)from_end;
    double distance = from_end <= grid->fine ? k / (rough * fine) : (k - fine + 1) / rough;
    return from_end == i ? distance : 1 - distance;
}

/* The plus prescription drops the logarithm at an end point. */
static double log_or_zero(double x)
{
    return x > 0 ? log(x) : 0;
}

static gff_z_integrals primitives(double z)
{
    return (gff_z_integrals){
        GFF_CF * (-2 * log_or_zero(1 - z) - z - z * z / 2),
        2 * GFF_CA * (log_or_zero(z) - log_or_zero(1 - z) - z * (2 - z / 2 + z * z / 3)),
        GFF_TF * z * (1 - z + 2 * z * z / 3)};
}

static void place_bins(builder *self)
{
    gff_paper_table *table = self->table;
    const double *edges = self->grid->edges;
    size_t bins = self->grid->bins;
    for (size_t i = 0; i <= table->z_bins; i++) {
        double z = z_edge(self->grid, table->z_bins, i);
        table->below[i] = primitives(z);
        if (i > 0) self->z[i - 1] = (z_edge(self->grid, table->z_bins, i - 1) + z) / 2;
    }
    for (size_t i = 1; i <= bins; i++) {
        self->x[i] = (edges[i - 1] + edges[i]) / 2;
        table->widths[i] = edges[i] - edges[i - 1];
    }
    table->widths[0] = table->widths[1], table->widths[bins + 1] = table->widths[bins];
    /* Just inside, in case xhat fails on the edge itself. */
    self->x[0] = edges[0] + 1e-9 * table->widths[1];
    self->x[bins + 1] = edges[bins] - 1e-9 * table->widths[bins];
}

static size_t slot_of(const gff_paper_grid *grid, double x, size_t slot)
{
    while (slot > 0 && x < grid->edges[slot - 1])
        slot--;
    while (slot < grid->bins && x >= grid->edges[slot])
        slot++;
    if (slot >= grid->bins) slot = x > grid->edges[grid->bins] ? grid->bins + 1 : grid->bins;
    return slot;
}

/* What an emission leaves in place stays in its slot, even in an outer one. */
static size_t keep_outside(const builder *self, size_t slot, size_t harder, double x)
{
    size_t top = self->grid->bins + 1;
    if (harder == 0 && slot == 1 && x < self->x[1]) return 0;
    if (harder == top && slot == top - 1 && x > self->x[top - 1]) return top;
    return slot;
}

static size_t add_runs(const builder *self, const double *values, size_t first, size_t second,
                       gff_z_run *runs)
{
    size_t count = 0, slot = second;
    for (size_t i = 0; i < self->table->z_bins; i++) {
        slot = slot_of(self->grid, values[i], slot);
        size_t target = keep_outside(self, slot, self->z[i] < 0.5 ? second : first, values[i]);
        if (count == 0 || runs[count - 1].slot != target) runs[count++].slot = (uint16_t)target;
        runs[count - 1].end = (uint16_t)(i + 1);
    }
    return count;
}

/* `values` has room for all slots at each z bin, and then for one more row of each. */
static bool fill_row(const builder *self, size_t first, double *values, gff_error *error)
{
    size_t slots = self->table->slots, z_bins = self->table->z_bins, count = 0;
    double *x1 = values + z_bins * slots, *along_z = x1 + slots;
    gff_z_run **row = &self->table->rows[first];
    for (size_t i = 0; i < slots; i++)
        x1[i] = self->x[first];
    for (size_t i = 0; i < z_bins; i++) {
        gff_points points = {slots, self->z + i, x1, self->x, true};
        if (!gff_recursion_evaluate(self->xhat, points, values + i * slots, error)) return false;
    }
    for (size_t second = 0; second < slots; second++) {
        for (size_t i = 0; i < z_bins; i++)
            along_z[i] = values[i * slots + second];
        count += add_runs(self, along_z, first, second, *row + count);
    }
    gff_z_run *smaller = count > 0 ? realloc(*row, count * sizeof **row) : NULL;
    if (smaller) *row = smaller;
    return true;
}

static bool build_row(void *context, size_t first, int worker, gff_error *error)
{
    (void)worker;
    const builder *self = context;
    gff_paper_table *table = self->table;
    double *values = calloc((table->z_bins + 1) * (table->slots + 1), sizeof *values);
    table->rows[first] = malloc(table->z_bins * table->slots * sizeof(gff_z_run));
    bool built = values && table->rows[first] ? fill_row(self, first, values, error)
                                              : gff_out_of_memory(error);
    free(values);
    return built;
}

bool gff_paper_build(gff_paper_table *table, const gff_recursion *xhat, const gff_paper_grid *grid,
                     gff_task *task)
{
    size_t slots = grid->bins + 2, z_bins = grid->rough + 2 * (grid->fine - 1);
    *table = (gff_paper_table){slots, z_bins, malloc((z_bins + 1) * sizeof(gff_z_integrals)),
                               calloc(slots, sizeof(gff_z_run *)), calloc(slots, sizeof(double))};
    builder self = {table, xhat, grid, malloc(z_bins * sizeof(double)),
                    malloc(slots * sizeof(double))};
    bool built = (table->below && table->rows && table->widths && self.z && self.x) ||
                 gff_out_of_memory(&task->error);
    if (built) {
        place_bins(&self);
        built = gff_run_loop(task, (gff_loop){slots, build_row, &self, "building the table",
                                              gff_recursion_is_serial(xhat)});
    }
    free(self.z), free(self.x);
    return built;
}

void gff_paper_free(gff_paper_table *table)
{
    for (size_t i = 0; table->rows && i < table->slots; i++)
        free(table->rows[i]);
    free(table->rows), free(table->below), free(table->widths);
    *table = (gff_paper_table){0};
}
