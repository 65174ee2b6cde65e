/* Clustering with all nodes in one set of arrays: a step is one or two vector passes over them.
 * In a small jet each operation waits for the one before it, and the processor is mostly idle.
 * So several jets take their steps in turn. Whole events go to tiles.c, and jets of like size to
 * abreast.c, where vectors are wide. */
#include "jets/cluster.h"

#include "jets/tiles.h"

#include <stdlib.h>

enum {
    ALIGNMENT = 64,          /* a line of the cache */
    MAX_PARTICLES = 1 << 24, /* a key then keeps 26 bits of its value */
};

typedef struct {
    gff_merging state;
    gff_nodes nodes;
    gff_key least;    /* the least distance, and its node */
    size_t changed;   /* the slot whose neighbour is to be found next, or GFF_GONE; it is hidden */
    gff_direction at; /* of that node */
} active;

/* Finds the neighbour of the node that has changed. Returns the least distance of all. */
GFF_INLINE gff_key refresh(active *jet, gff_metric metric, bool geometric)
{
    gff_nodes *nodes = &jet->nodes;
    size_t slot = jet->changed;
    if (slot == GFF_GONE) return gff_survey(&jet->state, nodes, geometric).least;
    gff_pass pass = gff_offer(&jet->state, nodes, nodes->node[slot], jet->at, metric, geometric);
    gff_show(nodes, slot, jet->at, pass.nearest);
    return gff_lesser(gff_distance(nodes, slot, jet->state.mask), pass.least);
}

static uint32_t next_by_logarithms(const gff_nodes *nodes, uint64_t mask)
{
    uint64_t best = mask;
    double least = INFINITY;
    for (size_t i = 0; i < nodes->count; i++) {
        double distance = nodes->factor[i] + log(gff_key_value(nodes->nearest[i], mask));
        if (distance < least || (distance == least && nodes->node[i] < best))
            least = distance, best = nodes->node[i];
    }
    return (uint32_t)best;
}

/* Each particle is offered to those before it, so each pair is looked at once. */
GFF_INLINE void add_particle(active *jet, gff_metric metric)
{
    const gff_merging *state = &jet->state;
    gff_nodes *nodes = &jet->nodes;
    size_t slot = nodes->count;
    gff_direction at = gff_direction_at(nodes, slot);
    at.x = nodes->factor[slot];
    gff_key nearest = gff_offer(state, nodes, slot, at, metric, true).nearest;
    gff_assign_slot(state, nodes, nodes->count++, slot, metric);
    gff_show(nodes, slot, at, nearest);
}

/* A particle waits hidden in its slot, with its x in place of its factor. */
GFF_INLINE void find_directions(active *jet, gff_metric metric)
{
    gff_nodes *nodes = &jet->nodes;
    size_t count = jet->state.history->particle_count;
    for (size_t slot = 0; slot < gff_whole_vectors(count); slot++) {
        gff_empty_slot(nodes, slot);
        if (slot >= count) continue;
        gff_direction at = gff_direction_of(&jet->state.momenta[slot], metric);
        nodes->factor[slot] = at.x, nodes->y[slot] = at.y, nodes->z[slot] = at.z;
    }
    jet->changed = GFF_GONE;
}

GFF_INLINE bool start(active *jets, size_t count, gff_metric metric, gff_task *task)
{
    for (active *jet = jets; jet < jets + count; jet++)
        find_directions(jet, metric);
    for (size_t slot = 0, added = 1; added > 0; slot++) {
        if (!gff_keep_clustering(slot, slot, task)) return false;
        added = 0;
        for (active *jet = jets; jet < jets + count; jet++)
            if (slot < jet->state.history->particle_count) add_particle(jet, metric), added++;
    }
    return true;
}

/* Where every distance has overflowed, they are all tied. */
GFF_INLINE uint32_t next_node(const active *jet)
{
    if (jet->state.logarithmic) return next_by_logarithms(&jet->nodes, jet->state.mask);
    return jet->least < INFINITY ? gff_key_node(jet->least, jet->state.mask)
                                 : (uint32_t)jet->nodes.node[0];
}

/* Joins the closest pair, unless it turns out that one of them has gone. */
GFF_INLINE void take_step(active *jet, gff_metric metric)
{
    const gff_merging *state = &jet->state;
    gff_nodes *nodes = &jet->nodes;
    uint32_t node = next_node(jet);
    gff_step step;
    jet->changed = state->slot_of[node];
    if (gff_next_step(state, node, nodes->nearest[jet->changed], &step)) {
        size_t sum = gff_record_step(state, step);
        gff_remove_node(state, nodes, step.second == GFF_BEAM ? node : step.second);
        jet->changed = state->slot_of[node];
        if (step.second == GFF_BEAM) return;
        state->slot_of[node] = GFF_GONE;
        gff_assign_slot(state, nodes, jet->changed, sum, metric);
        jet->at = gff_direction_of(&state->momenta[sum], metric);
    } else {
        jet->at = gff_direction_at(nodes, jet->changed);
    }
    gff_hide(nodes, jet->changed);
}

