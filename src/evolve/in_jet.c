/* Each stretch of the harder branch is carried through xhat by its ends. As the other branch goes
 * soft it lands back on itself, so gain and loss cancel bin by bin. */
#include "evolve/in_jet.h"

#include "qcd/gauss.h"
#include "qcd/matching.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Panels in t = ln(1/s) widen by half, down to s = 1e-130. Narrow distributions have few pairs of
 * pieces, but need many nodes, so the panels are cut up until the work reaches a budget. */
enum { PANELS = 15, NODES = 8, MAX_CUTS = 1024, PAIR_BUDGET = 16384, CALL_COST = 16 };

static const double NEGLIGIBLE = 1e-10;

typedef struct {
    const gff_in_jet *term;
    gff_task *task;
    double *sums;   /* of one panel: the slots, and then the first moment */
    double *soft;   /* one value, repeated */
    double *images; /* of the lows, highs and means */
} integral;

/* From `guess`, which is near when the pieces come in order. */
static size_t slot_of(const gff_in_jet *term, double x, size_t guess)
{
    while (guess > 0 && x < term->edges[guess - 1])
        guess--;
    while (guess < term->edge_count && x >= term->edges[guess])
        guess++;
    return guess == term->edge_count && x == term->edges[guess - 1] ? guess - 1 : guess;
}

/* The density is 1 + tilt (2 t - 1), for t from 0 at `low` to 1 at `high`. Gives the last slot. */
static size_t spread(const integral *self, double low, double high, double tilt, double weight,
                     size_t guess)
{
    const gff_in_jet *term = self->term;
    size_t slot = slot_of(term, low, guess);
    double below = 0;
    for (; slot < term->edge_count && term->edges[slot] < high; slot++) {
        double t = (term->edges[slot] - low) / (high - low), share = t + tilt * t * (t - 1);
        self->sums[slot] += weight * (share - below);
        below = share;
    }
    self->sums[slot] += weight * (1 - below);
    return slot;
}

/* Adds `weight` times the distribution `pieces`, with its ends and means moved to `moved`. */
static void deposit(const integral *self, const gff_pieces *pieces, gff_pieces moved, double weight)
{
    size_t slot = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        double width = pieces->highs[i] - pieces->lows[i], share = weight * pieces->weights[i];
        double place = width > 0 ? (pieces->means[i] - pieces->lows[i]) / width : 0.5;
        double tilt = place < 1.0 / 3 ? -1 : place > 2.0 / 3 ? 1 : 6 * place - 3;
        double from = moved.lows[i], to = moved.highs[i];
        slot = from <= to ? spread(self, from, to, tilt, share, slot)
                          : spread(self, to, from, -tilt, share, slot);
        self->sums[self->term->edge_count + 1] += share * moved.means[i];
    }
}

static bool add_gain(const integral *self, double s, const gff_pieces *soft, const gff_pieces *hard,
                     double weight)
{
    size_t count = hard->count;
    const double *places[] = {hard->lows, hard->highs, hard->means};
    gff_pieces moved = {
        .lows = self->images, .highs = self->images + count, .means = self->images + 2 * count};
    for (size_t i = 0; i < soft->count; i++) {
        for (size_t j = 0; j < count; j++)
            self->soft[j] = soft->means[i];
        for (size_t k = 0; k < 3; k++)
            if (!gff_recursion_evaluate(self->term->xhat,
                                        (gff_points){count, &s, self->soft, places[k], true},
                                        self->images + k * count, &self->task->error))
                return false;
        deposit(self, hard, moved, weight * soft->weights[i]);
    }
    return true;
}

static bool add_stretch(const integral *self, double from, double to)
{
    const gff_in_jet *term = self->term;
    double nodes[NODES], weights[NODES];
    gff_gauss_rule(NODES, from, to, nodes, weights);
    for (int node = 0; node < NODES; node++) {
        double s = exp(-nodes[node]), width = s * weights[node];
        double soft_gluon = width * gff_in_jet_splitting(1 - s, s, term->scale_log);
        double soft_quark = width * gff_in_jet_splitting(s, 1 - s, term->scale_log);
        if (!gff_keep_going(self->task, NULL, -1) ||
            !add_gain(self, s, &term->gluon.soft, &term->quark.hard, soft_gluon) ||
            !add_gain(self, s, &term->quark.soft, &term->gluon.hard, soft_quark))
            return false;
        deposit(self, &term->quark.hard, term->quark.hard, -soft_gluon - soft_quark);
    }
    return true;
}

static bool integrate(const integral *self, double *slots, double *moment)
{
    const gff_in_jet *term = self->term;
    size_t slot_count = term->edge_count + 1;
    size_t pairs = term->gluon.soft.count * (term->quark.hard.count + CALL_COST) + 1;
    int cuts = (int)fmax(1, fmin(MAX_CUTS, PAIR_BUDGET / (double)pairs));
    for (int panel = 0; panel < PANELS; panel++) {
        double from = M_LN2 * pow(1.5, panel), step = from / 2 / cuts, change = 0;
        memset(self->sums, 0, (slot_count + 1) * sizeof *self->sums);
        for (int cut = 0; cut < cuts; cut++)
            if (!add_stretch(self, from + cut * step, from + (cut + 1) * step)) return false;
        for (size_t slot = 0; slot < slot_count; slot++)
            slots[slot] += self->sums[slot], change += fabs(self->sums[slot]);
        *moment += self->sums[slot_count];
        if (from > 20 && change < NEGLIGIBLE * from) break;
    }
    return true;
}

bool gff_add_in_jet_term(const gff_in_jet *term, double *slots, double *moment, gff_task *task)
{
    size_t sum_count = term->edge_count + 2, most = term->quark.hard.count + term->gluon.hard.count;
    double *memory = malloc((sum_count + 4 * most) * sizeof *memory);
    if (!memory) return gff_out_of_memory(&task->error);
    integral self = {term, task, memory, memory + sum_count, memory + sum_count + most};
    bool done = integrate(&self, slots, moment);
    free(memory);
    return done;
}
