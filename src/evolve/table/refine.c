/* Unless they say otherwise, the numbers here were chosen by trial on spec/reference. */
#include "evolve/table/refine.h"

#include "base/number.h"
#include "evolve/table/nlo.h"

#include <stdlib.h>

enum { FIRST_CELLS = 12, MOST_CELLS = 400, MOST_EXTENSIONS = 40 };
/* In cells, from one level to the next: 1.45^4 cuts errors by 4. */
static const double GROWTH = 1.45, BULK_GROWTH = 1.3;
static const double BRISK = 3;             /* a fall of the error from one level to the next */
static const double LARGE_AT_FIRST = 2e-3; /* the first error of a smooth problem is below it */
static const double FIRST_MARGIN = 1.5;    /* see gff_grid_begin */
/* A grid that loses more than this over an end is too short for its errors to mean anything. */
static const double GROSS_SPILL = 1e-3;
/* A fifth of what an evolved set may have outside its edges. */
static const double MOST_SPILL = 2e-6;
static const double FAR_SHORT = 15, SLOW = 20, WORTH_DETAIL = 3, NEARLY = 2; /* times the goal */
/* In widths of a bin. The next order's rate of leaving a cell grows as a high power of the
 * logarithm of its width, and the steps in time shrink with it. */
static const double NARROWEST_AT_NLO = 0.05;
/* Without a heavy atom no spike is worth a narrower cell, which takes the rule in z far deeper. */
static const double NARROWEST_IF_LIGHT = 1e-3;
/* The share of the accuracy that is left to the steps in time. */
static const double TIME_SHARE = 0.1;
/* Times a level's cells to the power 3/4: the cells of its detail, and its nodes to a unit of depth
 * in z. These two, and the next, were chosen on the bundled jets. */
static const double DETAIL_CELLS = 15, DETAIL_DENSITY = 25;
/* Freezing the softer branch gets this share of the detail wrong, alike at successive levels. */
static const double FROZEN_ERROR = 0.04;
static const double TOLERANCE_DOWN = 1e-5; /* of a step in time: far finer than those grids */
/* Going down: the cells of the finer grid. Noise grows with them, unless it is asked for. */
enum { FEWEST_DOWN = 9, MOST_DOWN = 30, MOST_DOWN_SIGNED = 60, MOST_DOWN_NLO = 18 };

typedef struct {
    gff_table_job *job;
    const gff_goal *goal;
    const gff_level *leading; /* at the next order */
    double accuracy, most_spill;
    gff_fineness fineness;
    int extensions;
    bool z_is_fine;
    bool is_rough; /* the levels then have their detail */
    gff_level level, previous;
    double indicator, previous_indicator; /* the cells' own errors, summed */
    gff_grid grid;
} refiner;

static size_t last_segment(const refiner *self)
{
    return self->job->leg.count - 1;
}

/* Grids are fitted to a round time, so that nearby scales get the same tables. The next order is
 * too dear to be followed further than it must. */
static double horizon_of(const gff_leg *leg)
{
    double horizon = 1.0 / 128;
    while (horizon < gff_leg_tau(leg))
        horizon *= horizon < 1.0 / 8 ? 4 : 2;
    return leg->nlo ? gff_leg_tau(leg) : horizon;
}

/* A frozen table has entries for about half of all pairs of cells, and is copied once. */
static bool add_detail(refiner *self)
{
    double size = pow((double)self->grid.count, 0.75);
    double most = sqrt(self->goal->most_bytes / sizeof(gff_entry));
    return gff_detail_prepare(&self->level.detail, &self->level.run, &self->grid,
                              (size_t)fmin(DETAIL_CELLS * size, most), DETAIL_DENSITY * size);
}

static bool solve_level(refiner *self)
{
    gff_table_run *run = &self->level.run;
    gff_level_free(&self->level);
    if (!gff_level_prepare(&self->level, self->job, &self->grid, self->fineness, self->leading))
        return false;
    gff_grid_forget(&self->grid, run->damping, gff_leg_tau(&self->job->leg));
    gff_grid_observe(&self->grid, gff_run_solution(run, last_segment(self)), run->damping, 0);
    self->indicator = gff_grid_error(&self->grid);
    return !self->is_rough || add_detail(self);
}

