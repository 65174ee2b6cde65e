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

static inline size_t gff_antiquark_column(const gff_flavours *flavours, size_t quark)
{
    return flavours->column_of[gff_antiparton((int)quark)];
}

#endif
