#include "evolve/z_rule.h"

#include "expr/breakpoints.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Breaks that the graph does not show are looked for with a few pairs of x, on a lattice in depth.
 * A suspect place is halved 13 times, to about 1e-6. */
enum { PROBES = 3, LATTICE = 256, WINDOW = 9, ZOOMS = 13, MOST_FOUND = 24 };
enum { FEWEST_NODES = 6 };       /* the corrected weights of both ends */
static const double NEAR = 1e-3; /* in depth: a break found this near another is the same one */
/* In ln(1 / s). The rates of quarks fall as s, and are 1e-6 at the first; the second is about the
 * smallest double. */
static const double SHALLOWEST_LOG = 14, DEEPEST_LOG = 700;
/* In widths of a cell: a move that must not be left out, as it would show at the usual accuracy. */
static const double INTOLERABLE_MOVE = 1e-3;

typedef struct {
    const gff_recursion *xhat;
    const double *edges;
    size_t cells;
    gff_error *error;
    double soft[PROBES], hard[PROBES];
    double noise; /* of a fourth difference of the probes' sum, from rounding */
} surveyor;

static double share_at(double depth)
{
    return 1 / (1 + exp(gff_logit_at(depth)));
}

static double middle_of(const surveyor *self, size_t cell)
{
    return (self->edges[cell] + self->edges[cell + 1]) / 2;
}

static bool largest_move(const surveyor *self, double s, double *move)
{
    double soft[PROBES] = {middle_of(self, 0), self->soft[1], middle_of(self, self->cells - 1)};
    /* Rounding is relative to x, but near zero to the numbers that xhat combines. */
    double least_size = 1e-3 * fmin(1, self->edges[self->cells] - self->edges[0]);
    *move = 0;
    for (size_t cell = 0; cell < self->cells; cell++) {
        double x = middle_of(self, cell), hard[PROBES] = {x, x, x}, values[PROBES];
        gff_points points = {PROBES, &s, soft, hard, true};
        if (!gff_recursion_evaluate(self->xhat, points, values, self->error)) return false;
        for (size_t i = 0; i < PROBES; i++) {
            double rounding = 64 * DBL_EPSILON * fmax(fabs(x), least_size);
            double beyond_rounding = fabs(values[i] - x) - rounding;
            *move = fmax(*move, beyond_rounding / (self->edges[cell + 1] - self->edges[cell]));
        }
    }
    return true;
}

static bool find_depth(const surveyor *self, double negligible, double *depth)
{
    double log_ratio = SHALLOWEST_LOG, move;
    for (;; log_ratio = fmin(1.25 * log_ratio, DEEPEST_LOG)) {
        if (!largest_move(self, exp(-log_ratio), &move)) return false;
        if (move < negligible || log_ratio == DEEPEST_LOG) break;
    }
    *depth = gff_depth_at(log_ratio);
    return move < INTOLERABLE_MOVE ||
           gff_fail(self->error, "a splitting still changes x at z = 1e-300, so xhat is not IR "
                                 "safe on the values of this set, or too nearly so to evolve");
}

static bool sample(const surveyor *self, double first, double step, size_t count, double *sums)
{
    for (size_t i = 0; i < count; i++) {
        double s = share_at(first + step * (double)i), values[PROBES];
        gff_points points = {PROBES, &s, self->soft, self->hard, true};
        if (!gff_recursion_evaluate(self->xhat, points, values, self->error)) return false;
        sums[i] = values[0] + 0.7 * values[1] + 0.4 * values[2];
    }
    return true;
}

static double fourth_difference(const double *at)
{
    return fabs(at[-2] - 4 * at[-1] + 6 * at[0] - 4 * at[1] + at[2]);
}

/* Closes in on a suspect place. A smooth function fades into the noise, and gives NaN. */
static bool zoom(const surveyor *self, double step, double *place)
{
    for (int i = 0; i < ZOOMS && !isnan(*place); i++) {
        double sums[WINDOW], largest = self->noise;
        step /= 2;
        double first = *place - step * (WINDOW - 1) / 2;
        if (!sample(self, first, step, WINDOW, sums)) return false;
        *place = NAN;
        for (size_t k = 2; k + 2 < WINDOW; k++) {
            double size = fourth_difference(sums + k);
            if (size > largest) largest = size, *place = first + step * (double)k;
        }
    }
    return true;
}

