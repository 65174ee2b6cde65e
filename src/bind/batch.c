/* gff.core.batch: jets or events in C's memory. */
#include "bind/batch.h"
#include "bind/fields.h"
#include "jets/particle.h"

#include <math.h>

static const char TYPE[] = "gff.batch";

gff_batch *gff_check_batch(lua_State *L, int index)
{
    return luaL_checkudata(L, index, TYPE);
}

static int finalise(lua_State *L)
{
    gff_batch_free(gff_check_batch(L, 1));
    return 0;
}

/* batch:size() -> jets, particles */
static int size(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    lua_pushinteger(L, (lua_Integer)batch->jet_count);
    lua_pushinteger(L, (lua_Integer)batch->particle_count);
    return 2;
}

/* batch:add_particle(px, py, pz, e, pdgid, charge?) */
static int add_particle(lua_State *L)
{
    gff_error error;
    gff_particle particle = {.px = luaL_checknumber(L, 2),
                             .py = luaL_checknumber(L, 3),
                             .pz = luaL_checknumber(L, 4),
                             .e = luaL_checknumber(L, 5),
                             .pdgid = (int32_t)luaL_checkinteger(L, 6)};
    gff_state_charge(&particle, luaL_optnumber(L, 7, NAN));
    if (gff_batch_add_particle(gff_check_batch(L, 1), particle, &error)) return 0;
    return gff_raise(L, &error);
}

/* batch:close_jet(parton id, weight) */
static int close_jet(lua_State *L)
{
    gff_error error;
    int32_t parton = (int32_t)luaL_checkinteger(L, 2);
    if (gff_batch_close_jet(gff_check_batch(L, 1), parton, luaL_checknumber(L, 3), &error))
        return 0;
    return gff_raise(L, &error);
}

static void push_particle(lua_State *L, const gff_particle *particle)
{
    int thirds = particle->three_charge;
    lua_createtable(L, 0, 6);
    gff_put_number(L, "px", particle->px);
    gff_put_number(L, "py", particle->py);
    gff_put_number(L, "pz", particle->pz);
    gff_put_number(L, "E", particle->e);
    if (particle->pdgid != 0) gff_put_integer(L, "pdgid", particle->pdgid);
    if (particle->charge_source == GFF_CHARGE_STATED ||
        (particle->charge_source == GFF_CHARGE_BY_ID && gff_three_charge(particle->pdgid, &thirds)))
        gff_put_number(L, "charge", thirds / 3.0);
}

static void push_particles(lua_State *L, const gff_particle *particles, size_t count)
{
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        push_particle(L, &particles[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static void push_total(lua_State *L, const gff_particle *particles, size_t count)
{
    gff_particle sum = gff_total_momentum(particles, count);
    double phi = atan2(sum.py, sum.px);
    push_particle(L, &sum);
    gff_put_number(L, "pt", gff_pt(&sum));
    gff_put_number(L, "rapidity", gff_rapidity(&sum));
    gff_put_number(L, "phi", phi < 0 ? phi + 2 * M_PI : phi);
}

/* batch:jet(index) -> the table that jets:each() gives */
static int jet(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    lua_Integer index = luaL_checkinteger(L, 2);
    luaL_argcheck(L, index >= 1 && (size_t)index <= batch->jet_count, 2, "out of range");
    const gff_jet *chosen = &batch->jets[index - 1];
    const gff_particle *particles = chosen->count ? batch->particles + chosen->first : NULL;
    push_total(L, particles, chosen->count);
    gff_put_number(L, "weight", chosen->weight);
    if (chosen->event >= 0) gff_put_integer(L, "event", chosen->event);
    if (chosen->parton == GFF_PARTON_ANY_QUARK)
        gff_put_string(L, "parton", "quark");
    else if (chosen->parton != GFF_PARTON_UNKNOWN)
        gff_put_integer(L, "parton", chosen->parton);
    push_particles(L, particles, chosen->count);
    lua_setfield(L, -2, "particles");
    return 1;
}

/* batch:hardness(is pp, labelled only) -> the sums of weight times E or pt, and of weight */
static int hardness(lua_State *L)
{
    const gff_batch *batch = gff_check_batch(L, 1);
    gff_metric metric = lua_toboolean(L, 2) ? GFF_METRIC_PP : GFF_METRIC_EE;
    double sum = 0, weights = 0;
    for (size_t i = 0; i < batch->jet_count; i++) {
        const gff_jet *one = &batch->jets[i];
        if (one->count == 0 || (lua_toboolean(L, 3) && one->parton == GFF_PARTON_UNKNOWN)) continue;
        gff_particle total = gff_total_momentum(batch->particles + one->first, one->count);
        sum += one->weight * gff_hardness(&total, metric);
        weights += one->weight;
    }
    lua_pushnumber(L, sum);
    lua_pushnumber(L, weights);
    return 2;
}

/* new() -> an empty batch */
static int new_batch(lua_State *L)
{
    static const luaL_Reg methods[] = {{"size", size},           {"add_particle", add_particle},
                                       {"close_jet", close_jet}, {"jet", jet},
                                       {"hardness", hardness},   {NULL, NULL}};
    gff_push_object(L, TYPE, sizeof(gff_batch), finalise, methods);
    return 1;
}

int gff_open_batch(lua_State *L)
{
    static const luaL_Reg functions[] = {{"new", new_batch}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
