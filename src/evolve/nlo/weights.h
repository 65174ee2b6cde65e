/* The kernels of the next order (man/gff-nlo.md) as weights on the nodes of a rule in z.
 *
 * Write D_s(A, B) for [A, B]_s - B, where A is the softer branch: it vanishes as s does. Every
 * term of the equation is then a D, a D of a D, or a difference of two distributions. D is
 * interpolated between the nodes, so each integral over a kernel becomes a sum over them. What
 * diverges apart is summed over the same points, and cancels to rounding. */
#ifndef GFF_EVOLVE_NLO_WEIGHTS_H
#define GFF_EVOLVE_NLO_WEIGHTS_H

#include "base/arena.h"
#include "evolve/z_rule.h"
#include "qcd/triple.h"

enum { GFF_MOST_NLO_NODES = 800 }; /* the nested weights then take 130 MB */

enum { GFF_FIRST_SOFT, GFF_FIRST_HARD, GFF_SIDES };

/* An integral over [A, B]_x. Where A is the softer, that is D_x(A, B) + B, and where it is the
 * harder, D_(1-x)(B, A) + A. */
typedef struct {
    double *nodes[GFF_SIDES], totals[GFF_SIDES];
} gff_pair_weights;

/* An integral over [[F0, F1]_z, F2]_Z, with the pair as the first argument of the outer step. */
typedef struct {
    double *nested[GFF_SIDES];  /* of the outer D of D_z(F0, F1): by outer node, then inner one */
    gff_pair_weights outer;     /* of [F1, F2]_Z */
    double *inner;              /* of D_z(F0, F1) alone, which a harder pair leaves */
    gff_pair_weights linear[3]; /* the same kernel at each parton's own share, as phi needs it */
} gff_triple_weights;

/* All zeroes can be freed. */
typedef struct {
    size_t count;  /* of nodes */
    size_t points; /* at which the kernel was sampled */
    const gff_z_rule *rule;
    gff_triple_weights triples[GFF_TRIPLE_KINDS];
    gff_pair_weights leading[GFF_CHANNELS], in_jet[GFF_CHANNELS]; /* P and C; the first is softer */
    gff_arena memory;
} gff_nlo_weights;

/* The kernel is sampled `step` apart in depth. The rule must outlive the weights. */
bool gff_nlo_weights_make(gff_nlo_weights *weights, const gff_z_rule *rule, double tree,
                          double step, gff_task *task);

/* Adds the two-loop kernels, times the factor x of phi where the parent is a gluon. */
enum { GFF_VALENCE, GFF_GLUON_QUARK, GFF_GLUON_GLUON, GFF_TWO_LOOP_KERNELS };
void gff_add_two_loop_weights(const gff_z_rule *rule, int nf,
                              gff_pair_weights kernels[GFF_TWO_LOOP_KERNELS]);

bool gff_take_pair_weights(gff_pair_weights *weights, size_t nodes, gff_arena *arena);

#endif
