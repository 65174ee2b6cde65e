/* Giving a density the spread that a set knows within its slots: see gff_needs_tilt. */
#ifndef GFF_EVOLVE_TABLE_SPREAD_H
#define GFF_EVOLVE_TABLE_SPREAD_H

#include "base/arena.h"
#include "evolve/binned.h"
#include "evolve/table/cubic.h"

/* `density` has a cubic for each slot, and gets several for some. False without memory. */
bool gff_impose_spreads(gff_cubics *density, const gff_binned *histogram, gff_arena *arena);

#endif
