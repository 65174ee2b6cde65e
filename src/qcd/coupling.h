/* The running coupling. Between two heavy quarks' thresholds it runs with a fixed number of
 * flavours, and has a Landau pole of its own that keeps it continuous. */
#ifndef GFF_QCD_COUPLING_H
#define GFF_QCD_COUPLING_H

#include <stdbool.h>
#include <stddef.h>

enum { GFF_MAX_THRESHOLDS = 3 }; /* c, b and t */

typedef struct {
    int loops;  /* 1 or 2 */
    bool exact; /* two loops solve the running exactly, and not by eq. (C.3) of the paper */
    int nf;     /* below the first threshold; each adds a flavour */
    size_t threshold_count;
    double thresholds[GFF_MAX_THRESHOLDS];  /* increasing, in GeV */
    double lambdas[GFF_MAX_THRESHOLDS + 1]; /* by range; every scale must lie above the first */
} gff_coupling;

/* d (alpha_s / 4 pi) / d ln mu^2 = -beta0 (alpha_s / 4 pi)^2 - ... */
double gff_beta0(int nf);

double gff_alphas(const gff_coupling *coupling, double mu);

/* The evolution time: the integral of alpha_s / pi over ln mu. */
double gff_tau(const gff_coupling *coupling, double from, double to);

/* The scale that the time `tau`, of either sign, leads to. */
double gff_scale_after(const gff_coupling *coupling, double from, double tau);

/* Sets `lambdas` so that the coupling is `alphas` at `mu`. False if it would then meet its pole
 * before a threshold. */
bool gff_anchor_coupling(gff_coupling *coupling, double alphas, double mu);

#endif
