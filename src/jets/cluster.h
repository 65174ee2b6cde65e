/* Sequential recombination with the generalized-kt distance and four-vector sums. */
#ifndef GFF_JETS_CLUSTER_H
#define GFF_JETS_CLUSTER_H

#include "jets/history.h"

enum { GFF_CLUSTERED_TOGETHER = 8 }; /* by trial; 4 does as well */

/* Fills up to GFF_CLUSTERED_TOGETHER histories, which is quicker than one at a time.
 * Distances that agree to rounding are tied, and the lowest-numbered nodes then go first. */
bool gff_cluster(gff_history *histories, size_t count, const gff_clustering *how, gff_task *task);

void gff_history_free(gff_history *history);

/* The separation that an angle, or a distance in rapidity and azimuth, stands for. */
double gff_separation(gff_metric metric, double radius);

#endif
