/* The sums over flavours in the next order, for partons that share columns. */
#ifndef GFF_EVOLVE_NLO_TERMS_H
#define GFF_EVOLVE_NLO_TERMS_H

#include "evolve/flavours.h"
#include "evolve/nlo/weights.h"

/* A 1 -> 2 operator. */
typedef struct {
    double *nodes; /* of D: by parent, softer column, harder column and node */
    bool used[GFF_MAX_PARTONS][GFF_MAX_PARTONS][GFF_MAX_PARTONS];
    double direct[GFF_MAX_PARTONS][GFF_MAX_PARTONS]; /* of F itself: by parent and column */
} gff_pair_operator;

/* The nested terms of one parent, kind of splitting and third column. They share their weights, so
 * the inner step is summed first. */
typedef struct {
    size_t kind, third, pair_count;
    struct {
        size_t soft, hard;
        double count;
    } pairs[GFF_MAX_PARTONS];
} gff_nested_term;

/* Of a quark: a pair beside it for each third column and two places, and a few more. */
enum { GFF_MOST_NESTED_TERMS = 2 * GFF_MAX_PARTONS + 8 };

typedef struct {
    size_t columns, nodes;
    gff_pair_operator leading, in_jet; /* K0 and C */
    gff_pair_operator second;          /* all of K1 in MS-bar that is not nested */
    gff_nested_term nested[GFF_MAX_PARTONS][GFF_MOST_NESTED_TERMS];
    size_t nested_counts[GFF_MAX_PARTONS];
} gff_nlo_terms;

static inline double *gff_pair_nodes(const gff_nlo_terms *terms, const gff_pair_operator *of,
                                     size_t parent, size_t soft, size_t hard)
{
    return of->nodes + ((parent * terms->columns + soft) * terms->columns + hard) * terms->nodes;
}

/* `terms` starts as zeroes. False without memory. */
bool gff_collect_nlo_terms(gff_nlo_terms *terms, const gff_nlo_weights *weights,
                           const gff_flavours *flavours, gff_arena *arena);

#endif
