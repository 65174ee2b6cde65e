#include "evolve/shower/tree.h"

#include "qcd/splitting.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SPLITTINGS = 2000000 }; /* of one jet: about 150 MB of branches and merges */

typedef struct {
    double s, time_left;
    int soft, hard;
} splitting;

static bool make_room(gff_shower_trees *trees, gff_error *error)
{
    if (trees->branch_count + 2 <= trees->capacity) return true;
    size_t capacity = trees->capacity ? 2 * trees->capacity : 4096;
    gff_branch *branches = realloc(trees->branches, capacity * sizeof *branches);
    if (!branches) return gff_out_of_memory(error);
    trees->branches = branches;
    gff_merge *merges = realloc(trees->merges, capacity / 2 * sizeof *merges);
    if (!merges) return gff_out_of_memory(error);
    trees->merges = merges;
    trees->capacity = capacity;
    return true;
}

/* s times the rate of emitting a gluon as the softer branch. */
static double gluon_rate(int parton, double s)
{
    return s * gff_splitting_rate(parton == GFF_GLUON ? GFF_G_TO_GG : GFF_Q_TO_QG, s);
}

/* s times the rate of the splittings whose softer branch is a quark. */
static double quark_rate(int parton, double s, int nf)
{
    if (parton == GFF_GLUON) return s * 2 * nf * gff_splitting_rate(GFF_G_TO_QQ, s);
    return s * gff_splitting_rate(GFF_Q_TO_GQ, s);
}

/* The veto algorithm, on trials flat in ln s. s times the total rate is largest at s = 1/2. */
static bool next_splitting(const gff_branching *rules, gff_branch parent, gsl_rng *random,
                           splitting *next)
{
    if (parent.energy <= 2 * rules->cutoff || parent.time_left <= 0) return false;
    int parton = parent.parton;
    double range = log(parent.energy / (2 * rules->cutoff));
    double bound = gluon_rate(parton, 0.5) + quark_rate(parton, 0.5, rules->nf);
    for (double time = parent.time_left;;) {
        time += log(gsl_rng_uniform_pos(random)) / (bound * range);
        if (time <= 0) return false;
        double s = 0.5 * exp(-range * gsl_rng_uniform(random));
        double pick = bound * gsl_rng_uniform(random) - gluon_rate(parton, s);
        *next = (splitting){s, time, GFF_GLUON, parton};
        if (pick < 0) return true;
        if (pick >= quark_rate(parton, s, rules->nf)) continue;
        if (parton != GFF_GLUON) {
            next->soft = parton, next->hard = GFF_GLUON;
        } else {
            next->hard = 1 + (int)gsl_rng_uniform_int(random, 2 * (unsigned long)rules->nf);
            next->soft = gff_antiparton(next->hard);
        }
        return true;
    }
}

/* A jet with no emission above the cutoff still gets its hardest one below. Without it, a spike
 * would keep a share of its probability at one point, where the equation leaves none. */
static bool hardest_unresolved(const gff_branching *rules, int parton, gsl_rng *random,
                               splitting *next)
{
    if (rules->tau <= 0) return false;
    double rate = 2 * (parton == GFF_GLUON ? GFF_CA : GFF_CF);
    double s = rules->cutoff * pow(gsl_rng_uniform_pos(random), 1 / (rate * rules->tau));
    *next = (splitting){s, 0, GFF_GLUON, parton};
    return s > 1e-30; /* by taste: 1 - s has long been 1, and powers of s are still finite */
}

static void split(gff_shower_trees *trees, size_t index, splitting next, double mark)
{
    gff_branch *parent = &trees->branches[index];
    uint32_t soft = (uint32_t)trees->branch_count++, hard = (uint32_t)trees->branch_count++;
    double emitted = next.s * parent->energy;
    trees->branches[soft] = (gff_branch){emitted, next.time_left, next.soft, true};
    trees->branches[hard] = (gff_branch){parent->energy - emitted, next.time_left, next.hard, true};
    trees->merges[trees->merge_count++] =
        (gff_merge){next.s, soft, hard, (uint32_t)index, emitted < mark};
    parent->leaf = false;
}

bool gff_shower_trees_grow(gff_shower_trees *trees, const gff_branching *rules, int parton,
                           gsl_rng *random, gff_error *error)
{
    if (!make_room(trees, error)) return false;
    size_t root = trees->branch_count++, merge_limit = trees->merge_count + MAX_SPLITTINGS;
    trees->branches[root] = (gff_branch){1, rules->tau, parton, true};
    for (size_t index = root; index < trees->branch_count; index++) {
        splitting next;
        if (!next_splitting(rules, trees->branches[index], random, &next) &&
            !(index == root && hardest_unresolved(rules, parton, random, &next)))
            continue;
        if (trees->merge_count == merge_limit)
            return gff_fail(error, "a jet of the shower has over %d splittings; raise the cutoff",
                            MAX_SPLITTINGS);
        if (!make_room(trees, error)) return false;
        split(trees, index, next, rules->mark);
    }
    return true;
}

void gff_shower_trees_free(gff_shower_trees *trees)
{
    free(trees->branches);
    free(trees->merges);
    *trees = (gff_shower_trees){0};
}
