/* Gauss rules in the depth of z, and for each z in y = ln(Z / (1 - Z)). The rule in y restarts at
 * the kernel's two kinks, where parton 2 is as hard as parton 1 and as parton 0, and wherever one
 * of the shares meets a break of xhat. */
#include "evolve/nlo/points.h"

#include "qcd/gauss.h"

#include <gsl/gsl_sort.h>

enum { MOST_NODES = 20, FEWEST_NODES = 2 }; /* of one panel: the rules that GSL holds ready */
/* Each break costs six restarts in y. With more, the steps are too small to be worth them. */
enum { MOST_BREAKS = 8, MOST_CUTS = 6 * (MOST_BREAKS + 1) };
enum { FEWEST_GRADED = 8 };                 /* beside a break; by trial, against the moments */
enum { POINTS_PER_PIECE = 16 };             /* some tenths of a millisecond */
static const double GRADED_STRETCH = 1.875; /* the steepest slope of the smooth step below */
static const double LEAST_REACH = 20;       /* in ln(1 / s); s ln^2 s is 1e-6 there */
static const double APART = 4; /* in y: kinks this far apart each get their own grading */

typedef struct {
    gff_triple_points *points; /* only counted, while `items` is NULL */
    double step, reach, tree;
    double breaks[MOST_BREAKS + 1]; /* as shares */
    size_t break_count;
    double z, z_weight, cuts[MOST_CUTS];
    size_t cut_count;
    double anchor; /* the y from which depth is counted */
} sampler;

double gff_kernel_reach(const gff_z_rule *rule)
{
    return fmax(LEAST_REACH, gff_logit_at(rule->ends[rule->stretches]));
}

/* Visits a Gauss rule over a range of depth, with each node's logit and the weight in that. */
static void cover(sampler *self, double from, double to, void (*visit)(sampler *, double, double))
{
    size_t wanted = (size_t)ceil((to - from) / self->step), panels = wanted / (MOST_NODES + 1) + 1;
    size_t count =
        (size_t)fmin(MOST_NODES, fmax(FEWEST_NODES, ceil((double)wanted / (double)panels)));
    double nodes[MOST_NODES], weights[MOST_NODES], width = (to - from) / (double)panels;
    for (size_t panel = 0; panel < panels && to > from; panel++) {
        gff_gauss_rule(count, from + width * (double)panel, from + width * (double)(panel + 1),
                       nodes, weights);
        for (size_t i = 0; i < count; i++)
            visit(self, gff_logit_at(nodes[i]), weights[i] * cosh(nodes[i] / 2));
    }
}

static void add_point(sampler *self, double logit, double weight)
{
    double y = self->anchor + logit, pair = 1 / (1 + exp(-y)), rest = 1 / (1 + exp(y));
    gff_triple_points *points = self->points;
    if (points->items)
        points->items[points->count] =
            (gff_triple_point){self->z, pair, rest, self->z_weight * weight * pair * rest, {0}};
    points->count++;
}

static void cover_in_y(sampler *self, double from, double to, double anchor)
{
    self->anchor = anchor;
    for (size_t i = 0; i <= self->cut_count && from < to; i++) {
        double end = i < self->cut_count ? fmin(to, self->cuts[i]) : to;
        if (end <= from) continue;
        cover(self, gff_depth_at(from - anchor), gff_depth_at(end - anchor), add_point);
        from = end;
    }
}

static void find_cuts(sampler *self)
{
    const double parts[] = {1, self->z, 1 - self->z}; /* of Z: the pair, and its two partons */
    self->cut_count = 0;
    for (size_t i = 0; i < 2 * self->break_count; i++) {
        double share = i % 2 ? 1 - self->breaks[i / 2] : self->breaks[i / 2];
        for (size_t k = 0; k < 3; k++)
            if (share < parts[k]) self->cuts[self->cut_count++] = log(share / (parts[k] - share));
    }
    gsl_sort(self->cuts, 1, self->cut_count);
}

