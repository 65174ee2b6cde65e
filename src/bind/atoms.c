/* gff.core.atoms: the solver for observables that have only atoms, prepared for one leg. */
#include "bind/binned.h"
#include "bind/columns.h"
#include "bind/leg.h"
#include "evolve/atoms/solver.h"

#include <string.h>

static const char TYPE[] = "gff.atom_solver";

static int free_solver(lua_State *L)
{
    gff_atom_solver_free(luaL_checkudata(L, 1, TYPE));
    return 0;
}

/* A recursion is valid for one call, so each method is given it again. */
static gff_atom_solver *check_solver(lua_State *L, const gff_recursion *xhat)
{
    gff_atom_solver *solver = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, solver->space.lattice, 1, "the solver is closed");
    solver->space.xhat = xhat;
    return solver;
}

/* solver:sample(recursion, x, step): see gff_atom_solver_sample */
static int sample(lua_State *L)
{
    double x = luaL_checknumber(L, 3), step = luaL_checknumber(L, 4);
    luaL_argcheck(L, step > 0, 4, "not positive");
    gff_recursion xhat = gff_check_recursion(L, 2);
    gff_task task = *gff_task_defaults(L);
    bool done = gff_atom_solver_sample(check_solver(L, &xhat), x, step, &task);
    return done ? 0 : gff_raise(L, &task.error);
}

static void push_solutions(lua_State *L, const gff_atom_solver *solver, size_t columns)
{
    const gff_atom_space *space = &solver->space;
    size_t size = space->count;
    double *sorted = gff_push_scratch(L, columns * size, sizeof *sorted);
    for (size_t i = 0; i < size; i++)
        sorted[i] = space->values[space->sorted[i]];
    gff_push_numbers(L, sorted, size);
    lua_newtable(L);
    for (size_t segment = 0; segment < solver->leg.count; segment++) {
        const double *solution = solver->solutions + segment * columns * size;
        for (size_t i = 0; i < columns * size; i++)
            sorted[i] = solution[i - i % size + space->sorted[i % size]];
        gff_push_columns(L, sorted, columns, size);
        lua_rawseti(L, -2, (lua_Integer)segment + 1);
    }
}

/* solver:apply(recursion, start) -> increasing values, their probabilities by segment and column,
 * and the probability that was not followed; nothing if the values are a continuum */
static int apply(lua_State *L)
{
    gff_recursion xhat = gff_check_recursion(L, 2);
    gff_atom_solver *solver = check_solver(L, &xhat);
    luaL_argcheck(L, !solver->leg.nlo || solver->rule.nodes, 1, "not sampled");
    luaL_checkstack(L, 12 * GFF_MAX_PARTONS, NULL);
    lua_getfield(L, 3, "column_of");
    gff_flavours flavours = gff_check_flavours(L, lua_gettop(L));
    for (size_t i = 0; i < solver->leg.count; i++)
        luaL_argcheck(L, 2 * (size_t)solver->leg.segments[i].nf < flavours.partons, 3, "too few");
    lua_getfield(L, 3, "edges");
    gff_edges edges = gff_check_edges(L, lua_gettop(L));
    gff_atoms start[GFF_MAX_PARTONS];
    lua_getfield(L, 3, "columns");
    for (int list = lua_gettop(L), i = 0; i < (int)flavours.columns; i++) {
        lua_geti(L, list, i + 1);
        start[i] = gff_check_binned(L, -1, edges).atoms;
        luaL_argcheck(L, start[i].count > 0, 3, "no atoms");
    }
    gff_task task = *gff_task_defaults(L);
    if (!gff_atom_solver_apply(solver, &flavours, start, &task)) return gff_raise(L, &task.error);
    if (solver->space.is_continuum) return 0;
    push_solutions(L, solver, flavours.columns);
    lua_pushnumber(L, solver->stranded);
    return 3;
}

/* new(recursion, leg) -> solver */
static int new_solver(lua_State *L)
{
    static const luaL_Reg methods[] = {{"sample", sample}, {"apply", apply}, {NULL, NULL}};
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_leg leg = gff_check_leg(L, 2);
    gff_atom_solver *solver = gff_push_object(L, TYPE, sizeof *solver, free_solver, methods);
    gff_segment *segments = gff_push_scratch(L, leg.count, sizeof *segments);
    lua_setiuservalue(L, -2, 1);
    leg.segments = memcpy(segments, leg.segments, leg.count * sizeof *segments);
    solver->leg = leg;
    gff_error error;
    return gff_atom_space_begin(&solver->space, &xhat, &error) ? 1 : gff_raise(L, &error);
}

/* column(edges, {values, probabilities}) -> the binned distribution of those atoms */
static int column(lua_State *L)
{
    gff_edges edges = gff_check_edges(L, 1);
    size_t count;
    const double *values = gff_field_numbers(L, 2, "values", &count);
    const double *weights = gff_field_array(L, 2, "probabilities", count, false);
    gff_collector collector = gff_push_collector(L, edges, count);
    for (size_t i = 0; i < count; i++) {
        double x = values[i];
        if (weights[i] != 0) gff_collect(&collector, &(gff_slice){0, true, weights[i], x, x, x, 0});
    }
    gff_push_collected(L, &collector, true);
    return 1;
}

int gff_open_atoms(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_solver}, {"column", column}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
