/* An array does not name its columns. This checks, on a sample of its rows, that they can be
 * EnergyFlow's: pt, rapidity, phi and PDG id. */
#ifndef GFF_IO_PLAUSIBLE_H
#define GFF_IO_PLAUSIBLE_H

#include <stdbool.h>
#include <stddef.h>

enum { GFF_ENERGYFLOW_COLUMNS = 4 }; /* pt, rapidity, phi and the PDG id */

/* All zeroes to start with. Padding is not counted. */
typedef struct {
    size_t jets, rows;
    size_t negative_pt, wild_angles, no_ids, codes; /* rows with each property */
    double least[3], greatest[3];
    double third_sum, greatest_third_sum; /* over a jet */
} gff_array_sample;

/* An absent fourth column is 0. */
void gff_sample_row(gff_array_sample *sample, const double row[GFF_ENERGYFLOW_COLUMNS],
                    bool starts_jet);

/* What speaks against that layout, in words; NULL if nothing. */
const char *gff_energyflow_fault(const gff_array_sample *sample);

/* A fourth column of nothing but 0 and +-1 is a mask or a charge, and not the ids of d quarks. */
bool gff_sample_has_ids(const gff_array_sample *sample);

#endif