GFF_INLINE bool run(active *jets, size_t count, gff_metric metric, bool geometric, gff_task *task)
{
    if (!start(jets, count, metric, task)) return false;
    for (size_t pass = 0; count > 0; pass++) {
        for (active *jet = jets; jet < jets + count; jet++)
            jet->least = refresh(jet, metric, geometric);
        for (active *jet = jets; jet < jets + count;) {
            if (!gff_keep_clustering(jet->nodes.count, pass, task)) return false;
            take_step(jet, metric);
            if (jet->nodes.count > jet->state.how.remaining)
                jet++;
            else
                *jet = jets[--count];
        }
    }
    return true;
}

/* Each case is compiled apart, with no test of it left in the loops. */
GFF_VECTORISED static bool run_as(const gff_clustering *how, active *jets, size_t count,
                                  gff_task *task)
{
    if (how->metric == GFF_METRIC_EE)
        return how->p == 0 ? run(jets, count, GFF_METRIC_EE, true, task)
                           : run(jets, count, GFF_METRIC_EE, false, task);
    return how->p == 0 ? run(jets, count, GFF_METRIC_PP, true, task)
                       : run(jets, count, GFF_METRIC_PP, false, task);
}

static bool needs_logarithms(const gff_clustering *how, const gff_particle *particles, size_t count)
{
    if (how->p == 0) return false;
    double softest = 1, total = 1;
    for (size_t i = 0; i < count; i++) {
        double k = gff_hardness(&particles[i], how->metric);
        if (k > 0 && k < softest) softest = k;
        total += k;
    }
    return fabs(2 * how->p) * log(fmax(total, 1 / softest)) > log(GFF_MAX_FACTOR) / 2;
}

/* For each slot: a step, the arrays of the active nodes, and two nodes. */
static bool reserve(gff_history *history, gff_error *error)
{
    size_t slots = (history->particle_count + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (history->particle_count > MAX_PARTICLES)
        return gff_fail(error, "cannot cluster more than %d particles", MAX_PARTICLES);
    if (slots <= history->capacity) return true;
    size_t each = sizeof(gff_step) + GFF_NODE_ARRAYS * sizeof(double) +
                  2 * (sizeof(gff_particle) + sizeof(uint32_t));
    free(history->steps);
    history->steps = aligned_alloc(ALIGNMENT, slots * each);
    history->capacity = history->steps ? slots : 0;
    return history->steps || gff_out_of_memory(error);
}

static void prepare(active *jet, gff_history *history, const gff_clustering *how, bool logarithmic)
{
    size_t count = history->particle_count, slots = gff_whole_vectors(count);
    gff_merging *state = &jet->state;
    *state = (gff_merging){.how = *how, .mask = GFF_LEAST_MASK, .history = history};
    while (state->mask < 2 * count)
        state->mask = 2 * state->mask + 1;
    state->beam = gff_make_key(gff_lesser(how->reach, DBL_MAX), state->mask, state->mask);
    state->logarithmic = logarithmic;
    jet->nodes = gff_nodes_in((double *)(history->steps + slots), slots);
    state->momenta = (gff_particle *)(jet->nodes.nearest + slots);
    state->slot_of = (uint32_t *)(state->momenta + 2 * slots);
    memcpy(state->momenta, history->particles, count * sizeof *state->momenta);
}

bool gff_cluster(gff_history *histories, size_t count, const gff_clustering *how, gff_task *task)
{
    bool logarithmic[GFF_CLUSTERED_TOGETHER], abreast = gff_pays_abreast(histories, count, how);
    for (size_t j = 0; j < count; j++) {
        histories[j].step_count = 0;
        if (!reserve(&histories[j], &task->error)) return false;
        logarithmic[j] = needs_logarithms(how, histories[j].particles, histories[j].particle_count);
        abreast &= !logarithmic[j];
    }
    if (abreast) return gff_cluster_abreast(histories, count, how, &task->error);
    active jets[GFF_CLUSTERED_TOGETHER], *next = jets;
    for (size_t j = 0; j < count; j++) {
        if (histories[j].particle_count <= how->remaining) continue;
        prepare(next, &histories[j], how, logarithmic[j]);
        if (logarithmic[j] || !gff_uses_tiles(how, histories[j].particle_count))
            next++;
        else if (!gff_cluster_in_tiles(&next->state, task))
            return false;
    }
    return run_as(how, jets, (size_t)(next - jets), task);
}

void gff_history_free(gff_history *history)
{
    free(history->steps);
    *history = (gff_history){0};
}

/* Beyond pi, FastJet's 3 + cos R goes on growing where 1 - cos R would turn back. */
double gff_separation(gff_metric metric, double radius)
{
    if (metric == GFF_METRIC_PP) return radius * radius;
    if (radius > M_PI) return 2 * (3 + cos(fmin(radius, 2 * M_PI)));
    double chord = 2 * sin(radius / 2);
    return chord * chord;
}
