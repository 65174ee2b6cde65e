/* Clustering a whole pp event, in a time nearly proportional to its size. */
#ifndef GFF_JETS_TILES_H
#define GFF_JETS_TILES_H

#include "jets/nodes.h"

/* Whether tiles serve for so many particles. */
bool gff_uses_tiles(const gff_clustering *how, size_t count);

/* Fills the history, where gff_uses_tiles allows it and the factors are not logarithms. */
bool gff_cluster_in_tiles(const gff_merging *state, gff_task *task);

#endif
