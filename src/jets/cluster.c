/* Each active node remembers its nearest neighbour. The least of k^2p times that separation is the
 * least distance of all, since the softer member of the closest pair has the other as its nearest.
 * A node whose neighbour has gone keeps the old separation as a lower bound, and looks again only
 * when that bound is the least. So a step costs one or two vector passes over the active nodes.
 *
 * In a small jet each operation waits for the one before it, and the processor is mostly idle.
 * So several jets take their steps in turn. */
#include "jets/cluster.h"

#include "base/simd.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A key is a non-negative double with its last bits replaced by a node's number. Keys order as
 * integers, so one vector minimum finds a value and its owner, and breaks ties. */
typedef int64_t key;

enum { LANES = 8, ALIGNMENT = 64, MAX_PARTICLES = 1 << 24 };

/* Fewer particles than POLLS_FROM take a few milliseconds, and are clustered with no poll. */
enum { POLLS_FROM = 2048, POLL_EVERY = 64 };
#define GONE UINT32_MAX
#define NO_KEY INT64_MAX

/* k^2p is kept between 1/MAX_FACTOR and MAX_FACTOR, so that no product is NaN. */
#define MAX_FACTOR 1e200

/* A unit vector for e+e-. For pp: rapidity, azimuth and 0. */
typedef struct {
    double x, y, z;
} place;

/* The active nodes fill the first `count` slots. Those after, up to a whole vector, are empty. */
typedef struct {
    gff_clustering how;
    bool logarithmic; /* k^2p would leave the range of a double, so `factor` is its logarithm */
    key mask;         /* the bits of a key that hold a node; all of them set is the beam */
    size_t count;
    double *x, *y, *z, *factor;
    key *node, *nearest;
    uint32_t *slot_of;     /* by node */
    gff_particle *momenta; /* by node */
    gff_history *history;
    key least;      /* the least distance, and its node */
    size_t changed; /* the slot whose neighbour is to be found next, or GONE */
} active;

GFF_INLINE key make_key(double value, key node, key mask)
{
    key bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits & ~mask) | node;
}

GFF_INLINE double value_of(key bits, key mask)
{
    double value;
    bits &= ~mask;
    memcpy(&value, &bits, sizeof value);
    return value;
}

GFF_INLINE key lesser(key a, key b)
{
    return a < b ? a : b;
}

/* A mask in place of a branch, which would keep a loop from being vectorised without AVX-512. */
GFF_INLINE key all_bits_if(bool condition)
{
    return -(key)condition;
}

GFF_INLINE size_t whole_vectors(size_t count)
{
    return (count + LANES - 1) / LANES * LANES;
}

GFF_INLINE place place_of(const gff_particle *particle, gff_metric metric)
{
    double px = particle->px, py = particle->py, pz = particle->pz;
    if (metric == GFF_METRIC_PP)
        return (place){gff_rapidity(particle), px == 0 && py == 0 ? 0 : atan2(py, px), 0};
    double square = px * px + py * py + pz * pz;
    double size = isnormal(square) ? sqrt(square) : hypot(hypot(px, py), pz);
    return size > 0 && isfinite(size) ? (place){px / size, py / size, pz / size} : (place){0, 0, 1};
}

/* Differences of unit vectors keep their digits at tiny angles, where 1 - cos theta does not. */
GFF_INLINE double separation(const active *nodes, size_t slot, place from, gff_metric metric)
{
    double dx = nodes->x[slot] - from.x, dy = nodes->y[slot] - from.y;
    if (metric == GFF_METRIC_EE) {
        double dz = nodes->z[slot] - from.z;
        return dx * dx + dy * dy + dz * dz;
    }
    double direct = fabs(dy), around = 2 * M_PI - direct;
    double dphi = direct < around ? direct : around;
    return dx * dx + dphi * dphi;
}

GFF_INLINE double factor_of(const active *nodes, const gff_particle *particle, gff_metric metric)
{
    double p = nodes->how.p;
    if (p == 0) return 1;
    double k = gff_hardness(particle, metric);
    double factor = nodes->logarithmic ? 2 * log(k) * p
                    : p == 1           ? k * k
                    : p == -1          ? 1 / (k * k)
                                       : pow(k, 2 * p);
    double least = nodes->logarithmic ? -MAX_FACTOR : 1 / MAX_FACTOR;
    return factor > MAX_FACTOR ? MAX_FACTOR : factor > least ? factor : least;
}

GFF_INLINE void fill_slot(active *nodes, size_t slot, size_t node, gff_metric metric)
{
    place at = place_of(&nodes->momenta[node], metric);
    nodes->x[slot] = at.x, nodes->y[slot] = at.y, nodes->z[slot] = at.z;
    nodes->factor[slot] = factor_of(nodes, &nodes->momenta[node], metric);
    nodes->node[slot] = (key)node;
    nodes->slot_of[node] = (uint32_t)slot;
}

