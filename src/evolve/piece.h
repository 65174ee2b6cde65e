/* A density that is a cubic on one interval: a bin of a set, or a cell of the solver's grid. */
#ifndef GFF_EVOLVE_PIECE_H
#define GFF_EVOLVE_PIECE_H

#include <stddef.h>

enum { GFF_MODES = 4 };

/* Mode n is the integral of the density times the Legendre polynomial P_n(u), where u runs from
 * -1 to 1 across the interval. So mode 0 is the probability. */
typedef struct {
    double low, high;
    double modes[GFF_MODES];
} gff_piece;

/* The four-point Gauss rule on [0, 1], which is exact for the product of two cubics. */
#define GFF_GAUSS_NODES                                                                            \
    {                                                                                              \
        0.06943184420297371, 0.33000947820757187, 0.66999052179242813, 0.93056815579702629         \
    }
#define GFF_GAUSS_WEIGHTS                                                                          \
    {                                                                                              \
        0.17392742256872693, 0.32607257743127307, 0.32607257743127307, 0.17392742256872693         \
    }

static inline void gff_legendre(double u, double values[GFF_MODES])
{
    values[0] = 1;
    values[1] = u;
    values[2] = 1.5 * u * u - 0.5;
    values[3] = (2.5 * u * u - 1.5) * u;
}

/* The density at u, times the width of the interval. */
static inline double gff_piece_height(const gff_piece *piece, double u)
{
    double p[GFF_MODES];
    gff_legendre(u, p);
    const double *modes = piece->modes;
    return modes[0] + 3 * modes[1] * p[1] + 5 * modes[2] * p[2] + 7 * modes[3] * p[3];
}

/* Pieces in increasing order that do not overlap. There may be gaps. */
typedef struct {
    gff_piece *items;
    size_t count;
} gff_pieces;

/* The index of the first piece that ends above x. */
size_t gff_pieces_find(gff_pieces pieces, double x);

/* Adds `factor` times the part of `source` that lies in the target's interval, and in [low, high],
 * to the target's modes. */
void gff_piece_add(gff_piece *target, const gff_piece *source, double low, double high,
                   double factor);

/* Adds to each target the least-squares cubic of the sources on its interval. */
void gff_pieces_project(gff_pieces targets, gff_pieces sources);

#endif
