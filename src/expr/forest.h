/* Many binary trees in flat arrays, folded together so that xhat is evaluated on long vectors. */
#ifndef GFF_EXPR_FOREST_H
#define GFF_EXPR_FOREST_H

#include "expr/recursion.h"

/* values[result] = xhat(z, values[soft], values[hard]), with z <= 1/2 the softer branch's share:
 * that order keeps the digits of a tiny z. */
typedef struct {
    double z;
    uint32_t soft, hard, result;
    bool inner; /* use the inner recursion of a subjet observable */
} gff_merge;

/* The merges, regrouped into layers whose members do not depend on each other. */
typedef struct {
    gff_merge *merges;
    size_t *layer_ends;
    size_t layer_count;
} gff_forest;

/* `merges` lists children before their parents, and indexes `value_count` values. */
bool gff_forest_build(gff_forest *forest, const gff_merge *merges, size_t merge_count,
                      size_t value_count, gff_error *error);

/* Given the leaves in `values`, fills in the rest. With a NULL `inner`, xhat serves every merge. */
bool gff_forest_fold(const gff_forest *forest, const gff_recursion *xhat,
                     const gff_recursion *inner, double *values, gff_error *error);

void gff_forest_free(gff_forest *forest);

#endif
