/* gff.core.table: the table solver, prepared for one leg. A start is the table of
 * lua/gff/evolve/start.lua. */
#include "bind/binned.h"
#include "bind/columns.h"
#include "bind/leg.h"
#include "evolve/table/solver.h"

#include <string.h>

static const char TYPE[] = "gff.table_solver", CACHE[] = "gff.table_cache";

typedef struct {
    gff_table_solver table;
    gff_task task;
    gff_start start;
    gff_arena memory, start_memory;
} solver;

static int free_cache(lua_State *L)
{
    gff_table_cache_free(luaL_checkudata(L, 1, CACHE));
    return 0;
}

static int free_solver(lua_State *L)
{
    solver *self = luaL_checkudata(L, 1, TYPE);
    gff_table_solver_free(&self->table);
    gff_arena_free(&self->memory), gff_arena_free(&self->start_memory);
    return 0;
}

static solver *check_solver(lua_State *L)
{
    solver *self = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, self->table.leading.run.table, 1, "the solver is closed");
    self->task = *gff_task_defaults(L);
    return self;
}

static void *copy_to(lua_State *L, gff_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = gff_arena_take(arena, count, size);
    return copy ? memcpy(copy, items, count * size) : (luaL_error(L, "out of memory"), NULL);
}

static void read_start(lua_State *L, int index, solver *self)
{
    gff_binned columns[GFF_MAX_PARTONS];
    gff_arena_free(&self->start_memory);
    luaL_checkstack(L, 12 * GFF_MAX_PARTONS, NULL);
    lua_getfield(L, index, "signed"), self->start.is_signed = lua_toboolean(L, -1);
    lua_getfield(L, index, "column_of"),
        self->start.flavours = gff_check_flavours(L, lua_gettop(L));
    for (size_t i = 0; i < self->table.job.leg.count; i++)
        luaL_argcheck(L,
                      2 * (size_t)self->table.job.leg.segments[i].nf < self->start.flavours.partons,
                      index, "too few partons");
    lua_getfield(L, index, "edges");
    gff_edges edges = gff_check_edges(L, lua_gettop(L));
    edges.at = copy_to(L, &self->start_memory, edges.at, edges.count, sizeof(double));
    lua_getfield(L, index, "columns");
    for (int list = lua_gettop(L), i = 0; i < (int)self->start.flavours.columns; i++) {
        lua_geti(L, list, i + 1);
        columns[i] = gff_check_binned(L, lua_gettop(L), edges);
    }
    if (!gff_start_fill(&self->start, columns, &self->start_memory)) luaL_error(L, "out of memory");
}

/* solver:apply(start): solves for another start with the same partons, in place of the last */
static int apply(lua_State *L)
{
    solver *self = check_solver(L);
    size_t partons = self->start.flavours.partons;
    read_start(L, 2, self);
    luaL_argcheck(L, self->start.flavours.partons == partons, 2, "other partons");
    return gff_table_solver_apply(&self->table, &self->start) ? 0 : gff_raise(L, &self->task.error);
}

