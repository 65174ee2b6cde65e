#include "evolve/table/answer.h"

#include "evolve/table/binning.h"

#include <gsl/gsl_sort.h>
#include <stdlib.h>
#include <string.h>

gff_range gff_answer_range(const gff_answer *answer)
{
    gff_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < answer->count; i++) {
        const gff_sampling *grid = &answer->runs[i]->sampling;
        range = (gff_range){fmin(range.low, grid->edges[0]),
                            fmax(range.high, grid->edges[grid->cells])};
    }
    return range;
}

/* How long a column has evolved by the end of a segment: below its threshold it does not. */
static double active_time(const gff_table_run *run, size_t segment, size_t column)
{
    const gff_segment *segments = run->job->leg.segments;
    double idle = 0;
    for (size_t i = 0; i <= segment; i++)
        if (column >= gff_active_flavours(run->start->flavours, segments[i].nf).columns)
            idle += segments[i].tau - (i > 0 ? segments[i - 1].tau : 0);
    return segments[segment].tau - idle;
}

/* What a gff_solution points to. */
typedef struct {
    gff_cubic cells[GFF_MOST_CELLS];
    double survival[GFF_MOST_CELLS];
} solution_memory;

/* Adds what the run has on its atoms to `atoms`, and gives the rest. */
static gff_solution solution_of(const gff_table_run *run, size_t segment, size_t column,
                                double sign, solution_memory *memory, gff_atoms *atoms)
{
    size_t count = run->sampling.cells, size = gff_column_size(count);
    const double *modes = gff_run_solution(run, segment) + column * size;
    double time = active_time(run, segment, column);
    gff_run_project(run, column, memory->cells);
    for (size_t i = 0, k = 0; i < count; i++) {
        const double *own = modes + GFF_MODES * (i + 1);
        double *kept = memory->cells[i].modes;
        bool is_atom = !isnan(run->sampling.atoms[i]);
        if (is_atom) atoms->probabilities[k++] += sign * own[0];
        /* Going down, fine detail would grow. It is mostly noise, so it is made to fade. */
        double survival = exp(-fabs(time) * fmax(run->damping[(column > 0) * count + i], 0));
        memory->survival[i] = is_atom ? 0 : sign * survival;
        for (size_t n = 0; n < GFF_MODES; n++)
            kept[n] = is_atom ? 0 : sign * (own[n] - survival * kept[n]);
    }
    return (gff_solution){{memory->cells, count},
                          run->start->densities[column],
                          memory->survival,
                          sign * modes[0],
                          sign * modes[size - GFF_MODES]};
}

bool gff_answer_bin(const gff_answer *answer, size_t segment, size_t column, bool is_signed,
                    gff_binned *binned)
{
    const gff_start *start = answer->runs[0]->start;
    double values[GFF_MOST_LASTING], held[GFF_MOST_LASTING] = {0};
    gff_solution terms[GFF_MOST_TERMS];
    gff_solutions sum = {
        terms, answer->count, gff_answer_range(answer), {start->lasting_count, values, held}};
    solution_memory *memory = malloc(answer->count * sizeof *memory);
    for (size_t i = 0; memory && i < answer->count; i++)
        terms[i] =
            solution_of(answer->runs[i], segment, column, answer->signs[i], memory + i, &sum.atoms);
    for (size_t k = 0; k < start->lasting_count; k++)
        values[k] = start->lasting[k], held[k] = is_signed ? held[k] : fmax(held[k], 0);
    bool done = memory && gff_solutions_bin(&sum, is_signed, binned);
    free(memory);
    return done || gff_out_of_memory(&answer->runs[0]->job->task->error);
}

/* The set's edges, and beyond them four bins to a cell, but none finer than the set would gain. */
static gff_edges edges_to_compare(const gff_table_run *run, double *all)
{
    gff_edges given = run->start->edges;
    const double *first = given.at, *last = first + given.count - 1, *cells = run->sampling.edges;
    size_t count = given.count, quarters = 4 * run->sampling.cells;
    double low = *first, high = *last;
    memcpy(all, first, count * sizeof *all);
    for (size_t i = 0; i < quarters; i++) {
        size_t j = quarters - 1 - i;
        double up = (double)(i % 4 + 1) / 4, down = (double)(j % 4 + 1) / 4;
        double rising = cells[i / 4] * (1 - up) + cells[i / 4 + 1] * up;
        double falling = cells[j / 4] * (1 - down) + cells[j / 4 + 1] * down;
        if (rising >= high + (*last - last[-1])) all[count++] = high = rising;
        if (falling <= low - (first[1] - *first)) all[count++] = low = falling;
    }
    if (count > given.count) gsl_sort(all, 1, count);
    return (gff_edges){all, count};
}

bool gff_answer_distances(gff_answer fine, gff_answer coarse, size_t segment,
                          double distances[GFF_MAX_PARTONS])
{
    const gff_table_run *run = fine.runs[0];
    size_t room = run->start->edges.count + 4 * run->sampling.cells + 1;
    double *memory = malloc(3 * room * sizeof *memory);
    if (!memory) return gff_out_of_memory(&run->job->task->error);
    gff_binned one = {.edges = edges_to_compare(run, memory), .probabilities = memory + room};
    gff_binned other = {.edges = one.edges, .probabilities = memory + 2 * room};
    bool done = true, is_signed = run->start->is_signed || run->nlo;
    for (size_t column = 0; done && column < run->start->flavours.columns; column++) {
        done = gff_answer_bin(&fine, segment, column, is_signed, &one) &&
               gff_answer_bin(&coarse, segment, column, is_signed, &other);
        distances[column] = 0;
        for (size_t slot = 0; done && slot <= one.edges.count; slot++)
            distances[column] += fabs(one.probabilities[slot] - other.probabilities[slot]);
    }
    free(memory);
    return done;
}
