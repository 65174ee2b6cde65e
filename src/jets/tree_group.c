#include "jets/tree_group.h"

#include "jets/cluster.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const gff_particle *particles; /* its leaves */
    uint32_t count, first_leaf, index;
} leafy_jet;

/* What the growing of one group needs, and then drops. */
typedef struct {
    gff_tree_group *group;
    gff_clustering how;
    double inner_reach;
    leafy_jet *jets;
    gff_particle *kept; /* by leaf, for the jets that lose a particle */
    double *hardness;   /* by value: the sum over its leaves */
    gff_merge *merges;
    size_t merge_count;
    gff_history histories[GFF_CLUSTERED_TOGETHER];
} grower;

static void add_leaves(grower *self, const gff_particle *batch, const gff_jet *jet, size_t index)
{
    uint32_t *leaves = self->group->leaves;
    size_t first = self->group->leaf_count, leaf = first;
    for (size_t i = jet->first; i < jet->first + jet->count; i++) {
        double hardness = gff_hardness(&batch[i], self->how.metric);
        if (hardness > 0) self->hardness[leaf] = hardness, leaves[leaf++] = (uint32_t)i;
    }
    if (leaf == first) leaves[leaf++] = (uint32_t)jet->first;
    size_t count = leaf - first;
    for (size_t i = first; count < jet->count && i < leaf; i++)
        self->kept[i] = batch[leaves[i]];
    const gff_particle *own = count < jet->count ? self->kept + first : batch + jet->first;
    self->jets[index] = (leafy_jet){own, (uint32_t)count, (uint32_t)first, (uint32_t)index};
    self->group->leaf_count = leaf;
}

static void add_merges(grower *self, const leafy_jet *jet, const gff_step *steps)
{
    uint32_t count = jet->count, first_leaf = jet->first_leaf, root = first_leaf;
    uint32_t first_result = (uint32_t)(self->group->particle_count + self->merge_count);
    uint32_t gap = first_result - count - first_leaf;
    double *hardness = self->hardness;
    for (uint32_t i = 0; i + 1 < count; i++) {
        gff_step step = steps[i];
        uint32_t pair[] = {first_leaf + step.first + gap * (step.first >= count),
                           first_leaf + step.second + gap * (step.second >= count)};
        bool swapped = hardness[pair[0]] > hardness[pair[1]];
        uint32_t soft = pair[swapped], hard = pair[!swapped];
        root = first_result + i;
        hardness[root] = hardness[pair[0]] + hardness[pair[1]];
        self->merges[self->merge_count++] = (gff_merge){hardness[soft] / hardness[root], soft, hard,
                                                        root, step.separation < self->inner_reach};
    }
    self->group->roots[jet->index] = root;
}

static bool grow_together(grower *self, const leafy_jet *jets, size_t count, gff_task *task)
{
    for (size_t j = 0; j < count; j++) {
        self->histories[j].particles = jets[j].particles;
        self->histories[j].particle_count = jets[j].count;
    }
    if (!gff_cluster(self->histories, count, &self->how, task)) return false;
    for (size_t j = 0; j < count; j++)
        add_merges(self, &jets[j], self->histories[j].steps);
    return true;
}

static int larger_first(const void *left, const void *right)
{
    const leafy_jet *a = left, *b = right;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static bool grow(grower *self, const gff_particle *particles, const gff_jet *jets, gff_task *task)
{
    gff_tree_group *group = self->group;
    for (size_t j = 0; j < group->jet_count; j++)
        add_leaves(self, particles, &jets[group->first_jet + j], j);
    qsort(self->jets, group->jet_count, sizeof *self->jets, larger_first);
    for (size_t done = 0; done < group->jet_count; done += GFF_CLUSTERED_TOGETHER) {
        size_t left = group->jet_count - done;
        size_t count = left < GFF_CLUSTERED_TOGETHER ? left : GFF_CLUSTERED_TOGETHER;
        if (!grow_together(self, self->jets + done, count, task)) return false;
    }
    return gff_forest_build(&group->forest, self->merges, self->merge_count,
                            2 * group->particle_count, &task->error);
}

bool gff_grow_group(gff_tree_group *group, gff_tree_kind kind, const gff_particle *particles,
                    const gff_jet *jets, gff_task *task)
{
    size_t count = group->particle_count;
    grower self = {.group = group,
                   .how = {kind.metric, kind.p, INFINITY, 1},
                   .inner_reach = gff_separation(kind.metric, kind.inner_radius),
                   .jets = malloc(group->jet_count * sizeof *self.jets),
                   .kept = malloc(count * sizeof *self.kept),
                   .hardness = malloc(2 * count * sizeof *self.hardness),
                   .merges = malloc(count * sizeof *self.merges)};
    group->leaves = malloc(2 * count * sizeof *group->leaves);
    group->species = group->leaves ? group->leaves + count : NULL;
    group->roots = malloc(group->jet_count * sizeof *group->roots);
    bool allocated =
        self.jets && self.kept && self.hardness && self.merges && group->leaves && group->roots;
    bool grown = allocated ? grow(&self, particles, jets, task) : gff_out_of_memory(&task->error);
    for (size_t j = 0; j < GFF_CLUSTERED_TOGETHER; j++)
        gff_history_free(&self.histories[j]);
    free(self.jets), free(self.kept), free(self.hardness), free(self.merges);
    return grown;
}
