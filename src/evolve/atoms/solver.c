#include "evolve/atoms/solver.h"

#include "evolve/ode.h"

#include <stdlib.h>
#include <string.h>

/* A value is admitted once it holds this much: a hundredth of the least that a far tail is asked
 * for. The tolerances of a step in time are as tight, since the equation is small. */
static const double WORTH_ADMITTING = 1e-9, ABSOLUTE = 1e-10, RELATIVE = 1e-7;
/* The next order is summed in floats, whose rounding a step must not chase. */
static const double NLO_ABSOLUTE = 1e-7;
/* As in evolve/table/nlo.c, the kernel is sampled more coarsely than the nodes lie. */
static const double KERNEL_STEP = 1.5;

typedef struct {
    const gff_atom_solver *solver;
    gff_flavours flavours;
    gff_nlo_operator *next_order; /* may be NULL */
} equation;

/* The terms of qcd/splitting.h in which the harder branch is not of its parent's kind. */
static void add_conversions(const equation *self, const double *columns, double *slopes)
{
    size_t size = self->solver->space.count;
    double to_gluon = gff_integrated_rate(GFF_Q_TO_GQ, 0, 0.5);
    double to_quark = gff_integrated_rate(GFF_G_TO_QQ, 0, 0.5);
    for (size_t i = 0; i < size; i++) {
        for (size_t column = 1; column < self->flavours.columns; column++)
            slopes[column * size + i] += to_gluon * (columns[i] - columns[column * size + i]);
        for (size_t quark = 1; quark < self->flavours.partons; quark++)
            slopes[i] +=
                to_quark * (columns[self->flavours.column_of[quark] * size + i] - columns[i]);
    }
}

/* The equation of qcd/splitting.h: each move carries probability from `hard` to `target`. */
static bool derivative(void *context, double tau, const double *columns, double *slopes,
                       gff_task *task)
{
    const equation *self = context;
    const gff_atom_space *space = &self->solver->space;
    const gff_flavours *flavours = &self->flavours;
    size_t size = space->count;
    memset(slopes, 0, flavours->columns * size * sizeof *slopes);
    for (const gff_move *move = space->moves, *end = move + space->move_count; move < end; move++) {
        const double *soft = columns + move->soft, *hard = columns + move->hard;
        double pairs = 0;
        for (size_t quark = 1; quark < flavours->partons; quark++)
            pairs += soft[gff_antiquark_column(flavours, quark) * size] *
                     hard[flavours->column_of[quark] * size];
        double flow = move->rates[GFF_G_TO_GG] * *soft * *hard + move->rates[GFF_G_TO_QQ] * pairs;
        slopes[move->target] += flow, slopes[move->hard] -= flow;
        for (size_t at = size; at < flavours->columns * size; at += size) {
            flow = move->rates[GFF_Q_TO_QG] * *soft * hard[at] +
                   move->rates[GFF_Q_TO_GQ] * soft[at] * *hard;
            slopes[at + move->target] += flow, slopes[at + move->hard] -= flow;
        }
    }
    add_conversions(self, columns, slopes);
    return !self->next_order || gff_nlo_correct(self->next_order, tau, columns, slopes, task);
}

static bool is_made_at(const gff_move *move, double s)
{
    return s > move->low && s <= move->high;
}

/* As in a gff_nlo_space; NULL without memory. A count changes at only a few s. */
static bool *find_repeats(const gff_atom_solver *solver)
{
    const gff_atom_space *space = &solver->space;
    bool *repeats = calloc(solver->rule.count, sizeof *repeats);
    for (size_t node = 1; repeats && node < solver->rule.count; node++) {
        double s = solver->rule.nodes[node].s, before = solver->rule.nodes[node - 1].s;
        size_t i = 0;
        while (i < space->move_count &&
               is_made_at(&space->moves[i], s) == is_made_at(&space->moves[i], before))
            i++;
        repeats[node] = i == space->move_count;
    }
    return repeats;
}

/* The two functions of a gff_nlo_space. */
static void add_differences(const void *context, size_t node, size_t count, const double *soft,
                            const double *hard, double *sum)
{
    const gff_atom_solver *solver = context;
    const gff_atom_space *space = &solver->space;
    double s = solver->rule.nodes[node].s;
    for (const gff_move *move = space->moves, *end = move + space->move_count; move < end; move++) {
        if (!is_made_at(move, s)) continue;
        double flow = 0;
        for (size_t at = 0; at < count * space->count; at += space->count)
            flow += soft[at + move->soft] * hard[at + move->hard];
        sum[move->target] += flow, sum[move->hard] -= flow;
    }
}

static void add_all_differences(const void *context, size_t node, size_t count,
                                const double *columns, double *sums, size_t stride)
{
    size_t size = ((const gff_atom_solver *)context)->space.count;
    for (size_t pair = 0; pair < count * count; pair++)
        add_differences(context, node, 1, columns + pair / count * size,
                        columns + pair % count * size, sums + pair * stride);
}

