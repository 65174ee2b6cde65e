/* The active nodes of a clustering, and the vector passes over them that cluster.c and tiles.c
 * share.
 *
 * Each node remembers its nearest neighbour. The least of k^2p times that separation is the least
 * distance of all, since the softer member of the closest pair has the other as its nearest
 * (Cacciari and Salam's lemma). A node whose neighbour has gone keeps the old separation as a lower
 * bound, and looks again only when that bound is the least. */
#ifndef GFF_JETS_NODES_H
#define GFF_JETS_NODES_H

#include "base/simd.h"
#include "jets/history.h"
#include "jets/particle.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    GFF_LANES = 4,         /* the doubles in a vector of AVX2; most passes are too short for more */
    GFF_NODE_ARRAYS = 6,   /* in a gff_nodes */
    GFF_LEAST_MASK = 0xfff /* so that all jets of up to 2047 particles round their keys alike */
};

#define GFF_GONE UINT32_MAX /* in place of a slot */

/* k^2p is kept between this and its inverse, so that no product is NaN. */
#define GFF_MAX_FACTOR 1e200

/* A key is a non-negative double with its last bits replaced by a node's number, so one vector
 * minimum finds a value and its owner, and breaks ties. A key that is NaN never wins. */
typedef double gff_key;

/* A unit vector for e+e-. For pp: rapidity, azimuth and 0. */
typedef struct {
    double x, y, z;
} gff_direction;

/* Nodes fill the first `count` slots. Those after, up to a whole vector, are empty. */
typedef struct {
    size_t count;
    double *x, *y, *z, *factor; /* the factor is k^2p */
    uint64_t *node;
    gff_key *nearest; /* a separation, and the node that is there */
} gff_nodes;

/* One clustering under way. */
typedef struct {
    gff_clustering how;
    bool logarithmic; /* k^2p would leave the range of a double, so `factor` is its logarithm */
    uint64_t mask;    /* the bits of a key that hold a node; all of them set is the beam */
    gff_key beam;
    uint32_t *slot_of;     /* by node; GFF_GONE once it is merged or has left */
    gff_particle *momenta; /* by node */
    gff_history *history;
} gff_merging;

GFF_INLINE uint64_t gff_bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

GFF_INLINE gff_key gff_make_key(double value, uint64_t node, uint64_t mask)
{
    uint64_t bits = (gff_bits_of(value) & ~mask) | node;
    memcpy(&value, &bits, sizeof value);
    return value;
}

GFF_INLINE double gff_key_value(gff_key key, uint64_t mask)
{
    return gff_make_key(key, 0, mask);
}

GFF_INLINE uint32_t gff_key_node(gff_key key, uint64_t mask)
{
    return (uint32_t)(gff_bits_of(key) & mask);
}

/* These keep `held` if either is NaN, and are one instruction each. */
GFF_INLINE double gff_lesser(double offered, double held)
{
    return offered < held ? offered : held;
}

GFF_INLINE double gff_greater(double offered, double held)
{
    return offered > held ? offered : held;
}

GFF_INLINE size_t gff_whole_vectors(size_t count)
{
    return (count + GFF_LANES - 1) / GFF_LANES * GFF_LANES;
}

/* `memory` holds GFF_NODE_ARRAYS times `slots` doubles. */
GFF_INLINE gff_nodes gff_nodes_in(double *memory, size_t slots)
{
    return (gff_nodes){0,
                       memory,
                       memory + slots,
                       memory + 2 * slots,
                       memory + 3 * slots,
                       (uint64_t *)(memory + 4 * slots),
                       memory + 5 * slots};
}

