#include "evolve/nlo/terms.h"

/* Below, partons are numbered as in qcd/splitting.h. One parent stands for its whole column. */
typedef struct {
    gff_nlo_terms *terms;
    const gff_nlo_weights *weights;
    const gff_flavours *flavours;
    int parent;
} collector;

static size_t column(const collector *self, int parton)
{
    return self->flavours->column_of[parton];
}

static void add_difference(const collector *self, gff_pair_operator *to, int soft, int hard,
                           const double *nodes, double factor)
{
    size_t parent = column(self, self->parent);
    double *sums = gff_pair_nodes(self->terms, to, parent, column(self, soft), column(self, hard));
    to->used[parent][column(self, soft)][column(self, hard)] = true;
    for (size_t node = 0; node < self->terms->nodes; node++)
        sums[node] += factor * nodes[node];
}

/* Adds the integral of [first, second]_x - F_parent. */
static void add_pair(const collector *self, gff_pair_operator *to, int first, int second,
                     const gff_pair_weights *weights, double factor)
{
    size_t parent = column(self, self->parent);
    for (int side = 0; side < GFF_SIDES; side++) {
        int soft = side == GFF_FIRST_SOFT ? first : second, hard = first + second - soft;
        if (weights->totals[side] == 0) continue;
        add_difference(self, to, soft, hard, weights->nodes[side], factor);
        if (column(self, hard) == parent) continue;
        to->direct[parent][column(self, hard)] += factor * weights->totals[side];
        to->direct[parent][parent] -= factor * weights->totals[side];
    }
}

static void add_first_order(const collector *self, gff_pair_operator *to,
                            const gff_pair_weights *weights)
{
    if (self->parent != GFF_GLUON) {
        add_pair(self, to, GFF_GLUON, self->parent, &weights[GFF_Q_TO_QG], 1);
        add_pair(self, to, self->parent, GFF_GLUON, &weights[GFF_Q_TO_GQ], 1);
        return;
    }
    add_pair(self, to, GFF_GLUON, GFF_GLUON, &weights[GFF_G_TO_GG], 1);
    for (int quark = 1; quark < (int)self->flavours->partons; quark++)
        add_pair(self, to, gff_antiparton(quark), quark, &weights[GFF_G_TO_QQ], 1);
}

/* The term phi(parent, parton), which fixes the loops by the linear limit. */
static void add_linear(const collector *self, int parton, const gff_pair_weights *weights,
                       double factor)
{
    gff_pair_operator *to = &self->terms->second;
    if (self->parent == GFF_GLUON)
        add_pair(self, to, parton, gff_antiparton(parton), weights, factor);
    else if (parton == self->parent || parton == gff_antiparton(self->parent))
        add_pair(self, to, self->parent, GFF_GLUON, weights,
                 parton == self->parent ? factor : -factor);
}

static void add_nested(const collector *self, size_t kind, const int partons[3])
{
    size_t parent = column(self, self->parent), third = column(self, partons[2]);
    size_t soft = column(self, partons[0]), hard = column(self, partons[1]), i = 0;
    gff_nested_term *term = self->terms->nested[parent];
    gff_nested_term *end = term + self->terms->nested_counts[parent];
    while (term < end && (term->kind != kind || term->third != third))
        term++;
    if (term == end) self->terms->nested_counts[parent]++, term->kind = kind, term->third = third;
    while (i < term->pair_count && (term->pairs[i].soft != soft || term->pairs[i].hard != hard))
        i++;
    if (i == term->pair_count) term->pair_count++;
    term->pairs[i].soft = soft, term->pairs[i].hard = hard, term->pairs[i].count++;
}

/* One brace of K1. The odd parton takes its place, and the two others keep their order. */
static void add_triple(const collector *self, size_t kinds, size_t place, int odd, int one,
                       int other)
{
    const gff_triple_weights *weights = &self->weights->triples[kinds + place];
    int partons[3] = {place == 0 ? odd : one,
                      place == 0   ? one
                      : place == 1 ? odd
                                   : other,
                      place == 2 ? odd : other};
    add_nested(self, kinds + place, partons);
    add_pair(self, &self->terms->second, partons[1], partons[2], &weights->outer, 1);
    add_difference(self, &self->terms->second, partons[0], partons[1], weights->inner, 1);
    for (size_t k = 0; k < 3; k++)
        add_linear(self, partons[k], &weights->linear[k], -1);
}

static void add_gluon(const collector *self, const gff_pair_weights *two_loops)
{
    add_triple(self, GFF_G_TO_GGG, 0, GFF_GLUON, GFF_GLUON, GFF_GLUON);
    add_linear(self, GFF_GLUON, &two_loops[GFF_GLUON_GLUON], 1);
    for (int quark = 1; quark < (int)self->flavours->partons; quark++) {
        for (size_t place = 0; place < 3; place++)
            add_triple(self, GFF_G_TO_GQQ, place, GFF_GLUON, quark, gff_antiparton(quark));
        add_linear(self, quark, &two_loops[GFF_GLUON_QUARK], 1);
    }
}

static void add_quark(const collector *self, const gff_pair_weights *two_loops)
{
    int parent = self->parent;
    add_linear(self, parent, &two_loops[GFF_VALENCE], 1);
    for (size_t place = 0; place < 3; place++) {
        add_triple(self, GFF_Q_TO_GGQ, place, parent, GFF_GLUON, GFF_GLUON);
        add_triple(self, GFF_Q_TO_TWINS, place, gff_antiparton(parent), parent, parent);
        for (int quark = 1; quark < (int)self->flavours->partons; quark++)
            add_triple(self, GFF_Q_TO_PAIR, place, parent, quark, gff_antiparton(quark));
    }
}

bool gff_collect_nlo_terms(gff_nlo_terms *terms, const gff_nlo_weights *weights,
                           const gff_flavours *flavours, gff_arena *arena)
{
    size_t columns = terms->columns = flavours->columns, nodes = terms->nodes = weights->count;
    size_t size = columns * columns * columns * nodes;
    gff_pair_weights two_loops[GFF_TWO_LOOP_KERNELS];
    for (size_t i = 0; i < GFF_TWO_LOOP_KERNELS; i++)
        if (!gff_take_pair_weights(&two_loops[i], nodes, arena)) return false;
    if (!GFF_TAKE(arena, terms->leading.nodes, size) ||
        !GFF_TAKE(arena, terms->in_jet.nodes, size) || !GFF_TAKE(arena, terms->second.nodes, size))
        return false;
    gff_add_two_loop_weights(weights->rule, (int)flavours->partons / 2, two_loops);
    collector self = {terms, weights, flavours, 0};
    for (size_t next = 0; next < columns; self.parent++) {
        if (column(&self, self.parent) != next) continue;
        add_first_order(&self, &terms->leading, weights->leading);
        add_first_order(&self, &terms->in_jet, weights->in_jet);
        (self.parent == GFF_GLUON ? add_gluon : add_quark)(&self, two_loops);
        next++;
    }
    return true;
}