/* solver:columns(segment, edges, signed) -> the start's columns at the end of that segment */
static int columns(lua_State *L)
{
    solver *self = check_solver(L);
    size_t segment = (size_t)luaL_checkinteger(L, 2) - 1;
    bool is_signed = lua_toboolean(L, 4);
    luaL_argcheck(L, segment < self->table.job.leg.count, 2, "out of range");
    gff_binned binned = {.edges = gff_check_edges(L, 3)};
    size_t slots = binned.edges.count + 1;
    binned.probabilities = gff_push_scratch(L, 3 * slots, sizeof(double));
    binned.means = binned.probabilities + slots, binned.spreads = binned.means + slots;
    gff_answer answer = gff_level_answer(gff_table_solver_level(&self->table));
    double values[GFF_MOST_LASTING], held[GFF_MOST_LASTING];
    lua_newtable(L);
    for (size_t i = 0; i < self->start.flavours.columns; i++) {
        binned.atoms = (gff_atoms){0, values, held};
        if (!gff_answer_bin(&answer, segment, i, is_signed, &binned))
            return gff_raise(L, &self->task.error);
        gff_push_binned(L, binned);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* solver:range() -> the ends of its grid */
static int range(lua_State *L)
{
    gff_answer answer = gff_level_answer(gff_table_solver_level(&check_solver(L)->table));
    gff_range ends = gff_answer_range(&answer);
    lua_pushnumber(L, ends.low), lua_pushnumber(L, ends.high);
    return 2;
}

/* solver:errors() -> the estimate by segment, and the largest ratio of one to its goal */
static int errors(lua_State *L)
{
    const solver *self = check_solver(L);
    const gff_level *level = gff_table_solver_level(&self->table);
    gff_push_numbers(L, level->errors, self->table.job.leg.count);
    lua_pushnumber(L, level->shortfall);
    return 2;
}

static gff_goal check_goal(lua_State *L, int index, size_t columns)
{
    gff_goal goal = {.tail = gff_field_number(L, index, "tail"),
                     .most_bytes = gff_field_number(L, index, "most_bytes"),
                     .most_work = gff_field_number(L, index, "most_work"),
                     .reserve = gff_field_number(L, index, "reserve")};
    memcpy(goal.accuracies, gff_field_array(L, index, "accuracies", columns, false),
           columns * sizeof(double));
    return goal;
}

/* prepare(cache, recursion, its identity, leg, start, goal) -> solver, which has solved for that
 * start; nil if no splitting moves it. The goal also has the `lasting` of a gff_start. */
static int prepare(lua_State *L)
{
    static const luaL_Reg methods[] = {
        {"apply", apply}, {"columns", columns}, {"range", range}, {"errors", errors}, {NULL, NULL}};
    gff_table_cache *cache = luaL_checkudata(L, 1, CACHE);
    gff_recursion xhat = gff_check_recursion(L, 2);
    gff_leg leg = gff_check_leg(L, 4);
    solver *self = gff_push_object(L, TYPE, sizeof *self, free_solver, methods);
    int place = lua_gettop(L);
    lua_pushvalue(L, 1), lua_setiuservalue(L, place, 1);
    leg.segments = copy_to(L, &self->memory, leg.segments, leg.count, sizeof *leg.segments);
    self->task = *gff_task_defaults(L);
    self->table.job = (gff_table_job){.xhat = &xhat,
                                      .identity = luaL_checkinteger(L, 3),
                                      .cache = cache,
                                      .leg = leg,
                                      .task = &self->task};
    size_t *count = &self->start.lasting_count;
    const double *lasting = gff_field_numbers(L, 6, "lasting", count);
    luaL_argcheck(L, *count <= GFF_MOST_LASTING, 6, "too many atoms");
    if (*count > 0)
        self->start.lasting = copy_to(L, &self->memory, lasting, *count, sizeof *lasting);
    read_start(L, 5, self);
    gff_goal goal = check_goal(L, 6, self->start.flavours.columns);
    bool done = gff_table_solver_prepare(&self->table, &self->start, &goal);
    self->table.job.xhat = self->table.leading_job.xhat = NULL; /* the tables now stand for it */
    if (!done) return gff_table_solver_free(&self->table), gff_raise(L, &self->task.error);
    lua_settop(L, place);
    return self->table.leading.run.table ? 1 : 0;
}

/* tables_built(cache) -> how many it has not had */
static int tables_built(lua_State *L)
{
    const gff_table_cache *cache = luaL_checkudata(L, 1, CACHE);
    lua_pushinteger(L, (lua_Integer)cache->built);
    return 1;
}

/* new_cache() -> where tables are kept between evolutions */
static int new_cache(lua_State *L)
{
    gff_push_object(L, CACHE, sizeof(gff_table_cache), free_cache, NULL);
    return 1;
}

int gff_open_table(lua_State *L)
{
    static const luaL_Reg functions[] = {{"prepare", prepare},
                                         {"new_cache", new_cache},
                                         {"tables_built", tables_built},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
