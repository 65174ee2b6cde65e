#include "evolve/table/solver.h"

/* The share of the accuracy that is left to the next order's correction. Its tables, one for each
 * node in z, take more room for the same grid; and it may take more time. All by trial. */
static const double NLO_SHARE = 0.75, NLO_ROOM = 1.0 / 3, NLO_TIME = 2;

static gff_goal share_of(gff_goal goal, double share)
{
    for (size_t i = 0; i < GFF_MAX_PARTONS; i++)
        goal.accuracies[i] *= share;
    return goal;
}

static bool add_next_order(gff_table_solver *solver, const gff_start *start, const gff_goal *whole)
{
    gff_goal goal = share_of(*whole, NLO_SHARE);
    gff_level *leading = &solver->leading, *next = &solver->next;
    goal.most_bytes *= NLO_ROOM, goal.most_work *= NLO_TIME, goal.reserve = 1;
    if (!gff_refine(&solver->job, start, &goal, leading, next)) return false;
    for (size_t i = 0; next->errors && i < solver->job.leg.count; i++)
        next->errors[i] += leading->errors[i];
    next->shortfall = NLO_SHARE * next->shortfall + (1 - NLO_SHARE) * leading->shortfall;
    return true;
}

bool gff_table_solver_prepare(gff_table_solver *solver, const gff_start *start,
                              const gff_goal *goal)
{
    bool nlo = solver->job.leg.nlo;
    gff_goal leading_goal = share_of(*goal, nlo ? 1 - NLO_SHARE : 1);
    solver->leading_job = solver->job, solver->leading_job.leg.nlo = false;
    return gff_refine(&solver->leading_job, start, &leading_goal, NULL, &solver->leading) &&
           (!nlo || !solver->leading.run.table || add_next_order(solver, start, goal));
}

bool gff_table_solver_apply(gff_table_solver *solver, const gff_start *start)
{
    return gff_level_apply(&solver->leading, start) &&
           (!solver->next.leading || gff_level_apply(&solver->next, start));
}

void gff_table_solver_free(gff_table_solver *solver)
{
    gff_level_free(&solver->next), gff_level_free(&solver->leading);
}
