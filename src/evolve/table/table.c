#include "evolve/table/table.h"

#include "evolve/table/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void *gff_allocate_blocks(size_t count)
{
    void *blocks = aligned_alloc(sizeof(gff_block), count * sizeof(gff_block));
    return blocks ? memset(blocks, 0, count * sizeof(gff_block)) : NULL;
}

/* The cubic that is 1 at slab k of four, and 0 at the others. */
static double lagrange(const gff_slab *slabs, size_t k, double x)
{
    double value = 1;
    for (size_t j = 0; j < GFF_MODES; j++)
        if (j != k) value *= (x - slabs[j].x) / (slabs[k].x - slabs[j].x);
    return value;
}

static void share_out_cell(gff_slab_shares *of_cell, const gff_slab *slabs, double low, double high)
{
    static const double nodes[] = GFF_GAUSS_NODES, weights[] = GFF_GAUSS_WEIGHTS;
    for (size_t q = 0; q < GFF_MODES; q++) {
        double p[GFF_MODES];
        gff_legendre(2 * nodes[q] - 1, p);
        for (size_t k = 0; k < GFF_MODES; k++) {
            double share = weights[q] * lagrange(slabs, k, low + (high - low) * nodes[q]);
            for (size_t n = 0; n < GFF_MODES; n++)
                of_cell->shares[k][n] += share * (double)(2 * n + 1) * p[n];
        }
    }
}

static void place_slabs(gff_table *table, const gff_sampling *grid)
{
    static const double nodes[] = GFF_GAUSS_NODES;
    const double *edges = grid->edges;
    for (size_t wide = 0; wide < grid->soft_cells; wide++) {
        size_t first = grid->soft_edges[wide], end = grid->soft_edges[wide + 1];
        gff_slab *slabs = table->slabs + GFF_MODES * wide;
        for (size_t k = 0; k < GFF_MODES; k++)
            slabs[k].x = edges[first] + (edges[end] - edges[first]) * nodes[k];
        for (size_t cell = first; cell < end; cell++) {
            table->slab_shares[cell].first_slab = GFF_MODES * wide;
            share_out_cell(&table->slab_shares[cell], slabs, edges[cell], edges[cell + 1]);
        }
    }
    for (size_t cell = 0, slab = GFF_MODES * grid->soft_cells; cell < grid->cells; cell++) {
        if (isnan(grid->atoms[cell])) continue;
        table->slabs[slab].x = grid->atoms[cell];
        table->slab_shares[cell] = (gff_slab_shares){slab++, {{1}}};
    }
}

/* Integrates rows into their bands, and a new list of entries. */
static bool build_slab(void *slabs, size_t index, gff_swept_rows rows, gff_error *error)
{
    gff_slab *slab = (gff_slab *)slabs + index;
    gff_entry *gathered = rows.room;
    for (size_t cell = 0; cell < rows.cells; cell++) {
        gff_table_row row = gff_row_of_cell(&rows, cell);
        gff_band band = slab->bands[cell] = gff_integrate_row(&row, rows.zeroes);
        size_t size = band.count * sizeof(gff_entry);
        memcpy(gathered + slab->entry_count, rows.zeroes + band.first, size);
        memset(rows.zeroes + band.first, 0, size);
        slab->entry_count += band.count;
    }
    slab->lowest = rows.reached.low, slab->highest = rows.reached.high;
    slab->entries = aligned_alloc(sizeof(gff_block), slab->entry_count * sizeof(gff_entry));
    if (!slab->entries) return gff_out_of_memory(error);
    memcpy(slab->entries, gathered, slab->entry_count * sizeof(gff_entry));
    return true;
}

static bool take_memory(gff_table *table, size_t cells, size_t slab_count)
{
    *table = (gff_table){.cells = cells,
                         .slab_count = slab_count,
                         .slabs = calloc(slab_count, sizeof(gff_slab)),
                         .slab_shares = calloc(cells, sizeof(gff_slab_shares)),
                         .reaches = calloc(cells, sizeof(gff_band))};
    for (size_t i = 0; table->slabs && i < slab_count; i++)
        if (!(table->slabs[i].bands = calloc(cells, sizeof(gff_band)))) return false;
    return table->slabs && table->slab_shares && table->reaches;
}

