/* The leading-order splitting functions of eq. (1.3) of the paper. IR safety turns their plus
 * prescriptions into gain minus loss: with [A, B] the distribution of xhat(s, x_A, x_B),
 *
 *   dF_q / dtau = int ds { Q_TO_QG ([F_g, F_q] - F_q) + Q_TO_GQ ([F_q, F_g] - F_q) }
 *   dF_g / dtau = int ds { G_TO_GG ([F_g, F_g] - F_g) + G_TO_QQ sum_q ([F_qbar, F_q] - F_g) }
 *
 * These rates enter every solver: the table's in evolve/z_rule.c. */
#ifndef GFF_QCD_SPLITTING_H
#define GFF_QCD_SPLITTING_H

#include <math.h>

/* The colour factors of SU(3). */
#define GFF_CF (4.0 / 3.0)
#define GFF_CA 3.0
#define GFF_TF 0.5

/* Partons are numbered g, d, dbar, u, ubar, ...: 2 nf + 1 of them. */
enum { GFF_GLUON = 0, GFF_MAX_FLAVOURS = 6, GFF_MAX_PARTONS = 2 * GFF_MAX_FLAVOURS + 1 };

static inline int gff_antiparton(int parton)
{
    return parton == GFF_GLUON ? parton : parton % 2 ? parton + 1 : parton - 1;
}

/* Named parent, harder branch, softer branch. */
typedef enum { GFF_Q_TO_QG, GFF_Q_TO_GQ, GFF_G_TO_GG, GFF_G_TO_QQ, GFF_CHANNELS } gff_channel;

/* The rate per unit of tau and of s, the softer branch's share, for 0 < s <= 1/2.
 * GFF_G_TO_QQ is for each of the 2 nf choices of the harder quark or antiquark. */
static inline double gff_splitting_rate(gff_channel channel, double s)
{
    double h = 1 - s;
    switch (channel) {
    case GFF_Q_TO_QG: return GFF_CF * (1 + h * h) / s;
    case GFF_Q_TO_GQ: return GFF_CF * (1 + s * s) / h;
    case GFF_G_TO_GG: return 2 * GFF_CA * (h / s + s / h + s * h);
    default: return GFF_TF * (s * s + h * h);
    }
}

/* The part of order epsilon of that rate, in 4 - 2 epsilon dimensions. */
static inline double gff_splitting_epsilon(gff_channel channel, double s)
{
    switch (channel) {
    case GFF_Q_TO_QG: return -GFF_CF * s;
    case GFF_Q_TO_GQ: return -GFF_CF * (1 - s);
    case GFF_G_TO_GG: return 0;
    default: return -2 * GFF_TF * s * (1 - s);
    }
}

/* The rate, per alpha_s / 2 pi, of the splittings inside a jet of radius R (eq. (A.6) of the
 * paper), with `scale_log` = ln(E R / mu). At 0 it is the kernel C between the two schemes. */
static inline double gff_in_jet_rate(gff_channel channel, double s, double scale_log)
{
    return 2 * gff_splitting_rate(channel, s) * (scale_log + log(s * (1 - s))) -
           gff_splitting_epsilon(channel, s);
}

#endif
