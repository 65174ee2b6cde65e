#include "jets/trees.h"

#include "jets/cluster.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

enum {
    GROVE_PARTICLES = 2048,
    /* A larger jet takes long enough to need polling, which only the calling thread may do. */
    MOST_UNPOLLED = 8192,
    RECENT_SPECIES = 251
};

/* What the building of one grove needs, and then drops. */
typedef struct {
    gff_history history;
    gff_particle *kept; /* of the current jet */
    double *hardness;   /* by node of the current jet: the sum over its leaves */
    gff_merge *merges;
    size_t particle_count, merge_count;
} workspace;

typedef struct {
    gff_trees *trees;
    gff_tree_kind kind;
    const gff_particle *particles;
    const gff_jet *jets;
    const gff_task *polled; /* NULL on threads */
} building;

static size_t keep_particles(const building *job, const gff_jet *jet, workspace *space)
{
    const gff_particle *particles = job->particles + jet->first;
    size_t count = 0;
    for (size_t i = 0; i < jet->count; i++) {
        space->kept[count] = particles[i];
        space->hardness[count] = gff_hardness(&particles[i], job->kind.metric);
        count += space->hardness[count] > 0;
    }
    if (count == 0) space->kept[count++] = particles[0];
    return count;
}

/* Turns the history of a jet of `count` leaves into merges, and returns the index of its root. */
static uint32_t add_merges(workspace *space, size_t first_leaf, size_t count, double inner_reach)
{
    uint32_t leaf_base = (uint32_t)first_leaf, root = leaf_base;
    uint32_t merge_base = (uint32_t)(space->particle_count + space->merge_count - count);
    double *hardness = space->hardness;
    for (size_t i = 0; i < space->history.step_count; i++) {
        gff_step step = space->history.steps[i];
        bool first_is_soft = hardness[step.first] <= hardness[step.second];
        uint32_t soft = first_is_soft ? step.first : step.second;
        uint32_t hard = step.first ^ step.second ^ soft;
        hardness[count + i] = hardness[soft] + hardness[hard];
        root = merge_base + (uint32_t)(count + i);
        space->merges[space->merge_count++] = (gff_merge){
            hardness[soft] / hardness[count + i], soft + (soft < count ? leaf_base : merge_base),
            hard + (hard < count ? leaf_base : merge_base), root, step.separation < inner_reach};
    }
    return root;
}

static bool grow_grove(const building *job, gff_grove *grove, workspace *space, gff_task *task)
{
    gff_clustering how = {job->kind.metric, job->kind.p, INFINITY, 1};
    double inner_reach = gff_separation(how.metric, job->kind.inner_radius);
    size_t leaf = 0;
    for (size_t j = 0; j < grove->jet_count; j++) {
        size_t count = keep_particles(job, &job->jets[grove->first_jet + j], space);
        if (!gff_cluster(&space->history, &how, space->kept, count, task)) return false;
        grove->roots[j] = add_merges(space, leaf, count, inner_reach);
        for (size_t i = 0; i < count; i++)
            grove->leaves[leaf++] = space->kept[i].pdgid;
    }
    grove->leaf_count = leaf;
    return gff_forest_build(&grove->forest, space->merges, space->merge_count,
                            2 * grove->particle_count, &task->error);
}

static bool build_grove(void *context, size_t index, int worker, gff_error *error)
{
    (void)worker;
    const building *job = context;
    gff_grove *grove = &job->trees->groves[index];
    size_t count = grove->particle_count;
    gff_task task = job->polled ? *job->polled : (gff_task){.threads = 1};
    workspace space = {.kept = malloc(count * sizeof *space.kept),
                       .hardness = malloc(2 * count * sizeof *space.hardness),
                       .merges = malloc(count * sizeof *space.merges),
                       .particle_count = count};
    grove->leaves = malloc(count * sizeof *grove->leaves);
    grove->roots = malloc(grove->jet_count * sizeof *grove->roots);
    bool allocated = space.kept && space.hardness && space.merges && grove->leaves && grove->roots;
    bool built = allocated ? grow_grove(job, grove, &space, &task) : gff_out_of_memory(&task.error);
    gff_history_free(&space.history);
    free(space.kept);
    free(space.hardness);
    free(space.merges);
    if (!built) *error = task.error;
    return built;
}

