/* Dealing weight into folds, and judging each by the others. The draws are seeded by counts
 * of the jets, so a curve depends on its input alone, and samples do not share their luck. */
#include "jets/roc_folds.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

/* A fold with less than this much of its due weight would be too noisy to normalise. Chosen. */
static const double LEAST_FILL = 0.25;

/* GSL counts draws in an unsigned int. With so many jets in a group the order has no noise. */
static const double MOST_JETS = 1e9;

bool gff_roc_folds_make(gff_roc_folds *folds, size_t count, size_t group_count, gff_error *error)
{
    folds->count = count;
    for (size_t k = 0; k < count; k++)
        if (!gff_roc_groups_make(&folds->folds[k], group_count, error)) return false;
    return true;
}

void gff_roc_folds_free(gff_roc_folds *folds)
{
    for (size_t k = 0; k < folds->count; k++) {
        gff_roc_groups_free(&folds->folds[k]);
        gff_roc_curve_free(&folds->curves[k]);
    }
    folds->count = 0;
}

/* The fewest jets that can have a group's sum and sum of squares. The millionth keeps a whole
 * number whole. */
static double jets_in(const gff_roc_group *group, gff_role role)
{
    double sum = group->weight[role], squares = group->variance[role];
    return squares > 0 ? fmin(MOST_JETS, fmax(2, ceil(sum * sum / squares - 1e-6))) : MOST_JETS;
}

static gsl_rng *new_generator(const gff_roc_groups *whole)
{
    unsigned long seed = 0;
    for (size_t i = 0; i < whole->count; i++)
        for (gff_role role = 0; role < GFF_ROLES; role++)
            seed = 31 * seed + (unsigned long)jets_in(&whole->groups[i], role); /* a string hash */
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    if (generator) gsl_rng_set(generator, seed);
    return generator;
}

/* Shuffled first, since sorted values dealt in turn would make the folds copies of each other. */
bool gff_roc_deal_jets(gff_roc_folds *folds, const gff_roc_groups *whole,
                       const gff_roc_sample *sample, gff_error *error)
{
    size_t *deck = calloc(sample->count, sizeof *deck), dealt[GFF_ROLES] = {0};
    gsl_rng *generator = deck ? new_generator(whole) : NULL;
    if (!generator) return free(deck), gff_out_of_memory(error);
    for (size_t i = 0; i < sample->count; i++)
        deck[i] = i;
    gsl_ran_shuffle(generator, deck, sample->count, sizeof *deck);
    for (size_t i = 0; i < sample->count; i++) {
        const gff_roc_entry *entry = &sample->entries[deck[i]];
        gff_roc_groups *fold = &folds->folds[dealt[entry->role]++ % folds->count];
        fold->groups[whole->group_of[deck[i]]].weight[entry->role] += entry->weight;
    }
    gsl_rng_free(generator);
    free(deck);
    return true;
}

/* The jets are taken to have one weight, but for the last. Unweighted, those are the true ones. */
static void deal_group(gff_roc_folds *folds, const gff_roc_groups *whole, size_t index,
                       gff_role role, gsl_rng *generator)
{
    const gff_roc_group *group = &whole->groups[index];
    double jets = jets_in(group, role), sum = group->weight[role], squares = group->variance[role];
    double usual = (sum + sqrt(fmax(0, jets * squares - sum * sum) / (jets - 1))) / jets;
    size_t last = gsl_rng_uniform_int(generator, folds->count);
    unsigned left = (unsigned)jets - 1;
    for (size_t k = 0; k < folds->count; k++) {
        unsigned taken = gsl_ran_binomial(generator, 1 / (double)(folds->count - k), left);
        left -= taken;
        folds->folds[k].groups[index].weight[role] =
            usual * taken + (k == last ? sum - usual * (jets - 1) : 0);
    }
}

bool gff_roc_deal_bins(gff_roc_folds *folds, const gff_roc_groups *whole, gff_error *error)
{
    gsl_rng *generator = new_generator(whole);
    if (!generator) return gff_out_of_memory(error);
    for (size_t i = 0; i < whole->count; i++)
        for (gff_role role = 0; role < GFF_ROLES; role++)
            deal_group(folds, whole, i, role, generator);
    gsl_rng_free(generator);
    return true;
}

