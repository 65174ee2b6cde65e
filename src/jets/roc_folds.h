/* Cross-validation of a likelihood ROC. The jets are dealt into folds, and each fold is accepted
 * in the order that the others give, so that no jet is judged by a ratio that it helped to set.
 * The folds are the caller's, each made with as many groups as the whole. */
#ifndef GFF_JETS_ROC_FOLDS_H
#define GFF_JETS_ROC_FOLDS_H

#include "jets/roc.h"

/* Chosen as is usual: each order then rests on nine tenths of the jets. */
enum { GFF_MOST_FOLDS = 10 };

typedef struct {
    gff_roc_groups folds[GFF_MOST_FOLDS];
    gff_roc_curve curves[GFF_MOST_FOLDS];
    size_t count;
    double order_variance; /* what the noise of the order adds to the variance of the mean AUC */
} gff_roc_folds;

bool gff_roc_folds_make(gff_roc_folds *folds, size_t count, size_t group_count, gff_error *error);
void gff_roc_folds_free(gff_roc_folds *folds);

/* Three ways to fill them: from the jets that the groups were ranked from; from the variances of
 * independent groups; and from one replica of the groups for each fold. */
bool gff_roc_deal_jets(gff_roc_folds *folds, const gff_roc_groups *whole,
                       const gff_roc_sample *sample, gff_error *error);
bool gff_roc_deal_bins(gff_roc_folds *folds, const gff_roc_groups *whole, gff_error *error);
void gff_roc_deal_replicas(gff_roc_folds *folds, const gff_roc_groups *whole,
                           const gff_roc_groups *const *replicas);

/* Whether every fold has enough weight in both roles to give a curve. */
bool gff_roc_folds_are_filled(const gff_roc_folds *folds);

/* Fills in `curves` and `order_variance`. */
bool gff_roc_cross_validate(gff_roc_folds *folds, gff_error *error);

#endif
