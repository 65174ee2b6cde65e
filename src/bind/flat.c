/* gff.core.flat: jets as flat arrays, on their way in from the embedding program or out to it. */
#include "bind/flat.h"
#include "bind/batch.h"
#include "bind/flat/format.h"
#include "bind/reader.h"
#include "jets/charge.h"

#include <math.h>
#include <string.h>

static const char TYPE[] = "gff.flat";

_Static_assert((int)GFF_NO_PARTON == GFF_PARTON_UNKNOWN &&
                   (int)GFF_ANY_QUARK == GFF_PARTON_ANY_QUARK,
               "labels pass unchanged");

typedef struct {
    gff_flat_jets arrays;
    char metric[4]; /* a copy, with room to tell a longer text from "ee" and "pp" */
    void (*release)(void *);
    void *context;
} view;

static int finalise(lua_State *L)
{
    view *self = luaL_checkudata(L, 1, TYPE);
    if (self->release) self->release(self->context);
    *self = (view){0};
    return 0;
}

/* flat:size() -> records, particles */
static int size(lua_State *L)
{
    const gff_flat_jets *arrays = &((view *)luaL_checkudata(L, 1, TYPE))->arrays;
    const int64_t *offsets = arrays->offsets;
    lua_pushinteger(L, (lua_Integer)arrays->count);
    lua_pushinteger(L, (lua_Integer)(offsets ? (size_t)offsets[arrays->count] - (size_t)offsets[0]
                                             : arrays->count * arrays->width));
    return 2;
}

/* flat:open(settings, name, first entry) -> a reader; the caller keeps the view and the name */
static int open_reader(lua_State *L)
{
    const view *self = luaL_checkudata(L, 1, TYPE);
    const char *name = luaL_checkstring(L, 3);
    size_t first_entry = (size_t)luaL_checkinteger(L, 4);
    gff_reader *reader = gff_push_reader(L, 2);
    if (gff_flat_open(reader, &self->arrays, name, first_entry)) return 1;
    return gff_raise(L, &reader->input.task.error);
}

void gff_push_flat(lua_State *L, const gff_flat_jets *arrays, void (*release)(void *),
                   void *context)
{
    static const luaL_Reg methods[] = {{"size", size}, {"open", open_reader}, {NULL, NULL}};
    view *self = gff_push_object(L, TYPE, sizeof *self, finalise, methods);
    *self = (view){.arrays = *arrays, .release = release, .context = context};
    if (arrays->metric)
        self->arrays.metric = strncpy(self->metric, arrays->metric, sizeof self->metric - 1);
}

const gff_flat_jets *gff_to_flat(lua_State *L, int index)
{
    const view *self = luaL_testudata(L, index, TYPE);
    return self ? &self->arrays : NULL;
}

/* What `gather` writes. Columns point into arrays of these. */
typedef struct {
    double px, py, pz, e, charge;
    int32_t pdgid;
} particle_row;

typedef struct {
    int64_t *offsets;
    gff_jet *jets;
    particle_row *particles;
    size_t count;
} gathered;

static double charge_of(const gff_particle *particle)
{
    int thirds = particle->three_charge;
    bool known = particle->charge_source == GFF_CHARGE_BY_ID
                     ? gff_three_charge(particle->pdgid, &thirds)
                     : particle->charge_source == GFF_CHARGE_STATED;
    return known ? thirds / 3.0 : NAN;
}

static void gather_batch(gathered *all, const gff_batch *batch)
{
    for (size_t j = 0; j < batch->jet_count; j++, all->count++) {
        const gff_jet *jet = &batch->jets[j];
        particle_row *rows = all->particles + all->offsets[all->count];
        for (size_t i = 0; i < jet->count; i++) {
            const gff_particle *p = &batch->particles[jet->first + i];
            rows[i] = (particle_row){p->px, p->py, p->pz, p->e, charge_of(p), p->pdgid};
        }
        all->jets[all->count] = *jet;
        all->offsets[all->count + 1] = all->offsets[all->count] + (int64_t)jet->count;
    }
}

static const gff_batch *batch_in_list(lua_State *L, lua_Integer place)
{
    const gff_batch *batch = lua_rawgeti(L, 1, place) == LUA_TNIL ? NULL : gff_check_batch(L, -1);
    lua_pop(L, 1);
    return batch;
}

#define COLUMN(rows, field, type) ((gff_flat_column){&(rows)->field, type, sizeof *(rows)})

/* gather(batches, metric) -> a view of a copy of their jets */
static int gather(lua_State *L)
{
    const gff_batch *batch;
    size_t jets = 0, particles = 0;
    luaL_checktype(L, 1, LUA_TTABLE);
    for (lua_Integer i = 1; (batch = batch_in_list(L, i)); i++)
        jets += batch->jet_count, particles += batch->particle_count;
    size_t bytes = (jets + 1) * (sizeof(int64_t) + sizeof(gff_jet));
    gathered all = {.offsets =
                        gff_push_scratch(L, bytes + (particles + 1) * sizeof(particle_row), 1)};
    all.jets = (gff_jet *)(all.offsets + jets + 1);
    all.particles = (particle_row *)(all.jets + jets + 1);
    for (lua_Integer i = 1; (batch = batch_in_list(L, i)); i++)
        gather_batch(&all, batch);
    gff_flat_jets arrays = {.count = jets,
                            .offsets = all.offsets,
                            .px = COLUMN(all.particles, px, GFF_FLOAT64),
                            .py = COLUMN(all.particles, py, GFF_FLOAT64),
                            .pz = COLUMN(all.particles, pz, GFF_FLOAT64),
                            .e = COLUMN(all.particles, e, GFF_FLOAT64),
                            .pdgid = COLUMN(all.particles, pdgid, GFF_INT32),
                            .charge = COLUMN(all.particles, charge, GFF_FLOAT64),
                            .parton = COLUMN(all.jets, parton, GFF_INT32),
                            .weight = COLUMN(all.jets, weight, GFF_FLOAT64),
                            .metric = luaL_checkstring(L, 2)};
    gff_push_flat(L, &arrays, NULL, NULL);
    lua_insert(L, -2);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

int gff_open_flat(lua_State *L)
{
    static const luaL_Reg functions[] = {{"gather", gather}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
