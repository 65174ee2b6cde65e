#include "evolve/nlo/weights.h"

#include "evolve/nlo/points.h"
#include "qcd/gauss.h"
#include "qcd/timelike.h"

enum { STENCIL = 6 };    /* nodes in one interpolation; every stretch has that many */
enum { LINE_NODES = 4 }; /* Gauss nodes between two nodes of the rule */

/* D at one s, as a sum over its values at `count` nodes. Below the rule it is 0. */
typedef struct {
    size_t first, count;
    double factors[STENCIL];
} stencil;

/* A share x of either size. */
typedef struct {
    double x;
    int side;
    stencil at;
} share;

static stencil interpolate(const gff_z_rule *rule, double depth)
{
    size_t stretch = 0;
    while (stretch < rule->stretches && depth > rule->ends[stretch + 1])
        stretch++;
    if (stretch == rule->stretches) return (stencil){0};
    double count = (double)(rule->firsts[stretch + 1] - rule->firsts[stretch]);
    double place =
        count * (depth - rule->ends[stretch]) / (rule->ends[stretch + 1] - rule->ends[stretch]) -
        0.5;
    double first = fmax(0, fmin(count - STENCIL, floor(place) + 1 - STENCIL / 2.0));
    stencil result = {rule->firsts[stretch] + (size_t)first, STENCIL, {1, 1, 1, 1, 1, 1}};
    for (int i = 0; i < STENCIL; i++)
        for (int j = 0; j < STENCIL; j++)
            if (j != i) result.factors[i] *= (place - first - j) / (i - j);
    return result;
}

static share share_of(const gff_z_rule *rule, double x, double rest)
{
    return (share){x, x < rest ? GFF_FIRST_SOFT : GFF_FIRST_HARD,
                   interpolate(rule, gff_depth_at(fabs(log(x / rest))))};
}

static void add_to_nodes(double *nodes, const stencil *at, double weight)
{
    for (size_t i = 0; i < at->count; i++)
        nodes[at->first + i] += weight * at->factors[i];
}

static void add_to_pair(gff_pair_weights *weights, const share *first, double weight)
{
    add_to_nodes(weights->nodes[first->side], &first->at, weight);
    weights->totals[first->side] += weight;
}

static void add_triple(gff_nlo_weights *self, const gff_triple_point *point)
{
    double z = point->z, z0 = point->pair * z, z1 = point->pair * (1 - z), z2 = point->rest;
    share inner = share_of(self->rule, z, 1 - z), outer = share_of(self->rule, point->pair, z2);
    share own[3] = {share_of(self->rule, z0, z1 + z2), share_of(self->rule, z1, z0 + z2),
                    share_of(self->rule, z2, point->pair)};
    for (size_t kind = 0; kind < GFF_TRIPLE_KINDS; kind++) {
        gff_triple_weights *weights = &self->triples[kind];
        double weight = point->weight * point->values[kind];
        for (size_t k = 0; k < outer.at.count; k++)
            add_to_nodes(weights->nested[outer.side] + (outer.at.first + k) * self->count,
                         &inner.at, weight * outer.at.factors[k]);
        add_to_pair(&weights->outer, &outer, weight);
        if (outer.side == GFF_FIRST_HARD) add_to_nodes(weights->inner, &inner.at, weight);
        for (size_t k = 0; k < 3; k++)
            add_to_pair(&weights->linear[k], &own[k],
                        weight * (kind < GFF_Q_TO_GGQ ? own[k].x : 1));
    }
}

typedef void line_visitor(void *context, const gff_z_rule *rule, double s, double weight);

static void cover(const gff_z_rule *rule, double from, double to, size_t panels,
                  line_visitor *visit, void *context)
{
    double nodes[LINE_NODES], weights[LINE_NODES], width = (to - from) / (double)panels;
    gff_gauss_rule(LINE_NODES, 0, width, nodes, weights);
    for (size_t i = 0; i < panels * LINE_NODES && width > 0; i++) {
        size_t panel = i / LINE_NODES;
        double depth = from + width * (double)panel + nodes[i % LINE_NODES];
        double s = 1 / (1 + exp(gff_logit_at(depth)));
        visit(context, rule, s, weights[i % LINE_NODES] * cosh(depth / 2) * s * (1 - s));
    }
}