static void keep_as_previous(refiner *self)
{
    gff_level_free(&self->previous);
    self->previous = self->level, self->previous_indicator = self->indicator;
    self->level = (gff_level){0};
}

static bool take_errors(gff_level *level)
{
    const gff_table_job *job = level->run.job;
    return GFF_TAKE(&level->run.memory, level->errors, job->leg.count) ||
           gff_out_of_memory(&job->task->error);
}

/* The cells' own errors say by what factor the solution improved; the change gives the scale. */
static bool estimate_errors(refiner *self)
{
    gff_level *level = &self->level;
    double ratio = fmax(0.2, fmin(0.6, self->indicator / (self->previous_indicator + 1e-300)));
    if (self->is_rough) ratio = 0.6; /* they do not tell what the detail has mended */
    if (!take_errors(level)) return false;
    for (size_t segment = 0; segment <= last_segment(self); segment++) {
        double distances[GFF_MAX_PARTONS], details[GFF_MAX_PARTONS] = {0};
        gff_answer answer = gff_level_answer(level);
        if (!gff_answer_distances(answer, gff_level_answer(&self->previous), segment, distances) ||
            (level->detail &&
             !gff_answer_distances(answer, gff_level_plain_answer(level), segment, details)))
            return false;
        for (size_t i = 0; i < self->grid.start->flavours.columns; i++) {
            double estimate = distances[i] * ratio / (1 - ratio) + FROZEN_ERROR * details[i] +
                              self->job->tolerance;
            level->errors[segment] = fmax(level->errors[segment], estimate);
            level->shortfall = fmax(level->shortfall, estimate / self->goal->accuracies[i]);
        }
    }
    return true;
}

/* Lengthens the grid at one end, if xhat can go there. */
static bool extend(refiner *self, bool upward, double spill, bool *lengthened)
{
    gff_grid *grid = &self->grid;
    const gff_cell *first = grid->cells, *last = first + grid->count - 1,
                   *end = upward ? last : first;
    const gff_table *table = self->level.run.table;
    gff_range range = {first->low, last->high}, limits = range;
    double width = range.high - range.low;
    if (spill <= self->most_spill / 2) return true;
    for (size_t i = 0; i < table->slab_count; i++)
        range = (gff_range){fmin(range.low, table->slabs[i].lowest),
                            fmax(range.high, table->slabs[i].highest)};
    if (upward)
        limits.high += width;
    else
        limits.low -= width;
    if (!gff_reach_within(self->job->xhat, &range, limits, &self->job->task->error)) return false;
    if (range.high - range.low < width + 1e-6 * (end->high - end->low)) return true;
    gff_grid_extend(grid, upward ? range.high : range.low, spill);
    *lengthened = true;
    if (self->extensions < MOST_EXTENSIONS) return true;
    char text[GFF_NUMBER_SIZE];
    return gff_fail(&self->job->task->error, "the distributions spread without bound: x passes %s",
                    gff_format_number(text, upward ? limits.high - width : limits.low + width, 6));
}

/* Readies the grid for the next level, from the whole way to the horizon. */
static bool review(refiner *self, bool *lengthened, double *spilt)
{
    gff_table_run *run = &self->level.run;
    double stride = self->job->stride;
    if (!gff_run_reach(run, GFF_STOPS)) return false;
    gff_grid_forget(&self->grid, run->damping, (GFF_STOPS - 1) * stride);
    for (int stop = 1; stop <= GFF_STOPS; stop++)
        gff_grid_observe(&self->grid, run->stops[stop], run->damping,
                         fmax(0, GFF_STOPS - 1 - stop) * stride);
    gff_range spill = gff_run_spill(run, run->stops[GFF_STOPS]);
    *spilt = spill.low + spill.high, *lengthened = false;
    if (!extend(self, false, spill.low, lengthened) || !extend(self, true, spill.high, lengthened))
        return false;
    self->extensions += *lengthened;
    return true;
}

static bool weighted_change(const refiner *self, gff_answer fine, gff_answer coarse, double *change)
{
    double distances[GFF_MAX_PARTONS];
    if (!gff_answer_distances(fine, coarse, last_segment(self), distances)) return false;
    *change = 0;
    for (size_t i = 0; i < self->grid.start->flavours.columns; i++)
        *change = fmax(*change, distances[i] * self->grid.weights[i]);
    return true;
}