GFF_INLINE void empty_slot(active *nodes, size_t slot)
{
    nodes->x[slot] = INFINITY, nodes->y[slot] = nodes->z[slot] = 0, nodes->factor[slot] = 1;
    nodes->node[slot] = nodes->mask;
    nodes->nearest[slot] = make_key(INFINITY, nodes->mask, nodes->mask);
}

/* The last node moves into its slot. */
GFF_INLINE void remove_node(active *nodes, size_t node)
{
    size_t slot = nodes->slot_of[node], last = --nodes->count;
    nodes->x[slot] = nodes->x[last], nodes->y[slot] = nodes->y[last];
    nodes->z[slot] = nodes->z[last], nodes->factor[slot] = nodes->factor[last];
    nodes->node[slot] = nodes->node[last], nodes->nearest[slot] = nodes->nearest[last];
    nodes->slot_of[nodes->node[last]] = (uint32_t)slot;
    nodes->slot_of[node] = GONE;
    empty_slot(nodes, last);
}

GFF_INLINE key distance_key(const active *nodes, size_t slot, key nearest)
{
    return make_key(nodes->factor[slot] * value_of(nearest, nodes->mask), nodes->node[slot],
                    nodes->mask);
}

GFF_INLINE key beam_key(const active *nodes)
{
    return make_key(nodes->how.reach, nodes->mask, nodes->mask);
}

/* Offers the node in `slot` to all others as their neighbour. */
GFF_INLINE void offer(active *nodes, size_t slot, gff_metric metric)
{
    const active at = *nodes;
    place from = {at.x[slot], at.y[slot], at.z[slot]};
    key self = at.node[slot];
#pragma omp simd
    for (size_t i = 0; i < whole_vectors(at.count); i++) {
        key offered = make_key(separation(&at, i, from, metric), self, at.mask);
        at.nearest[i] = lesser(at.nearest[i], offered | (NO_KEY & all_bits_if(at.node[i] == self)));
    }
}

/* Does as `offer`, and finds the node's own neighbour. Returns the least distance of all. */
GFF_INLINE key refresh(active *nodes, size_t slot, gff_metric metric)
{
    const active at = *nodes;
    place from = {at.x[slot], at.y[slot], at.z[slot]};
    key self = at.node[slot], own = beam_key(nodes), least = NO_KEY;
    key far = make_key(INFINITY, 0, at.mask);
#pragma omp simd reduction(min : own, least)
    for (size_t i = 0; i < whole_vectors(at.count); i++) {
        key apart = make_key(separation(&at, i, from, metric), 0, at.mask);
        key is_self = all_bits_if(at.node[i] == self);
        key nearest = (lesser(at.nearest[i], apart | self) & ~is_self) | (far & is_self);
        at.nearest[i] = nearest;
        own = lesser(own, apart | at.node[i] | (NO_KEY & is_self));
        least = lesser(least, distance_key(&at, i, nearest));
    }
    at.nearest[slot] = own;
    return lesser(least, distance_key(&at, slot, own));
}

GFF_INLINE key least_distance(const active *nodes)
{
    key least = NO_KEY;
#pragma omp simd reduction(min : least)
    for (size_t i = 0; i < whole_vectors(nodes->count); i++)
        least = lesser(least, distance_key(nodes, i, nodes->nearest[i]));
    return least;
}

static size_t next_by_logarithms(const active *nodes)
{
    key best = nodes->mask;
    double least = INFINITY;
    for (size_t i = 0; i < nodes->count; i++) {
        double distance = nodes->factor[i] + log(value_of(nodes->nearest[i], nodes->mask));
        if (distance < least || (distance == least && nodes->node[i] < best))
            least = distance, best = nodes->node[i];
    }
    return (size_t)best;
}

GFF_INLINE bool keep_going(const active *nodes, size_t pass, gff_task *task)
{
    return nodes->count < POLLS_FROM || pass % POLL_EVERY != 0 ||
           gff_keep_going(task, "clustering", -1);
}

GFF_INLINE bool start(active *nodes, gff_metric metric, gff_task *task)
{
    for (size_t slot = 0; slot < nodes->count; slot++) {
        fill_slot(nodes, slot, slot, metric);
        nodes->nearest[slot] = beam_key(nodes);
    }
    for (size_t slot = nodes->count; slot < whole_vectors(nodes->count); slot++)
        empty_slot(nodes, slot);
    for (size_t slot = 0; slot < nodes->count; slot++) {
        if (!keep_going(nodes, slot, task)) return false;
        offer(nodes, slot, metric);
    }
    return true;
}

/* Replaces two nodes by their sum, and returns its slot. */
GFF_INLINE size_t merge(active *nodes, size_t first, size_t second, size_t sum, gff_metric metric)
{
    nodes->momenta[sum] = gff_particle_sum(&nodes->momenta[first], &nodes->momenta[second]);
    remove_node(nodes, second);
    size_t slot = nodes->slot_of[first];
    nodes->slot_of[first] = GONE;
    fill_slot(nodes, slot, sum, metric);
    return slot;
}

