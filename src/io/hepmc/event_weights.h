/* Choosing one of the weights of a HepMC event: the one asked for, or else the nominal one. */
#ifndef GFF_IO_EVENT_WEIGHTS_H
#define GFF_IO_EVENT_WEIGHTS_H

#include "io/columns.h"
#include "io/input.h"

enum {
    GFF_MAX_WEIGHTS = 100000, /* a hundred times a large set of PDF replicas */
    GFF_WAYS_TO_SPLIT = 3
};

/* What a list of names says, if it is split in one way. Places count from 1; 0 is none. */
typedef struct {
    size_t count, asked, nominal;
} gff_weight_places;

/* HepMC3 writes a line break in a name as it writes the mark between names, and early versions part
 * names by blanks. So each way is kept, and an event's number of weights says which is right.
 * All zeroes is no names. */
typedef struct {
    gff_weight_places ways[GFF_WAYS_TO_SPLIT];
    char listing[GFF_NAMES_SIZE];
    char remark[2 * GFF_NAMES_SIZE]; /* unless the weight in use is the nominal one */
} gff_weight_names;

/* All zeroes is none. Free `values`. */
typedef struct {
    double *values; /* NaN where the file has no number */
    size_t count, capacity, line;
} gff_weight_values;

/* Names are quoted (HepMC2), or parted by "\|" or else by blanks (HepMC3). */
void gff_read_weight_names(gff_weight_names *names, const gff_read_options *options,
                           gff_substring list);

bool gff_same_weight_names(const gff_weight_names *a, const gff_weight_names *b);

bool gff_read_weight_values(gff_input *input, gff_weight_values *weights, gff_substring list);

/* The weight in use, which may be NaN; 1 where there are none and none was asked for. */
bool gff_choose_weight(gff_input *input, const gff_weight_names *names,
                       const gff_weight_values *weights, double *weight);

#endif
