/* Quarks that start with the same distribution keep it, so they share one column of unknowns. */
#ifndef GFF_EVOLVE_FLAVOURS_H
#define GFF_EVOLVE_FLAVOURS_H

#include "qcd/splitting.h"

#include <stddef.h>

/* The gluon has column 0 to itself. */
typedef struct {
    size_t partons, columns;
    size_t column_of[GFF_MAX_PARTONS];
} gff_flavours;

/* The first 2 nf + 1 partons. Columns are numbered as they first appear, so theirs come first. */
static inline gff_flavours gff_active_flavours(gff_flavours all, int nf)
{
    all.partons = 2 * (size_t)nf + 1, all.columns = 0;
    for (size_t i = 0; i < all.partons; i++)
        if (all.column_of[i] >= all.columns) all.columns = all.column_of[i] + 1;
    return all;
}

static inline size_t gff_antiquark_column(const gff_flavours *flavours, size_t quark)
{
    return flavours->column_of[gff_antiparton((int)quark)];
}

#endif
