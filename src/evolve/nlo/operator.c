/* Three steps: every D of two columns at every node; for each parent, what the outer step takes in
 * at each node, summed by its other argument; and that outer step. */
#include "evolve/nlo/operator.h"

#include "base/simd.h"
#include "evolve/nlo/terms.h"

#include <stdlib.h>
#include <string.h>

struct gff_nlo_operator {
    const gff_nlo_weights *weights;
    const gff_leg *leg;
    gff_nlo_space space;
    double b0;
    gff_nlo_terms terms;
    const double *columns;
    double *differences;      /* by softer column, harder column and node */
    double *leading, *in_jet; /* K0[F] and C[F] */
    double *second;           /* K1[F] */
    double *scratch;          /* by worker: see add_nested */
    size_t scratch_size;
    gff_arena memory;
};

/* sum += the rows, which lie one after another, times their factors. */
GFF_VECTORISED static void add_rows(double *restrict sum, const double *rows, const double *factors,
                                    size_t count, size_t size)
{
    size_t row = 0;
    for (; row + 4 <= count; row += 4) {
        const double *f = factors + row, *r = rows + row * size;
        for (size_t i = 0; i < size; i++)
            sum[i] += (f[0] * r[i] + f[1] * r[size + i]) +
                      (f[2] * r[2 * size + i] + f[3] * r[3 * size + i]);
    }
    for (; row < count; row++)
        for (size_t i = 0; i < size; i++)
            sum[i] += factors[row] * rows[row * size + i];
}

static double *differences_of(const gff_nlo_operator *self, size_t soft, size_t hard)
{
    return self->differences +
           (soft * self->terms.columns + hard) * self->terms.nodes * self->space.size;
}

static bool repeats(const gff_nlo_operator *self, size_t node)
{
    return self->space.repeats && node < self->terms.nodes && self->space.repeats[node];
}

static bool find_differences(void *context, size_t node, int worker, gff_error *error)
{
    (void)worker, (void)error;
    const gff_nlo_operator *self = context;
    const gff_nlo_space *space = &self->space;
    size_t columns = self->terms.columns, stride = self->terms.nodes * space->size;
    double *found = self->differences + node * space->size;
    if (repeats(self, node)) return true;
    space->add_all_differences(space->context, node, columns, self->columns, found, stride);
    for (size_t later = 1; repeats(self, node + later); later++)
        for (size_t at = 0; at < columns * columns * stride; at += stride)
            memcpy(found + at + later * space->size, found + at, space->size * sizeof *found);
    return true;
}

static void apply_pairs(const gff_nlo_operator *self, const gff_pair_operator *pairs, double *sums)
{
    const gff_nlo_terms *terms = &self->terms;
    size_t size = self->space.size, columns = terms->columns;
    memset(sums, 0, columns * size * sizeof *sums);
    for (size_t parent = 0; parent < columns; parent++, sums += size) {
        add_rows(sums, self->columns, pairs->direct[parent], columns, size);
        for (size_t soft = 0; soft < columns; soft++)
            for (size_t hard = 0; hard < columns; hard++)
                if (pairs->used[parent][soft][hard])
                    add_rows(sums, differences_of(self, soft, hard),
                             gff_pair_nodes(terms, pairs, parent, soft, hard), terms->nodes, size);
    }
}

/* What the outer step merges with a column: by node, side and that column. */
static double *partner(const gff_nlo_operator *self, double *partners, size_t node, int side,
                       size_t column)
{
    return partners +
           ((node * GFF_SIDES + (size_t)side) * self->terms.columns + column) * self->space.size;
}

static void add_nested(const gff_nlo_operator *self, const gff_nested_term *term, double *inner,
                       double *partners)
{
    size_t nodes = self->terms.nodes, size = self->space.size;
    memset(inner, 0, nodes * size * sizeof *inner);
    for (size_t i = 0; i < term->pair_count; i++)
        add_rows(inner, differences_of(self, term->pairs[i].soft, term->pairs[i].hard),
                 &term->pairs[i].count, 1, nodes * size);
    for (int side = 0; side < GFF_SIDES; side++)
        for (size_t node = 0; node < nodes; node++)
            add_rows(partner(self, partners, node, side, term->third), inner,
                     self->weights->triples[term->kind].nested[side] + node * nodes, nodes, size);
}

