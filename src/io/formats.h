/* The formats that gff reads. */
#ifndef GFF_IO_FORMATS_H
#define GFF_IO_FORMATS_H

#include "io/input.h"

/* These read the input's text. Tables include FastJet's rows of bare numbers. */
extern const gff_format gff_table_format, gff_hepmc_format;

/* This reads the input's source. */
extern const gff_format gff_npz_format;

#endif
