#include "jets/trees.h"

#include "jets/cluster.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

enum {
    GROUP_PARTICLES = 2048,      /* enough to spread the cost of a piece */
    GROUP_JETS = 48,             /* among so many, those clustered together are of like size */
    MOST_GROUP_PARTICLES = 8192, /* at some 100 bytes each, they fit a second-level cache */
    /* A larger jet takes long enough to need polling, which only the calling thread may do. */
    MOST_UNPOLLED = 4096,
    RECENT_SPECIES = 251,  /* a prime well above the few dozen that final states have */
    MOST_SPECIES = 1 << 15 /* Pythia knows some 1,200; this bounds the search of the list */
};

typedef struct {
    gff_trees *trees;
    gff_tree_kind kind;
    const gff_particle *particles;
    const gff_jet *jets;
    const gff_task *polled; /* NULL on threads */
} building;

static bool build_group(void *context, size_t index, int worker, gff_error *error)
{
    (void)worker;
    const building *job = context;
    gff_tree_group *group = &job->trees->groups[index];
    gff_task task = job->polled ? *job->polled : (gff_task){.threads = 1};
    if (gff_grow_group(group, job->kind, job->particles, job->jets, &task)) return true;
    *error = task.error;
    return false;
}

static bool is_full(const gff_tree_group *group)
{
    if (group->particle_count >= MOST_GROUP_PARTICLES) return true;
    return group->particle_count >= GROUP_PARTICLES && group->jet_count >= GROUP_JETS &&
           group->jet_count % GFF_CLUSTERED_TOGETHER == 0;
}

static void divide_into_groups(gff_trees *trees, const gff_jet *jets)
{
    gff_tree_group *group = NULL;
    for (size_t j = 0; j < trees->jet_count; j++) {
        if (!group || is_full(group)) {
            group = &trees->groups[trees->group_count++];
            group->first_jet = j;
        }
        group->jet_count++;
        group->particle_count += jets[j].count;
    }
}

bool gff_trees_build(gff_trees *trees, gff_tree_kind kind, const gff_particle *particles,
                     const gff_jet *jets, size_t jet_count, gff_task *task)
{
    size_t total = 0;
    bool serial = false;
    for (size_t j = 0; j < jet_count; j++) {
        if (jets[j].count == 0) return gff_fail(&task->error, "a jet has no particles");
        total += jets[j].count;
        size_t end = jets[j].first + jets[j].count;
        if (end > trees->particles_used) trees->particles_used = end;
        serial |= jets[j].count > MOST_UNPOLLED;
    }
    if (trees->particles_used > UINT32_MAX)
        return gff_fail(&task->error, "a batch passes the limit of 2^32 particles");
    trees->groups = calloc(total / GROUP_PARTICLES + 1, sizeof *trees->groups);
    if (!trees->groups) return gff_out_of_memory(&task->error);
    trees->jet_count = jet_count;
    divide_into_groups(trees, jets);
    building job = {trees, kind, particles, jets, serial ? task : NULL};
    return gff_run_loop(task, (gff_loop){trees->group_count, build_group, &job, NULL, serial});
}

static bool is_species(gff_species species, const gff_particle *particle)
{
    return species.pdgid == particle->pdgid && species.three_charge == particle->three_charge &&
           species.charge_source == particle->charge_source;
}

static bool find_species(gff_trees *trees, const gff_particle *particle, uint32_t *index,
                         gff_task *task)
{
    for (*index = 0; *index < trees->species_count; ++*index)
        if (is_species(trees->species[*index], particle)) return true;
    if (*index == MOST_SPECIES)
        return gff_fail(&task->error, "the jets pass the limit of %d species; are those PDG ids?",
                        MOST_SPECIES);
    trees->species[trees->species_count++] =
        (gff_species){particle->pdgid, particle->three_charge, particle->charge_source};
    return true;
}

