/* Choosing one of the weights of a HepMC event. */
#ifndef GFF_IO_EVENT_WEIGHTS_H
#define GFF_IO_EVENT_WEIGHTS_H

#include "io/input.h"

enum { GFF_MAX_WEIGHTS = 100000 };

/* What a line of names says. All zeroes is no names. */
typedef struct {
    size_t found;      /* the place, from 1, of the name that was asked for; 0 if absent */
    char listing[256]; /* the first names */
    char warning[256]; /* empty unless another weight than the one in use is called nominal */
} gff_weight_names;

typedef struct {
    double values[GFF_MAX_WEIGHTS]; /* NaN where the file has no number */
    size_t count, line;
} gff_weight_values;

/* Names are quoted (HepMC2), or parted by "\|" or else by blanks (HepMC3). */
gff_weight_names gff_read_weight_names(const gff_read_options *options, gff_span list);

bool gff_read_weight_values(gff_input *input, gff_weight_values *weights, gff_span list);

/* The weight in use, which may be NaN; 1 where there are none and none was asked for. */
bool gff_choose_weight(gff_input *input, const gff_weight_names *names,
                       const gff_weight_values *weights, double *weight);

#endif