static bool change_under(const refiner *self, gff_fineness coarser, double *change)
{
    gff_level other;
    bool done = gff_level_prepare(&other, self->job, &self->grid, coarser, self->leading) &&
                weighted_change(self, gff_level_plain_answer(&self->level),
                                gff_level_plain_answer(&other), change);
    gff_level_free(&other);
    return done;
}

/* Whether the next level, sampled as finely as this, would cost too much. */
static bool is_at_limit(const refiner *self, gff_fineness fineness)
{
    const gff_table_run *run = &self->level.run;
    const gff_sampling *sampling = &run->sampling;
    const double usual_depth = 7; /* of the rule in z */
    double work = (double)(sampling->cells * run->table->slab_count) * usual_depth / sampling->step;
    if (run->nlo) work += gff_table_nlo_work(run->nlo, run->slopes);
    double bytes = (double)(run->table->entry_count * sizeof(gff_entry));
    double more = fineness.soft / self->fineness.soft * pow(GROWTH, 2.5);
    double reserve = self->level.shortfall > FAR_SHORT ? self->goal->reserve : 1;
    return bytes * more > reserve * self->goal->most_bytes ||
           work * more * fineness.z / self->fineness.z > reserve * self->goal->most_work ||
           (double)(sampling->cells + 1) * GROWTH > MOST_CELLS;
}

/* Some recursions need z or the softer branch sampled more finely than the grid suggests. Making
 * each coarser in turn shows how much of the last change was its doing. */
static bool improve_sampling(refiner *self)
{
    gff_fineness now = self->fineness;
    double change, by_soft, by_z = 0;
    if (!weighted_change(self, gff_level_answer(&self->level), gff_level_answer(&self->previous),
                         &change) ||
        !change_under(self, (gff_fineness){now.z, now.soft / GROWTH}, &by_soft) ||
        (!self->z_is_fine && !change_under(self, (gff_fineness){now.z / GROWTH, now.soft}, &by_z)))
        return false;
    self->z_is_fine =
        by_z < change / 20 && !self->z_is_fine; /* it is then left alone for a level */
    gff_fineness better = {now.z * (by_z > change / 2 ? 2 : 1),
                           now.soft * (by_soft > change / 2 ? 2 : 1)};
    if (!is_at_limit(self, better)) self->fineness = better;
    return true;
}

/* The first two grids can agree by sharing a bad cell, so their cells' errors must bear it out. */
static bool is_settled(const refiner *self)
{
    if (!self->level.errors) return false;
    bool credible =
        self->previous.errors || self->is_rough || self->indicator < FAR_SHORT * self->accuracy;
    return (self->level.shortfall <= 1 && credible) || is_at_limit(self, self->fineness);
}

/* Twice the cells would cut the misfit of a smooth start by 16. One that they leave far from
 * the goal is rough, and its levels begin anew, with their detail. */
static bool notice_roughness(refiner *self)
{
    double misfit = gff_grid_misfit(&self->grid);
    if (self->is_rough || self->leading || self->level.shortfall < WORTH_DETAIL) return true;
    gff_grid *finer = malloc(sizeof *finer);
    if (!finer) return gff_out_of_memory(&self->job->task->error);
    *finer = self->grid;
    gff_grid_refine(finer, 2 * finer->count);
    self->is_rough = gff_grid_misfit(finer) > fmax(misfit / 6, WORTH_DETAIL * self->accuracy);
    free(finer);
    if (!self->is_rough) return true;
    gff_level_free(&self->previous);
    self->level.errors = NULL, self->level.shortfall = 0;
    return add_detail(self);
}

/* The tails get their cells after the bulk, so that they cannot starve it: two levels that were
 * alike there would hide its error. */
static void grow(refiner *self)
{
    double cells = (double)self->level.run.sampling.cells;
    if (self->grid.tail > 0) {
        gff_grid_refine(&self->grid, (size_t)(BULK_GROWTH * cells));
        gff_grid_refine_tails(&self->grid, (size_t)(GROWTH * cells));
    }
    gff_grid_refine(&self->grid, (size_t)(GROWTH * cells));
}

