#include "evolve/binning.h"

#include <math.h>
#include <stdlib.h>

static void add_cell(const gff_solution *solution, size_t index, gff_piece *slot)
{
    const gff_piece *cell = &solution->cells.items[index];
    const gff_pieces *profile = &solution->profile;
    double low = fmax(cell->low, slot->low), high = fmin(cell->high, slot->high);
    gff_piece_add(slot, cell, low, high, 1);
    for (size_t i = gff_pieces_find(*profile, low);
         i < profile->count && profile->items[i].low < high; i++)
        gff_piece_add(slot, &profile->items[i], low, high, solution->survival[index]);
}

void gff_solution_bin(const gff_solution *solution, const double *edges, size_t bins,
                      gff_piece *slots)
{
    gff_pieces cells = solution->cells;
    double lowest = fmin(edges[0], cells.items[0].low);
    double highest = fmax(edges[bins], cells.items[cells.count - 1].high);
    for (size_t i = 0; i < bins + 2; i++) {
        gff_piece *slot = &slots[i];
        *slot = (gff_piece){i == 0 ? lowest : edges[i - 1], i > bins ? highest : edges[i], {0}};
        for (size_t cell = gff_pieces_find(cells, slot->low);
             cell < cells.count && cells.items[cell].low < slot->high; cell++)
            add_cell(solution, cell, slot);
    }
    slots[0].modes[0] += solution->below, slots[0].modes[1] -= solution->below;
    slots[bins + 1].modes[0] += solution->above, slots[bins + 1].modes[1] += solution->above;
}

/* A run of slots over which the cumulative distribution is made flat. Differences are stored, not
 * levels, so that a far tail keeps its digits. */
typedef struct {
    size_t first;
    double weight; /* how many levels it has pooled */
    double rise;   /* above the run before it */
} run;

/* Pool adjacent violators. The levels 0 and 1 at the two ends cannot move. */
bool gff_remove_negatives(double *probabilities, size_t count)
{
    const double fixed = 1e30;
    run *runs = malloc((count + 1) * sizeof *runs);
    if (!runs) return false;
    size_t top = 0;
    double carried = 0;
    runs[0] = (run){0, fixed, 0};
    for (size_t i = 0; i < count; i++) {
        runs[++top] = (run){i, i + 1 == count ? fixed : 1, probabilities[i] + carried};
        probabilities[i] = carried = 0;
        for (; top > 0 && runs[top].rise < 0; top--) {
            run *before = &runs[top - 1];
            double weight = before->weight + runs[top].weight;
            before->rise += runs[top].rise * (runs[top].weight / weight);
            carried += runs[top].rise * (before->weight / weight);
            before->weight = weight;
        }
    }
    for (size_t k = 1; k <= top; k++)
        probabilities[runs[k].first] = runs[k].rise;
    free(runs);
    return true;
}
