#include "evolve/shower/leaves.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double x; /* along the observable that its cell was last sorted by */
    size_t index;
} entry;

typedef struct {
    size_t count, observables;
    double *weights;
    const double *values;
} weighted_points;

static int by_place(const void *a, const void *b)
{
    const entry *one = a, *other = b;
    if (one->x != other->x) return one->x < other->x ? -1 : 1;
    return (one->index > other->index) - (one->index < other->index);
}

static double total_of(const double *weights, const entry *cell, size_t size)
{
    double total = 0;
    for (size_t i = 0; i < size; i++)
        total += weights[cell[i].index];
    return total;
}

static void take_from_nearest(double *weights, const entry *cell, size_t size, size_t at)
{
    double owed = -weights[cell[at].index], x = cell[at].x;
    weights[cell[at].index] = 0;
    for (size_t left = at, right = at + 1; owed > 0 && (left > 0 || right < size);) {
        bool go_right = left == 0 || (right < size && cell[right].x - x < x - cell[left - 1].x);
        double *weight = &weights[cell[go_right ? right++ : --left].index];
        double taken = fmin(owed, fmax(*weight, 0));
        *weight -= taken, owed -= taken;
    }
}

/* To find neighbours in several observables, a cell is halved along each in turn, for as long as
 * neither half has a negative total. */
static void cancel_within(const weighted_points *points, entry *cell, size_t size, size_t depth)
{
    double *weights = points->weights;
    const double *axis = points->values + depth % points->observables * points->count;
    bool any_negative = false;
    for (size_t i = 0; i < size; i++) {
        cell[i].x = axis[cell[i].index];
        any_negative |= weights[cell[i].index] < 0;
    }
    if (!any_negative) return;
    qsort(cell, size, sizeof *cell, by_place);
    size_t half = size / 2;
    if (points->observables > 1 && total_of(weights, cell, half) >= 0 &&
        total_of(weights, cell + half, size - half) >= 0) {
        cancel_within(points, cell, half, depth + 1);
        cancel_within(points, cell + half, size - half, depth + 1);
        return;
    }
    for (size_t at = 0; at < size; at++)
        if (weights[cell[at].index] < 0) take_from_nearest(weights, cell, size, at);
}

bool gff_cancel_negative_weights(size_t count, double *weights, size_t observables,
                                 const double *values)
{
    entry *all = malloc(count * sizeof *all);
    if (!all) return false;
    for (size_t i = 0; i < count; i++)
        all[i].index = i;
    cancel_within(&(weighted_points){count, observables, weights, values}, all, count, 0);
    free(all);
    return true;
}
