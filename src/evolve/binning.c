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

/* A slot's probability and mean are those of two weights, one on each of its ends. Ends are
 * numbered twice as the slots are, and the weights are not negative in a valid histogram. */
static double weight_on_end(const gff_piece *slots, size_t end)
{
    const double *modes = slots[end / 2].modes;
    return (modes[0] + (end % 2 ? modes[1] : -modes[1])) / 2;
}

/* A run of ends over which the cumulative distribution is made flat. Differences are stored, not
 * levels, so that a far tail keeps its digits. */
typedef struct {
    size_t first;
    double length; /* as a share of the whole range */
    double rise;   /* above the run before it */
} run;

/* Pool adjacent violators. The levels 0 and 1 at the two ends cannot move. */
static size_t pool(const gff_piece *slots, size_t count, run *runs)
{
    const double fixed = 1e30, between_slots = 1e-100;
    double range = slots[count - 1].high - slots[0].low, carried = 0;
    size_t top = 0;
    runs[0] = (run){0, fixed, 0};
    for (size_t end = 0; end < 2 * count; end++) {
        double length = end % 2 ? 0 : (slots[end / 2].high - slots[end / 2].low) / range;
        runs[++top] = (run){end, end + 1 == 2 * count ? fixed : length + between_slots,
                            weight_on_end(slots, end) + carried};
        for (carried = 0; top > 0 && runs[top].rise < 0; top--) {
            run *before = &runs[top - 1];
            length = before->length + runs[top].length;
            before->rise += runs[top].rise * (runs[top].length / length);
            carried += runs[top].rise * (before->length / length);
            before->length = length;
        }
    }
    return top;
}

bool gff_remove_negatives(gff_piece *slots, size_t count)
{
    run *runs = malloc((2 * count + 1) * sizeof *runs);
    if (!runs) return false;
    size_t last = pool(slots, count, runs);
    for (size_t i = 0; i < count; i++)
        slots[i].modes[0] = slots[i].modes[1] = 0;
    for (const run *each = runs + 1; each <= runs + last; each++) {
        double *modes = slots[each->first / 2].modes;
        modes[0] += each->rise;
        modes[1] += each->first % 2 ? each->rise : -each->rise;
    }
    free(runs);
    return true;
}
