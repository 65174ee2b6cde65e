/* The unit in which binned distributions are taken apart and put together. */
#ifndef GFF_EVOLVE_SLICE_H
#define GFF_EVOLVE_SLICE_H

#include <stdbool.h>
#include <stddef.h>

/* An atom, or probability of one slot that lies from `low` to `high`. */
typedef struct {
    size_t slot;
    bool is_atom;
    double weight, low, high, mean, spread;
} gff_slice;

#endif
