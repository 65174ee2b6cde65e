/* gff.core.matching: the coefficients of the cross section, and the splittings inside a jet. */
#include "qcd/matching.h"
#include "bind/binned.h"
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

static gff_binned field_binned(lua_State *L, int index, const char *name, gff_edges edges)
{
    lua_getfield(L, index, name);
    return gff_check_binned(L, lua_gettop(L), edges);
}

/* Adds the {channel, factor, soft, hard} at `index`; with no channel, the hard one alone. */
static void add_term(lua_State *L, int index, gff_in_jet term, gff_slot_sums sums)
{
    static const char *const channels[] = {[GFF_Q_TO_QG] = "q_to_qg",
                                           [GFF_Q_TO_GQ] = "q_to_gq",
                                           [GFF_G_TO_GG] = "g_to_gg",
                                           [GFF_G_TO_QQ] = "g_to_qq",
                                           NULL};
    gff_task task = *gff_task_defaults(L);
    gff_binned hard = field_binned(L, index, "hard", term.parent->edges);
    term.factor = gff_field_number(L, index, "factor");
    if (lua_getfield(L, index, "channel") == LUA_TNIL) {
        gff_add_distribution(&hard, term.factor, sums);
        return;
    }
    luaL_argcheck(L, !lua_isnil(L, 1), 1, "a channel needs a recursion");
    term.channel = (gff_channel)luaL_checkoption(L, -1, NULL, channels);
    gff_binned soft = field_binned(L, index, "soft", hard.edges);
    term.soft = &soft, term.hard = &hard;
    if (!gff_add_in_jet_term(&term, sums, &task)) gff_raise(L, &task.error);
}

/* in_jet(recursion, edges, parent, terms, {edges, scale_log, soft_points, with_spreads}) ->
 * {sumw, sumwd, sumwd2?} */
static int in_jet(lua_State *L)
{
    luaL_checkstack(L, 64, NULL); /* by taste, for the arrays that are kept on it */
    gff_recursion xhat = lua_isnil(L, 1) ? (gff_recursion){0} : gff_check_recursion(L, 1);
    gff_binned parent = gff_check_binned(L, 3, gff_check_edges(L, 2));
    gff_in_jet term = {.xhat = &xhat,
                       .parent = &parent,
                       .scale_log = gff_field_number(L, 5, "scale_log"),
                       .soft_points = (size_t)fmax(1, gff_field_number(L, 5, "soft_points"))};
    lua_getfield(L, 5, "edges");
    gff_slot_sums sums = {.edges = gff_check_edges(L, lua_gettop(L))};
    size_t slots = sums.edges.count + 1;
    sums.weights = gff_push_scratch(L, 3 * slots, sizeof(double));
    sums.moments = sums.weights + slots;
    lua_getfield(L, 5, "with_spreads");
    sums.squares = lua_toboolean(L, -1) ? sums.moments + slots : NULL;
    for (int top = lua_gettop(L), i = 1; lua_geti(L, 4, i) != LUA_TNIL; i++, lua_settop(L, top))
        add_term(L, top + 1, term, sums);
    lua_newtable(L);
    gff_put_numbers(L, "sumw", sums.weights, slots);
    gff_put_numbers(L, "sumwd", sums.moments, slots);
    if (sums.squares) gff_put_numbers(L, "sumwd2", sums.squares, slots);
    return 1;
}

int gff_open_matching(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"coefficients", coefficients}, {"in_jet", in_jet}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
