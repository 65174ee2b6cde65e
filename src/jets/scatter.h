/* Choosing a share of a file's jets by their position in it. */
#ifndef GFF_JETS_SCATTER_H
#define GFF_JETS_SCATTER_H

#include <stdbool.h>
#include <stdint.h>

/* A number in [0, 1): the fractional part of the position times the golden ratio. It spreads
 * evenly over any run of jets, and over every second one too, where a remainder would part the
 * quarks from the gluons of a file in which they alternate. Shards on disk depend on it. */
static inline double gff_scatter(uint64_t position)
{
    return (double)(position * UINT64_C(0x9e3779b97f4a7c15) >> 11) * 0x1p-53;
}

/* Shard `index`, from 1, of `count`. All zeroes is the whole. */
typedef struct {
    double index, count;
} gff_shard;

static inline bool gff_in_shard(gff_shard shard, uint64_t position)
{
    double place = gff_scatter(position) * shard.count;
    return shard.count == 0 || (place >= shard.index - 1 && place < shard.index);
}

#endif
