/* ROC curves of weight that lies in groups. A group is a bin, or the jets with one value: no cut
 * can split it, so the curve crosses it in a straight line and ties count half. Weights may be
 * negative. Each struct starts as zeroes, and is freed after a failure too. */
#ifndef GFF_JETS_ROC_H
#define GFF_JETS_ROC_H

#include "base/task.h"

typedef enum { GFF_SIGNAL, GFF_BACKGROUND, GFF_ROLES } gff_role;

/* A jet in one role. The weights of a role sum to 1. */
typedef struct {
    size_t jet;
    double weight;
    gff_role role;
} gff_roc_entry;

typedef struct {
    gff_roc_entry *entries;
    size_t count, jet_count;
} gff_roc_sample;

typedef struct {
    double weight[GFF_ROLES];
    double variance[GFF_ROLES]; /* the sum of its jets' squared weights */
    double size;                /* what merging evens out: jets, or else probability */
} gff_roc_group;

/* In order of increasing x. */
typedef struct {
    gff_roc_group *groups;
    size_t count;
    size_t *group_of; /* by entry, if they were made from a sample */
} gff_roc_groups;

typedef struct {
    size_t count;
    size_t *order;               /* the groups, in the order in which they are accepted */
    double *accepted[GFF_ROLES]; /* count + 1 shares from 0 to 1: efficiencies, mistag rates */
    double auc;
} gff_roc_curve;

typedef enum { GFF_KEEP_BELOW, GFF_KEEP_ABOVE, GFF_BY_LIKELIHOOD } gff_roc_order;

/* Sums over the weights of one role, in units of the largest so that no square underflows. */
typedef struct {
    size_t jets;
    double unit, sum, sizes, squares;
} gff_roc_totals;

/* Divides the weights of a role by their sum, and returns what they were. */
gff_roc_totals gff_roc_normalise(gff_roc_sample *sample, gff_role role);

bool gff_roc_groups_make(gff_roc_groups *groups, size_t count, gff_error *error);
void gff_roc_groups_free(gff_roc_groups *groups);

/* Fills one role from a distribution by slot. `errors` leaves out the two end slots, or is NULL. */
void gff_roc_fill_bins(gff_roc_groups *groups, gff_role role, const double *probabilities,
                       const double *errors);

/* Groups the entries whose values, given by jet, agree to rounding. `scale` is the size of the
 * numbers that the values were computed from, if that is known, and otherwise 0. */
bool gff_roc_rank(gff_roc_groups *groups, const gff_roc_sample *sample, const double *values,
                  double scale, gff_error *error);

/* Joins neighbours into about `wanted` groups, in which the sizes of `guide` are equal. */
bool gff_roc_merge(gff_roc_groups *merged, const gff_roc_groups *groups,
                   const gff_roc_groups *guide, size_t wanted, gff_error *error);

bool gff_roc_curve_make(gff_roc_curve *curve, const gff_roc_groups *groups, gff_roc_order order,
                        gff_error *error);

/* Keeps the curve's order, and takes the weights of other groups. */
void gff_roc_curve_fill(gff_roc_curve *curve, const gff_roc_groups *groups);

void gff_roc_curve_free(gff_roc_curve *curve);

/* Negative weights can make the efficiency turn back; the tightest cut that reaches it counts. */
double gff_roc_mistag(const gff_roc_curve *curve, double efficiency);

/* Statistical variances, of a curve that was filled from these groups. */
double gff_roc_auc_variance(const gff_roc_curve *curve, const gff_roc_groups *groups);
double gff_roc_mistag_variance(const gff_roc_curve *curve, const gff_roc_groups *groups,
                               double efficiency);

/* That of the difference of two AUCs, whose groups were ranked from one sample. */
bool gff_roc_difference_variance(const gff_roc_sample *sample, const gff_roc_curve *curves[2],
                                 const gff_roc_groups *groups[2], double *variance,
                                 gff_error *error);

#endif
