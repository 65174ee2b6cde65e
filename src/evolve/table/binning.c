#include "evolve/table/binning.h"

#include <math.h>
#include <stdlib.h>

static void add_cell(const gff_solution *solution, size_t index, gff_cubic *slot)
{
    const gff_cubic *cell = &solution->cells.items[index];
    const gff_cubics *density = &solution->density;
    double low = fmax(cell->low, slot->low), high = fmin(cell->high, slot->high);
    gff_cubic_add(slot, cell, low, high, 1);
    for (size_t i = gff_cubics_find(*density, low);
         i < density->count && density->items[i].low < high; i++)
        gff_cubic_add(slot, &density->items[i], low, high, solution->survival[index]);
}

static void add_solution(const gff_solution *solution, size_t count, gff_cubic *slots)
{
    gff_cubics cells = solution->cells;
    for (gff_cubic *slot = slots; slot < slots + count; slot++)
        for (size_t cell = gff_cubics_find(cells, slot->low);
             cell < cells.count && cells.items[cell].low < slot->high; cell++)
            add_cell(solution, cell, slot);
    gff_cubic_add_point(slots, -1, solution->below);
    gff_cubic_add_point(slots + count - 1, 1, solution->above);
}

static void fill_slots(const gff_solutions *sum, gff_edges edges, gff_cubic *slots)
{
    size_t last = edges.count;
    for (size_t i = 0; i <= last; i++)
        slots[i] = (gff_cubic){i > 0 ? edges.at[i - 1] : fmin(edges.at[0], sum->range.low),
                               i < last ? edges.at[i] : fmax(edges.at[last - 1], sum->range.high),
                               {0}};
    for (size_t i = 0; i < sum->count; i++)
        add_solution(&sum->terms[i], last + 1, slots);
}

/* Gives a slot a variance of u, as far as its mean allows. */
static void set_variance(gff_cubic *slot, double variance)
{
    double mean = gff_cubic_shape(slot).mean;
    slot->modes[2] = slot->modes[0] * (1.5 * fmin(1, variance + mean * mean) - 0.5);
}

/* A slot's probability and mean are those of two weights, one on each of its ends. Ends are
 * numbered twice as the slots are, and the weights are not negative in a valid histogram. */
static double weight_on_end(const gff_cubic *slots, size_t end)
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
static size_t pool(const gff_cubic *slots, size_t count, run *runs)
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

/* Evens out negative probabilities, and means that lie outside their slot, with the least change to
 * the cumulative distribution. That keeps the total, and the mean unless the fault is in the
 * farthest tail. */
static bool remove_negatives(gff_cubic *slots, size_t count)
{
    run *runs = malloc((2 * count + 1) * sizeof *runs);
    if (!runs) return false;
    size_t last = pool(slots, count, runs);
    const run *each = runs + 1;
    for (size_t i = 0; i < count; i++) {
        double variance = gff_cubic_shape(&slots[i]).variance, *modes = slots[i].modes;
        for (modes[0] = modes[1] = 0; each <= runs + last && each->first / 2 == i; each++)
            modes[0] += each->rise, modes[1] += each->first % 2 ? each->rise : -each->rise;
        set_variance(&slots[i], variance);
    }
    free(runs);
    return true;
}

static void add_atoms(const gff_atoms *atoms, gff_edges edges, gff_cubic *slots)
{
    for (size_t i = 0; i < atoms->count; i++) {
        gff_cubic *slot = &slots[gff_slot_of(edges, atoms->values[i])];
        gff_cubic_add_point(slot, 2 * (atoms->values[i] - slot->low) / (slot->high - slot->low) - 1,
                            atoms->probabilities[i]);
    }
}

bool gff_solutions_bin(const gff_solutions *sum, bool is_signed, gff_binned *binned)
{
    size_t count = binned->edges.count + 1;
    gff_cubic *slots = calloc(count, sizeof *slots);
    if (!slots) return false;
    fill_slots(sum, binned->edges, slots);
    bool done = is_signed || remove_negatives(slots, count);
    add_atoms(&sum->atoms, binned->edges, slots);
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += slots[i].modes[0];
    for (size_t i = 0; i < count; i++) {
        binned->probabilities[i] = slots[i].modes[0] / total;
        if (!binned->means) continue;
        gff_shape within = gff_cubic_shape(&slots[i]);
        double half = (slots[i].high - slots[i].low) / 2;
        binned->means[i] = slots[i].low + half * (1 + within.mean);
        binned->spreads[i] = half * half * within.variance;
    }
    for (size_t i = 0; binned->atoms.values && i < sum->atoms.count; i++) {
        if (sum->atoms.probabilities[i] == 0) continue;
        binned->atoms.values[binned->atoms.count] = sum->atoms.values[i];
        binned->atoms.probabilities[binned->atoms.count++] = sum->atoms.probabilities[i] / total;
    }
    free(slots);
    return done;
}
