/* The numbers here only steer the refinement, and were chosen by trial. The error of a result comes
 * from comparing two grids (refine.c), so a poor choice costs time and not truth. */
#include "evolve/table/grid.h"

#include <string.h>

/* The error of a cubic over a cell, for each unit of (jump at one end) x (width). */
static const double ERROR_PER_JUMP = 0.12;
/* A jump beside a cell that is nearly straight is real, or its neighbour's doing. So it counts for
 * at most this many times the cell's two highest modes. */
static const double JUMP_PER_BEND = 20;
/* Of x, shared out among the wanted number of wider cells: none may span more than its share. */
static const double DECADES = 12;
static const double LONG_CELL = 300; /* times the typical size of x */
/* Even an error that soft emission wipes out leaves this much behind, in the coarser shape. */
static const double LEAST_SURVIVAL = 0.02;
/* Shares of the probability: what the first grid may leave out, and what lies beyond the core and
 * beyond the bulk of a start. */
static const double NEGLIGIBLE = 1e-13, BEYOND_CORE = 1e-4, BEYOND_BULK = 1e-2;
/* Relative to x. In a narrower cell, rounding in x would be the larger error. */
static const double NARROWEST = 1e-7;

/* The far tail of man/gff-evolve.md. Below it, rounding in the table's floats would be chased. */
static const double FARTHEST_TAIL = 1e-7;

/* How much more an error counts in a cell that holds so little. */
static double tail_weight(const gff_grid *grid, double probability)
{
    return grid->tail / (fabs(probability) + FARTHEST_TAIL);
}

static double width_of(const gff_cell *cell)
{
    return cell->high - cell->low;
}

static bool is_atom(const gff_cell *cell)
{
    return !isnan(cell->atom);
}

static gff_cell expecting(double left, double right, double probability)
{
    return (gff_cell){.left = left, .right = right, .probability = probability, .survival = {1, 1}};
}

static gff_cell new_cell(const gff_grid *grid, double low, double high, gff_cell cell)
{
    cell.low = low, cell.high = high, cell.jump = cell.atom = NAN;
    for (size_t i = 0; i < grid->start->flavours.columns; i++) {
        gff_misfit found = gff_density_misfit(grid->start->densities[i], low, high);
        double misfit = found.distance * grid->weights[i];
        if (misfit > fmax(cell.misfits[0], cell.misfits[1])) cell.jump = found.jump;
        cell.misfits[i > 0] = fmax(cell.misfits[i > 0], misfit);
        cell.initial = fmax(cell.initial, found.probability);
    }
    cell.probability = fmax(cell.probability, cell.initial);
    cell.visible = fmin(1, (high - low) / gff_start_bin_width(grid->start, (low + high) / 2));
    if (high - low < NARROWEST * fmax(-low, high)) cell.visible = 0;
    return cell;
}

static void insert(gff_grid *grid, size_t index, gff_cell cell)
{
    gff_cell *place = grid->cells + index;
    memmove(place + 1, place, (grid->count++ - index) * sizeof cell);
    *place = cell;
}

/* A wide cell next to a full one will fill unevenly. */
static void append_first_cell(gff_grid *grid, double low, double high)
{
    gff_range bulk = gff_start_support(grid->start, BEYOND_BULK);
    double half = (bulk.high - bulk.low) / 2;
    bool wide = low < bulk.high + half && high > bulk.low - half && high - low > half;
    insert(grid, grid->count,
           new_cell(grid, low, high, wide ? expecting(0.05, 0.05, 0.1) : expecting(0, 0, 0)));
}

/* Cuts a cell for the atom out of the others. A sliver beside it is made a part of it. */
static void insert_atom(gff_grid *grid, double x)
{
    double half = gff_start_point_width(grid->start, x), sliver = 1000 * half;
    gff_cell atom = {.low = x - half, .high = x + half, .atom = x, .jump = NAN};
    if (x < grid->cells[0].low - sliver) gff_grid_extend(grid, x, 0);
    if (x > grid->cells[grid->count - 1].high + sliver) gff_grid_extend(grid, x, 0);
    size_t below = 0, above;
    while (below < grid->count && grid->cells[below].low < x - sliver)
        below++;
    for (above = grid->count; above > 0 && grid->cells[above - 1].high > x + sliver;)
        above--;
    /* The cells before `below` reach under the atom, and those from `above` on over it. */
    size_t kept = grid->count - above;
    memmove(grid->cells + below + 1, grid->cells + above, kept * sizeof atom);
    grid->cells[below] = atom, grid->count = below + 1 + kept;
    gff_cell *own = grid->cells + below, rough = expecting(0.01, 0.01, 0.01);
    if (below > 0 && is_atom(own - 1))
        own->low = own[-1].high = (own[-1].atom + x) / 2;
    else if (below > 0)
        own[-1] = new_cell(grid, own[-1].low, atom.low, rough);
    if (kept > 0) own[1] = new_cell(grid, atom.high, own[1].high, rough);
}

