/* gff.core.paper: the paper's own scheme. */
#include "bind/columns.h"
#include "bind/coupling.h"

#include "evolve/paper/paper.h"

static const char TYPE[] = "gff.paper_table";

static int free_table(lua_State *L)
{
    gff_paper_free(luaL_checkudata(L, 1, TYPE));
    return 0;
}

/* table:advance(columns, column of each parton, coupling, {from, to, tolerance, max_step}) */
static int advance(lua_State *L)
{
    const gff_paper_table *table = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, table->slots > 0, 1, "the table was freed");
    luaL_checktype(L, 5, LUA_TTABLE);
    gff_flavours flavours = gff_check_flavours(L, 3);
    gff_paper_leg leg = {gff_check_coupling(L, 4), gff_field_number(L, 5, "from"),
                         gff_field_number(L, 5, "to"), gff_field_number(L, 5, "tolerance"),
                         gff_field_number(L, 5, "max_step")};
    luaL_argcheck(L, leg.tolerance > 0, 5, "bad tolerance");
    double *columns = gff_check_columns(L, 2, flavours.columns, table->slots);
    gff_task task = *gff_task_defaults(L);
    if (!gff_paper_advance(table, &flavours, &leg, columns, &task))
        return gff_raise(L, &task.error);
    gff_push_columns(L, columns, flavours.columns, table->slots);
    return 1;
}

/* build(recursion, edges, rough, fine) */
static int build(lua_State *L)
{
    static const luaL_Reg methods[] = {{"advance", advance}, {NULL, NULL}};
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_paper_grid grid = {.rough = (size_t)luaL_checkinteger(L, 3),
                           .fine = (size_t)luaL_checkinteger(L, 4)};
    grid.edges = gff_check_numbers(L, 2, &grid.bins);
    grid.bins--;
    luaL_argcheck(L, grid.bins >= 1 && grid.bins <= GFF_MAX_PAPER_BINS, 2, "bad number of bins");
    luaL_argcheck(L,
                  grid.rough >= 2 && grid.rough <= GFF_MAX_Z_BINS && grid.fine >= 1 &&
                      grid.fine - 1 <= (GFF_MAX_Z_BINS - grid.rough) / 2,
                  3, "bad number of z bins");
    gff_paper_table *table = gff_push_object(L, TYPE, sizeof *table, free_table, methods);
    gff_task task = *gff_task_defaults(L);
    if (gff_paper_build(table, &xhat, &grid, &task)) return 1;
    gff_paper_free(table);
    return gff_raise(L, &task.error);
}

int gff_open_paper(lua_State *L)
{
    static const luaL_Reg functions[] = {{"build", build}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