/* Joins the closest pair, unless it turns out that one of them has gone. */
GFF_INLINE void take_step(active *nodes, gff_metric metric)
{
    gff_history *history = nodes->history;
    key mask = nodes->mask;
    size_t node = nodes->logarithmic ? next_by_logarithms(nodes) : (size_t)(nodes->least & mask);
    nodes->changed = nodes->slot_of[node];
    key nearest = nodes->nearest[nodes->changed];
    uint32_t other = (uint32_t)(nearest & mask);
    gff_step step = {(uint32_t)node, other == mask ? GFF_BEAM : other, value_of(nearest, mask)};
    if (step.second == GFF_BEAM) {
        remove_node(nodes, node);
        nodes->changed = GONE;
    } else if (nodes->slot_of[other] != GONE) {
        size_t sum = history->particle_count + history->step_count;
        nodes->changed = merge(nodes, node, other, sum, metric);
    } else {
        return;
    }
    history->steps[history->step_count++] = step;
}

GFF_INLINE bool run(active *jets, size_t count, gff_metric metric, gff_task *task)
{
    for (active *nodes = jets; nodes < jets + count; nodes++) {
        if (!start(nodes, metric, task)) return false;
        nodes->least = least_distance(nodes);
    }
    for (size_t pass = 0; count > 0; pass++) {
        for (active *nodes = jets; nodes < jets + count;) {
            if (!keep_going(nodes, pass, task)) return false;
            take_step(nodes, metric);
            if (nodes->count > nodes->how.remaining)
                nodes++;
            else
                *nodes = jets[--count];
        }
        for (active *nodes = jets; nodes < jets + count; nodes++)
            nodes->least = nodes->changed == GONE ? least_distance(nodes)
                                                  : refresh(nodes, nodes->changed, metric);
    }
    return true;
}

GFF_VECTORISED static bool run_in_metric(active *jets, size_t count, gff_metric metric,
                                         gff_task *task)
{
    return metric == GFF_METRIC_EE ? run(jets, count, GFF_METRIC_EE, task)
                                   : run(jets, count, GFF_METRIC_PP, task);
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
    return fabs(2 * how->p) * log(fmax(total, 1 / softest)) > log(MAX_FACTOR) / 2;
}

/* For each slot: six arrays of the active nodes, a step, and two nodes. */
static bool reserve(gff_history *history, size_t slots, gff_error *error)
{
    if (slots <= history->capacity) return true;
    size_t each =
        6 * sizeof(key) + sizeof(gff_step) + 2 * (sizeof(gff_particle) + sizeof(uint32_t));
    free(history->memory);
    history->memory = aligned_alloc(ALIGNMENT, slots * each);
    history->capacity = history->memory ? slots : 0;
    return history->memory || gff_out_of_memory(error);
}

static void lay_out(active *nodes, gff_history *history, size_t slots)
{
    nodes->x = history->memory, nodes->y = nodes->x + slots, nodes->z = nodes->y + slots;
    nodes->factor = nodes->z + slots;
    nodes->node = (key *)(nodes->factor + slots), nodes->nearest = nodes->node + slots;
    history->steps = (gff_step *)(nodes->nearest + slots);
    nodes->momenta = (gff_particle *)(history->steps + slots);
    nodes->slot_of = (uint32_t *)(nodes->momenta + 2 * slots);
}

static bool prepare(active *nodes, gff_history *history, const gff_clustering *how,
                    gff_error *error)
{
    size_t count = history->particle_count;
    if (count > MAX_PARTICLES)
        return gff_fail(error, "cannot cluster more than %d particles", MAX_PARTICLES);
    if (!reserve(history, whole_vectors(count), error)) return false;
    *nodes = (active){.how = *how, .mask = 0xfff, .count = count, .history = history};
    while ((size_t)nodes->mask < 2 * count)
        nodes->mask = 2 * nodes->mask + 1;
    nodes->logarithmic = needs_logarithms(how, history->particles, count);
    lay_out(nodes, history, whole_vectors(count));
    memcpy(nodes->momenta, history->particles, count * sizeof *nodes->momenta);
    return true;
}

bool gff_cluster(gff_history *histories, size_t count, const gff_clustering *how, gff_task *task)
{
    active jets[GFF_CLUSTERED_TOGETHER];
    size_t unfinished = 0;
    for (gff_history *history = histories; history < histories + count; history++) {
        history->step_count = 0;
        if (history->particle_count > how->remaining &&
            !prepare(&jets[unfinished++], history, how, &task->error))
            return false;
    }
    return run_in_metric(jets, unfinished, how->metric, task);
}

void gff_history_free(gff_history *history)
{
    free(history->memory);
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