/* One of K folds has 1/K of the whole's variance, and their sum is fixed. */
void gff_roc_deal_replicas(gff_roc_folds *folds, const gff_roc_groups *whole,
                           const gff_roc_groups *const *replicas)
{
    double count = (double)folds->count;
    for (size_t i = 0; i < whole->count; i++)
        for (gff_role role = 0; role < GFF_ROLES; role++) {
            double mean = 0;
            for (size_t k = 0; k < folds->count; k++)
                mean += replicas[k]->groups[i].weight[role] / count;
            for (size_t k = 0; k < folds->count; k++)
                folds->folds[k].groups[i].weight[role] =
                    whole->groups[i].weight[role] / count +
                    (replicas[k]->groups[i].weight[role] - mean) / sqrt(count);
        }
}

bool gff_roc_folds_are_filled(const gff_roc_folds *folds)
{
    for (size_t k = 0; k < folds->count; k++)
        for (gff_role role = 0; role < GFF_ROLES; role++) {
            double total = 0;
            for (size_t i = 0; i < folds->folds[k].count; i++)
                total += folds->folds[k].groups[i].weight[role];
            if (total * (double)folds->count < LEAST_FILL) return false;
        }
    return true;
}

static void sum_other_folds(const gff_roc_folds *folds, size_t left_out, gff_roc_groups *rest)
{
    for (size_t i = 0; i < rest->count; i++) {
        rest->groups[i] = (gff_roc_group){0};
        for (size_t k = 0; k < folds->count; k++)
            for (gff_role role = 0; k != left_out && role < GFF_ROLES; role++)
                rest->groups[i].weight[role] += folds->folds[k].groups[i].weight[role];
    }
}

/* By group, the share of the weight that is accepted before its middle. */
static void find_places(const gff_roc_curve *curve, double *places)
{
    const double *s = curve->accepted[GFF_SIGNAL], *b = curve->accepted[GFF_BACKGROUND];
    for (size_t i = 0; i < curve->count; i++)
        places[curve->order[i]] = (s[i] + s[i + 1] + b[i] + b[i + 1]) / 4;
}

static double squared_deviations(const double *numbers, size_t count, size_t stride)
{
    double mean = 0, sum = 0;
    for (size_t k = 0; k < count; k++)
        mean += numbers[k * stride] / (double)count;
    for (size_t k = 0; k < count; k++)
        sum += (numbers[k * stride] - mean) * (numbers[k * stride] - mean);
    return sum;
}

/* Each fold sets the order for the others, so their AUCs are correlated. That adds, for each
 * group, the variance of its excess of signal times the jackknife variance of its place; the
 * factors K / (K - 1) and (K - 1) / K of the two estimates cancel. */
static double order_variance(const gff_roc_folds *folds, const double *places, size_t group_count)
{
    double variance = 0, excess[GFF_MOST_FOLDS];
    for (size_t i = 0; i < group_count; i++) {
        for (size_t k = 0; k < folds->count; k++) {
            const double *weight = folds->folds[k].groups[i].weight;
            excess[k] = weight[GFF_SIGNAL] - weight[GFF_BACKGROUND];
        }
        variance += squared_deviations(excess, folds->count, 1) *
                    squared_deviations(places + i, folds->count, group_count);
    }
    return variance;
}

bool gff_roc_cross_validate(gff_roc_folds *folds, gff_error *error)
{
    size_t group_count = folds->folds[0].count;
    gff_roc_groups rest = {0};
    double *places = calloc(folds->count * group_count + 1, sizeof *places);
    bool made = places ? gff_roc_groups_make(&rest, group_count, error) : gff_out_of_memory(error);
    for (size_t k = 0; made && k < folds->count; k++) {
        sum_other_folds(folds, k, &rest);
        made = gff_roc_curve_make(&folds->curves[k], &rest, GFF_BY_LIKELIHOOD, error);
        if (!made) break;
        find_places(&folds->curves[k], places + k * group_count);
        gff_roc_curve_fill(&folds->curves[k], &folds->folds[k]);
    }
    if (made) folds->order_variance = order_variance(folds, places, group_count);
    gff_roc_groups_free(&rest);
    free(places);
    return made;
}