static void add_row(sampler *self, double logit, double weight)
{
    double z = self->z = 1 / (1 + exp(logit)), early = -log1p(-z), late = -log(z);
    double middle = late - early > APART ? (early + late) / 2 : late;
    self->z_weight = weight * z * (1 - z);
    find_cuts(self);
    cover_in_y(self, -self->reach, early, early);
    cover_in_y(self, early, middle, early);
    cover_in_y(self, middle, late, late);
    cover_in_y(self, late, self->reach, late);
}

/* As z nears a break, a cut in y runs off to infinity, and the row's integral grows as the square
 * of a logarithm. So there the nodes crowd towards both ends, by a smooth step. */
static void cover_between_breaks(sampler *self, double from, double to)
{
    size_t wanted = FEWEST_GRADED + (size_t)ceil(GRADED_STRETCH * (to - from) / self->step);
    size_t panels = (wanted + MOST_NODES - 1) / MOST_NODES, count = (wanted + panels - 1) / panels;
    double nodes[MOST_NODES], weights[MOST_NODES];
    gff_gauss_rule(count, 0, 1 / (double)panels, nodes, weights);
    for (size_t i = 0; i < panels * count && to > from; i++) {
        size_t panel = i / count;
        double t = (double)panel / (double)panels + nodes[i % count];
        double depth = from + (to - from) * t * t * t * (10 - 15 * t + 6 * t * t);
        double slope = (to - from) * 30 * t * t * (1 - t) * (1 - t);
        add_row(self, gff_logit_at(depth), weights[i % count] * slope * cosh(depth / 2));
    }
}

static void lay_points(sampler *self)
{
    double from = 0;
    self->points->count = 0;
    for (size_t i = 0; i <= self->break_count; i++) {
        double logit = i < self->break_count ? log(1 / self->breaks[i] - 1) : self->reach;
        double to = gff_depth_at(logit), near = i < self->break_count ? to : from + (from > 0);
        cover_between_breaks(self, from, fmin(near, to));
        if (near < to) cover(self, near, to, add_row);
        from = to;
    }
}

static bool evaluate(void *context, size_t piece, int worker, gff_error *error)
{
    (void)worker, (void)error;
    const sampler *self = context;
    for (size_t i = piece * POINTS_PER_PIECE;
         i < (piece + 1) * POINTS_PER_PIECE && i < self->points->count; i++) {
        gff_triple_point *point = &self->points->items[i];
        gff_triple_kernel kernel =
            gff_triple_kernel_at(point->z, point->pair, point->rest, self->tree);
        for (size_t kind = 0; kind < GFF_TRIPLE_KINDS; kind++)
            point->values[kind] = kernel.msbar[kind];
    }
    return true;
}

bool gff_sample_triple_kernel(gff_triple_points *points, const gff_z_rule *rule, double tree,
                              double step, gff_arena *arena, gff_task *task)
{
    sampler self = {.points = points, .step = step, .reach = gff_kernel_reach(rule), .tree = tree};
    if (self.reach > GFF_GREATEST_REACH)
        return gff_fail(&task->error,
                        "xhat reaches its soft limit too slowly for NLO: a splitting still changes "
                        "x at z = 1e-30, where a fixed order has no meaning");
    if (rule->bends_at_half) self.breaks[self.break_count++] = 0.5;
    for (size_t i = 1; i < rule->stretches && i <= MOST_BREAKS; i++)
        self.breaks[self.break_count++] = 1 / (1 + exp(gff_logit_at(rule->ends[i])));
    *points = (gff_triple_points){0};
    lay_points(&self);
    if (!GFF_TAKE(arena, points->items, points->count)) return gff_out_of_memory(&task->error);
    lay_points(&self);
    size_t pieces = (points->count + POINTS_PER_PIECE - 1) / POINTS_PER_PIECE;
    return gff_run_loop(task, (gff_loop){pieces, evaluate, &self, "integrating the kernel", false});
}
