/* The density behind a histogram: smooth where the bins are, sharp where they jump, and with each
 * bin's probability (and mean, where that is known) kept exactly. */
#ifndef GFF_TABLE_DENSITY_H
#define GFF_TABLE_DENSITY_H

#include "evolve/binned.h"
#include "evolve/table/cubic.h"

/* Fills one cubic for each slot. */
void gff_density_fill(gff_cubic *cubics, const gff_binned *histogram);

typedef struct {
    double probability;
    double distance; /* between the density and the best cubic */
    double jump;     /* the place of a jump that explains much of that, or NaN */
} gff_misfit;

/* How badly one cubic on [low, high] would stand for the density. */
gff_misfit gff_density_misfit(gff_cubics density, double low, double high);

#endif
