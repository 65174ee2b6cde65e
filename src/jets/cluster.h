/* Sequential recombination with the generalized-kt distance and four-vector sums. */
#ifndef GFF_JETS_CLUSTER_H
#define GFF_JETS_CLUSTER_H

#include "jets/abreast.h"

enum { GFF_CLUSTERED_TOGETHER = GFF_ABREAST };

/* Fills up to GFF_CLUSTERED_TOGETHER histories, which is quickest for jets of like size.
 * Distances that agree to rounding are tied, and the lowest-numbered nodes then go first. */
bool gff_cluster(gff_history *histories, size_t count, const gff_clustering *how, gff_task *task);

void gff_history_free(gff_history *history);

/* The separation that an angle, or a distance in rapidity and azimuth, stands for. */
double gff_separation(gff_metric metric, double radius);

#endif