static void forget_sampling(gff_atom_solver *solver)
{
    gff_arena_free(&solver->weights.memory);
    free(solver->rule.nodes);
    solver->rule.nodes = NULL;
}

bool gff_atom_solver_sample(gff_atom_solver *solver, double x, double step, gff_task *task)
{
    /* One cell about x, so that xhat is tried on no value that cannot occur. */
    double half = fmax(1, fabs(x)) / 2, cell[] = {x - half, x + half};
    forget_sampling(solver);
    return gff_z_rule_make(&solver->rule, solver->space.xhat, (gff_edges){cell, 2}, step,
                           GFF_EDGE_ROUNDING, &task->error) &&
           gff_nlo_weights_make(&solver->weights, &solver->rule, solver->leg.tree,
                                KERNEL_STEP * step, task);
}

static bool advance(gff_atom_solver *solver, const gff_flavours *flavours, size_t segment, bool nlo,
                    double *columns, gff_task *task)
{
    const gff_segment *segments = solver->leg.segments;
    equation self = {solver, gff_active_flavours(*flavours, segments[segment].nf), NULL};
    bool *repeats = nlo ? find_repeats(solver) : NULL;
    gff_nlo_space space = {solver->space.count, add_differences, add_all_differences, solver,
                           repeats};
    if (nlo && !(self.next_order = gff_nlo_operator_new(&solver->weights, &solver->leg,
                                                        &self.flavours, space, task->threads)))
        return free(repeats), gff_out_of_memory(&task->error);
    gff_ode ode = {.size = self.flavours.columns * space.size,
                   .derivative = derivative,
                   .context = &self,
                   .absolute = nlo ? NLO_ABSOLUTE : ABSOLUTE,
                   .relative = RELATIVE};
    double from = segment > 0 ? segments[segment - 1].tau : 0;
    bool done = gff_ode_advance(&ode, task, from, segments[segment].tau, columns);
    gff_nlo_operator_free(self.next_order);
    free(repeats);
    return done;
}

static bool solve(gff_atom_solver *solver, const gff_flavours *flavours, const gff_atoms *start,
                  bool nlo, gff_task *task)
{
    size_t size = solver->space.count, all = flavours->columns * size;
    free(solver->solutions);
    double *columns = solver->solutions = calloc(solver->leg.count * all, sizeof *columns);
    if (!columns) return gff_out_of_memory(&task->error);
    for (size_t column = 0; column < flavours->columns; column++)
        for (size_t i = 0; i < start[column].count; i++)
            columns[column * size + gff_atom_space_find(&solver->space, start[column].values[i])] +=
                start[column].probabilities[i];
    for (size_t segment = 0; segment < solver->leg.count; segment++, columns += all) {
        if (segment > 0) memcpy(columns, columns - all, all * sizeof *columns);
        if (!advance(solver, flavours, segment, nlo, columns, task)) return false;
    }
    return true;
}

/* Admits the values that probability has reached, and weighs what is left on the others. */
static bool admit_reached(gff_atom_solver *solver, size_t columns, bool *grew, gff_error *error)
{
    gff_atom_space *space = &solver->space;
    size_t size = space->count;
    *grew = false, solver->stranded = 0;
    for (size_t i = 0; i < size && !space->is_continuum; i++) {
        double most = 0;
        for (size_t k = 0; k < solver->leg.count * columns && !space->admitted[i]; k++)
            most = fmax(most, fabs(solver->solutions[k * size + i]));
        solver->stranded += most;
        if (most < WORTH_ADMITTING) continue;
        if (!gff_atom_space_admit(space, i, error)) return false;
        *grew = true;
    }
    return true;
}

bool gff_atom_solver_apply(gff_atom_solver *solver, const gff_flavours *flavours,
                           const gff_atoms *start, gff_task *task)
{
    gff_atom_space *space = &solver->space;
    for (const gff_atoms *atoms = start; atoms < start + flavours->columns; atoms++) {
        for (size_t i = 0; i < atoms->count && !space->is_continuum; i++) {
            size_t index = gff_atom_space_find(space, atoms->values[i]);
            if (fabs(atoms->probabilities[i]) >= WORTH_ADMITTING &&
                !gff_atom_space_admit(space, index, &task->error))
                return false;
        }
    }
    /* The leading order is cheap, and finds nearly all the values that the next one needs. */
    for (int order = 0; order <= solver->leg.nlo; order++) {
        for (bool grew = true; grew && !space->is_continuum;) {
            if (!solve(solver, flavours, start, order > 0, task) ||
                !admit_reached(solver, flavours->columns, &grew, &task->error))
                return false;
        }
    }
    return true;
}

void gff_atom_solver_free(gff_atom_solver *solver)
{
    gff_atom_space_free(&solver->space);
    forget_sampling(solver);
    free(solver->solutions);
    solver->solutions = NULL;
}