/* Keeps the ends in order. */
static void add_break(gff_z_rule *rule, double place, double near)
{
    size_t at = 0;
    while (at < rule->stretches && rule->ends[at + 1] < place)
        at++;
    if (at == rule->stretches || rule->stretches == GFF_MOST_STRETCHES ||
        place < rule->ends[at] + near || place > rule->ends[at + 1] - near)
        return;
    for (size_t i = ++rule->stretches; i > at + 1; i--)
        rule->ends[i] = rule->ends[i - 1];
    rule->ends[at + 1] = place;
}

static bool add_known_breaks(const surveyor *self, gff_z_rule *rule)
{
    double z[GFF_MOST_STRETCHES];
    gff_breakpoints known = {.z = z};
    if (!gff_find_breakpoints(self->xhat, GFF_MOST_STRETCHES - MOST_FOUND, &known, self->error))
        return false;
    for (size_t i = 0; i < known.count; i++)
        add_break(rule, gff_depth_at(log((1 - z[i]) / z[i])), 1e-12);
    return true;
}

static bool search_for_breaks(const surveyor *self, double depth, gff_z_rule *rule)
{
    double sums[LATTICE + 7], step = depth / LATTICE;
    if (!sample(self, -3 * step, step, LATTICE + 7, sums)) return false;
    for (size_t i = 0, most = rule->stretches + MOST_FOUND - 1;
         i < LATTICE && rule->stretches < most; i++) {
        const double *at = sums + i + 3;
        double size = fourth_difference(at), place = step * (double)i;
        if (size < 100 * self->noise || size < fourth_difference(at - 1) ||
            size < fourth_difference(at + 1))
            continue;
        if (!zoom(self, step, &place)) return false;
        if (fabs(place) <= NEAR) rule->bends_at_half = true;
        if (place < depth - step) add_break(rule, place, NEAR);
    }
    return true;
}

/* Corrected weights at an end make the midpoint rule exact for cubics. They are better left out
 * at s = 1/2 if xhat is smooth there, since by symmetry the integrand then carries straight on. */
static void add_stretch(gff_z_rule *rule, double from, double to, double most_step,
                        bool correct_start)
{
    static const double end_weights[] = {26.0 / 24, 21.0 / 24, 25.0 / 24};
    size_t count = (size_t)fmax(FEWEST_NODES, ceil((to - from) / most_step));
    double step = (to - from) / (double)count;
    for (size_t i = 0; i < count; i++) {
        size_t from_end = correct_start && i < count - 1 - i ? i : count - 1 - i;
        double depth = from + step * ((double)i + 0.5), s = share_at(depth);
        double weight = (from_end < 3 ? end_weights[from_end] : 1) * step * cosh(depth / 2);
        gff_z_node *node = &rule->nodes[rule->count++];
        node->s = s;
        for (gff_channel channel = 0; channel < GFF_CHANNELS; channel++) {
            double rate = weight * (s * (1 - s) * gff_splitting_rate(channel, s));
            node->rates[channel] = rate < 1e-15 ? 0 : (float)rate;
        }
    }
}

static void place_probes(surveyor *self)
{
    static const double soft[] = {0.7, 0.5, 0.2}, hard[] = {0.3, 0.45, 0.8};
    for (size_t i = 0; i < PROBES; i++) {
        self->soft[i] = middle_of(self, (size_t)(soft[i] * (double)self->cells));
        self->hard[i] = middle_of(self, (size_t)(hard[i] * (double)self->cells));
        self->noise += 1e-12 * (fabs(self->soft[i]) + fabs(self->hard[i]));
    }
}

bool gff_z_rule_make(gff_z_rule *rule, const gff_recursion *xhat, gff_edges grid, double step,
                     double negligible, gff_error *error)
{
    surveyor self = {.xhat = xhat, .edges = grid.at, .cells = grid.count - 1, .error = error};
    *rule = (gff_z_rule){.stretches = 1};
    place_probes(&self);
    if (!find_depth(&self, negligible, &rule->ends[1])) return false;
    double depth = rule->ends[1];
    if (!add_known_breaks(&self, rule) || !search_for_breaks(&self, depth, rule)) return false;
    size_t most_nodes = (size_t)(depth / step) + rule->stretches * (FEWEST_NODES + 1);
    rule->nodes = calloc(most_nodes, sizeof *rule->nodes);
    if (!rule->nodes) return gff_out_of_memory(error);
    for (size_t i = 0; i < rule->stretches; i++) {
        add_stretch(rule, rule->ends[i], rule->ends[i + 1], step, i > 0 || rule->bends_at_half);
        rule->firsts[i + 1] = rule->count;
    }
    return true;
}