/* Whether the error is large or falls slowly, and another level will not suffice. */
static bool is_slow(const refiner *self)
{
    const gff_level *level = &self->level, *previous = &self->previous;
    if (previous->errors) return level->shortfall > fmax(NEARLY, previous->shortfall / BRISK);
    return level->shortfall > SLOW && level->errors[last_segment(self)] > LARGE_AT_FIRST;
}

static bool refine(refiner *self)
{
    for (gff_grid_refine(&self->grid, FIRST_CELLS + 2 * self->grid.start->lasting_count);;) {
        if (!solve_level(self) || (self->previous.run.table && !estimate_errors(self)))
            return false;
        const gff_table_run *run = &self->level.run;
        gff_range spill = gff_run_spill(run, gff_run_solution(run, last_segment(self)));
        bool settled = is_settled(self), lengthened;
        double spilt;
        if (settled && spill.low + spill.high < self->most_spill) return true;
        if ((!settled && !notice_roughness(self)) || !review(self, &lengthened, &spilt))
            return false;
        if (settled && !lengthened) return true;
        if (lengthened && (settled || spilt >= GROSS_SPILL)) continue;
        if (is_slow(self) && !improve_sampling(self)) return false;
        grow(self);
        keep_as_previous(self);
    }
}

static bool compare_two_grids(refiner *self)
{
    const gff_start *start = self->grid.start;
    /* A cell to two bins, so that no cubic is fitted to less than it can see. */
    size_t cells = start->edges.count / 2, most = start->is_signed ? MOST_DOWN_SIGNED : MOST_DOWN;
    if (self->leading) most = MOST_DOWN_NLO;
    cells = cells > most ? most : cells < FEWEST_DOWN ? FEWEST_DOWN : cells;
    for (size_t thirds = 2; thirds <= 3; thirds++) {
        keep_as_previous(self);
        gff_grid_refine(&self->grid, thirds * cells / 3 + 2 * start->lasting_count);
        if (!gff_level_prepare(&self->level, self->job, &self->grid, self->fineness, self->leading))
            return false;
    }
    if (!take_errors(&self->level)) return false;
    for (size_t segment = 0; segment <= last_segment(self); segment++) {
        double distances[GFF_MAX_PARTONS], *error = &self->level.errors[segment];
        if (!gff_answer_distances(gff_level_answer(&self->level), gff_level_answer(&self->previous),
                                  segment, distances))
            return false;
        for (size_t i = 0; i < start->flavours.columns; i++)
            *error = fmax(*error, distances[i]);
    }
    return true;
}

bool gff_refine(gff_table_job *job, const gff_start *start, const gff_goal *goal,
                const gff_level *leading, gff_level *result)
{
    refiner *self = calloc(1, sizeof *self);
    if (!self) return gff_out_of_memory(&job->task->error);
    bool upward = gff_leg_tau(&job->leg) > 0;
    self->job = job, self->goal = goal, self->leading = leading, self->grid.start = start;
    self->fineness = (gff_fineness){1, 1}, self->accuracy = INFINITY;
    for (size_t i = 0; i < start->flavours.columns; i++)
        self->accuracy = fmin(self->accuracy, goal->accuracies[i]);
    for (size_t i = 0; i < start->flavours.columns; i++)
        self->grid.weights[i] = upward ? self->accuracy / goal->accuracies[i] : 1;
    self->grid.tail = upward ? goal->tail : 0;
    self->grid.narrowest = leading                 ? NARROWEST_AT_NLO
                           : start->has_heavy_atom ? 0
                                                   : NARROWEST_IF_LIGHT;
    job->stride = upward ? horizon_of(&job->leg) / GFF_STOPS : gff_leg_tau(&job->leg);
    job->tolerance = upward ? TIME_SHARE * self->accuracy : TOLERANCE_DOWN;
    self->most_spill = fmin(MOST_SPILL, job->tolerance);
    bool done =
        gff_grid_begin(&self->grid, job->xhat, upward ? FIRST_MARGIN : 0, &job->task->error) &&
        (self->grid.count == 0 || (upward ? refine(self) : compare_two_grids(self)));
    *result = self->level;
    gff_level_free(&self->previous);
    free(self);
    return done;
}
