/* Leading-order splitting rates in gain-minus-loss form (eq:evolution of the paper). */
#ifndef GFF_QCD_SPLITTING_H
#define GFF_QCD_SPLITTING_H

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

#endif