bool gff_grid_begin(gff_grid *grid, const gff_recursion *xhat, double margin, gff_error *error)
{
    gff_range held = gff_start_support(grid->start, NEGLIGIBLE), whole = held;
    gff_range core = gff_start_support(grid->start, BEYOND_CORE), once = core;
    if (!gff_reach_once(xhat, &once, error)) return false;
    double room = margin * (once.high - once.low);
    gff_range limits = {fmin(held.low, core.low - room), fmax(held.high, core.high + room)};
    if (!gff_reach_within(xhat, &whole, limits, error)) return false;
    grid->count = 0, grid->long_cell = INFINITY;
    double point_like = 1e-6 * gff_start_bin_width(grid->start, held.low) + 1e-12 * fabs(held.low);
    if (whole.high - whole.low < point_like) return true;

    /* Densities often jump or bend at the ends of the start, and at 0. */
    double inner[] = {fmin(held.low, 0), fmin(fmax(held.low, 0), held.high), fmax(held.high, 0)};
    double from = whole.low, gap = 1e-3 * (whole.high - whole.low);
    for (size_t i = 0; i < 3; i++)
        if (inner[i] > from + gap && inner[i] < whole.high - gap)
            append_first_cell(grid, from, inner[i]), from = inner[i];
    append_first_cell(grid, from, whole.high);
    for (size_t k = 0; k < grid->start->lasting_count; k++)
        insert_atom(grid, grid->start->lasting[k]);
    return true;
}

static double lasting_misfit(const gff_cell *cell)
{
    return fmax(cell->misfits[0] * cell->survival[0], cell->misfits[1] * cell->survival[1]) / 2;
}

double gff_grid_misfit(const gff_grid *grid)
{
    double sum = 0;
    for (size_t i = 0; i < grid->count; i++)
        sum += grid->cells[i].visible * lasting_misfit(&grid->cells[i]);
    return sum;
}

static double error_of(const gff_grid *grid, const gff_cell *cell)
{
    double leverage = fmax(1, width_of(cell) / grid->long_cell);
    return leverage * cell->visible * fmax(lasting_misfit(cell), cell->left + cell->right);
}

double gff_grid_error(const gff_grid *grid)
{
    double sum = 0;
    for (size_t i = 0; i < grid->count; i++)
        sum += error_of(grid, &grid->cells[i]);
    return sum;
}

/* At a jump, or else at the middle one of the set's edges, which follows any grading they have. */
static double split_point(const gff_grid *grid, const gff_cell *cell)
{
    gff_edges edges = grid->start->edges;
    double low = cell->low, high = cell->high, width = high - low, jump = cell->jump;
    /* A spike at the grid's end needs a cell of its own, however narrow, to stay in its bin. */
    if (!isnan(jump) && fmin(jump - low, high - jump) >
                            1e-14 * width + 1e-12 * fabs(jump) +
                                grid->narrowest * gff_start_bin_width(grid->start, jump))
        return jump;
    size_t first = gff_first_edge_from(edges, low + 1e-6 * width);
    size_t end = gff_first_edge_from(edges, high - 1e-6 * width);
    if (first >= end) return (low + high) / 2;
    double median = edges.at[(first + end - 1) / 2];
    bool central = fabs(2 * median - low - high) < 0.5 * width;
    bool graded = end - first > 2 && low >= edges.at[0] && high <= edges.at[edges.count - 1];
    return central || graded ? median : (low + high) / 2;
}

