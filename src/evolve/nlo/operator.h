/* The next order of the equation, for any way of holding a distribution. With a = alpha_s / 2 pi
 * at xi times the scale, and b0 = beta0 / 2:
 *
 *   dF / dtau = (1 + a b0 ln xi^2) K0[F] + a K1[F]
 *
 * In the jet scheme K1 gains C'[F] K0[F] - K0'[F] C[F] - b0 C[F]. See man/gff-nlo.md. */
#ifndef GFF_EVOLVE_NLO_OPERATOR_H
#define GFF_EVOLVE_NLO_OPERATOR_H

#include "evolve/flavours.h"
#include "evolve/leg.h"
#include "evolve/nlo/weights.h"

/* Columns lie one after another. `soft` and `hard` have `count` each; the space adds
 * D(soft[i], hard[i]) at the node to `sum` for every i. D is linear in both, and keeps the total.
 * Several threads may call it at once. */
typedef struct {
    size_t size; /* numbers in a column */
    void (*add_differences)(const void *context, size_t node, size_t count, const double *soft,
                            const double *hard, double *sum);
    /* The same for every pair, to sums[(soft * count + hard) * stride]. */
    void (*add_all_differences)(const void *context, size_t node, size_t count,
                                const double *columns, double *sums, size_t stride);
    const void *context;
    const bool *repeats; /* by node, whether D is that of the node before; NULL if none is */
} gff_nlo_space;

typedef struct gff_nlo_operator gff_nlo_operator;

/* NULL without memory. The weights and the leg must outlive it. */
gff_nlo_operator *gff_nlo_operator_new(const gff_nlo_weights *weights, const gff_leg *leg,
                                       const gff_flavours *flavours, gff_nlo_space space,
                                       int threads);

/* Turns `slopes` from K0[F] into the whole right side, at the leg's time `tau`. */
bool gff_nlo_correct(gff_nlo_operator *self, double tau, const double *columns, double *slopes,
                     gff_task *task);

/* Takes NULL too. */
void gff_nlo_operator_free(gff_nlo_operator *self);

#endif
