/* The points (z, Z) at which the 1 -> 3 kernel is sampled, with its values there. */
#ifndef GFF_EVOLVE_NLO_POINTS_H
#define GFF_EVOLVE_NLO_POINTS_H

#include "base/arena.h"
#include "evolve/z_rule.h"
#include "qcd/triple.h"

typedef struct {
    double z, pair, rest;            /* pair is Z, and rest 1 - Z */
    double weight;                   /* of the quadrature */
    double values[GFF_TRIPLE_KINDS]; /* K */
} gff_triple_point;

typedef struct {
    gff_triple_point *items;
    size_t count;
} gff_triple_points;

/* In ln(1 / s). The softest parton then has the least share that qcd/angles.h allows. */
enum { GFF_GREATEST_REACH = 70 };

/* How deep the integrals over kernels go, in ln(1 / s): as far as the rule, and no less than makes
 * the rates of quarks negligible. */
double gff_kernel_reach(const gff_z_rule *rule);

/* The points lie about `step` apart in depth, and in `arena`. */
bool gff_sample_triple_kernel(gff_triple_points *points, const gff_z_rule *rule, double tree,
                              double step, gff_arena *arena, gff_task *task);

#endif
