/* Below, `l` is ln(mu^2 / lambda^2), and `a` is beta0 alpha_s / 4 pi. Then da / dl = -a^2 - c a^3,
 * with c = beta1 / beta0^2. */
#include "qcd/coupling.h"

#include "qcd/splitting.h"

#include <math.h>

enum { HALVINGS = 100 }; /* take any bracket here down to rounding */

typedef struct {
    double beta0, c;
    bool exact;
} running;

double gff_beta0(int nf)
{
    return 11 * GFF_CA / 3 - 4 * GFF_TF * nf / 3;
}

static running running_in(const gff_coupling *coupling, size_t range)
{
    int nf = coupling->nf + (int)range;
    double beta0 = gff_beta0(nf);
    double beta1 = 34 * GFF_CA * GFF_CA / 3 - (20 * GFF_CA / 3 + 4 * GFF_CF) * GFF_TF * nf;
    bool two_loops = coupling->loops == 2;
    return (running){beta0, two_loops ? beta1 / (beta0 * beta0) : 0, two_loops && coupling->exact};
}

/* Solves l = u - c ln(1 + u / c) for u = 1 / a. The right side is convex, so Newton's method
 * closes in from above. */
static double exact_inverse(double c, double l)
{
    double u = 2 * l + 3 * c;
    for (int i = 0; i < HALVINGS; i++) {
        double next = u - (u - c * log1p(u / c) - l) * (u + c) / u;
        if (!(next < u)) break;
        u = next;
    }
    return u;
}

/* It falls steadily with l, for every nf up to 6. */
static double alphas_at(running run, double l)
{
    double unit = 4 * M_PI / run.beta0;
    return run.exact ? unit / exact_inverse(run.c, l) : unit * (1 - run.c * log(l) / l) / l;
}

static double tau_primitive(running run, double l)
{
    if (run.exact) return 2 / run.beta0 * log(exact_inverse(run.c, l) + run.c);
    return 2 / run.beta0 * (log(l) + run.c * (log(l) + 1) / l);
}

static size_t range_of(const gff_coupling *coupling, double mu)
{
    size_t range = 0;
    while (range < coupling->threshold_count && mu > coupling->thresholds[range])
        range++;
    return range;
}

static double log_in(const gff_coupling *coupling, size_t range, double mu)
{
    return 2 * log(mu / coupling->lambdas[range]);
}

static double alphas_in(const gff_coupling *coupling, size_t range, double mu)
{
    return alphas_at(running_in(coupling, range), log_in(coupling, range, mu));
}

double gff_alphas(const gff_coupling *coupling, double mu)
{
    return alphas_in(coupling, range_of(coupling, mu), mu);
}

double gff_tau(const gff_coupling *coupling, double from, double to)
{
    if (to < from) return -gff_tau(coupling, to, from);
    double tau = 0;
    for (size_t range = range_of(coupling, from), last = range_of(coupling, to); range <= last;
         range++) {
        running run = running_in(coupling, range);
        double end = range < last ? coupling->thresholds[range] : to;
        tau += tau_primitive(run, log_in(coupling, range, end)) -
               tau_primitive(run, log_in(coupling, range, from));
        from = end;
    }
    return tau;
}

double gff_scale_after(const gff_coupling *coupling, double from, double tau)
{
    double low = log(coupling->lambdas[0]), high = 700; /* ln of nearly the largest double */
    for (int i = 0; i < HALVINGS && high - low > 1e-13; i++) {
        double middle = (low + high) / 2;
        *(gff_tau(coupling, from, exp(middle)) < tau ? &low : &high) = middle;
    }
    return exp((low + high) / 2);
}

static void anchor_range(gff_coupling *coupling, size_t range, double alphas, double mu)
{
    double low = 1e-6, high = 1e6; /* in l: from alpha_s far above 10 to far below 0.01 */
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        *(alphas_at(running_in(coupling, range), middle) > alphas ? &low : &high) = middle;
    }
    coupling->lambdas[range] = mu * exp(-low / 2);
}

bool gff_anchor_coupling(gff_coupling *coupling, double alphas, double mu)
{
    const double *masses = coupling->thresholds;
    size_t own = range_of(coupling, mu);
    anchor_range(coupling, own, alphas, mu);
    for (size_t i = own; i < coupling->threshold_count; i++)
        anchor_range(coupling, i + 1, alphas_in(coupling, i, masses[i]), masses[i]);
    for (size_t i = own; i > 0; i--) {
        if (masses[i - 1] <= coupling->lambdas[i]) return false;
        anchor_range(coupling, i - 1, alphas_in(coupling, i, masses[i - 1]), masses[i - 1]);
    }
    return true;
}