GFF_INLINE gff_direction gff_direction_of(const gff_particle *particle, gff_metric metric)
{
    double px = particle->px, py = particle->py, pz = particle->pz;
    if (metric == GFF_METRIC_PP)
        return (gff_direction){gff_rapidity(particle), px == 0 && py == 0 ? 0 : atan2(py, px), 0};
    double square = px * px + py * py + pz * pz;
    double size = square >= DBL_MIN && square <= DBL_MAX ? sqrt(square) : hypot(hypot(px, py), pz);
    return size > 0 && size <= DBL_MAX ? (gff_direction){px / size, py / size, pz / size}
                                       : (gff_direction){0, 0, 1};
}

GFF_INLINE gff_direction gff_direction_at(const gff_nodes *nodes, size_t slot)
{
    return (gff_direction){nodes->x[slot], nodes->y[slot], nodes->z[slot]};
}

/* Differences of unit vectors keep their digits at tiny angles, where 1 - cos theta does not. */
GFF_INLINE double gff_apart(gff_direction a, gff_direction b, gff_metric metric)
{
    double dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
    if (metric == GFF_METRIC_EE) return dx * dx + dy * dy + dz * dz;
    double dphi = gff_lesser(fabs(dy), 2 * M_PI - fabs(dy));
    return dx * dx + dphi * dphi;
}

GFF_INLINE double gff_factor_of(const gff_particle *momentum, double p, bool logarithmic,
                                gff_metric metric)
{
    if (p == 0) return 1;
    double k = gff_hardness(momentum, metric);
    double factor = logarithmic ? 2 * log(k) * p
                    : p == 1    ? k * k
                    : p == -1   ? 1 / (k * k)
                                : pow(k, 2 * p);
    return gff_lesser(gff_greater(factor, logarithmic ? -GFF_MAX_FACTOR : 1 / GFF_MAX_FACTOR),
                      GFF_MAX_FACTOR);
}

/* A hidden node takes no part in a pass, which so needs no test for the node that it offers. */
GFF_INLINE void gff_hide(gff_nodes *nodes, size_t slot)
{
    nodes->x[slot] = nodes->nearest[slot] = NAN;
}

GFF_INLINE void gff_show(gff_nodes *nodes, size_t slot, gff_direction at, gff_key nearest)
{
    nodes->x[slot] = at.x, nodes->y[slot] = at.y, nodes->z[slot] = at.z;
    nodes->nearest[slot] = nearest;
}

/* Gives a hidden or empty slot to a node. */
GFF_INLINE void gff_assign_slot(const gff_merging *state, gff_nodes *nodes, size_t slot,
                                size_t node, gff_metric metric)
{
    nodes->factor[slot] =
        gff_factor_of(&state->momenta[node], state->how.p, state->logarithmic, metric);
    nodes->node[slot] = node;
    state->slot_of[node] = (uint32_t)slot;
}

GFF_INLINE void gff_empty_slot(gff_nodes *nodes, size_t slot)
{
    gff_hide(nodes, slot);
    nodes->y[slot] = nodes->z[slot] = nodes->factor[slot] = 0;
    nodes->node[slot] = 0;
}

/* The last node moves into its slot. */
GFF_INLINE void gff_remove_node(const gff_merging *state, gff_nodes *nodes, size_t node)
{
    size_t slot = state->slot_of[node], last = --nodes->count;
    nodes->x[slot] = nodes->x[last], nodes->y[slot] = nodes->y[last];
    nodes->z[slot] = nodes->z[last], nodes->factor[slot] = nodes->factor[last];
    nodes->node[slot] = nodes->node[last], nodes->nearest[slot] = nodes->nearest[last];
    state->slot_of[nodes->node[last]] = (uint32_t)slot;
    state->slot_of[node] = GFF_GONE;
    gff_hide(nodes, last);
}

/* The key of k^2p times the separation. It is infinite or NaN if that overflows. */
GFF_INLINE gff_key gff_distance(const gff_nodes *nodes, size_t slot, uint64_t mask)
{
    return gff_make_key(nodes->factor[slot] * gff_key_value(nodes->nearest[slot], mask),
                        nodes->node[slot], mask);
}

