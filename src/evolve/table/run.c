#include "evolve/table/run.h"

#include "evolve/table/equation.h"
#include "evolve/table/nlo.h"

#include <stdlib.h>
#include <string.h>

static size_t state_size(const gff_table_run *run)
{
    return run->start->flavours.columns * gff_column_size(run->sampling.cells);
}

double *gff_run_solution(const gff_table_run *run, size_t segment)
{
    return run->solutions + segment * state_size(run);
}

void gff_run_project(const gff_table_run *run, size_t column, gff_cubic *cells)
{
    const double *edges = run->sampling.edges;
    for (size_t i = 0; i < run->sampling.cells; i++)
        cells[i] = (gff_cubic){edges[i], edges[i + 1], {0}};
    gff_cubics_project((gff_cubics){cells, run->sampling.cells}, run->start->densities[column]);
}

static void load_start(gff_table_run *run, const gff_start *start)
{
    gff_cubic cells[GFF_MOST_CELLS];
    run->start = start, run->stops_reached = 0;
    run->steps[0] = fabs(run->job->stride);
    for (size_t column = 0; column < start->flavours.columns; column++) {
        double *modes = run->stops[0] + column * gff_column_size(run->sampling.cells);
        gff_run_project(run, column, cells);
        for (size_t i = 0, k = 0; i < run->sampling.cells; i++) {
            if (!isnan(run->sampling.atoms[i])) cells[i].modes[0] += start->held[column][k++];
            memcpy(modes + GFF_MODES * (i + 1), cells[i].modes, sizeof cells[i].modes);
        }
    }
}

/* Pauses wherever the number of flavours changes. Past the leg's end, its last number serves. */
static bool advance(gff_table_run *run, double from, double to, double *columns, double *step)
{
    const gff_leg *leg = &run->job->leg;
    for (size_t i = 0; i < leg->count && from != to; i++) {
        const gff_segment *segment = &leg->segments[i];
        bool is_last = i + 1 == leg->count;
        if (!is_last && (segment[1].nf == segment->nf || fabs(segment->tau) <= fabs(from)))
            continue;
        double end = is_last || fabs(segment->tau) > fabs(to) ? to : segment->tau;
        gff_flavours active = gff_active_flavours(run->start->flavours, segment->nf);
        gff_advance part = {from,
                            end,
                            run->job->tolerance,
                            *step,
                            run->nlo ? gff_table_nlo_correct : NULL,
                            run->nlo,
                            run->slopes};
        if (run->nlo && !gff_table_nlo_use(run->nlo, &active, &run->job->task->error)) return false;
        if (!gff_equation_advance(run->table, &active, &part, columns, run->job->task))
            return false;
        from = end, *step = part.step, run->slopes = part.slopes;
    }
    return true;
}

bool gff_run_reach(gff_table_run *run, size_t stop)
{
    double stride = run->job->stride;
    for (size_t at = run->stops_reached; at < stop; run->stops_reached = ++at) {
        memcpy(run->stops[at + 1], run->stops[at], state_size(run) * sizeof(double));
        run->steps[at + 1] = run->steps[at];
        if (!advance(run, (double)at * stride, (double)(at + 1) * stride, run->stops[at + 1],
                     &run->steps[at + 1]))
            return false;
    }
    return true;
}

static bool solve(gff_table_run *run)
{
    const gff_table_job *job = run->job;
    for (size_t i = 0; i < job->leg.count; i++) {
        double tau = job->leg.segments[i].tau, *columns = run->solutions + i * state_size(run);
        size_t stop = (size_t)(tau / job->stride + 1e-12); /* a stop at the end, but for rounding */
        if (!gff_run_reach(run, stop)) return false;
        double step = run->steps[stop], from = (double)stop * job->stride;
        memcpy(columns, run->stops[stop], state_size(run) * sizeof *columns);
        if (tau / job->stride > (double)stop + 1e-12 && !advance(run, from, tau, columns, &step))
            return false;
    }
    return true;
}

bool gff_run_apply(gff_table_run *run, const gff_start *start)
{
    load_start(run, start);
    return solve(run);
}

static bool take_memory(gff_table_run *run, size_t partons)
{
    size_t size = partons * gff_column_size(run->sampling.cells);
    for (size_t stop = 0; stop <= GFF_STOPS; stop++)
        if (!GFF_TAKE(&run->memory, run->stops[stop], size)) return false;
    return GFF_TAKE(&run->memory, run->solutions, run->job->leg.count * size) &&
           GFF_TAKE(&run->memory, run->damping, 2 * run->sampling.cells);
}

bool gff_run_begin(gff_table_run *run, const gff_table_job *job, const gff_grid *grid,
                   gff_fineness fineness)
{
    *run = (gff_table_run){.job = job, .start = grid->start};
    return (gff_grid_sampling(grid, fineness, &run->memory, &run->sampling) &&
            take_memory(run, grid->start->flavours.partons)) ||
           gff_out_of_memory(&job->task->error);
}

bool gff_run_solve(gff_table_run *run)
{
    load_start(run, run->start);
    gff_equation_damping(run->table, 2 * (size_t)run->job->leg.segments[0].nf + 1, run->stops[0],
                         run->damping, run->damping + run->sampling.cells);
    return solve(run);
}

bool gff_run_prepare(gff_table_run *run, const gff_table_job *job, const gff_grid *grid,
                     gff_fineness fineness, bool nlo)
{
    if (!gff_run_begin(run, job, grid, fineness)) return false;
    run->table = gff_borrow_table(job->cache, job->xhat, job->identity, &run->sampling, job->task);
    if (!run->table) return false;
    if (nlo && !gff_table_nlo_build(&run->nlo, job->xhat, &job->leg, &run->sampling, run->table,
                                    grid->start->has_heavy_atom, job->task))
        return false;
    return gff_run_solve(run);
}

gff_range gff_run_spill(const gff_table_run *run, const double *columns)
{
    gff_range spill = {0, 0};
    size_t size = gff_column_size(run->sampling.cells);
    for (const double *column = columns; column < columns + state_size(run); column += size) {
        spill.low = fmax(spill.low, fabs(column[0]));
        spill.high = fmax(spill.high, fabs(column[size - GFF_MODES]));
    }
    return spill;
}

void gff_run_free(gff_table_run *run)
{
    gff_table_nlo_free(run->nlo);
    if (run->table != &run->frozen) gff_return_table(run->table);
    gff_table_free(&run->frozen);
    gff_arena_free(&run->memory);
    *run = (gff_table_run){0};
}
