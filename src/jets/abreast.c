/* The method of nodes.h, turned on its side. A pass over one jet is short, and waits for the step
 * before it. Here a row holds one node of each jet, so one pass over the rows serves all the jets,
 * and needs no minimum across lanes.
 *
 * No branch could predict whether a node's neighbour has gone. So such a node is joined to nothing
 * instead, which makes it look again, and all lanes always do the same. */
#include "jets/abreast.h"

#include "jets/nodes.h"

#include <stdlib.h>

/* The bits of a gff_key. Integers have the same order, with NaN last, and a quicker minimum. */
typedef int64_t key;

/* Particles in a jet. With AVX-512 the rows must fit a second-level cache; with AVX2, larger jets
 * were quicker in turn; and with narrower vectors all were. */
enum { MOST_WITH_AVX512 = 1024, MOST_WITH_AVX2 = 96 };

static const key HIDDEN = INT64_MAX;
static const key MASK = GFF_LEAST_MASK;
_Static_assert(2 * MOST_WITH_AVX512 <= GFF_LEAST_MASK, "a node's number must fit its key");

/* Until gff_direction_of has been taken, x, y and z are the momentum. */
typedef struct {
    double x[GFF_ABREAST], y[GFF_ABREAST], z[GFF_ABREAST], factor[GFF_ABREAST];
    key node[GFF_ABREAST], nearest[GFF_ABREAST];
} row;

typedef struct {
    double px, py, pz, e;
} momentum;

/* What a step does to each lane. With nothing to join, the result is the node itself. */
typedef struct {
    size_t node[GFF_ABREAST], other[GFF_ABREAST], result[GFF_ABREAST];
    /* Rows: the result takes the node's, and the last node moves into that of the other. */
    size_t home[GFF_ABREAST], emptied[GFF_ABREAST], last[GFF_ABREAST];
    key nearest[GFF_ABREAST];
} joins;

typedef struct {
    gff_clustering how;
    row *rows;
    momentum (*momenta)[GFF_ABREAST]; /* by node */
    uint32_t (*row_of)[GFF_ABREAST];  /* by node; the spare once it is merged */
    size_t spare, nothing;            /* the last row, in no pass; the last node, of no momentum */
    size_t left[GFF_ABREAST], made[GFF_ABREAST]; /* nodes: those still active, and all so far */
    gff_step *steps[GFF_ABREAST];                /* where the next one goes */
    key least[GFF_ABREAST];                      /* distance, and its node */
} lanes;

/* Each is compiled apart, with no test of it left in the loops. */
typedef struct {
    gff_metric metric;
    bool geometric; /* p is 0, so that distances are separations */
} variant;

GFF_INLINE key lesser(key a, key b)
{
    return a < b ? a : b;
}

/* Without a branch. */
GFF_INLINE size_t choose(bool first, size_t a, size_t b)
{
    return b + (-(size_t)first & (a - b));
}

/* The sign of a NaN is cleared with the last bits. */
GFF_INLINE key bare_key(double value)
{
    return (key)gff_bits_of(value) & (INT64_MAX & ~MASK);
}

GFF_INLINE double value_of(key bits)
{
    double value;
    bits &= ~MASK;
    memcpy(&value, &bits, sizeof value);
    return value;
}

GFF_INLINE gff_particle particle_of(momentum p)
{
    return (gff_particle){.px = p.px, .py = p.py, .pz = p.pz, .e = p.e};
}

GFF_INLINE void put_node(const lanes *self, row *at, size_t lane, size_t node, momentum p,
                         variant is)
{
    gff_particle whole = particle_of(p);
    self->momenta[node][lane] = p;
    at->x[lane] = p.px, at->y[lane] = p.py, at->z[lane] = p.pz, at->node[lane] = (key)node;
    if (!is.geometric) at->factor[lane] = gff_factor_of(&whole, self->how.p, false, is.metric);
}

GFF_INLINE void copy_node(row *to, const row *from, size_t lane, variant is)
{
    to->x[lane] = from->x[lane], to->y[lane] = from->y[lane], to->z[lane] = from->z[lane];
    to->node[lane] = from->node[lane], to->nearest[lane] = from->nearest[lane];
    if (!is.geometric) to->factor[lane] = from->factor[lane];
}

GFF_INLINE void hide(row *at, size_t lane)
{
    at->x[lane] = NAN, at->nearest[lane] = HIDDEN;
}

