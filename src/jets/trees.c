#include "jets/trees.h"

#include "jets/cluster.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

enum {
    GROVE_PARTICLES = 2048,
    /* A larger jet takes long enough to need polling, which only the calling thread may do. */
    MOST_UNPOLLED = 4096,
    RECENT_SPECIES = 251
};

/* What the building of one grove needs, and then drops. */
typedef struct {
    gff_history histories[GFF_CLUSTERED_TOGETHER];
    gff_particle *kept; /* by leaf */
    double *hardness;   /* by value: the sum over its leaves */
    gff_merge *merges;
    size_t merge_count;
} workspace;

typedef struct {
    gff_trees *trees;
    gff_tree_kind kind;
    const gff_particle *particles;
    const gff_jet *jets;
    const gff_task *polled; /* NULL on threads */
} building;

static void add_leaves(const building *job, const gff_jet *jet, gff_grove *grove, workspace *space)
{
    const gff_particle *particles = job->particles + jet->first;
    size_t first = grove->leaf_count, leaf = first;
    /* A particle with no hardness is written over by the next. */
    for (size_t i = 0; i < jet->count; i++) {
        space->kept[leaf] = particles[i];
        space->hardness[leaf] = gff_hardness(&particles[i], job->kind.metric);
        grove->leaves[leaf] = particles[i].pdgid;
        leaf += space->hardness[leaf] > 0;
    }
    if (leaf == first) grove->leaves[leaf++] = particles[0].pdgid;
    grove->leaf_count = leaf;
}

/* Turns the history of a jet into merges, and returns the index of its root. */
static uint32_t add_merges(const gff_grove *grove, workspace *space, const gff_history *history,
                           double inner_reach)
{
    uint32_t count = (uint32_t)history->particle_count;
    uint32_t first_leaf = (uint32_t)(history->particles - space->kept), root = first_leaf;
    uint32_t first_result = (uint32_t)(grove->particle_count + space->merge_count);
    uint32_t gap = first_result - count - first_leaf;
    double *hardness = space->hardness;
    for (uint32_t i = 0; i < history->step_count; i++) {
        gff_step step = history->steps[i];
        uint32_t pair[] = {first_leaf + step.first + gap * (step.first >= count),
                           first_leaf + step.second + gap * (step.second >= count)};
        bool swapped = hardness[pair[0]] > hardness[pair[1]];
        uint32_t soft = pair[swapped], hard = pair[!swapped];
        root = first_result + i;
        hardness[root] = hardness[pair[0]] + hardness[pair[1]];
        space->merges[space->merge_count++] = (gff_merge){
            hardness[soft] / hardness[root], soft, hard, root, step.separation < inner_reach};
    }
    return root;
}

static bool grow_grove(const building *job, gff_grove *grove, workspace *space, gff_task *task)
{
    gff_clustering how = {job->kind.metric, job->kind.p, INFINITY, 1};
    double inner_reach = gff_separation(how.metric, job->kind.inner_radius);
    for (size_t done = 0; done < grove->jet_count; done += GFF_CLUSTERED_TOGETHER) {
        size_t left = grove->jet_count - done;
        size_t count = left < GFF_CLUSTERED_TOGETHER ? left : GFF_CLUSTERED_TOGETHER;
        for (size_t j = 0; j < count; j++) {
            size_t first = grove->leaf_count;
            add_leaves(job, &job->jets[grove->first_jet + done + j], grove, space);
            space->histories[j].particles = space->kept + first;
            space->histories[j].particle_count = grove->leaf_count - first;
        }
        if (!gff_cluster(space->histories, count, &how, task)) return false;
        for (size_t j = 0; j < count; j++)
            grove->roots[done + j] = add_merges(grove, space, &space->histories[j], inner_reach);
    }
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
                       .merges = malloc(count * sizeof *space.merges)};
    grove->leaves = malloc(count * sizeof *grove->leaves);
    grove->roots = malloc(grove->jet_count * sizeof *grove->roots);
    bool allocated = space.kept && space.hardness && space.merges && grove->leaves && grove->roots;
    bool built = allocated ? grow_grove(job, grove, &space, &task) : gff_out_of_memory(&task.error);
    for (size_t j = 0; j < GFF_CLUSTERED_TOGETHER; j++)
        gff_history_free(&space.histories[j]);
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
