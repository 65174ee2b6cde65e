/* What follows from one particle's species or momentum. */
#ifndef GFF_JETS_PARTICLE_H
#define GFF_JETS_PARTICLE_H

#include "jets/batch.h"

/* Three times the charge, from the digits of a PDG id. False where they do not give one. */
bool gff_three_charge(int32_t pdgid, int *thirds);

double gff_pt(const gff_particle *particle);

/* A negative squared mass counts as 0. Massless along the beam, it is +-(1e5 + |pz|). */
double gff_rapidity(const gff_particle *particle);

/* The energy for e+e-, and pt for pp. */
static inline double gff_hardness(const gff_particle *particle, gff_metric metric)
{
    return metric == GFF_METRIC_EE ? particle->e : gff_pt(particle);
}

static inline gff_particle gff_particle_sum(const gff_particle *a, const gff_particle *b)
{
    return (gff_particle){a->px + b->px, a->py + b->py, a->pz + b->pz, a->e + b->e, 0};
}

gff_particle gff_total_momentum(const gff_particle *particles, size_t count);

#endif
