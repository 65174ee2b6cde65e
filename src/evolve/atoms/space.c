/* For each pair of values, xhat is tried on a lattice of s, and every change is bisected. The
 * lattice holds both sides of each breakpoint of the graph, so those cost no bisection, and no
 * window between two of them is missed. */
#include "evolve/atoms/space.h"

#include "expr/breakpoints.h"
#include "jets/edges.h"

#include <gsl/gsl_sort.h>
#include <stdlib.h>
#include <string.h>

/* By taste: even steps down to s = 1/16, and then four to a factor e. At the last, a splitting that
 * moves x in proportion to s still shows above rounding. */
static const double EVEN_STEP = 1.0 / 64, EVEN_END = 1.0 / 16, LOG_STEP = 0.25, LEAST_S = 1e-10;
enum { PLAIN_POINTS = 128, MOST_BREAKPOINTS = 256 };
/* A function that is not compiled shows no breakpoints, so its lattice is this much finer. */
enum { BLIND_FINENESS = 8, LATTICE_ROOM = PLAIN_POINTS * BLIND_FINENESS };
/* The relative width to which a change is located. It bounds the relative error of the rates. */
static const double SHARP = 1e-10;
/* By taste: more changes than this for one pair are a continuum; more pairs take too long. */
enum { MOST_CHANGES = 300, MOST_PAIRS = 1000000 };

static bool same(double a, double b)
{
    /* Near zero, what is left of a cancellation between numbers of order 1 is no new value. */
    return fabs(a - b) <= GFF_EDGE_ROUNDING * fmax(fabs(a), fabs(b)) ||
           (a * b == 0 && fabs(a - b) < 1e-15);
}

static double primitive(gff_channel channel, double s)
{
    switch (channel) {
    case GFF_Q_TO_QG: return GFF_CF * (2 * log(s) - 2 * s + s * s / 2);
    case GFF_Q_TO_GQ: return GFF_CF * (-2 * log1p(-s) - s - s * s / 2);
    case GFF_G_TO_GG: return 2 * GFF_CA * (log(s / (1 - s)) - 2 * s + s * s / 2 - s * s * s / 3);
    default: return GFF_TF * (s - s * s + 2 * s * s * s / 3);
    }
}

double gff_integrated_rate(gff_channel channel, double low, double high)
{
    return primitive(channel, high) - primitive(channel, low);
}

bool gff_atom_space_begin(gff_atom_space *space, const gff_recursion *xhat, gff_error *error)
{
    double places[MOST_BREAKPOINTS], fineness = xhat->callback ? BLIND_FINENESS : 1;
    gff_breakpoints known = {.z = places};
    double *lattice = space->lattice = malloc(LATTICE_ROOM * sizeof *lattice);
    space->xhat = xhat;
    if (!lattice) return gff_out_of_memory(error);
    if (!gff_find_breakpoints(xhat, MOST_BREAKPOINTS, &known, error)) return false;
    size_t count = 0;
    for (double s = 0.5 * (1 - SHARP / 4); s > LEAST_S;) { /* at 1/2 neither branch is the harder */
        lattice[count++] = -s;
        s = s > EVEN_END ? s - EVEN_STEP / fineness : s * exp(-LOG_STEP / fineness);
    }
    for (size_t i = 0; i < known.count; i++) {
        lattice[count++] = -places[i] * (1 + SHARP / 4);
        lattice[count++] = -places[i] * (1 - SHARP / 4);
    }
    gsl_sort(lattice, 1, count);
    for (size_t i = 0; i < count; i++)
        lattice[i] = -lattice[i];
    space->lattice_count = count;
    return true;
}

size_t gff_atom_space_find(gff_atom_space *space, double x)
{
    size_t low = 0, high = space->count;
    while (low < high) {
        size_t middle = (low + high) / 2, index = space->sorted[middle];
        if (same(space->values[index], x)) return index;
        if (space->values[index] < x)
            low = middle + 1;
        else
            high = middle;
    }
    if (space->count == GFF_MOST_VALUES) {
        space->is_continuum = true;
        return 0;
    }
    uint16_t *place = space->sorted + low;
    memmove(place + 1, place, (space->count - low) * sizeof *place);
    *place = (uint16_t)space->count;
    space->values[space->count] = x;
    return space->count++;
}

/* One pair, followed from s = 1/2 down: xhat has been `value` since `high`. */
typedef struct {
    gff_atom_space *space;
    size_t soft, hard, changes;
    double high, value;
    gff_error *error;
} descent;

static bool end_interval(descent *self, double low)
{
    gff_atom_space *space = self->space;
    size_t target = gff_atom_space_find(space, self->value);
    if (++self->changes > MOST_CHANGES || space->move_count == GFF_MOST_MOVES)
        space->is_continuum = true;
    if (target == self->hard || space->is_continuum) return true;
    if (space->move_count == space->move_room) {
        size_t room = 2 * space->move_room + 1024;
        gff_move *moves = realloc(space->moves, room * sizeof *moves);
        if (!moves) return gff_out_of_memory(self->error);
        space->moves = moves, space->move_room = room;
    }
    gff_move *move = &space->moves[space->move_count++];
    *move = (gff_move){
        (uint16_t)self->soft, (uint16_t)self->hard, (uint16_t)target, low, self->high, {0}};
    for (gff_channel channel = 0; channel < GFF_CHANNELS; channel++)
        move->rates[channel] = gff_integrated_rate(channel, low, self->high);
    return true;
}

/* Goes down from `above` to `below`, where xhat is `value`, and ends an interval at each change. */
static bool descend(descent *self, double above, double below, double value)
{
    gff_atom_space *space = self->space;
    if (space->is_continuum || same(self->value, value)) return true;
    double middle = (above + below) / 2, there;
    if (above - below <= SHARP * above) {
        if (!end_interval(self, middle)) return false;
        self->high = middle, self->value = value;
        return true;
    }
    gff_points point = {1, &middle, &space->values[self->soft], &space->values[self->hard], true};
    return gff_recursion_evaluate(space->xhat, point, &there, self->error) &&
           descend(self, above, middle, there) && descend(self, middle, below, value);
}

static bool list_moves(gff_atom_space *space, size_t soft, size_t hard, gff_error *error)
{
    size_t count = space->lattice_count;
    double softs[LATTICE_ROOM], hards[LATTICE_ROOM], values[LATTICE_ROOM];
    for (size_t i = 0; i < count; i++)
        softs[i] = space->values[soft], hards[i] = space->values[hard];
    gff_points points = {count, space->lattice, softs, hards, false};
    if (!gff_recursion_evaluate(space->xhat, points, values, error)) return false;
    descent self = {space, soft, hard, 0, 0.5, values[0], error};
    for (size_t i = 1; i < count; i++)
        if (!descend(&self, space->lattice[i - 1], space->lattice[i], values[i])) return false;
    /* If the softest splittings still move x, the atom has no lifetime at all. */
    if (!same(self.value, space->values[hard]) || ++space->pairs > MOST_PAIRS)
        space->is_continuum = true;
    return true;
}

bool gff_atom_space_admit(gff_atom_space *space, size_t index, gff_error *error)
{
    if (space->admitted[index]) return true;
    space->admitted[index] = true;
    for (size_t other = 0; other < space->count && !space->is_continuum; other++) {
        if (!space->admitted[other]) continue;
        if (!list_moves(space, other, index, error)) return false;
        if (other != index && !list_moves(space, index, other, error)) return false;
    }
    return true;
}

void gff_atom_space_free(gff_atom_space *space)
{
    free(space->moves), free(space->lattice);
    space->moves = NULL, space->lattice = NULL;
}
