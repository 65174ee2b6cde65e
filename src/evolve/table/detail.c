#include "evolve/table/detail.h"

#include <stdlib.h>
#include <string.h>

/* Successive nodes take STRANDS quantiles of the softer branch in turn, STRIDE apart. These are
 * Fibonacci numbers, which spread the points most evenly over z and x. */
enum { STRANDS = 34, STRIDE = 21 };
enum { PARTS = 16 }; /* of a cell, within which a quantile is interpolated */

/* The gluon's probability in a part of a cell, summed over the start and the end of the leg. */
static double weight_of(const gff_table_run *run, size_t part)
{
    const double *end = gff_run_solution(run, run->job->leg.count - 1);
    double u = (2 * (double)(part % PARTS) + 1) / PARTS - 1;
    gff_cubic before = gff_cell_cubic(run->stops[0], part / PARTS, -1, 1);
    gff_cubic after = gff_cell_cubic(end, part / PARTS, -1, 1);
    if (!isnan(run->sampling.atoms[part / PARTS])) return fmax(0, before.modes[0] + after.modes[0]);
    return fmax(0, gff_cubic_height(&before, u) + gff_cubic_height(&after, u));
}

static void find_quantiles(const gff_table_run *run, double quantiles[STRANDS])
{
    size_t parts = PARTS * run->sampling.cells, part = 0;
    double total = 0, below = 0;
    for (size_t i = 0; i < parts; i++)
        total += weight_of(run, i);
    for (size_t k = 0; k < STRANDS; k++) {
        double wanted = total * ((double)k + 0.5) / STRANDS;
        while (part + 1 < parts && below + weight_of(run, part) < wanted)
            below += weight_of(run, part++);
        const double *edges = run->sampling.edges + part / PARTS;
        double within = (double)(part % PARTS) + fmin(1, (wanted - below) / weight_of(run, part));
        quantiles[k] = edges[0] + (edges[1] - edges[0]) * within / PARTS;
        if (!isnan(run->sampling.atoms[part / PARTS]))
            quantiles[k] = run->sampling.atoms[part / PARTS];
    }
}

/* Orders the nodes strand by strand, so that neighbours share their x as they do in a slab. */
static void lay_strands(const gff_table_run *run, const gff_z_rule *rule, gff_z_node *nodes,
                        double *softs)
{
    double quantiles[STRANDS];
    find_quantiles(run, quantiles);
    for (size_t strand = 0; strand < STRANDS; strand++)
        for (size_t i = strand; i < rule->count; i += STRANDS)
            *nodes++ = rule->nodes[i], *softs++ = quantiles[strand * STRIDE % STRANDS];
}

static bool solve_frozen(gff_table_run *run, const gff_z_rule *rule, const double *softs)
{
    run->table = &run->frozen;
    return gff_frozen_table_build(&run->frozen, run->job->xhat, &run->sampling, rule, softs,
                                  run->job->task) &&
           gff_run_solve(run);
}

static bool solve_both(gff_detail *self, const gff_table_run *run, double density)
{
    gff_error *error = &run->job->task->error;
    gff_edges edges = {run->sampling.edges, run->sampling.cells + 1};
    gff_z_rule rule;
    if (!gff_z_rule_make(&rule, run->job->xhat, edges, 1 / density, GFF_NEGLIGIBLE_MOVE, error))
        return false;
    gff_z_rule strands = {.count = rule.count};
    double *softs;
    bool done = (GFF_TAKE(&self->fine.memory, strands.nodes, rule.count) &&
                 GFF_TAKE(&self->fine.memory, softs, rule.count)) ||
                gff_out_of_memory(error);
    if (done) lay_strands(run, &rule, strands.nodes, softs);
    free(rule.nodes);
    return done && solve_frozen(&self->coarse, &strands, softs) &&
           solve_frozen(&self->fine, &strands, softs);
}

/* Adds `sign` times a column on the coarse grid to one on the fine grid, which holds it exactly. */
static void add_column(const gff_detail *self, const double *from, double sign, double *to)
{
    const gff_sampling *coarse = &self->coarse.sampling, *fine = &self->fine.sampling;
    for (size_t i = 0, cell = 0; i < fine->cells; i++) {
        cell += fine->edges[i] >= coarse->edges[cell + 1];
        gff_cubic source = gff_cell_cubic(from, cell, coarse->edges[cell], coarse->edges[cell + 1]);
        gff_cubic target = gff_cell_cubic(to, i, fine->edges[i], fine->edges[i + 1]);
        gff_cubic_add(&target, &source, target.low, target.high, sign);
        memcpy(to + GFF_MODES * (i + 1), target.modes, sizeof target.modes);
    }
    to[0] += sign * from[0];
    to[GFF_MODES * (fine->cells + 1)] += sign * from[GFF_MODES * (coarse->cells + 1)];
}

static void combine(gff_detail *self, const gff_table_run *run)
{
    size_t from = gff_column_size(run->sampling.cells);
    size_t to = gff_column_size(self->fine.sampling.cells);
    for (size_t i = 0; i < run->job->leg.count * run->start->flavours.columns; i++) {
        add_column(self, run->solutions + i * from, 1, self->fine.solutions + i * to);
        add_column(self, self->coarse.solutions + i * from, -1, self->fine.solutions + i * to);
    }
}

bool gff_detail_prepare(gff_detail **detail, const gff_table_run *run, const gff_grid *grid,
                        size_t cells, double density)
{
    gff_detail *self = *detail = calloc(1, sizeof *self);
    gff_grid *finer = self ? malloc(sizeof *finer) : NULL;
    if (!finer) return gff_out_of_memory(&run->job->task->error);
    *finer = *grid;
    gff_grid_refine(finer, cells);
    bool done = gff_run_begin(&self->coarse, run->job, grid, (gff_fineness){1, 1}) &&
                gff_run_begin(&self->fine, run->job, finer, (gff_fineness){1, 1});
    free(finer);
    if (!done || !solve_both(self, run, density)) return false;
    return combine(self, run), true;
}

bool gff_detail_apply(gff_detail *detail, const gff_table_run *run)
{
    if (!gff_run_apply(&detail->coarse, run->start) || !gff_run_apply(&detail->fine, run->start))
        return false;
    return combine(detail, run), true;
}

void gff_detail_free(gff_detail *detail)
{
    if (detail) gff_run_free(&detail->coarse), gff_run_free(&detail->fine);
    free(detail);
}
