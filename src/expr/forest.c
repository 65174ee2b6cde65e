/* A merge's height is one more than that of its taller branch, so merges of one height are
 * independent. They are put in order by a counting sort. */
#include "expr/forest.h"

#include <stdlib.h>

/* Merges gathered for one call of xhat: two of the evaluator's blocks. */
enum { CHUNK = 256 };

/* Each height has two layers: its inner merges, then its outer ones. */
static size_t layer_of(const gff_merge *merge, const uint32_t *heights)
{
    return 2 * (size_t)(heights[merge->result] - 1) + !merge->inner;
}

static uint32_t measure_heights(const gff_merge *merges, size_t count, uint32_t *heights)
{
    uint32_t tallest = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t soft = heights[merges[i].soft], hard = heights[merges[i].hard];
        uint32_t height = heights[merges[i].result] = 1 + (soft > hard ? soft : hard);
        if (height > tallest) tallest = height;
    }
    return tallest;
}

static void sort_by_layer(gff_forest *forest, const gff_merge *merges, size_t count,
                          const uint32_t *heights)
{
    size_t *next = forest->layer_ends;
    for (size_t i = 0; i < count; i++)
        next[layer_of(&merges[i], heights) + 1]++;
    for (size_t layer = 1; layer < forest->layer_count; layer++)
        next[layer] += next[layer - 1];
    for (size_t i = 0; i < count; i++)
        forest->merges[next[layer_of(&merges[i], heights)]++] = merges[i];
}

bool gff_forest_build(gff_forest *forest, const gff_merge *merges, size_t merge_count,
                      size_t value_count, gff_error *error)
{
    *forest = (gff_forest){0};
    uint32_t *heights = calloc(value_count + 1, sizeof *heights);
    if (!heights) return gff_out_of_memory(error);
    forest->layer_count = 2 * (size_t)measure_heights(merges, merge_count, heights);
    forest->layer_ends = calloc(forest->layer_count + 1, sizeof *forest->layer_ends);
    forest->merges = malloc((merge_count + 1) * sizeof *forest->merges);
    bool allocated = forest->layer_ends && forest->merges;
    if (allocated) sort_by_layer(forest, merges, merge_count, heights);
    free(heights);
    if (allocated) return true;
    gff_forest_free(forest);
    return gff_out_of_memory(error);
}

static bool fold_chunk(const gff_merge *merges, size_t count, const gff_recursion *xhat,
                       double *values, gff_error *error)
{
    double z[CHUNK], soft[CHUNK], hard[CHUNK], results[CHUNK];
    for (size_t i = 0; i < count; i++)
        z[i] = merges[i].z, soft[i] = values[merges[i].soft], hard[i] = values[merges[i].hard];
    if (!gff_recursion_evaluate(xhat, (gff_points){count, z, soft, hard, false}, results, error))
        return false;
    for (size_t i = 0; i < count; i++)
        values[merges[i].result] = results[i];
    return true;
}

bool gff_forest_fold(const gff_forest *forest, const gff_recursion *xhat,
                     const gff_recursion *inner, double *values, gff_error *error)
{
    size_t done = 0;
    for (size_t layer = 0; layer < forest->layer_count; layer++) {
        gff_recursion chosen = inner && layer % 2 == 0 ? *inner : *xhat;
        chosen.quick = true;
        while (done < forest->layer_ends[layer]) {
            size_t left = forest->layer_ends[layer] - done, count = left < CHUNK ? left : CHUNK;
            if (!fold_chunk(forest->merges + done, count, &chosen, values, error)) return false;
            done += count;
        }
    }
    return true;
}

void gff_forest_free(gff_forest *forest)
{
    free(forest->merges);
    free(forest->layer_ends);
    *forest = (gff_forest){0};
}