/* What a pass finds. A caller pays only for the parts that it uses. */
typedef struct {
    gff_key nearest;  /* to the node that is offered */
    gff_key least;    /* distance, of the others */
    gff_key farthest; /* that any of the others has its neighbour */
} gff_pass;

GFF_INLINE double gff_least_lane(const double lanes[GFF_LANES])
{
    return gff_lesser(gff_lesser(lanes[0], lanes[2]), gff_lesser(lanes[1], lanes[3]));
}

/* Offers the hidden node `self`, at `from`, to all others as their neighbour. `geometric` says that
 * p is 0, so that distances are separations. */
GFF_INLINE gff_pass gff_offer(const gff_merging *state, const gff_nodes *nodes, uint64_t self,
                              gff_direction from, gff_metric metric, bool geometric)
{
    const gff_nodes at = *nodes;
    uint64_t mask = state->mask;
    gff_key own[GFF_LANES], least[GFF_LANES], far[GFF_LANES];
#pragma omp simd
    for (size_t lane = 0; lane < GFF_LANES; lane++)
        own[lane] = state->beam, least[lane] = INFINITY, far[lane] = 0;
    for (size_t first = 0; first < at.count; first += GFF_LANES) {
#pragma omp simd
        for (size_t lane = 0; lane < GFF_LANES; lane++) {
            size_t i = first + lane;
            double apart = gff_key_value(gff_apart(gff_direction_at(&at, i), from, metric), mask);
            gff_key old = at.nearest[i];
            double distance =
                geometric ? old : at.factor[i] * gff_lesser(apart, gff_key_value(old, mask));
            at.nearest[i] = gff_lesser(gff_make_key(apart, self, 0), old);
            own[lane] = gff_lesser(gff_make_key(apart, at.node[i], 0), own[lane]);
            least[lane] = gff_lesser(gff_make_key(distance, at.node[i], mask), least[lane]);
            far[lane] = gff_greater(at.nearest[i], far[lane]);
        }
    }
    gff_key nearest = gff_least_lane(own);
    return (gff_pass){nearest, gff_lesser(geometric ? nearest : INFINITY, gff_least_lane(least)),
                      gff_greater(gff_greater(far[0], far[2]), gff_greater(far[1], far[3]))};
}

/* A pass that offers no node. */
GFF_INLINE gff_pass gff_survey(const gff_merging *state, const gff_nodes *nodes, bool geometric)
{
    return gff_offer(state, nodes, 0, (gff_direction){NAN, 0, 0}, GFF_METRIC_PP, geometric);
}

/* The step that `node` would take, by its key `nearest`. False if that neighbour has gone. */
GFF_INLINE bool gff_next_step(const gff_merging *state, uint32_t node, gff_key nearest,
                              gff_step *step)
{
    uint32_t other = gff_key_node(nearest, state->mask);
    *step = (gff_step){node, other == state->mask ? GFF_BEAM : other,
                       gff_key_value(nearest, state->mask)};
    return step->second == GFF_BEAM || state->slot_of[other] != GFF_GONE;
}

/* Adds a step to the history, and returns the number of the node that it makes, if it is a merge.
 */
GFF_INLINE size_t gff_record_step(const gff_merging *state, gff_step step)
{
    gff_history *history = state->history;
    size_t sum = history->particle_count + history->step_count;
    history->steps[history->step_count++] = step;
    if (step.second != GFF_BEAM)
        state->momenta[sum] =
            gff_particle_sum(&state->momenta[step.first], &state->momenta[step.second]);
    return sum;
}

/* Long work polls now and then. Fewer than 2048 nodes take a few milliseconds in all. */
GFF_INLINE bool gff_keep_clustering(size_t count, size_t pass, gff_task *task)
{
    enum { POLLS_FROM = 2048, POLL_EVERY = 64 };
    return count < POLLS_FROM || pass % POLL_EVERY != 0 || gff_keep_going(task, "clustering", -1);
}

#endif
