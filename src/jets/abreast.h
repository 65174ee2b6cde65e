/* Clustering several jets into trees at once, one in each lane of a vector. */
#ifndef GFF_JETS_ABREAST_H
#define GFF_JETS_ABREAST_H

#include "jets/history.h"

enum { GFF_ABREAST = 8 }; /* the doubles in a vector of AVX-512 */

/* Whether these, at most GFF_ABREAST, can go abreast, and are then quicker on this processor. */
bool gff_pays_abreast(const gff_history *histories, size_t count, const gff_clustering *how);

/* Takes the same steps as any other way, if no jet needs logarithms. Each history must have room
 * for a step to each particle. */
bool gff_cluster_abreast(gff_history *histories, size_t count, const gff_clustering *how,
                         gff_error *error);

#endif
