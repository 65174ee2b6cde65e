/* Filling a tally. Atoms are found by lossy counting (Manku and Motwani, 2002): every value is
 * counted, and from time to time the rare ones are dropped. Their jets stay in the slots' sums, as
 * continuum. Whole numbers are never dropped. */
#include "jets/tally.h"

#include <stdlib.h>
#include <string.h>

/* By taste: the table of a continuum then takes 70 kB, and a value that 1% of the jets share is
 * seen twice before the first drop in 96% of samples. */
enum { DROP_EVERY = 500, RAREST = 2000, MOST_VALUES = 8000 };

/* Below this, the squares of a sample's weights come near to underflow. */
static const double TINY_WEIGHT = 0x1p-200;

static gff_keyed_sums *place_of(const gff_sums_table *table, uint64_t key)
{
    uint64_t hash = (key ^ key >> 32) * 0x9e3779b97f4a7c15; /* Fibonacci hashing */
    for (size_t i = (size_t)(hash >> 32);; i++) {
        gff_keyed_sums *place = &table->places[i & (table->size - 1)];
        if (place->jets == 0 || place->key == key) return place;
    }
}

/* Moves the entries to a table of this size, but for values with fewer jets than `fewest`. */
static bool rebuild(gff_sums_table *table, size_t size, double fewest)
{
    gff_sums_table fresh = {calloc(size, sizeof *fresh.places), size, 0};
    if (!fresh.places) return false;
    for (const gff_keyed_sums *old = table->places; old && old < table->places + table->size; old++)
        if (old->jets >= fewest || (old->jets > 0 && gff_is_whole(old->value)))
            *place_of(&fresh, old->key) = *old, fresh.count++;
    free(table->places);
    *table = fresh;
    return true;
}

static bool make_room(gff_sums_table *table)
{
    return 2 * table->count < table->size || rebuild(table, table->size ? 2 * table->size : 16, 1);
}

static void count_in(gff_sums_table *table, gff_keyed_sums *place, uint64_t key, double w,
                     double ww)
{
    table->count += place->jets == 0;
    place->key = key, place->jets++, place->w += w, place->ww += ww;
}

/* The sign, the exponent and 40 bits, which is GFF_EDGE_ROUNDING. */
static uint64_t key_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (bits + (1 << 11)) >> 12;
}

static bool count_value(gff_tally *self, double x, double w, double ww)
{
    if (self->new_values == DROP_EVERY) {
        if (!rebuild(&self->values, self->values.size, fmax(2, self->jets / RAREST))) return false;
        self->new_values = 0, self->has_dropped = true;
    }
    if (!make_room(&self->values)) return false;
    double whole = rint(x) + 0.0; /* never -0 */
    if (gff_is_whole(whole) && fabs(x - whole) <= GFF_EDGE_ROUNDING * fabs(whole)) x = whole;
    gff_keyed_sums *place = place_of(&self->values, key_of(x));
    if (place->jets == 0 && self->values.count == MOST_VALUES) return true;
    self->new_values += place->jets == 0 && !gff_is_whole(x);
    if (place->jets == 0 || x < place->value) place->value = x; /* the same in any order of jets */
    count_in(&self->values, place, key_of(x), w, ww);
    return true;
}

/* Where most values were seen once, these are a continuum. A hundred jets are enough to tell. */
double gff_tally_fewest_of_atom(const gff_tally *self)
{
    bool is_continuum = self->jets >= 100 && (double)self->values.count > self->jets / 2;
    return self->has_dropped || is_continuum ? 2 : 1;
}

static void rescale(gff_tally *self, double f)
{
    for (gff_tally_slot *s = self->slots; s <= self->slots + self->edges.count; s++)
        s->w *= f, s->wx *= f, s->wdd *= f, s->ww *= f * f, s->wwd *= f * f, s->wwdd *= f * f;
    for (size_t i = 0; i < self->values.size; i++)
        self->values.places[i].w *= f, self->values.places[i].ww *= f * f;
    for (size_t i = 0; i < self->pairs.size; i++) {
        gff_keyed_sums *s = &self->pairs.places[i];
        s->w *= f, s->ww *= f * f, s->wwd *= f * f, s->wwe *= f * f;
        s->wwdd *= f * f, s->wwee *= f * f, s->wwde *= f * f;
    }
}

/* Counts a jet, and puts its weight in the tally's unit, which grows with the weights. */
static bool admit(gff_tally *self, double *weight)
{
    if (!self->slots) self->slots = calloc(self->edges.count + 1, sizeof *self->slots);
    if (!self->slots) return false;
    double size = fabs(*weight);
    if (self->unit < 1 && size > self->unit / TINY_WEIGHT) {
        double unit = size < TINY_WEIGHT ? ldexp(1, ilogb(size)) : 1;
        rescale(self, self->unit / unit);
        self->unit = unit;
    }
    if (size > 0 && self->unit < 1) *weight /= self->unit;
    self->jets++;
    return true;
}

static bool add(gff_tally *self, double x, double w, double ww)
{
    size_t slot = gff_slot_of(self->edges, x);
    double d = x - gff_slot_origin(self->edges, slot);
    gff_tally_slot *sums = &self->slots[slot];
    sums->w += w, sums->wx += w * x, sums->wdd += w * d * d;
    sums->ww += ww, sums->wwd += ww * d, sums->wwdd += ww * d * d;
    return count_value(self, x, w, ww);
}

static bool are_apart(double x, double y)
{
    return fabs(x - y) > GFF_EDGE_ROUNDING * fabs(x);
}

static bool add_pair(gff_tally *self, double x, double y, double w)
{
    if (!make_room(&self->pairs)) return false;
    size_t slot = gff_slot_of(self->edges, x), twin = gff_slot_of(self->edges, y);
    double d = x - gff_slot_origin(self->edges, slot), e = y - gff_slot_origin(self->edges, twin);
    uint64_t key = (uint64_t)slot << 32 | twin;
    gff_keyed_sums *sums = place_of(&self->pairs, key);
    double ww = w * w;
    count_in(&self->pairs, sums, key, w, ww);
    sums->wwd += ww * d, sums->wwe += ww * e;
    sums->wwdd += ww * d * d, sums->wwee += ww * e * e, sums->wwde += ww * d * e;
    self->apart += are_apart(x, y);
    return true;
}

bool gff_tally_add(gff_tally *self, double x, double weight)
{
    return admit(self, &weight) && add(self, x, weight, weight * weight);
}

bool gff_tally_add_pooled(gff_tally *quark, gff_tally *antiquark, double x, double conjugate,
                          double weight)
{
    return gff_tally_add(antiquark, conjugate, weight) && admit(quark, &weight) &&
           add(quark, x, weight, weight * weight) && add_pair(quark, x, conjugate, weight);
}

bool gff_tally_add_halves(gff_tally *self, double x, double conjugate, double w)
{
    if (!admit(self, &w) || !add_pair(self, x, conjugate, w)) return false;
    if (!are_apart(x, conjugate)) return add(self, x, w, w * w);
    return add(self, x, w / 2, w * w / 2) && add(self, conjugate, w / 2, w * w / 2);
}

void gff_tally_free(gff_tally *self)
{
    free(self->slots);
    free(self->values.places);
    free(self->pairs.places);
    *self = (gff_tally){0};
}