static void add_up(gff_table *table, const gff_z_rule *rule)
{
    for (size_t cell = 0; cell < table->cells; cell++) {
        table->reaches[cell] = table->slabs->bands[cell];
        for (const gff_slab *slab = table->slabs; slab < table->slabs + table->slab_count; slab++) {
            table->reaches[cell] = gff_join_bands(table->reaches[cell], slab->bands[cell]);
            table->entry_count += slab->bands[cell].count;
        }
    }
    for (size_t node = 0; node < rule->count; node++)
        for (size_t channel = 0; channel < GFF_CHANNELS; channel++)
            table->rates[channel] += rule->nodes[node].rates[channel];
}

bool gff_table_build(gff_table *table, const gff_recursion *xhat, const gff_sampling *grid,
                     gff_task *task)
{
    if (!take_memory(table, grid->cells, gff_count_slabs(grid)))
        return gff_out_of_memory(&task->error);
    place_slabs(table, grid);
    gff_z_rule rule;
    gff_sweep sweep = {xhat, grid,       &rule,        table->slabs,
                       NULL, build_slab, table->slabs, &table->has_base};
    bool built = gff_z_rule_make(&rule, xhat, (gff_edges){grid->edges, grid->cells + 1}, grid->step,
                                 GFF_NEGLIGIBLE_MOVE, &task->error) &&
                 gff_sweep_pieces(sweep, task);
    if (built) add_up(table, &rule);
    free(rule.nodes);
    return built;
}

static bool join_runs(gff_table *table, const gff_slab *runs, size_t count, gff_error *error)
{
    gff_slab *slab = table->slabs;
    slab->entries = aligned_alloc(sizeof(gff_block), table->entry_count * sizeof(gff_entry));
    if (!slab->entries) return gff_out_of_memory(error);
    for (const gff_slab *run = runs; run < runs + count; slab->entry_count += run++->entry_count)
        memcpy(slab->entries + slab->entry_count, run->entries,
               run->entry_count * sizeof(gff_entry));
    return true;
}

bool gff_frozen_table_build(gff_table *table, const gff_recursion *xhat, const gff_sampling *grid,
                            const gff_z_rule *rule, const double *softs, gff_task *task)
{
    size_t count = gff_count_runs(grid->cells);
    gff_slab *runs = take_memory(table, grid->cells, 1) ? calloc(count, sizeof *runs) : NULL;
    if (!runs) return gff_out_of_memory(&task->error);
    for (size_t cell = 0; cell < grid->cells; cell++)
        table->slab_shares[cell].shares[0][0] = 1;
    for (size_t i = 0; i < count; i++)
        runs[i].bands = table->slabs->bands + i * GFF_RUN_CELLS;
    bool built =
        gff_sweep_pieces((gff_sweep){xhat, grid, rule, NULL, softs, build_slab, runs, NULL}, task);
    if (built) add_up(table, rule);
    built = built && join_runs(table, runs, count, &task->error);
    for (size_t i = 0; i < count; i++)
        free(runs[i].entries);
    free(runs);
    return built;
}

void gff_share_among_slabs(const gff_table *table, const double *column, double *weights)
{
    memset(weights, 0, (table->slab_count + GFF_MODES) * sizeof *weights);
    for (size_t cell = 0; cell < table->cells; cell++) {
        const gff_slab_shares *of_cell = &table->slab_shares[cell];
        for (size_t k = 0; k < GFF_MODES; k++)
            for (size_t n = 0; n < GFF_MODES; n++)
                weights[of_cell->first_slab + k] +=
                    of_cell->shares[k][n] * column[GFF_MODES * (cell + 1) + n];
    }
}

void gff_table_free(gff_table *table)
{
    for (size_t i = 0; table->slabs && i < table->slab_count; i++)
        free(table->slabs[i].bands), free(table->slabs[i].entries);
    free(table->slabs);
    free(table->slab_shares);
    free(table->reaches);
    *table = (gff_table){0};
}