/* Only the usual case of gff_direction_of has a vector form. */
GFF_INLINE void find_directions(const lanes *self, row *at, variant is)
{
    key nothing = (key)self->nothing, unusual = is.metric != GFF_METRIC_EE;
    if (!unusual) {
#pragma omp simd reduction(| : unusual)
        for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
            double px = at->x[lane], py = at->y[lane], pz = at->z[lane];
            double square = px * px + py * py + pz * pz, size = sqrt(square);
            at->x[lane] = px / size, at->y[lane] = py / size, at->z[lane] = pz / size;
            unusual |= ((square < DBL_MIN) | (square > DBL_MAX)) & (at->node[lane] != nothing);
        }
    }
    for (size_t lane = 0; unusual && lane < GFF_ABREAST; lane++) {
        if (at->node[lane] == nothing) continue;
        gff_particle whole = particle_of(self->momenta[at->node[lane]][lane]);
        gff_direction unit = gff_direction_of(&whole, is.metric);
        at->x[lane] = unit.x, at->y[lane] = unit.y, at->z[lane] = unit.z;
    }
}

GFF_INLINE key distance_at(const row *at, size_t lane, variant is)
{
    key nearest = at->nearest[lane];
    return (is.geometric ? nearest & ~MASK : bare_key(at->factor[lane] * value_of(nearest))) |
           at->node[lane];
}

/* Offers the nodes of `from` to those of the first rows, and finds their own neighbours. */
GFF_INLINE void pass(lanes *self, row *from, size_t rows, bool finds_least, variant is)
{
    key least[GFF_ABREAST];
    row own = *from;
#pragma omp simd
    for (size_t lane = 0; lane < GFF_ABREAST; lane++)
        own.nearest[lane] = least[lane] = HIDDEN;
    for (row *at = self->rows; at < self->rows + rows; at++) {
#pragma omp simd
        for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
            gff_direction here = {at->x[lane], at->y[lane], at->z[lane]};
            gff_direction there = {own.x[lane], own.y[lane], own.z[lane]};
            key apart = bare_key(gff_apart(here, there, is.metric));
            at->nearest[lane] = lesser(apart | own.node[lane], at->nearest[lane]);
            own.nearest[lane] = lesser(apart | at->node[lane], own.nearest[lane]);
            if (finds_least) least[lane] = lesser(distance_at(at, lane, is), least[lane]);
        }
    }
#pragma omp simd
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        from->nearest[lane] = own.nearest[lane];
        self->least[lane] = lesser(distance_at(&own, lane, is), least[lane]);
    }
}

GFF_INLINE void empty_rows(lanes *self)
{
    for (size_t index = 0; index <= self->spare; index++) {
        row *at = &self->rows[index];
#pragma omp simd
        for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
            hide(at, lane);
            at->y[lane] = at->z[lane] = at->factor[lane] = 0, at->node[lane] = (key)self->nothing;
            self->row_of[index][lane] = (uint32_t)index;
        }
    }
}

/* Each particle is offered to those before it, so each pair is looked at once. */
GFF_INLINE void start(lanes *self, const gff_history *jets, variant is)
{
    size_t last = self->spare - 1;
    empty_rows(self);
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        self->row_of[self->nothing][lane] = (uint32_t)self->spare;
        self->momenta[self->nothing][lane] = (momentum){-0.0, -0.0, -0.0, -0.0}; /* keeps signs */
        for (size_t i = 0; i < self->left[lane]; i++) {
            const gff_particle *p = &jets[lane].particles[i];
            put_node(self, &self->rows[i], lane, i, (momentum){p->px, p->py, p->pz, p->e}, is);
        }
    }
    for (size_t index = 0; index <= last; index++)
        find_directions(self, &self->rows[index], is);
    for (size_t index = 0; index < last; index++)
        pass(self, &self->rows[index], index, false, is);
    pass(self, &self->rows[last], last, true, is);
}

/* This only loads, so that no lane waits for the stores of another. */
GFF_INLINE void choose_joins(lanes *self, joins *next)
{
    size_t spare = self->spare, nothing = self->nothing;
#pragma omp simd
    for (size_t lane = 0; lane < GFF_ABREAST; lane++)
        next->node[lane] = self->left[lane] < 2 ? nothing : (size_t)(self->least[lane] & MASK);
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        size_t home = next->home[lane] = self->row_of[next->node[lane]][lane];
        key nearest = next->nearest[lane] = self->rows[home].nearest[lane];
        next->other[lane] = home == spare ? nothing : (size_t)(nearest & MASK);
        next->emptied[lane] = self->row_of[next->other[lane]][lane];
    }
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        bool is_there = next->emptied[lane] != spare;
        next->other[lane] = choose(is_there, next->other[lane], nothing);
        next->result[lane] = choose(is_there, self->made[lane], next->node[lane]);
        self->made[lane] += is_there, self->left[lane] -= is_there;
        next->last[lane] = choose(is_there, self->left[lane], spare);
    }
}