static bool list_species(gff_trees *trees, const gff_particle *particles, gff_task *task)
{
    uint32_t recent[RECENT_SPECIES] = {0};
    for (gff_tree_group *group = trees->groups; group < trees->groups + trees->group_count; group++)
        for (size_t leaf = 0; leaf < group->leaf_count; leaf++) {
            const gff_particle *particle = &particles[group->leaves[leaf]];
            uint32_t *index =
                &recent[((uint32_t)particle->pdgid + (uint32_t)particle->three_charge) %
                        RECENT_SPECIES];
            if ((*index >= trees->species_count || !is_species(trees->species[*index], particle)) &&
                !find_species(trees, particle, index, task))
                return false;
            group->species[leaf] = *index;
        }
    return true;
}

bool gff_trees_list_species(gff_trees *trees, const gff_particle *particles, gff_task *task)
{
    if (trees->species) return true;
    size_t most = trees->particles_used < MOST_SPECIES ? trees->particles_used + 1 : MOST_SPECIES;
    trees->species = malloc(most * sizeof *trees->species);
    if (!trees->species) return gff_out_of_memory(&task->error);
    if (list_species(trees, particles, task)) return true;
    free(trees->species);
    trees->species = NULL, trees->species_count = 0;
    return false;
}

static size_t range_of(gff_thresholds thresholds, double value)
{
    size_t range = 0;
    for (size_t i = 0; i < thresholds.count; i++)
        range += value >= thresholds.values[i];
    return range;
}

static double leaf_weight(const gff_measurement *how, const gff_tree_group *group, size_t leaf)
{
    if (!how->weights) return how->constant_weight;
    size_t index = group->species[leaf];
    if (how->pt.count + how->energy.count == 0) return how->weights[index];
    const gff_particle *particle = &how->particles[group->leaves[leaf]];
    index = index * (how->pt.count + 1) + range_of(how->pt, gff_pt(particle));
    return how->weights[index * (how->energy.count + 1) + range_of(how->energy, particle->e)];
}

typedef struct {
    const gff_trees *trees;
    const gff_measurement *measurements;
    size_t count;
    double *values;
} measuring;

static bool measure_group(void *context, size_t index, int worker, gff_error *error)
{
    (void)worker;
    const measuring *job = context;
    const gff_tree_group *group = &job->trees->groups[index];
    double *nodes = malloc(2 * group->particle_count * sizeof *nodes);
    if (!nodes) return gff_out_of_memory(error);
    bool folded = true;
    for (size_t k = 0; folded && k < job->count; k++) {
        const gff_measurement *how = &job->measurements[k];
        double *values = job->values + k * job->trees->jet_count + group->first_jet;
        for (size_t i = 0; i < group->leaf_count; i++)
            nodes[i] = leaf_weight(how, group, i);
        folded = gff_forest_fold(&group->forest, how->xhat, how->inner, nodes, error);
        for (size_t j = 0; folded && j < group->jet_count; j++)
            values[j] = nodes[group->roots[j]];
    }
    free(nodes);
    return folded;
}

bool gff_trees_measure(const gff_trees *trees, const gff_measurement *measurements, size_t count,
                       double *values, gff_task *task)
{
    measuring job = {.trees = trees, .measurements = measurements, .count = count};
    job.values = values;
    bool serial = false;
    for (const gff_measurement *how = measurements; how < measurements + count; how++)
        serial |= gff_recursion_is_serial(how->xhat) ||
                  (how->inner && gff_recursion_is_serial(how->inner));
    return gff_run_loop(task, (gff_loop){trees->group_count, measure_group, &job, NULL, serial});
}

void gff_trees_free(gff_trees *trees)
{
    for (size_t g = 0; g < trees->group_count; g++) {
        gff_forest_free(&trees->groups[g].forest);
        free(trees->groups[g].leaves);
        free(trees->groups[g].roots);
    }
    free(trees->groups);
    free(trees->species);
    *trees = (gff_trees){0};
}
