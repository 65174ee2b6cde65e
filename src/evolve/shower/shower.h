/* Evolution by Monte Carlo: grow a tree, draw its leaves from the starting distributions, and fold
 * it with each observable's recursion. */
#ifndef GFF_EVOLVE_SHOWER_H
#define GFF_EVOLVE_SHOWER_H

#include "evolve/shower/tree.h"
#include "qcd/splitting.h"

/* What the leaves of one parton are drawn from. An entry is a point, with a value for each
 * observable; or, for one observable, the even spread from its value to value + span. */
typedef struct {
    size_t count;
    double *weights; /* not negative, with a positive sum */
    double *values;  /* `count` for each observable in turn */
    double *spans;   /* NULL for points */
} gff_leaf_source;

typedef struct {
    gff_branching rules;
    const gff_recursion *recursions;
    size_t observables;
    gff_leaf_source sources[GFF_MAX_PARTONS];
    int parton;
    size_t jets;
    uint32_t seed;
} gff_shower;

/* Each array holds `jets` numbers for each observable in turn. */
typedef struct {
    double *values;
    double *coarse_values; /* of the same trees cut at rules.mark; may be NULL */
    size_t splittings;
} gff_shower_result;

bool gff_run_shower(const gff_shower *shower, gff_shower_result *result, gff_task *task);

#endif