/* Halving a cell cuts the error of a cubic by about 16, and shares it out between two cells. */
static void split(gff_grid *grid, size_t index)
{
    gff_cell cell = grid->cells[index];
    double middle = split_point(grid, &cell), inner = (cell.left + cell.right) / 40;
    double half = cell.probability > cell.initial ? cell.probability / 2 : 0;
    gff_cell lower = expecting(cell.left / 10, inner, half),
             upper = expecting(inner, cell.right / 10, half);
    lower.in_tail = upper.in_tail = cell.in_tail / 10;
    for (size_t kind = 0; kind < 2; kind++)
        lower.survival[kind] = upper.survival[kind] = cell.survival[kind];
    grid->cells[index] = new_cell(grid, cell.low, middle, lower);
    insert(grid, index + 1, new_cell(grid, middle, cell.high, upper));
}

void gff_grid_refine(gff_grid *grid, size_t count)
{
    while (grid->count < count && grid->count < GFF_MOST_CELLS) {
        size_t worst = 0;
        double largest = -1;
        for (size_t i = 0; i < grid->count; i++) {
            /* The width settles ties, when nothing is known yet. */
            double size = error_of(grid, &grid->cells[i]) + 1e-200 * width_of(&grid->cells[i]);
            if (size > largest && !is_atom(&grid->cells[i])) worst = i, largest = size;
        }
        split(grid, worst);
    }
}

void gff_grid_refine_tails(gff_grid *grid, size_t count)
{
    while (grid->count < count && grid->count < GFF_MOST_CELLS) {
        size_t worst = 0;
        double largest = 0;
        for (size_t i = 0; i < grid->count; i++) {
            double size = grid->cells[i].visible * grid->cells[i].in_tail;
            if (size > largest) worst = i, largest = size;
        }
        if (largest == 0) return;
        split(grid, worst);
    }
}

void gff_grid_extend(gff_grid *grid, double x, double probability)
{
    gff_cell expected = expecting(probability / 8, probability / 8, probability);
    if (grid->count == GFF_MOST_CELLS) return;
    if (x < grid->cells[0].low)
        insert(grid, 0, new_cell(grid, x, grid->cells[0].low, expected));
    else
        insert(grid, grid->count, new_cell(grid, grid->cells[grid->count - 1].high, x, expected));
}

static double surviving(double rate, double time)
{
    return fmax(LEAST_SURVIVAL, exp(-time * fmax(rate, 0)));
}

void gff_grid_forget(gff_grid *grid, const double *damping, double duration)
{
    for (size_t i = 0; i < grid->count; i++) {
        gff_cell *cell = &grid->cells[i];
        cell->left = cell->right = cell->in_tail = 0, cell->probability = cell->initial;
        for (size_t kind = 0; kind < 2; kind++)
            cell->survival[kind] = surviving(damping[kind * grid->count + i], duration);
    }
}

static void observe_column(gff_grid *grid, const double *column, double weight, const double *rates,
                           double remaining)
{
    struct {
        double density, worth, most, tail;
        gff_cell *cell;
    } before = {0};
    for (size_t i = 0; i < grid->count; i++) {
        gff_cell *cell = &grid->cells[i];
        if (is_atom(cell)) continue;
        gff_cubic cubic = gff_cell_cubic(column, i, cell->low, cell->high);
        double width = width_of(cell), worth = weight * width * surviving(rates[i], remaining);
        double tail = tail_weight(grid, cubic.modes[0]);
        double most = JUMP_PER_BEND * (fabs(cubic.modes[2]) + fabs(cubic.modes[3])) / width;
        double jump = fabs(gff_cubic_height(&cubic, -1) / width - before.density);
        cell->probability = fmax(cell->probability, cubic.modes[0]);
        if (before.cell) {
            before.cell->right = fmax(before.cell->right, fmin(jump, before.most) * before.worth);
            cell->left = fmax(cell->left, fmin(jump, most) * worth);
            before.cell->in_tail =
                fmax(before.cell->in_tail, fmin(jump, before.most) * before.worth * before.tail);
            cell->in_tail = fmax(cell->in_tail, fmin(jump, most) * worth * tail);
        }
        before.density = gff_cubic_height(&cubic, 1) / width;
        before.worth = worth, before.most = most, before.tail = tail, before.cell = cell;
    }
}

