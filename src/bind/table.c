/* gff.core.table: an index table, and the equation on its grid. */
#include "bind/columns.h"

#include "evolve/equation.h"

#include <math.h>

static const char TYPE[] = "gff.table";

enum { MAX_CELLS = 1000 };

static int free_table(lua_State *L)
{
    gff_table_free(luaL_checkudata(L, 1, TYPE));
    return 0;
}

static const gff_table *check_table(lua_State *L)
{
    const gff_table *table = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, table->entry_count > 0, 1, "the table was freed");
    return table;
}

static size_t column_size(const gff_table *table)
{
    return GFF_MODES * (table->cells + 2);
}

/* table:advance(columns, column of each parton, tau, tolerance, step) -> columns, next step */
static int advance(lua_State *L)
{
    const gff_table *table = check_table(L);
    gff_flavours flavours = gff_check_flavours(L, 3);
    gff_leg leg = {luaL_checknumber(L, 4), luaL_checknumber(L, 5), luaL_checknumber(L, 6)};
    luaL_argcheck(L, isfinite(leg.tau) && leg.tolerance > 0 && leg.step >= 0, 4, "bad leg");
    double *columns = gff_check_columns(L, 2, flavours.columns, column_size(table));
    gff_task task = *gff_task_defaults(L);
    if (!gff_equation_advance(table, &flavours, &leg, columns, &task))
        return gff_raise(L, &task.error);
    gff_push_columns(L, columns, flavours.columns, column_size(table));
    lua_pushnumber(L, leg.step);
    return 2;
}

/* table:damping(columns, number of partons) -> {gluon rates, quark rates} */
static int damping(lua_State *L)
{
    const gff_table *table = check_table(L);
    size_t partons = (size_t)luaL_checkinteger(L, 3);
    const double *gluon = gff_check_columns(L, 2, 1, column_size(table));
    double *rates = gff_push_scratch(L, 2 * table->cells, sizeof *rates);
    gff_equation_damping(table, partons, gluon, rates, rates + table->cells);
    gff_push_columns(L, rates, 2, table->cells);
    return 1;
}

/* table:reach() -> the lowest and highest values that xhat took */
static int reach(lua_State *L)
{
    const gff_table *table = check_table(L);
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < table->slab_count; i++) {
        lowest = fmin(lowest, table->slabs[i].lowest);
        highest = fmax(highest, table->slabs[i].highest);
    }
    lua_pushnumber(L, lowest);
    lua_pushnumber(L, highest);
    return 2;
}

/* table:bytes() */
static int bytes(lua_State *L)
{
    lua_pushinteger(L, (lua_Integer)check_table(L)->entry_count * (lua_Integer)sizeof(gff_entry));
    return 1;
}

/* Reads a list of how many cells each wider cell holds. */
static void check_soft_cells(lua_State *L, int index, gff_grid *grid)
{
    const double *sizes = gff_check_numbers(L, index, &grid->soft_cells);
    size_t *edges = gff_push_scratch(L, grid->soft_cells + 1, sizeof *edges);
    for (size_t i = 0; i < grid->soft_cells; i++) {
        luaL_argcheck(L, sizes[i] >= 1 && sizes[i] <= MAX_CELLS, index, "bad size");
        edges[i + 1] = edges[i] + (size_t)sizes[i];
    }
    luaL_argcheck(L, edges[grid->soft_cells] == grid->cells, index, "sizes do not add up");
    grid->soft_edges = edges;
}

/* build(recursion, grid, sizes of the soft cells, step in z, narrowest peak) */
static int build(lua_State *L)
{
    static const luaL_Reg methods[] = {{"advance", advance}, {"damping", damping}, {"reach", reach},
                                       {"bytes", bytes},     {"free", free_table}, {NULL, NULL}};
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_grid grid = {.step = luaL_checknumber(L, 4), .smooth_over = luaL_checknumber(L, 5)};
    grid.edges = gff_check_numbers(L, 2, &grid.cells);
    grid.cells--;
    luaL_argcheck(L, grid.cells >= 1 && grid.cells <= MAX_CELLS && grid.step > 1e-3, 2, "bad grid");
    check_soft_cells(L, 3, &grid);
    gff_table *table = gff_push_object(L, TYPE, sizeof *table, free_table, methods);
    gff_task task = *gff_task_defaults(L);
    if (gff_table_build(table, &xhat, &grid, &task)) return 1;
    gff_table_free(table);
    return gff_raise(L, &task.error);
}

int gff_open_table(lua_State *L)
{
    static const luaL_Reg functions[] = {{"build", build}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
