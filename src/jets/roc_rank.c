/* The groups of a ROC curve, from bins or from the values of jets: sorting, ties and merging. */
#include "jets/roc.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Values this close, relative to their size, are ties. It is 450 times the spacing of doubles,
 * which covers the roundings of a tree with some hundreds of nodes. */
static const double ROUNDING = 1e-13;

/* What is left of terms that cancel is below ROUNDING of their size, so has about 9 bits, here
 * taken with a margin. Unlike the small values of a wide distribution, it also lies alone, which
 * is chosen to mean that the next four decades are empty. */
enum { RESIDUE_BITS = 16 };
static const double RESIDUE_GAP = 1e4;

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS }; /* the radix sort takes a byte at a time */

typedef struct {
    uint64_t key; /* orders as the value does */
    size_t entry;
} ranked;

bool gff_roc_groups_make(gff_roc_groups *groups, size_t count, gff_error *error)
{
    *groups = (gff_roc_groups){calloc(count + 1, sizeof *groups->groups), count, NULL};
    return groups->groups || gff_out_of_memory(error);
}

void gff_roc_groups_free(gff_roc_groups *groups)
{
    free(groups->groups);
    free(groups->group_of);
    *groups = (gff_roc_groups){0};
}

gff_roc_totals gff_roc_normalise(gff_roc_sample *sample, gff_role role)
{
    gff_roc_totals totals = {0};
    gff_roc_entry *first = sample->entries, *end = first + sample->count;
    for (gff_roc_entry *entry = first; entry < end; entry++)
        if (entry->role == role)
            totals.jets++, totals.unit = fmax(totals.unit, fabs(entry->weight));
    for (gff_roc_entry *entry = first; entry < end && totals.unit > 0; entry++) {
        double weight = entry->role == role ? entry->weight / totals.unit : 0;
        totals.sum += weight, totals.sizes += fabs(weight), totals.squares += weight * weight;
    }
    for (gff_roc_entry *entry = first; entry < end && totals.sum > 0; entry++)
        if (entry->role == role) entry->weight = entry->weight / totals.unit / totals.sum;
    return totals;
}

/* The error of a probability p is smaller by sqrt(1 - p) than that of its jets' sum, since the
 * total is fixed. The end slots are taken to hold jets of the usual weight. */
void gff_roc_fill_bins(gff_roc_groups *groups, gff_role role, const double *probabilities,
                       const double *errors)
{
    size_t last = groups->count - 1;
    double variance = 0, sizes = 0;
    for (size_t i = 0; i <= last; i++) {
        gff_roc_group *group = &groups->groups[i];
        group->weight[role] = probabilities[i];
        group->size += fabs(probabilities[i]);
        if (!errors || i == 0 || i == last || probabilities[i] >= 1) continue;
        group->variance[role] = errors[i - 1] * errors[i - 1] / (1 - probabilities[i]);
        variance += group->variance[role], sizes += fabs(probabilities[i]);
    }
    for (size_t i = 0; sizes > 0 && i <= last; i += last)
        groups->groups[i].variance[role] = fabs(probabilities[i]) * variance / sizes;
}

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The size up to which values are a zero that rounding has missed; 0 if they are not. */
static double residue_limit(const gff_roc_sample *sample, const double *values, double scale)
{
    for (size_t i = 0; i < sample->count; i++) {
        double size = fabs(values[sample->entries[i].jet]);
        if (size > scale) scale = size;
    }
    double limit = ROUNDING * scale;
    uint64_t later_bits = (UINT64_C(1) << (52 - RESIDUE_BITS)) - 1;
    for (size_t i = 0; i < sample->count; i++) {
        double size = fabs(values[sample->entries[i].jet]);
        if (size <= limit ? (bits_of(size) & later_bits) != 0 : size < RESIDUE_GAP * limit)
            return 0;
    }
    return limit;
}

/* A radix sort, since a search ranks thousands of times. An even number of passes ends in `items`.
 */
static void sort_by_key(ranked *items, ranked *spare, size_t count)
{
    for (unsigned shift = 0; shift < 64; shift += DIGIT_BITS) {
        size_t next[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            next[(items[i].key >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            next[digit] += next[digit - 1];
        for (size_t i = 0; i < count; i++)
            spare[next[(items[i].key >> shift) % DIGITS]++] = items[i];
        ranked *sorted = spare;
        spare = items, items = sorted;
    }
}

/* Each value is compared with the first of its group, so that ties cannot form a long chain. */
static void fill_groups(gff_roc_groups *groups, const gff_roc_sample *sample, const ranked *items,
                        const double *values, double zero_limit)
{
    double first = 0;
    groups->count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const gff_roc_entry *entry = &sample->entries[items[i].entry];
        double value = fabs(values[entry->jet]) > zero_limit ? values[entry->jet] : 0;
        if (i == 0 || value - first > ROUNDING * fabs(first)) first = value, groups->count++;
        gff_roc_group *group = &groups->groups[groups->count - 1];
        group->weight[entry->role] += entry->weight;
        group->variance[entry->role] += entry->weight * entry->weight;
        group->size++;
        groups->group_of[items[i].entry] = groups->count - 1;
    }
}

bool gff_roc_rank(gff_roc_groups *groups, const gff_roc_sample *sample, const double *values,
                  double scale, gff_error *error)
{
    size_t count = sample->count;
    if (!gff_roc_groups_make(groups, count, error)) return false;
    groups->group_of = malloc((count + 1) * sizeof *groups->group_of);
    ranked *items = groups->group_of ? calloc(2 * count + 1, sizeof *items) : NULL;
    if (!items) return gff_out_of_memory(error);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = bits_of(values[sample->entries[i].jet]), sign = UINT64_C(1) << 63;
        items[i] = (ranked){bits & sign ? ~bits : bits | sign, i};
    }
    sort_by_key(items, items + count, count);
    fill_groups(groups, sample, items, values, residue_limit(sample, values, scale));
    free(items);
    return true;
}

static void add_group(gff_roc_group *sum, const gff_roc_group *part)
{
    for (gff_role role = 0; role < GFF_ROLES; role++)
        sum->weight[role] += part->weight[role], sum->variance[role] += part->variance[role];
    sum->size += part->size;
}

/* A ranked sample's sizes count its entries, which gives the length of `group_of`. */
bool gff_roc_merge(gff_roc_groups *merged, const gff_roc_groups *groups,
                   const gff_roc_groups *guide, size_t wanted, gff_error *error)
{
    if (!gff_roc_groups_make(merged, groups->count, error)) return false;
    double total = 0, filled = INFINITY;
    for (size_t i = 0; i < guide->count; i++)
        total += guide->groups[i].size;
    size_t entries = groups->group_of ? (size_t)total : 0;
    if (entries > 0) merged->group_of = malloc(entries * sizeof *merged->group_of);
    size_t *target = calloc(groups->count + 1, sizeof *target);
    bool allocated = target && (entries == 0 || merged->group_of);
    merged->count = 0;
    for (size_t i = 0; allocated && i < groups->count; i++) {
        if (filled >= total / (double)wanted) filled = 0, merged->count++;
        filled += guide->groups[i].size;
        target[i] = merged->count - 1;
        add_group(&merged->groups[target[i]], &groups->groups[i]);
    }
    for (size_t i = 0; allocated && i < entries; i++)
        merged->group_of[i] = target[groups->group_of[i]];
    free(target);
    return allocated || gff_out_of_memory(error);
}
