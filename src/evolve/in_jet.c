/* Each slice of the harder branch is carried through xhat by its ends. As the other branch goes
 * soft it lands back on itself, so gain and loss cancel bin by bin. */
#include "evolve/in_jet.h"

#include "base/arena.h"
#include "qcd/gauss.h"

#include <string.h>

/* Panels in t = ln(1/s) widen by half, down to s = 1e-130. Narrow distributions have few pairs of
 * slices, but need many nodes, so the panels are cut up until the work reaches a budget. */
enum { PANELS = 15, NODES = 8, MAX_CUTS = 1024, PAIRS_PER_SOFT_POINT = 128, CALL_COST = 16 };
/* Slices to a bin: for the softer branch, and where bins are so few that xhat may bend in one. */
enum { SLICES = 16, FEW_BINS = 16 };
static const double NEGLIGIBLE = 1e-10, SHALLOWEST = 20; /* a panel's change, and its t */
/* In bin widths. A point on an edge would lose probability to the softest emission, and the bins on
 * both sides would diverge. So every slice has some width, and lies within its slot. */
static const double NARROWEST = 0.01;

typedef struct {
    gff_edges edges;
    size_t count;
    double *weights, *means, *spreads, *lows, *highs;
} slices;

typedef struct {
    const gff_in_jet *term;
    gff_task *task;
    slices soft, hard, parent, moved;
    gff_slot_sums panel;
    double *repeated; /* one x of the softer branch */
} integral;

static bool take_slices(slices *list, gff_edges edges, size_t room, gff_arena *arena)
{
    *list = (slices){.edges = edges};
    return GFF_TAKE(arena, list->weights, room) && GFF_TAKE(arena, list->means, room) &&
           GFF_TAKE(arena, list->spreads, room) && GFF_TAKE(arena, list->lows, room) &&
           GFF_TAKE(arena, list->highs, room);
}

static void append(void *context, const gff_slice *slice)
{
    slices *list = context;
    gff_edges edges = list->edges;
    size_t bin = slice->slot < 1 ? 1 : slice->slot < edges.count ? slice->slot : edges.count - 1;
    double least = NARROWEST * (edges.at[bin] - edges.at[bin - 1]), low = slice->low,
           high = slice->high;
    if (high - low < least) {
        double ceiling = gff_slot_high(edges, slice->slot);
        low =
            fmin(fmax(slice->mean - least / 2, gff_slot_low(edges, slice->slot)), ceiling - least);
        high = fmin(low + least, ceiling);
    }
    size_t at = list->count++;
    list->weights[at] = slice->weight, list->means[at] = slice->mean;
    list->spreads[at] = slice->spread, list->lows[at] = low, list->highs[at] = high;
}

static bool cut(slices *list, const gff_binned *binned, bool finely, gff_arena *arena)
{
    size_t cuts = finely || binned->edges.count <= FEW_BINS ? SLICES : 1;
    size_t room = 2 * cuts * (binned->edges.count + 1) + binned->atoms.count;
    if (!take_slices(list, binned->edges, room, arena)) return false;
    gff_binned_cut(binned, cuts, append, list);
    return true;
}

/* Joins runs of slices of one sign into points at their means. */
static void join_slices(slices *list, size_t points)
{
    size_t longest = (list->count + points - 1) / points, count = 0;
    for (size_t i = 0; i < list->count; count++) {
        double weight = 0, sum = 0, first = list->means[i];
        bool negative = list->weights[i] < 0;
        for (size_t taken = 0; i < list->count && (list->weights[i] < 0) == negative &&
                               (taken < longest || list->means[i] == first);
             i++, taken++)
            weight += list->weights[i], sum += list->weights[i] * list->means[i];
        list->weights[count] = weight, list->means[count] = weight != 0 ? sum / weight : first;
    }
    list->count = count;
}

/* From `guess`, which is near when the slices come in order. */
static size_t slot_from(gff_edges edges, double x, size_t guess)
{
    while (guess > 0 && x < edges.at[guess - 1])
        guess--;
    while (guess < edges.count && x >= edges.at[guess])
        guess++;
    return guess == edges.count && x == edges.at[guess - 1] ? guess - 1 : guess;
}

/* Adds probability, with its first and second moments about x. */
static inline void add(gff_slot_sums sums, size_t slot, double x, double weight, double first,
                       double second)
{
    double d = x - gff_slot_origin(sums.edges, slot);
    sums.weights[slot] += weight, sums.moments[slot] += weight * d + first;
    if (sums.squares) sums.squares[slot] += (weight * d + 2 * first) * d + second;
}

/* The density is 1 + tilt (2 t - 1), for t from 0 at `low` to 1 at `high`. Each part counts as flat
 * but the last, which keeps the moments of the whole. Gives the last slot. */
static size_t spread(gff_slot_sums sums, gff_slice image, double tilt)
{
    size_t slot = slot_from(sums.edges, image.low, image.slot);
    double below = 0, from = image.low, first = 0, second = image.weight * image.spread;
    for (; slot < sums.edges.count && sums.edges.at[slot] < image.high; slot++) {
        double to = sums.edges.at[slot], t = (to - image.low) / (image.high - image.low);
        double share = t + tilt * t * (t - 1), weight = image.weight * (share - below);
        double d = (from + to) / 2 - image.mean, square = d * d + (to - from) * (to - from) / 12;
        add(sums, slot, image.mean, weight, weight * d, weight * square);
        below = share, from = to, first -= weight * d, second -= weight * square;
    }
    add(sums, slot, image.mean, image.weight * (1 - below), first, second);
    return slot;
}