/* Adds `sign` times the derivative of a 1 -> 2 operator along a direction. */
static void add_derivative(const gff_nlo_operator *self, size_t parent,
                           const gff_pair_operator *pairs, const double *along, double sign,
                           double *partners)
{
    size_t size = self->space.size, columns = self->terms.columns;
    for (size_t hard = 0; hard < columns; hard++) {
        double direct = sign * pairs->direct[parent][hard];
        add_rows(self->second + parent * size, along + hard * size, &direct, 1, size);
        for (size_t soft = 0; soft < columns; soft++)
            for (size_t node = 0; pairs->used[parent][soft][hard] && node < self->terms.nodes;
                 node++) {
                double weight =
                    sign * gff_pair_nodes(&self->terms, pairs, parent, soft, hard)[node];
                add_rows(partner(self, partners, node, GFF_FIRST_SOFT, hard), along + soft * size,
                         &weight, 1, size);
                add_rows(partner(self, partners, node, GFF_FIRST_HARD, soft), along + hard * size,
                         &weight, 1, size);
            }
    }
}

static bool add_outer_step(void *context, size_t parent, int worker, gff_error *error)
{
    (void)error;
    const gff_nlo_operator *self = context;
    const gff_nlo_terms *terms = &self->terms;
    const gff_nlo_space *space = &self->space;
    double *inner = self->scratch + (size_t)worker * self->scratch_size,
           *partners = inner + terms->nodes * space->size;
    double *sum = self->second + parent * space->size, less_b0 = -self->b0;
    memset(inner, 0, self->scratch_size * sizeof *inner);
    for (size_t i = 0; i < terms->nested_counts[parent]; i++)
        add_nested(self, &terms->nested[parent][i], inner, partners);
    if (self->leg->jet_scheme) {
        add_derivative(self, parent, &terms->in_jet, self->leading, 1, partners);
        add_derivative(self, parent, &terms->leading, self->in_jet, -1, partners);
        add_rows(sum, self->in_jet + parent * space->size, &less_b0, 1, space->size);
    }
    for (size_t node = 0; node < terms->nodes; node++) {
        if (repeats(self, node + 1)) { /* D is linear, so the next node can take these too */
            add_rows(partner(self, partners, node + 1, 0, 0), partner(self, partners, node, 0, 0),
                     &(double){1}, 1, GFF_SIDES * terms->columns * space->size);
            continue;
        }
        space->add_differences(space->context, node, terms->columns,
                               partner(self, partners, node, GFF_FIRST_SOFT, 0), self->columns,
                               sum);
        space->add_differences(space->context, node, terms->columns, self->columns,
                               partner(self, partners, node, GFF_FIRST_HARD, 0), sum);
    }
    return true;
}

bool gff_nlo_correct(gff_nlo_operator *self, double tau, const double *columns, double *slopes,
                     gff_task *task)
{
    const gff_nlo_terms *terms = &self->terms;
    const gff_leg *leg = self->leg;
    size_t size = terms->columns * self->space.size;
    self->columns = columns;
    memset(self->differences, 0, terms->columns * terms->nodes * size * sizeof(double));
    if (!gff_run_loop(task, (gff_loop){terms->nodes, find_differences, self, NULL, false}))
        return false;
    apply_pairs(self, &terms->leading, self->leading);
    apply_pairs(self, &terms->in_jet, self->in_jet);
    apply_pairs(self, &terms->second, self->second);
    if (!gff_run_loop(task, (gff_loop){terms->columns, add_outer_step, self, NULL, false}))
        return false;
    double mu = gff_scale_after(&leg->coupling, leg->scale_factor * leg->from, tau);
    double a = gff_alphas(&leg->coupling, mu) / (2 * M_PI);
    double stretch = 1 + a * self->b0 * 2 * log(leg->scale_factor);
    for (size_t i = 0; i < size; i++)
        slopes[i] = stretch * slopes[i] + a * self->second[i];
    return true;
}

gff_nlo_operator *gff_nlo_operator_new(const gff_nlo_weights *weights, const gff_leg *leg,
                                       const gff_flavours *flavours, gff_nlo_space space,
                                       int threads)
{
    gff_nlo_operator *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    size_t size = flavours->columns * space.size, nodes = weights->count;
    self->weights = weights, self->leg = leg, self->space = space;
    self->b0 = gff_beta0((int)flavours->partons / 2) / 2;
    self->scratch_size = nodes * (space.size + GFF_SIDES * size);
    gff_arena *arena = &self->memory;
    if (gff_collect_nlo_terms(&self->terms, weights, flavours, arena) &&
        GFF_TAKE(arena, self->differences, flavours->columns * nodes * size) &&
        GFF_TAKE(arena, self->leading, size) && GFF_TAKE(arena, self->in_jet, size) &&
        GFF_TAKE(arena, self->second, size) &&
        GFF_TAKE(arena, self->scratch, (size_t)threads * self->scratch_size))
        return self;
    gff_nlo_operator_free(self);
    return NULL;
}

void gff_nlo_operator_free(gff_nlo_operator *self)
{
    if (self) gff_arena_free(&self->memory);
    free(self);
}