static void divide_into_groves(gff_trees *trees, const gff_jet *jets)
{
    gff_grove *grove = NULL;
    for (size_t j = 0; j < trees->jet_count; j++) {
        if (!grove || grove->particle_count >= GROVE_PARTICLES) {
            grove = &trees->groves[trees->grove_count++];
            grove->first_jet = j;
        }
        grove->jet_count++;
        grove->particle_count += jets[j].count;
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
        serial |= jets[j].count > MOST_UNPOLLED;
    }
    trees->groves = calloc(total / GROVE_PARTICLES + 1, sizeof *trees->groves);
    if (!trees->groves) return gff_out_of_memory(&task->error);
    trees->jet_count = jet_count;
    divide_into_groves(trees, jets);
    building job = {trees, kind, particles, jets, serial ? task : NULL};
    return gff_run_loop(task, (gff_loop){trees->grove_count, build_grove, &job, NULL, serial});
}

static size_t find_or_add_species(gff_trees *trees, int32_t pdgid)
{
    size_t index = 0;
    while (index < trees->species_count && trees->species[index] != pdgid)
        index++;
    if (index == trees->species_count) trees->species[trees->species_count++] = pdgid;
    return index;
}

bool gff_trees_list_species(gff_trees *trees, gff_error *error)
{
    if (trees->species) return true;
    size_t most = 1, recent[RECENT_SPECIES] = {0};
    for (size_t g = 0; g < trees->grove_count; g++)
        most += trees->groves[g].leaf_count;
    trees->species = calloc(most, sizeof *trees->species);
    if (!trees->species) return gff_out_of_memory(error);
    for (gff_grove *grove = trees->groves; grove < trees->groves + trees->grove_count; grove++)
        for (int32_t *leaf = grove->leaves; leaf < grove->leaves + grove->leaf_count; leaf++) {
            size_t *index = &recent[(uint32_t)*leaf % RECENT_SPECIES];
            if (*index >= trees->species_count || trees->species[*index] != *leaf)
                *index = find_or_add_species(trees, *leaf);
            *leaf = (int32_t)*index;
        }
    return true;
}

typedef struct {
    const gff_trees *trees;
    const gff_measurement *measurement;
    double *values;
} measuring;

static bool measure_grove(void *context, size_t index, int worker, gff_error *error)
{
    (void)worker;
    const measuring *job = context;
    const gff_measurement *how = job->measurement;
    const gff_grove *grove = &job->trees->groves[index];
    double *nodes = malloc(2 * grove->particle_count * sizeof *nodes);
    if (!nodes) return gff_out_of_memory(error);
    for (size_t i = 0; i < grove->leaf_count; i++)
        nodes[i] = how->weights ? how->weights[grove->leaves[i]] : how->constant_weight;
    bool folded = gff_forest_fold(&grove->forest, how->xhat, how->inner, nodes, error);
    for (size_t j = 0; folded && j < grove->jet_count; j++)
        job->values[grove->first_jet + j] = nodes[grove->roots[j]];
    free(nodes);
    return folded;
}

bool gff_trees_measure(const gff_trees *trees, const gff_measurement *measurement, double *values,
                       gff_task *task)
{
    measuring job = {.trees = trees, .measurement = measurement};
    job.values = values;
    bool serial = gff_recursion_is_serial(measurement->xhat) ||
                  (measurement->inner && gff_recursion_is_serial(measurement->inner));
    return gff_run_loop(task, (gff_loop){trees->grove_count, measure_grove, &job, NULL, serial});
}

void gff_trees_free(gff_trees *trees)
{
    for (size_t g = 0; g < trees->grove_count; g++) {
        gff_forest_free(&trees->groves[g].forest);
        free(trees->groves[g].leaves);
        free(trees->groves[g].roots);
    }
    free(trees->groves);
    free(trees->species);
    *trees = (gff_trees){0};
}
