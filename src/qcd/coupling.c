#include "qcd/coupling.h"

#include "qcd/splitting.h"

#include <math.h>

double gff_beta0(int nf)
{
    return 11 * GFF_CA / 3 - 4 * GFF_TF * nf / 3;
}

/* beta1 / beta0^2, or 0 at one loop */
static double second_order(int loops, int nf)
{
    double beta1 = 34 * GFF_CA * GFF_CA / 3 - (20 * GFF_CA / 3 + 4 * GFF_CF) * GFF_TF * nf;
    return loops == 2 ? beta1 / (gff_beta0(nf) * gff_beta0(nf)) : 0;
}

/* `l` is ln(mu^2 / lambda^2). The coupling falls steadily with it, for every nf up to 6. */
static double alphas_at_log(int loops, int nf, double l)
{
    return 4 * M_PI / gff_beta0(nf) * (1 - second_order(loops, nf) * log(l) / l) / l;
}

double gff_alphas(const gff_coupling *coupling, double mu)
{
    return alphas_at_log(coupling->loops, coupling->nf, 2 * log(mu / coupling->lambda));
}

static double tau_primitive(const gff_coupling *coupling, double mu)
{
    double l = 2 * log(mu / coupling->lambda);
    double correction = second_order(coupling->loops, coupling->nf) * (log(l) + 1) / l;
    return 2 / gff_beta0(coupling->nf) * (log(l) + correction);
}

double gff_tau(const gff_coupling *coupling, double from, double to)
{
    return tau_primitive(coupling, to) - tau_primitive(coupling, from);
}

double gff_landau_pole(int loops, int nf, double alphas, double mu)
{
    double low = 1e-6, high = 1e6;
    for (int halving = 0; halving < 100; halving++) {
        double middle = (low + high) / 2;
        *(alphas_at_log(loops, nf, middle) > alphas ? &low : &high) = middle;
    }
    return mu * exp(-low / 2);
}
