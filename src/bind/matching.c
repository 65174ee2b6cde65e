/* gff.core.matching: the parts of the NLO cross section. */
#include "qcd/matching.h"
#include "bind/bind.h"
#include "evolve/in_jet.h"

/* coefficients(radius, z[, to]) -> quark, gluon; at one z_J, or integrated up to `to` */
static int coefficients(lua_State *L)
{
    double radius = luaL_checknumber(L, 1), z = luaL_checknumber(L, 2);
    double to = luaL_optnumber(L, 3, z);
    luaL_argcheck(L, z > 0 && z < 1 && z <= to && to <= 1, 2, "out of range");
    gff_jet_coefficients found = lua_isnoneornil(L, 3)
                                     ? gff_jet_coefficients_at(z, radius)
                                     : gff_jet_coefficients_between(z, to, radius);
    lua_pushnumber(L, found.quark);
    lua_pushnumber(L, found.gluon);
    return 2;
}

/* Reads {weights, means, lows, highs} at `index`, and pushes the copies. */
static gff_pieces check_pieces(lua_State *L, int index)
{
    luaL_checktype(L, index, LUA_TTABLE);
    gff_pieces pieces;
    size_t means, lows, highs;
    pieces.weights = gff_field_numbers(L, index, "weights", &pieces.count);
    pieces.means = gff_field_numbers(L, index, "means", &means);
    pieces.lows = gff_field_numbers(L, index, "lows", &lows);
    pieces.highs = gff_field_numbers(L, index, "highs", &highs);
    luaL_argcheck(L, means == pieces.count && lows == means && highs == means, index,
                  "lengths differ");
    return pieces;
}

/* in_jet(recursion, scale_log, edges, soft quark, hard quark, soft gluon, hard gluon)
 *   -> slots, first moment */
static int in_jet(lua_State *L)
{
    lua_settop(L, 7);
    gff_recursion xhat = gff_check_recursion(L, 1);
    gff_in_jet term = {.xhat = &xhat, .scale_log = luaL_checknumber(L, 2)};
    term.edges = gff_check_numbers(L, 3, &term.edge_count);
    luaL_argcheck(L, term.edge_count >= 2, 3, "too few edges");
    term.quark.soft = check_pieces(L, 4), term.quark.hard = check_pieces(L, 5);
    term.gluon.soft = check_pieces(L, 6), term.gluon.hard = check_pieces(L, 7);
    double *slots = gff_push_scratch(L, term.edge_count + 1, sizeof *slots), moment = 0;
    gff_task task = *gff_task_defaults(L);
    if (!gff_add_in_jet_term(&term, slots, &moment, &task)) return gff_raise(L, &task.error);
    gff_push_numbers(L, slots, term.edge_count + 1);
    lua_pushnumber(L, moment);
    return 2;
}

int gff_open_matching(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"coefficients", coefficients}, {"in_jet", in_jet}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
