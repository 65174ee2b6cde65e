/* The running coupling with a fixed number of flavours (eq:running-alpha of the paper). */
#ifndef GFF_QCD_COUPLING_H
#define GFF_QCD_COUPLING_H

typedef struct {
    double lambda; /* the Landau pole, in GeV; every scale must lie above it */
    int loops;     /* 1 or 2 */
    int nf;
} gff_coupling;

double gff_beta0(int nf);

double gff_alphas(const gff_coupling *coupling, double mu);

/* The evolution time: the integral of alpha_s / pi over ln mu. */
double gff_tau(const gff_coupling *coupling, double from, double to);

/* The Landau pole for which the coupling is `alphas` at `mu`. */
double gff_landau_pole(int loops, int nf, double alphas, double mu);

#endif
