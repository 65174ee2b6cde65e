#include "evolve/moments/nlo.h"

#include "evolve/nlo/points.h"

#include <stdlib.h>

/* Steps in depth, of the nodes and of the kernel's points, up to the fourth moment. They give the
 * moments of spec/reference/nlo as well as those are known. Higher powers of z are narrower. */
static const double NODE_STEP = 0.12, KERNEL_STEP = 0.2;
/* The moves of x that are left out: the least that lets the kernel reach so deep. */
static const double FINEST_MOVE = 1e-9, COARSEST_MOVE = 1e-5;

/* moments[n] <- the moments of x + y, for independent x and y, given the moments of y / unit. */
static void add_variable(double *moments, const double *others, double unit, int order)
{
    for (int n = order; n > 0; n--) {
        double sum = 0, factor = 1;
        for (int k = 0; k <= n; factor *= unit * (n - k) / (k + 1), k++)
            sum += factor * (others ? others[k] : 1) * moments[n - k];
        moments[n] = sum;
    }
    moments[0] *= others ? others[0] : 1;
}

static void add_differences(const void *context, size_t node, size_t count, const double *soft,
                            const double *hard, double *sum)
{
    const gff_moments_nlo *self = context;
    gff_affine_map map = self->maps[node];
    int order = self->order;
    for (size_t i = 0; i < count; i++, soft += order + 1, hard += order + 1) {
        double merged[GFF_MAX_MOMENT + 1] = {0}, power = 1;
        for (int n = 0; n <= order; n++, power *= map.b)
            merged[n] = power * hard[n];
        add_variable(merged, soft, map.a, order);
        if (map.c != 0) add_variable(merged, NULL, map.c * self->per_unit, order);
        for (int n = 1; n <= order; n++)
            sum[n] += merged[n] - soft[0] * hard[n];
    }
}

static void add_all_differences(const void *context, size_t node, size_t count,
                                const double *columns, double *sums, size_t stride)
{
    size_t size = (size_t)((const gff_moments_nlo *)context)->order + 1;
    for (size_t soft = 0; soft < count; soft++)
        for (size_t hard = 0; hard < count; hard++)
            add_differences(context, node, 1, columns + soft * size, columns + hard * size,
                            sums + (soft * count + hard) * stride);
}

gff_nlo_space gff_moments_space(const gff_moments_nlo *nlo)
{
    return (gff_nlo_space){(size_t)nlo->order + 1, add_differences, add_all_differences, nlo, NULL};
}

bool gff_moments_nlo_make(gff_moments_nlo *nlo, const gff_moment_kernels *kernels,
                          const gff_recursion *xhat, double tree, gff_task *task)
{
    double unit = kernels->largest_c > 0 ? kernels->largest_c : 1, edges[] = {0, unit, 2 * unit};
    double shrink = sqrt(fmin(1, 4.0 / kernels->order));
    nlo->order = kernels->order;
    for (int digits = 0; FINEST_MOVE * pow(10, digits) < 2 * COARSEST_MOVE; digits++) {
        free(nlo->rule.nodes);
        if (!gff_z_rule_make(&nlo->rule, xhat, (gff_edges){edges, 3}, shrink * NODE_STEP,
                             FINEST_MOVE * pow(10, digits), &task->error))
            return false;
        if (gff_kernel_reach(&nlo->rule) <= GFF_GREATEST_REACH) break;
    }
    if (!gff_nlo_weights_make(&nlo->weights, &nlo->rule, tree, shrink * KERNEL_STEP, task))
        return false;
    if (!GFF_TAKE(&nlo->weights.memory, nlo->maps, nlo->rule.count))
        return gff_out_of_memory(&task->error);
    for (size_t node = 0; node < nlo->rule.count; node++)
        if (!gff_find_affine_map(xhat, nlo->rule.nodes[node].s, &nlo->maps[node], &task->error))
            return false;
    return true;
}

void gff_moments_nlo_free(gff_moments_nlo *nlo)
{
    free(nlo->rule.nodes);
    gff_arena_free(&nlo->weights.memory);
    *nlo = (gff_moments_nlo){0};
}
