/* A density that is a cubic on one interval: a bin of a set, or a cell of the solver's grid. */
#ifndef GFF_TABLE_CUBIC_H
#define GFF_TABLE_CUBIC_H

#include <stddef.h>

enum { GFF_MODES = 4 };

/* Mode n is the integral of the density times the Legendre polynomial P_n(u), where u runs from
 * -1 to 1 across the interval. So mode 0 is the probability. */
typedef struct {
    double low, high;
    double modes[GFF_MODES];
} gff_cubic;

/* A column of unknowns has the modes of each slot in turn: all below the grid, the cells, and all
 * above it. */
static inline size_t gff_column_size(size_t cells)
{
    return GFF_MODES * (cells + 2);
}

static inline gff_cubic gff_cell_cubic(const double *column, size_t cell, double low, double high)
{
    const double *m = column + GFF_MODES * (cell + 1);
    return (gff_cubic){low, high, {m[0], m[1], m[2], m[3]}};
}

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

static inline void gff_cubic_add_point(gff_cubic *cubic, double u, double probability)
{
    double p[GFF_MODES];
    gff_legendre(u, p);
    for (size_t n = 0; n < GFF_MODES; n++)
        cubic->modes[n] += probability * p[n];
}

/* The density at u, times the width of the interval. */
static inline double gff_cubic_height(const gff_cubic *cubic, double u)
{
    double p[GFF_MODES];
    gff_legendre(u, p);
    const double *modes = cubic->modes;
    return modes[0] + 3 * modes[1] * p[1] + 5 * modes[2] * p[2] + 7 * modes[3] * p[3];
}

typedef struct {
    double mean, variance;
} gff_shape;

/* Those of u, pulled in to what a distribution on the interval can have. */
gff_shape gff_cubic_shape(const gff_cubic *cubic);

/* Cubics in increasing order that do not overlap. There may be gaps. */
typedef struct {
    gff_cubic *items;
    size_t count;
} gff_cubics;

/* The index of the first cubic that ends above x. */
size_t gff_cubics_find(gff_cubics cubics, double x);

/* Adds `factor` times the part of `source` that lies in the target's interval, and in [low, high],
 * to the target's modes. */
void gff_cubic_add(gff_cubic *target, const gff_cubic *source, double low, double high,
                   double factor);

/* Adds to each target the least-squares cubic of the sources on its interval. */
void gff_cubics_project(gff_cubics targets, gff_cubics sources);

#endif
