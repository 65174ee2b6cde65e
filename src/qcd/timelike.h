/* The two-loop time-like splitting functions in MS-bar, below x = 1, per (alpha_s / 2 pi)^2
 * (Curci, Furmanski and Petronzio, 1980). */
#ifndef GFF_QCD_TIMELIKE_H
#define GFF_QCD_TIMELIKE_H

typedef struct {
    double valence;     /* q -> q, less q -> qbar */
    double gluon_quark; /* g -> q, for each of the 2 nf quarks */
    double gluon_gluon;
} gff_timelike;

/* `y` is 1 - x; having both keeps the digits of whichever is tiny. */
gff_timelike gff_two_loop_kernels(double x, double y, int nf);

#endif
