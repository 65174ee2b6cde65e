/* What follows from one particle's momentum. */
#ifndef GFF_JETS_PARTICLE_H
#define GFF_JETS_PARTICLE_H

#include "jets/charge.h"

double gff_pt(const gff_particle *particle);

/* A negative squared mass counts as 0. Massless along the beam, it is +-(1e5 + |pz|), as in
 * FastJet. */
double gff_rapidity(const gff_particle *particle);

/* The energy for e+e-, and pt for pp. */
static inline double gff_hardness(const gff_particle *particle, gff_metric metric)
{
    return metric == GFF_METRIC_EE ? particle->e : gff_pt(particle);
}

static inline gff_particle gff_particle_sum(const gff_particle *a, const gff_particle *b)
{
    return (gff_particle){
        .px = a->px + b->px, .py = a->py + b->py, .pz = a->pz + b->pz, .e = a->e + b->e};
}

gff_particle gff_total_momentum(const gff_particle *particles, size_t count);

#endif
