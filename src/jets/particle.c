#include "jets/particle.h"

#include <math.h>

double gff_pt(const gff_particle *particle)
{
    double square = particle->px * particle->px + particle->py * particle->py;
    return isnormal(square) ? sqrt(square) : hypot(particle->px, particle->py);
}

double gff_rapidity(const gff_particle *particle)
{
    double along = fabs(particle->pz), plus = particle->e + along;
    double x = particle->px / plus, y = particle->py / plus;
    double of_massless = x * x + y * y, of_massive = (particle->e - along) / plus;
    double ratio = of_massive > of_massless ? of_massive : of_massless; /* (E - pz)/(E + pz) */
    double size = ratio > 0 && isfinite(ratio) ? -0.5 * log(ratio) : 1e5 + along;
    return particle->pz < 0 ? -size : size;
}

gff_particle gff_total_momentum(const gff_particle *particles, size_t count)
{
    gff_particle sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = gff_particle_sum(&sum, &particles[i]);
    return sum;
}
