/* e+e- -> jet + X at next-to-leading order, for a small jet radius (eq. (2.12) with
 * appendix A of the paper). All is in units of alpha_s / 2 pi, with the jets of the quark and of
 * the antiquark summed. */
#ifndef GFF_QCD_MATCHING_H
#define GFF_QCD_MATCHING_H

/* What multiplies F_q and F_g. The scale cancels between eq. (A.5) and eq. (A.7). */
typedef struct {
    double quark, gluon;
} gff_jet_coefficients;

/* Per unit of z_J, for 0 < z_J < 1. */
gff_jet_coefficients gff_jet_coefficients_at(double z, double radius);

/* Integrated over 0 < from <= z_J <= to <= 1, with from < 1. With to = 1 this holds the end point,
 * and the loss term of the in-jet splitting. */
gff_jet_coefficients gff_jet_coefficients_between(double from, double to, double radius);

#endif