GFF_INLINE void add_momenta(const lanes *self, const joins *next, row *results, variant is)
{
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        momentum a = self->momenta[next->node[lane]][lane];
        momentum b = self->momenta[next->other[lane]][lane];
        momentum sum = {a.px + b.px, a.py + b.py, a.pz + b.pz, a.e + b.e};
        put_node(self, results, lane, next->result[lane], sum, is);
    }
}

/* Closes the gaps, and hides the homes of the results. Returns the rows still in use. */
GFF_INLINE size_t move_nodes(const lanes *self, joins *next, variant is)
{
    size_t used = 0, spare = self->spare;
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        size_t last = next->last[lane], emptied = next->emptied[lane];
        size_t home = next->home[lane] = next->home[lane] == last ? emptied : next->home[lane];
        size_t moved = last == spare ? self->nothing : (size_t)self->rows[last].node[lane];
        copy_node(&self->rows[emptied], &self->rows[last], lane, is);
        hide(&self->rows[last], lane), hide(&self->rows[home], lane);
        self->row_of[moved][lane] = (uint32_t)emptied;
        self->row_of[next->node[lane]][lane] = (uint32_t)spare;
        self->row_of[next->other[lane]][lane] = (uint32_t)spare;
        self->row_of[next->result[lane]][lane] = (uint32_t)home;
        used = self->left[lane] > used ? self->left[lane] : used;
    }
    return used;
}

/* A step with nothing is written over by the next. */
GFF_INLINE void record_steps(lanes *self, const joins *next)
{
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        *self->steps[lane] = (gff_step){(uint32_t)next->node[lane], (uint32_t)next->other[lane],
                                        value_of(next->nearest[lane])};
        self->steps[lane] += next->other[lane] != self->nothing;
    }
}

GFF_INLINE void run(lanes *self, const gff_history *jets, variant is)
{
    start(self, jets, is);
    row results = self->rows[self->spare];
    for (joins next;;) {
        choose_joins(self, &next);
        add_momenta(self, &next, &results, is);
        size_t used = move_nodes(self, &next, is);
        find_directions(self, &results, is);
        record_steps(self, &next);
        if (used < 2) return;
        pass(self, &results, used, true, is);
        for (size_t lane = 0; lane < GFF_ABREAST; lane++)
            copy_node(&self->rows[next.home[lane]], &results, lane, is);
    }
}

GFF_VECTORISED static void run_abreast(lanes self, const gff_history *jets)
{
    bool ee = self.how.metric == GFF_METRIC_EE, geometric = self.how.p == 0;
    if (ee && geometric) run(&self, jets, (variant){GFF_METRIC_EE, true});
    if (ee && !geometric) run(&self, jets, (variant){GFF_METRIC_EE, false});
    if (!ee && geometric) run(&self, jets, (variant){GFF_METRIC_PP, true});
    if (!ee && !geometric) run(&self, jets, (variant){GFF_METRIC_PP, false});
}

/* All lanes take as long as the largest jet, which is about twice its time without them. */
bool gff_pays_abreast(const gff_history *histories, size_t count, const gff_clustering *how)
{
    size_t most = GFF_HAS("avx512f") ? MOST_WITH_AVX512 : GFF_HAS("avx2") ? MOST_WITH_AVX2 : 0;
    size_t largest = 0, total = 0;
    for (const gff_history *jet = histories; jet < histories + count; jet++) {
        largest = jet->particle_count > largest ? jet->particle_count : largest;
        total += jet->particle_count;
    }
    bool are_trees = how->reach == INFINITY && how->remaining == 1;
    return are_trees && largest >= 2 && largest <= most && total > 2 * largest;
}

bool gff_cluster_abreast(gff_history *histories, size_t count, const gff_clustering *how,
                         gff_error *error)
{
    lanes self = {.how = *how};
    gff_step unused;
    for (size_t lane = 0; lane < GFF_ABREAST; lane++) {
        self.left[lane] = self.made[lane] = lane < count ? histories[lane].particle_count : 0;
        self.steps[lane] = lane < count ? histories[lane].steps : &unused;
        if (self.left[lane] > self.spare) self.spare = self.left[lane];
    }
    size_t rows = self.spare + 1, nodes = 2 * self.spare;
    size_t size = rows * sizeof(row) + nodes * (sizeof *self.momenta + sizeof *self.row_of);
    if (!(self.rows = aligned_alloc(sizeof self.rows->x, size))) return gff_out_of_memory(error);
    self.momenta = (void *)(self.rows + rows), self.row_of = (void *)(self.momenta + nodes);
    self.nothing = nodes - 1;
    run_abreast(self, histories);
    for (gff_history *jet = histories; jet < histories + count; jet++)
        jet->step_count = jet->particle_count - 1;
    free(self.rows);
    return true;
}
