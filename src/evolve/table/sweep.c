#include "evolve/table/sweep.h"

#include <stdlib.h>
#include <string.h>

/* Samples at a cell's ends are taken this far inside it, in case xhat jumps or fails just there. */
static const double INSET = 1e-9;

/* Fewer images take about 5 ms, which is less than it can cost to wake a thread. */
static const size_t WORTH_THREADS = 100000;

/* With a base, an image that differs from it costs twice, so it pays up to about this share. */
static const double MOST_DIFFERING = 0.3;

/* One thread's memory. */
typedef struct {
    double *soft, *images;
    gff_entry *zeroes, *room;
} workspace;

typedef struct {
    gff_sweep job;
    gff_target *targets;
    size_t cells;   /* in a piece */
    size_t samples; /* in each cell */
    double *hard;   /* where they are */
    workspace *spaces;
    double *base; /* the images of the first slab, or NULL */
} sweeper;

static void place_samples(sweeper *self, const gff_sampling *grid)
{
    size_t last = self->samples - 1;
    for (size_t cell = 0, at = 0; cell < grid->cells; cell++) {
        double low = grid->edges[cell], high = grid->edges[cell + 1], width = high - low;
        for (size_t i = 0; i <= last; i++, at++) {
            double x = i == last ? high : low + width * (double)i / (double)last;
            self->hard[at] = x + (i == 0 ? INSET : i == last ? -INSET : 0) * width;
            if (!isnan(grid->atoms[cell])) self->hard[at] = grid->atoms[cell];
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

static bool prepare(workspace *space, const sweeper *self)
{
    size_t cells = self->cells, points = cells * self->samples;
    size_t row_size = (self->job.sampling->cells + 2) * sizeof(gff_entry);
    if (space->room) return true;
    space->soft = malloc(points * sizeof(double));
    space->images = malloc(points * self->job.rule->count * sizeof(double));
    space->zeroes = aligned_alloc(sizeof(gff_block), row_size);
    if (!space->soft || !space->images || !space->zeroes) return false;
    memset(space->zeroes, 0, row_size);
    return (space->room = aligned_alloc(sizeof(gff_block), cells * row_size));
}

static bool find_images(const sweeper *self, size_t piece, workspace *space, gff_swept_rows *rows,
                        gff_error *error)
{
    size_t cells = rows->cells, count = cells * self->samples;
    const double *hard = self->hard + (rows->first.own_slot - 1) * self->samples;
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t node = 0; node < self->job.rule->count; node++) {
        double soft = self->job.slabs ? self->job.slabs[piece].x : self->job.softs[node];
        for (size_t i = node == 0 || soft != space->soft[0] ? 0 : count; i < count; i++)
            space->soft[i] = soft;
        gff_points points = {count, &self->job.rule->nodes[node].s, space->soft, hard, true};
        double *images = space->images + node * count;
        if (!gff_recursion_evaluate(self->job.xhat, points, images, error)) return false;
#pragma omp simd reduction(min : lowest) reduction(max : highest)
        for (size_t i = 0; i < count; i++) {
            lowest = images[i] < lowest ? images[i] : lowest;
            highest = images[i] > highest ? images[i] : highest;
        }
        undo_inset(images, cells, self->samples);
    }
    rows->reached = (gff_range){lowest, highest};
    return true;
}

static bool sweep_piece(void *context, size_t index, int worker, gff_error *error)
{
    const sweeper *self = context;
    const gff_sampling *sampling = self->job.sampling;
    workspace *space = &self->spaces[worker];
    if (!prepare(space, self)) return gff_out_of_memory(error);
    size_t first = self->job.slabs ? 0 : index * self->cells, left = sampling->cells - first;
    size_t cells = left < self->cells ? left : self->cells;
    gff_swept_rows rows = {.first = {.slots = self->targets,
                                     .slot_count = sampling->cells + 2,
                                     .own_slot = first + 1,
                                     .rule = self->job.rule,
                                     .images = space->images,
                                     .base = index > 0 ? self->base : NULL,
                                     .samples = self->samples,
                                     .stride = cells * self->samples,
                                     .smooth_over = sampling->smooth_over},
                           .cells = cells,
                           .zeroes = space->zeroes,
                           .room = space->room};
    return find_images(self, index, space, &rows, error) &&
           self->job.visit(self->job.context, index, rows, error);
}

/* Compares the first slab with the middle one. */
static bool look_for_base(sweeper *self, gff_error *error)
{
    size_t count = self->cells * self->samples * self->job.rule->count, differing = 0;
    gff_swept_rows rows = {.first.own_slot = 1, .cells = self->cells};
    workspace *space = self->spaces;
    if (!prepare(space, self) || !(self->base = malloc(count * sizeof *self->base)))
        return gff_out_of_memory(error);
    if (!find_images(self, 0, space, &rows, error)) return false;
    memcpy(self->base, space->images, count * sizeof *self->base);
    if (!find_images(self, GFF_MODES * self->job.sampling->soft_cells / 2, space, &rows, error))
        return false;
    for (size_t i = 0; i < count; i++)
        differing += space->images[i] != self->base[i];
    *self->job.has_base = (double)differing < MOST_DIFFERING * (double)count;
    if (!*self->job.has_base) free(self->base), self->base = NULL;
    return true;
}

bool gff_sweep_pieces(gff_sweep sweep, gff_task *task)
{
    size_t cells = sweep.sampling->cells;
    size_t samples = sweep.xhat->affine ? GFF_AFFINE_SAMPLES : GFF_GENERAL_SAMPLES;
    sweeper self = {sweep,
                    malloc((cells + 2) * sizeof(gff_target)),
                    sweep.slabs ? cells : GFF_RUN_CELLS,
                    samples,
                    malloc(cells * samples * sizeof(double)),
                    calloc((size_t)task->threads, sizeof(workspace)),
                    NULL};
    bool done = (self.targets && self.hard && self.spaces) || gff_out_of_memory(&task->error);
    if (done) {
        place_samples(&self, sweep.sampling);
        gff_targets_fill(self.targets, sweep.sampling);
        size_t pieces = sweep.slabs ? gff_count_slabs(sweep.sampling) : gff_count_runs(cells);
        bool alone = gff_recursion_is_serial(sweep.xhat) ||
                     pieces * self.cells * sweep.rule->count < WORTH_THREADS;
        done =
            (!sweep.has_base || sweep.xhat->affine || look_for_base(&self, &task->error)) &&
            gff_run_loop(task, (gff_loop){pieces, sweep_piece, &self, "building the table", alone});
    }
    for (int i = 0; self.spaces && i < task->threads; i++) {
        const workspace *space = &self.spaces[i];
        free(space->soft), free(space->images), free(space->zeroes), free(space->room);
    }
    free(self.targets), free(self.hard), free(self.spaces), free(self.base);
    return done;
}
