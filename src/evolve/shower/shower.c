#include "evolve/shower/shower.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A piece of the loop has its own random numbers. Its trees are folded in groups that are large
 * enough for vector code, and small enough for the cache. Both sizes are by taste. */
enum { MAX_PIECE = 512, GROUP_BRANCHES = 8192 };

typedef struct {
    const gff_shower *shower;
    gff_shower_result *result;
    gsl_ran_discrete_t *pickers[GFF_MAX_PARTONS];
    size_t piece_size;
    atomic_size_t splittings;
} job;

typedef struct {
    gsl_rng *random;
    gff_shower_trees trees;
    size_t first_jet, jets;
    size_t roots[MAX_PIECE];
} jet_group;

/* The finaliser of MurmurHash3: a one-to-one map that scatters neighbouring numbers. */
static uint32_t scatter(uint32_t bits)
{
    bits = (bits ^ bits >> 16) * 0x85ebca6bU;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35U;
    return bits ^ bits >> 16;
}

static void draw_leaves(const job *self, const jet_group *group, double *values)
{
    size_t count = group->trees.branch_count;
    for (size_t index = 0; index < count; index++) {
        const gff_branch *branch = &group->trees.branches[index];
        if (!branch->leaf) continue;
        const gff_leaf_source *source = &self->shower->sources[branch->parton];
        size_t entry = gsl_ran_discrete(group->random, self->pickers[branch->parton]);
        double offset = source->spans ? source->spans[entry] * gsl_rng_uniform(group->random) : 0;
        for (size_t k = 0; k < self->shower->observables; k++)
            values[k * count + index] = source->values[k * source->count + entry] + offset;
    }
}

static bool keep_harder(void *context, gff_points points, double *values, gff_error *error)
{
    (void)context, (void)error;
    memcpy(values, points.x2, points.count * sizeof *values);
    return true;
}

/* `marked` folds the merges below the mark; with NULL they are like any other. */
static bool fold(const job *self, const jet_group *group, const gff_forest *forest,
                 const gff_recursion *marked, double *values, double *results, gff_error *error)
{
    const gff_shower *shower = self->shower;
    for (size_t k = 0; k < shower->observables; k++, values += group->trees.branch_count) {
        if (!gff_forest_fold(forest, &shower->recursions[k], marked, values, error)) return false;
        for (size_t jet = 0; jet < group->jets; jet++)
            results[k * shower->jets + group->first_jet + jet] = values[group->roots[jet]];
    }
    return true;
}

static void put_children_first(gff_shower_trees *trees)
{
    for (size_t low = 0, high = trees->merge_count; low + 1 < high; low++, high--) {
        gff_merge merge = trees->merges[low];
        trees->merges[low] = trees->merges[high - 1];
        trees->merges[high - 1] = merge;
    }
}

static bool measure_group(job *self, jet_group *group, gff_error *error)
{
    gff_shower_trees *trees = &group->trees;
    double *values = malloc((self->shower->observables * trees->branch_count + 1) * sizeof *values);
    if (!values) return gff_out_of_memory(error);
    draw_leaves(self, group, values);
    put_children_first(trees);
    const gff_recursion unresolved = {.callback = keep_harder};
    double *coarse = self->result->coarse_values;
    gff_forest forest;
    bool done =
        gff_forest_build(&forest, trees->merges, trees->merge_count, trees->branch_count, error) &&
        fold(self, group, &forest, NULL, values, self->result->values, error) &&
        (!coarse || fold(self, group, &forest, &unresolved, values, coarse, error));
    gff_forest_free(&forest);
    free(values);
    self->splittings += trees->merge_count;
    return done;
}

static bool run_groups(job *self, jet_group *group, size_t end, gff_error *error)
{
    const gff_shower *shower = self->shower;
    gff_shower_trees *trees = &group->trees;
    for (; group->first_jet < end; group->first_jet += group->jets) {
        group->jets = trees->branch_count = trees->merge_count = 0;
        while (group->first_jet + group->jets < end && trees->branch_count < GROUP_BRANCHES) {
            group->roots[group->jets++] = trees->branch_count;
            if (!gff_shower_trees_grow(trees, &shower->rules, shower->parton, group->random, error))
                return false;
        }
        if (!measure_group(self, group, error)) return false;
    }
    return true;
}

static bool run_piece(void *context, size_t piece, int worker, gff_error *error)
{
    (void)worker;
    job *self = context;
    const gff_shower *shower = self->shower;
    jet_group group = {.random = gsl_rng_alloc(gsl_rng_taus2),
                       .first_jet = piece * self->piece_size};
    if (!group.random) return gff_out_of_memory(error);
    uint32_t stream = (uint32_t)(piece * GFF_MAX_PARTONS) + (uint32_t)shower->parton;
    gsl_rng_set(group.random, scatter(scatter(shower->seed) + stream));
    size_t end = group.first_jet + self->piece_size;
    bool done = run_groups(self, &group, end < shower->jets ? end : shower->jets, error);
    gff_shower_trees_free(&group.trees);
    gsl_rng_free(group.random);
    return done;
}

/* Few enough jets that polls stay frequent, by the double-logarithmic growth of a gluon's tree:
 * about a million splittings to a piece. */
static size_t choose_piece_size(const gff_branching *rules)
{
    double growth = exp(2 * sqrt(2 * GFF_CA * rules->tau * -log(rules->cutoff)));
    return (size_t)fmax(1, fmin(MAX_PIECE, 1e6 / growth));
}

bool gff_run_shower(const gff_shower *shower, gff_shower_result *result, gff_task *task)
{
    job self = {shower, result, {NULL}, choose_piece_size(&shower->rules), 0};
    size_t pieces = (shower->jets + self.piece_size - 1) / self.piece_size;
    gff_loop loop = {pieces, run_piece, &self, "showering", false};
    for (size_t k = 0; k < shower->observables; k++)
        loop.serial |= gff_recursion_is_serial(&shower->recursions[k]);
    int partons = 2 * shower->rules.nf + 1;
    for (int parton = 0; parton < partons; parton++) {
        const gff_leaf_source *source = &shower->sources[parton];
        self.pickers[parton] = gsl_ran_discrete_preproc(source->count, source->weights);
    }
    bool done = gff_run_loop(task, loop);
    for (int parton = 0; parton < partons; parton++)
        gsl_ran_discrete_free(self.pickers[parton]);
    result->splittings = self.splittings;
    return done;
}
