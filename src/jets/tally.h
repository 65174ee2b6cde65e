/* The sums over the jets of one label, from which its distribution and its errors follow.
 * w is a jet's weight, x its value, and d is x less the origin of its slot. */
#ifndef GFF_JETS_TALLY_H
#define GFF_JETS_TALLY_H

#include "jets/edges.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double w, wx, wdd, ww, wwd, wwdd;
} gff_tally_slot;

/* Sums over the jets that share a key: one value, or one pair of slots. In a pair, d is that of
 * the jet and e that of its charge conjugate. */
typedef struct {
    uint64_t key;
    double jets, w, ww; /* no jets: the place is free */
    union {
        double value;
        struct {
            double wwd, wwe, wwdd, wwee, wwde;
        };
    };
} gff_keyed_sums;

/* A hash table with linear probing, at most half full. */
typedef struct {
    gff_keyed_sums *places;
    size_t size, count;
} gff_sums_table;

/* It starts as zeroes, but for the edges, which it does not own. */
typedef struct {
    gff_edges edges;
    gff_tally_slot *slots;
    gff_sums_table values; /* those that may be atoms */
    gff_sums_table pairs;  /* if pooled; the key is slot << 32 | the conjugate's slot */
    double jets, apart;    /* all of them, and those that differ from their conjugates */
    double unit;           /* of the weights: 1, unless their squares would underflow */
    size_t new_values;     /* since the rare ones were last dropped */
    bool has_dropped;
} gff_tally;

/* These three return false if there is no memory. */
bool gff_tally_add(gff_tally *tally, double x, double weight);

/* A jet that has the value x as a quark, and `conjugate` as its antiquark. */
bool gff_tally_add_pooled(gff_tally *quark, gff_tally *antiquark, double x, double conjugate,
                          double weight);

/* A jet whose parton is its own antiparticle: each of its two values gets half of its weight. */
bool gff_tally_add_halves(gff_tally *tally, double x, double conjugate, double weight);

/* The fewest jets with which a value that is not whole may yet turn out to be an atom. */
double gff_tally_fewest_of_atom(const gff_tally *tally);

/* Beyond a million, rounding would make too many values of a continuum look whole. */
static inline bool gff_is_whole(double x)
{
    return fabs(x) <= 1e6 && x == (double)(int)x;
}

void gff_tally_free(gff_tally *tally);

#endif
