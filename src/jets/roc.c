/* A curve from its groups, and its statistical errors. Those are sums over jets of the squared
 * change that each jet makes; for the AUC that is DeLong's formula, with weights. */
#include "jets/roc.h"

#include <math.h>
#include <stdlib.h>

/* The slope of a curve is taken over this much efficiency on either side. Chosen, not tuned. */
static const double SLOPE_STEP = 0.05;

typedef struct {
    double angle;
    size_t group;
} rated;

static int by_angle(const void *first, const void *second)
{
    const rated *a = first, *b = second;
    if (a->angle != b->angle) return a->angle < b->angle ? -1 : 1;
    return (a->group > b->group) - (a->group < b->group);
}

static double total_of(const gff_roc_groups *groups, gff_role role)
{
    double total = 0;
    for (size_t i = 0; i < groups->count; i++)
        total += groups->groups[i].weight[role];
    return total;
}

/* The angle orders as the likelihood ratio does, and copes with zero or negative weight. */
static bool order_by_likelihood(const gff_roc_groups *groups, size_t *order, gff_error *error)
{
    rated *items = malloc((groups->count + 1) * sizeof *items);
    if (!items) return gff_out_of_memory(error);
    double signal = total_of(groups, GFF_SIGNAL), background = total_of(groups, GFF_BACKGROUND);
    for (size_t i = 0; i < groups->count; i++) {
        double s = groups->groups[i].weight[GFF_SIGNAL] / signal;
        double b = groups->groups[i].weight[GFF_BACKGROUND] / background;
        items[i] = (rated){atan2(b - s, fabs(b + s)), i};
    }
    qsort(items, groups->count, sizeof *items, by_angle);
    for (size_t i = 0; i < groups->count; i++)
        order[i] = items[i].group;
    free(items);
    return true;
}

void gff_roc_curve_fill(gff_roc_curve *curve, const gff_roc_groups *groups)
{
    for (gff_role role = 0; role < GFF_ROLES; role++) {
        double *sums = curve->accepted[role];
        sums[0] = 0;
        for (size_t i = 0; i < curve->count; i++)
            sums[i + 1] = sums[i] + groups->groups[curve->order[i]].weight[role];
        double total = sums[curve->count];
        for (size_t i = 1; i <= curve->count; i++)
            sums[i] /= total;
    }
    /* Summed as the excess over a guess, so that equal distributions give exactly a half. */
    const double *s = curve->accepted[GFF_SIGNAL], *b = curve->accepted[GFF_BACKGROUND];
    double excess = 0;
    for (size_t i = 0; i < curve->count; i++)
        excess += s[i] * b[i + 1] - s[i + 1] * b[i];
    curve->auc = (1 + excess) / 2;
}

bool gff_roc_curve_make(gff_roc_curve *curve, const gff_roc_groups *groups, gff_roc_order order,
                        gff_error *error)
{
    size_t count = groups->count;
    *curve = (gff_roc_curve){.count = count, .order = calloc(count + 1, sizeof *curve->order)};
    for (gff_role role = 0; role < GFF_ROLES; role++)
        curve->accepted[role] = calloc(count + 1, sizeof(double));
    if (!curve->order || !curve->accepted[GFF_SIGNAL] || !curve->accepted[GFF_BACKGROUND])
        return gff_out_of_memory(error);
    for (size_t i = 0; i < count; i++)
        curve->order[i] = order == GFF_KEEP_ABOVE ? count - 1 - i : i;
    if (order == GFF_BY_LIKELIHOOD && !order_by_likelihood(groups, curve->order, error))
        return false;
    gff_roc_curve_fill(curve, groups);
    return true;
}

void gff_roc_curve_free(gff_roc_curve *curve)
{
    free(curve->order);
    free(curve->accepted[GFF_SIGNAL]);
    free(curve->accepted[GFF_BACKGROUND]);
    *curve = (gff_roc_curve){0};
}

/* How many groups are accepted whole before a positive efficiency is reached. */
static size_t groups_before(const gff_roc_curve *curve, double efficiency)
{
    size_t whole = 0;
    while (whole + 1 < curve->count && curve->accepted[GFF_SIGNAL][whole + 1] < efficiency)
        whole++;
    return whole;
}

double gff_roc_mistag(const gff_roc_curve *curve, double efficiency)
{
    if (efficiency <= 0) return 0;
    size_t i = groups_before(curve, efficiency);
    const double *s = curve->accepted[GFF_SIGNAL] + i, *b = curve->accepted[GFF_BACKGROUND] + i;
    return fmax(0, fmin(1, b[0] + (efficiency - s[0]) / (s[1] - s[0]) * (b[1] - b[0])));
}

/* For a jet of the i-th accepted group: the share of the other role that it is rightly ordered
 * against, less the mean of that, which is the AUC. */
static double influence(const gff_roc_curve *curve, size_t i, gff_role role)
{
    const double *other = curve->accepted[role == GFF_SIGNAL ? GFF_BACKGROUND : GFF_SIGNAL];
    double earlier = (other[i] + other[i + 1]) / 2;
    return (role == GFF_SIGNAL ? 1 - earlier : earlier) - curve->auc;
}

double gff_roc_auc_variance(const gff_roc_curve *curve, const gff_roc_groups *groups)
{
    double variance = 0;
    for (gff_role role = 0; role < GFF_ROLES; role++) {
        double total = total_of(groups, role);
        for (size_t i = 0; i < curve->count; i++) {
            double change = influence(curve, i, role) / total;
            variance += groups->groups[curve->order[i]].variance[role] * change * change;
        }
    }
    return variance;
}

/* A background jet changes the rate itself; a signal jet moves the cut along the curve. */
double gff_roc_mistag_variance(const gff_roc_curve *curve, const gff_roc_groups *groups,
                               double efficiency)
{
    if (efficiency <= 0) return 0;
    double low = fmax(0, efficiency - SLOPE_STEP), high = fmin(1, efficiency + SLOPE_STEP);
    double slope = (gff_roc_mistag(curve, high) - gff_roc_mistag(curve, low)) / (high - low);
    double rates[] = {efficiency, gff_roc_mistag(curve, efficiency)}, levers[] = {slope, 1};
    size_t whole = groups_before(curve, efficiency);
    const double *s = curve->accepted[GFF_SIGNAL] + whole;
    double variance = 0, part = (efficiency - s[0]) / (s[1] - s[0]);
    for (gff_role role = 0; role < GFF_ROLES; role++)
        for (size_t i = 0; i < curve->count; i++) {
            double change = levers[role] * ((i < whole ? 1 : i == whole ? part : 0) - rates[role]);
            variance += groups->groups[curve->order[i]].variance[role] * change * change;
        }
    return variance;
}

bool gff_roc_difference_variance(const gff_roc_sample *sample, const gff_roc_curve *curves[2],
                                 const gff_roc_groups *groups[2], double *variance,
                                 gff_error *error)
{
    size_t *memory = calloc(curves[0]->count + curves[1]->count + 1, sizeof *memory);
    if (!memory) return gff_out_of_memory(error);
    size_t *places[] = {memory, memory + curves[0]->count};
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < curves[k]->count; i++)
            places[k][curves[k]->order[i]] = i;
    *variance = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const gff_roc_entry *entry = &sample->entries[i];
        double change =
            entry->weight * (influence(curves[0], places[0][groups[0]->group_of[i]], entry->role) -
                             influence(curves[1], places[1][groups[1]->group_of[i]], entry->role));
        *variance += change * change;
    }
    free(memory);
    return true;
}