/* Adds `weight` times the distribution `list`, with its ends and means moved to `moved`. */
static void deposit(gff_slot_sums sums, const slices *list, const slices *moved, double weight)
{
    size_t slot = 0;
    for (size_t i = 0; i < list->count; i++) {
        double per_width = 1 / (list->highs[i] - list->lows[i]);
        double place = (list->means[i] - list->lows[i]) * per_width;
        double stretch = (moved->highs[i] - moved->lows[i]) * per_width;
        double tilt = place < 1.0 / 3 ? -1 : place > 2.0 / 3 ? 1 : 6 * place - 3;
        bool rises = moved->lows[i] <= moved->highs[i];
        gff_slice image = {.slot = slot,
                           .weight = weight * list->weights[i],
                           .mean = moved->means[i],
                           .spread = list->spreads[i] * stretch * stretch,
                           .low = rises ? moved->lows[i] : moved->highs[i],
                           .high = rises ? moved->highs[i] : moved->lows[i]};
        slot = spread(sums, image, rises ? tilt : -tilt);
    }
}

static bool add_node(const integral *self, double s, double weight)
{
    const slices *hard = &self->hard, *moved = &self->moved;
    const double *places[] = {hard->lows, hard->highs, hard->means};
    double *images[] = {moved->lows, moved->highs, moved->means};
    for (size_t i = 0; i < self->soft.count; i++) {
        for (size_t j = 0; j < hard->count; j++)
            self->repeated[j] = self->soft.means[i];
        for (size_t k = 0; k < 3; k++)
            if (!gff_recursion_evaluate(
                    self->term->xhat,
                    (gff_points){hard->count, &s, self->repeated, places[k], true}, images[k],
                    &self->task->error))
                return false;
        deposit(self->panel, hard, moved, weight * self->soft.weights[i]);
    }
    deposit(self->panel, &self->parent, &self->parent, -weight);
    return gff_keep_going(self->task, NULL, -1);
}

static bool add_stretch(const integral *self, double from, double to)
{
    double nodes[NODES], weights[NODES];
    gff_gauss_rule(NODES, from, to, nodes, weights);
    for (int node = 0; node < NODES; node++) {
        double s = exp(-nodes[node]),
               rate = gff_in_jet_rate(self->term->channel, s, self->term->scale_log);
        if (!add_node(self, s, s * weights[node] * rate)) return false;
    }
    return true;
}

static bool integrate(const integral *self, gff_slot_sums sums)
{
    size_t slots = sums.edges.count + 1,
           pairs = self->soft.count * (self->hard.count + CALL_COST) + 1;
    int cuts =
        (int)fmax(1, fmin(MAX_CUTS, (double)(PAIRS_PER_SOFT_POINT * self->term->soft_points) /
                                        (double)pairs));
    for (int panel = 0; panel < PANELS; panel++) {
        double from = M_LN2 * pow(1.5, panel), step = from / 2 / cuts, change = 0;
        memset(self->panel.weights, 0, slots * sizeof(double));
        memset(self->panel.moments, 0, slots * sizeof(double));
        if (sums.squares) memset(self->panel.squares, 0, slots * sizeof(double));
        for (int i = 0; i < cuts; i++)
            if (!add_stretch(self, from + i * step, from + (i + 1) * step)) return false;
        for (size_t slot = 0; slot < slots; slot++) {
            sums.weights[slot] += self->term->factor * self->panel.weights[slot];
            sums.moments[slot] += self->term->factor * self->panel.moments[slot];
            if (sums.squares) sums.squares[slot] += self->term->factor * self->panel.squares[slot];
            change += fabs(self->panel.weights[slot]);
        }
        if (from > SHALLOWEST && change < NEGLIGIBLE * from) break;
    }
    return true;
}

bool gff_add_in_jet_term(const gff_in_jet *term, gff_slot_sums sums, gff_task *task)
{
    gff_arena arena = {0};
    integral self = {.term = term, .task = task, .panel.edges = sums.edges};
    bool done =
        (cut(&self.soft, term->soft, true, &arena) && cut(&self.hard, term->hard, false, &arena) &&
         cut(&self.parent, term->parent, false, &arena) &&
         take_slices(&self.moved, sums.edges, self.hard.count, &arena) &&
         GFF_TAKE(&arena, self.repeated, self.hard.count) &&
         GFF_TAKE(&arena, self.panel.weights, sums.edges.count + 1) &&
         GFF_TAKE(&arena, self.panel.moments, sums.edges.count + 1) &&
         (!sums.squares || GFF_TAKE(&arena, self.panel.squares, sums.edges.count + 1))) ||
        gff_out_of_memory(&task->error);
    if (done) join_slices(&self.soft, term->soft_points);
    done = done && integrate(&self, sums);
    gff_arena_free(&arena);
    return done;
}

void gff_add_distribution(const gff_binned *binned, double factor, gff_slot_sums sums)
{
    for (size_t slot = 0; slot <= binned->edges.count; slot++) {
        double x = gff_binned_position(binned, slot), weight = factor * binned->probabilities[slot];
        /* A slot's own edge is no sure guide to it, and a signed mean may lie beyond. */
        double low = gff_slot_low(binned->edges, slot), high = gff_slot_high(binned->edges, slot);
        double inside = slot == 0 ? fmin(x, high - NARROWEST * (binned->edges.at[1] - high))
                        : slot == binned->edges.count
                            ? fmax(x, low + NARROWEST * (low - binned->edges.at[slot - 2]))
                            : (low + high) / 2;
        add(sums, gff_slot_of(sums.edges, inside), x, weight, 0,
            binned->spreads ? weight * binned->spreads[slot] : 0);
    }
}