void gff_grid_observe(gff_grid *grid, const double *columns, const double *damping,
                      double remaining)
{
    for (size_t i = 0; i < grid->start->flavours.columns; i++)
        observe_column(grid, columns + i * gff_column_size(grid->count),
                       ERROR_PER_JUMP * grid->weights[i], damping + (i > 0) * grid->count,
                       remaining);
    double typical = 0;
    for (size_t i = 0; i < grid->count; i++) {
        const gff_cell *cell = &grid->cells[i];
        double nearest = fmax(0, fmax(cell->low, -cell->high));
        typical += fabs(columns[GFF_MODES * (i + 1)]) * (nearest + width_of(cell) / 4);
    }
    grid->long_cell = LONG_CELL * typical;
}

/* Neighbouring cells, within which the softer branch is sampled as one. */
typedef struct {
    double width, probability;
    double need;            /* 0 for an atom, which has a slab of its own */
    double least, greatest; /* of |x| at its cells' outer ends */
} group;

static group group_of(const gff_cell *cell, double unit)
{
    double width = width_of(cell) / unit, size = fmax(-cell->low, cell->high);
    if (is_atom(cell)) return (group){width, 0, 0, INFINITY, 0};
    return (group){width, cell->probability, sqrt(cell->probability + 1e-12) / (width * width),
                   size, size};
}

static group joined(group a, group b)
{
    return (group){a.width + b.width, a.probability + b.probability, a.need + b.need,
                   fmin(a.least, b.least), fmax(a.greatest, b.greatest)};
}

/* It weighs both how wide a group is, which matters where xhat has a kink, and how much wider than
 * its cells, which matters near a peak. Where x spans many decades, each of them matters. */
static double cost_of_joining(group a, group b, double most_ratio)
{
    group both = joined(a, b);
    if (a.need == 0 || b.need == 0) return 0;
    if (both.probability > BEYOND_BULK && both.greatest > most_ratio * both.least) return INFINITY;
    return both.need * (both.width * both.width) * (both.width * both.width);
}

/* Joins neighbours, sparing the probable ones, until there are `most` if that can be done. */
static size_t group_cells(const gff_grid *grid, size_t most, size_t *edges)
{
    group groups[GFF_MOST_CELLS];
    size_t count = grid->count;
    double unit = grid->cells[count - 1].high - grid->cells[0].low;
    double most_ratio = pow(10, DECADES / (double)most);
    for (size_t i = 0; i < count; i++)
        groups[i] = group_of(&grid->cells[i], unit), edges[i + 1] = i + 1;
    for (; count > most && count > 1; count--) {
        size_t best = 0;
        double least = INFINITY;
        for (size_t i = 1; i < count; i++) {
            double cost = cost_of_joining(groups[i - 1], groups[i], most_ratio);
            if (cost < least) best = i, least = cost;
        }
        if (best == 0) break;
        groups[best - 1] = joined(groups[best - 1], groups[best]);
        memmove(groups + best, groups + best + 1, (count - best - 1) * sizeof *groups);
        memmove(edges + best, edges + best + 1, (count - best) * sizeof *edges);
    }
    return count;
}

bool gff_grid_sampling(const gff_grid *grid, gff_fineness fineness, gff_arena *arena,
                       gff_sampling *sampling)
{
    size_t atom_count = grid->start->lasting_count;
    double *edges, *atoms, cells = (double)(grid->count - atom_count), peak = INFINITY;
    size_t *soft_edges;
    if (!GFF_TAKE(arena, edges, grid->count + 1) || !GFF_TAKE(arena, soft_edges, grid->count + 1) ||
        !GFF_TAKE(arena, atoms, grid->count))
        return false;
    for (size_t i = 0; i < grid->count; i++) {
        const gff_cell *cell = &grid->cells[i];
        edges[i] = cell->low, edges[i + 1] = cell->high, atoms[i] = cell->atom;
        if (cell->initial > BEYOND_BULK) peak = fmin(peak, width_of(cell) / cell->initial);
    }
    size_t soft_cells = (size_t)(fineness.soft * fmax(5, 1.7 * sqrt(cells) - 1));
    *sampling = (gff_sampling){edges,
                               grid->count,
                               soft_edges,
                               group_cells(grid, soft_cells, soft_edges),
                               atoms,
                               atom_count,
                               fmin(0.3, 3.5 / cells) / fineness.z,
                               exp2(round(log2(peak)))}; /* round, so that like starts share it */
    return true;
}