/* An integral over s, in half steps of the rule: the interpolation changes at each node. */
static void integrate_line(const gff_z_rule *rule, line_visitor *visit, void *context)
{
    for (size_t i = 0; i < rule->stretches; i++)
        cover(rule, rule->ends[i], rule->ends[i + 1], 2 * (rule->firsts[i + 1] - rule->firsts[i]),
              visit, context);
    cover(rule, rule->ends[rule->stretches], gff_depth_at(gff_kernel_reach(rule)), LINE_NODES,
          visit, context);
}

static void add_first_order(void *context, const gff_z_rule *rule, double s, double weight)
{
    gff_nlo_weights *self = context;
    share soft = share_of(rule, s, 1 - s);
    for (gff_channel channel = 0; channel < GFF_CHANNELS; channel++) {
        add_to_pair(&self->leading[channel], &soft, weight * gff_splitting_rate(channel, s));
        add_to_pair(&self->in_jet[channel], &soft, weight * gff_in_jet_rate(channel, s, 0));
    }
}

typedef struct {
    int nf;
    gff_pair_weights *kernels;
} two_loops;

static void add_two_loops(void *context, const gff_z_rule *rule, double s, double weight)
{
    const two_loops *self = context;
    for (int side = 0; side < GFF_SIDES; side++) {
        double x = side ? 1 - s : s, rest = side ? s : 1 - s;
        share first = share_of(rule, x, rest);
        gff_timelike kernels = gff_two_loop_kernels(x, rest, self->nf);
        add_to_pair(&self->kernels[GFF_VALENCE], &first, weight * kernels.valence);
        add_to_pair(&self->kernels[GFF_GLUON_QUARK], &first, weight * x * kernels.gluon_quark);
        add_to_pair(&self->kernels[GFF_GLUON_GLUON], &first, weight * x * kernels.gluon_gluon);
    }
}

void gff_add_two_loop_weights(const gff_z_rule *rule, int nf,
                              gff_pair_weights kernels[GFF_TWO_LOOP_KERNELS])
{
    integrate_line(rule, add_two_loops, &(two_loops){nf, kernels});
}

bool gff_take_pair_weights(gff_pair_weights *weights, size_t nodes, gff_arena *arena)
{
    *weights = (gff_pair_weights){0};
    return GFF_TAKE(arena, weights->nodes[0], nodes) && GFF_TAKE(arena, weights->nodes[1], nodes);
}

static bool take_memory(gff_nlo_weights *self)
{
    size_t count = self->count;
    gff_arena *arena = &self->memory;
    bool taken = true;
    for (gff_triple_weights *each = self->triples; each < self->triples + GFF_TRIPLE_KINDS;
         each++) {
        taken = taken && GFF_TAKE(arena, each->nested[0], count * count) &&
                GFF_TAKE(arena, each->nested[1], count * count) &&
                GFF_TAKE(arena, each->inner, count) &&
                gff_take_pair_weights(&each->outer, count, arena);
        for (size_t k = 0; k < 3; k++)
            taken = taken && gff_take_pair_weights(&each->linear[k], count, arena);
    }
    for (size_t i = 0; i < GFF_CHANNELS; i++)
        taken = taken && gff_take_pair_weights(&self->leading[i], count, arena) &&
                gff_take_pair_weights(&self->in_jet[i], count, arena);
    return taken;
}

bool gff_nlo_weights_make(gff_nlo_weights *weights, const gff_z_rule *rule, double tree,
                          double step, gff_task *task)
{
    *weights = (gff_nlo_weights){.count = rule->count, .rule = rule};
    gff_triple_points points;
    if (rule->count > GFF_MOST_NLO_NODES)
        return gff_fail(&task->error, "xhat jumps or bends at too many values of z for NLO (%zu)",
                        rule->stretches - 1);
    if (!take_memory(weights)) return gff_out_of_memory(&task->error);
    if (!gff_sample_triple_kernel(&points, rule, tree, step, &weights->memory, task)) return false;
    weights->points = points.count;
    for (size_t i = 0; i < points.count; i++)
        add_triple(weights, &points.items[i]);
    integrate_line(rule, add_first_order, weights);
    return true;
}
