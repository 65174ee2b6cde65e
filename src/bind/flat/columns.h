/* Numbers and particles out of the columns of a gff_flat_jets. */
#ifndef GFF_BIND_FLAT_COLUMNS_H
#define GFF_BIND_FLAT_COLUMNS_H

#include "gff.h"
#include "jets/batch.h"

/* The most that one call takes; its dozen columns of doubles then fit a first-level cache. */
enum { GFF_FLAT_RUN = 256 };

/* What is wrong with the choice of columns, in words; NULL if nothing. */
const char *gff_flat_fault(const gff_flat_jets *arrays);

double gff_flat_number(const gff_flat_column *column, size_t index);

/* Makes `count` particles from those at `first`, in units of `unit` GeV. One that has a negative pt
 * or a wrong id gets a NaN energy. Returns whether all are beyond suspicion. */
bool gff_flat_particles(const gff_flat_jets *arrays, size_t first, size_t count, double unit,
                        gff_particle *particles);

/* E^2 / p^2 below which columns may have been swapped: E is a tenth below p, as for tables. */
#define GFF_FLAT_SPACELIKE 0.81

#endif
