/* From the particles of a group of jets to its forest. */
#ifndef GFF_JETS_GROW_H
#define GFF_JETS_GROW_H

#include "jets/trees.h"

/* Fills a group that knows which jets of the batch it has. It must be freed after a failure too. */
bool gff_grow_group(gff_tree_group *group, gff_tree_kind kind, const gff_particle *particles,
                    const gff_jet *jets, gff_task *task);

#endif
