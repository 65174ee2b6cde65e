/* The 1 -> 3 kernel K of man/gff-nlo.md. Partons 0 and 1 merge first, at the share z <= 1/2 of
 * parton 0; together they have the share Z. */
#ifndef GFF_QCD_TRIPLE_H
#define GFF_QCD_TRIPLE_H

/* The kinds of splitting. Each but the first is three in a row, by the place of its odd parton. */
enum {
    GFF_G_TO_GGG = 0,
    GFF_G_TO_GQQ = 1,    /* odd: the gluon; for each of the 2 nf ways to name the other two */
    GFF_Q_TO_GGQ = 4,    /* odd: the quark */
    GFF_Q_TO_PAIR = 7,   /* odd: the parent; for each of the 2 nf ways to name a pair beside it */
    GFF_Q_TO_TWINS = 10, /* odd: the antiquark; the interference of two identical quarks */
    GFF_TRIPLE_KINDS = 13
};

typedef struct {
    double finite[GFF_TRIPLE_KINDS]; /* M: the angular integral, less its iterated logarithm */
    double msbar[GFF_TRIPLE_KINDS];  /* K */
} gff_triple_kernel;

/* `rest` is 1 - Z; having both keeps the digits of whichever is tiny. */
gff_triple_kernel gff_triple_kernel_at(double z, double pair, double rest, double tree);

#endif
