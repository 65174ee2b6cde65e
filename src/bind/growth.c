/* gff.core.growth: the edges of an evolved set. */
#include "evolve/growth.h"
#include "bind/binned.h"

/* grown(edges, low, high) -> edges that cover the range, and the indices of the old ends */
static int grown(lua_State *L)
{
    gff_range range = {luaL_checknumber(L, 2), luaL_checknumber(L, 3)};
    gff_edges edges = gff_check_edges(L, 1);
    gff_edge_run given;
    size_t count = gff_grow_edges(edges, range, NULL, &given);
    double *all = gff_push_scratch(L, count, sizeof *all);
    gff_grow_edges(edges, range, all, &given);
    gff_push_numbers(L, all, count);
    lua_pushinteger(L, (lua_Integer)given.first + 1),
        lua_pushinteger(L, (lua_Integer)given.last + 1);
    return 3;
}

/* Reads (edges, column, first, last). */
static gff_binned check_column(lua_State *L, gff_edge_run *run)
{
    *run = (gff_edge_run){(size_t)luaL_checkinteger(L, 3) - 1, (size_t)luaL_checkinteger(L, 4) - 1};
    gff_edges edges = gff_check_edges(L, 1);
    luaL_argcheck(L, run->first < run->last && run->last < edges.count, 3, "out of range");
    return gff_check_binned(L, 2, edges);
}

/* enough(edges, column, first, last, most outside) -> first, last */
static int enough(lua_State *L)
{
    double most_outside = luaL_checknumber(L, 5);
    gff_edge_run kept;
    gff_binned column = check_column(L, &kept);
    gff_keep_enough(&column, most_outside, &kept);
    lua_pushinteger(L, (lua_Integer)kept.first + 1), lua_pushinteger(L, (lua_Integer)kept.last + 1);
    return 2;
}

/* cut(edges, column, first, last) -> column */
static int cut(lua_State *L)
{
    gff_edge_run kept;
    gff_binned column = check_column(L, &kept);
    gff_push_binned(L, gff_cut_to_edges(column, kept));
    return 1;
}

/* reach(recursion, low, high) -> what one splitting makes of that range */
static int reach(lua_State *L)
{
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_range range = {luaL_checknumber(L, 2), luaL_checknumber(L, 3)};
    gff_error error;
    if (!gff_reach_once(&xhat, &range, &error)) return gff_raise(L, &error);
    lua_pushnumber(L, range.low), lua_pushnumber(L, range.high);
    return 2;
}

int gff_open_growth(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"grown", grown}, {"enough", enough}, {"cut", cut}, {"reach", reach}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
