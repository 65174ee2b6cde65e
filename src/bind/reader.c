/* gff.core.reader: an open file of jets or events. */
#include "bind/reader.h"
#include "bind/batch.h"
#include "bind/fields.h"

#include <math.h>

static const char TYPE[] = "gff.reader";

static int finalise(lua_State *L)
{
    gff_reader_close(luaL_checkudata(L, 1, TYPE));
    return 0;
}

static gff_reader *check_open(lua_State *L)
{
    gff_reader *reader = luaL_checkudata(L, 1, TYPE);
    luaL_argcheck(L, reader->state, 1, "the file is closed");
    return reader;
}

/* Closes the file at once, rather than whenever the reader is collected. */
static int close_and_raise(lua_State *L, gff_reader *reader)
{
    gff_error error = reader->input.task.error;
    gff_reader_close(reader);
    return gff_raise(L, &error);
}

static double number_or(lua_State *L, int index, const char *name, double absent)
{
    double number = lua_getfield(L, index, name) == LUA_TNUMBER ? lua_tonumber(L, -1) : absent;
    lua_pop(L, 1);
    return number;
}

static bool flag(lua_State *L, int index, const char *name)
{
    lua_getfield(L, index, name);
    bool set = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return set;
}

/* Valid while the table keeps the string. */
static const char *string_or_null(lua_State *L, int index, const char *name)
{
    const char *text = lua_getfield(L, index, name) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return text;
}

/* reader:contents() -> the fields of gff_contents, and whether the file is read `once` */
static int contents(lua_State *L)
{
    const gff_input *input = &check_open(L)->input;
    const gff_contents *known = &input->contents;
    lua_newtable(L);
    gff_put_string(L, "format", known->format);
    gff_put_string(L, "ignored", known->ignored && *known->ignored ? known->ignored : NULL);
    gff_put_string(L, "unused", known->unused && *known->unused ? known->unused : NULL);
    gff_put_string(L, "assumed", *known->assumed ? known->assumed : NULL);
    gff_put_flag(L, "takes_columns", known->takes_columns);
    gff_put_flag(L, "takes_weight", known->takes_weight);
    if (known->radius > 0) gff_put_number(L, "radius", known->radius);
    gff_put_flag(L, "events", known->events);
    gff_put_flag(L, "ambiguous", known->ambiguous);
    gff_put_flag(L, "pdgids", known->pdgids);
    gff_put_flag(L, "partons", known->partons);
    gff_put_flag(L, "hadronic_columns", known->hadronic_columns);
    gff_put_flag(L, "once", input->source.open && !input->source.regular);
    if (known->metric_known)
        gff_put_string(L, "metric", known->metric == GFF_METRIC_PP ? "pp" : "ee");
    if (known->mu > 0) gff_put_number(L, "mu", known->mu);
    return 1;
}

static gff_selection to_selection(lua_State *L, int index)
{
    return (gff_selection){
        .particles = {number_or(L, index, "min_particle_pt", 0),
                      number_or(L, index, "min_particle_energy", 0),
                      number_or(L, index, "max_particle_eta", 0)},
        .find = flag(L, index, "find"),
        .definition = {.metric = flag(L, index, "pp") ? GFF_METRIC_PP : GFF_METRIC_EE,
                       .p = number_or(L, index, "p", 1),
                       .radius = number_or(L, index, "radius", 1),
                       .durham = flag(L, index, "durham"),
                       .exclusive = (size_t)number_or(L, index, "exclusive", 0)},
        .neutrinos = flag(L, index, "neutrinos"),
        .hardest = (size_t)number_or(L, index, "hardest", 0),
        .match = number_or(L, index, "match", INFINITY),
        .min_energy = number_or(L, index, "min_energy", 0),
        .min_pt = number_or(L, index, "min_pt", 0),
        .max_rapidity = number_or(L, index, "max_rapidity", INFINITY),
        .parton = (int32_t)number_or(L, index, "parton", GFF_PARTON_UNKNOWN),
    };
}

/* reader:fill(batch, selection?) -> false at the end; what the batch held is gone */
static int fill(lua_State *L)
{
    gff_reader *reader = check_open(L);
    gff_batch *batch = gff_check_batch(L, 2);
    bool selects = lua_istable(L, 3);
    gff_selection selection = selects ? to_selection(L, 3) : (gff_selection){0};
    reader->input.task = *gff_task_defaults(L);
    gff_batch_clear(batch);
    if (!gff_reader_fill(reader, selects ? &selection : NULL, batch))
        return close_and_raise(L, reader);
    lua_pushboolean(L, batch->jet_count > 0);
    return 1;
}

/* reader:choose_shard({index, count}, how many jets earlier files had), before the first fill */
static int choose_shard(lua_State *L)
{
    gff_input *input = &check_open(L)->input;
    input->shard = (gff_shard){gff_field_number(L, 2, "index"), gff_field_number(L, 2, "count")};
    input->position = (uint64_t)luaL_checkinteger(L, 3);
    return 0;
}

/* select(batch, empty batch, selection): fills the second with the wanted jets of the first */
static int select_jets(lua_State *L)
{
    const gff_batch *from = gff_check_batch(L, 1);
    gff_batch *to = gff_check_batch(L, 2);
    gff_selection selection = to_selection(L, 3);
    gff_error error;
    luaL_argcheck(L, from != to, 2, "the same batch");
    for (size_t i = 0; i < from->jet_count; i++) {
        if (!gff_batch_copy_jet(to, from, i, &error)) return gff_raise(L, &error);
        gff_select_particles(&selection, to);
        gff_select_last_jet(&selection, to);
    }
    return 0;
}

/* reader:warnings() -> a list of {kind, count, first}; lua/gff/jets/stream.lua words them */
static int warnings(lua_State *L)
{
    static const char *const KINDS[GFF_WARNING_KINDS] = {
        [GFF_SKIPPED] = "skipped",
        [GFF_SPACELIKE] = "spacelike",
        [GFF_LIKE_ANGLES] = "like_angles",
        [GFF_UNTERMINATED] = "unterminated",
        [GFF_RENUMBERED] = "renumbered",
        [GFF_MIXED_KEYS] = "mixed_keys",
        [GFF_UNMARKED_GAPS] = "unmarked_gaps",
        [GFF_WRONG_UNITS] = "wrong_units",
        [GFF_NO_FINAL_STATE] = "no_final_state",
        [GFF_NOT_NOMINAL] = "not_nominal",
        [GFF_TOO_FEW] = "too_few",
        [GFF_ALL_PADDING] = "all_padding",
        [GFF_EMPTIED] = "emptied",
        [GFF_NO_HARD_PROCESS] = "no_hard_process",
        [GFF_NO_FOOTER] = "no_footer",
        [GFF_WRONG_LISTING] = "wrong_listing",
    };
    const gff_warning *all = check_open(L)->input.warnings;
    lua_newtable(L);
    for (int kind = 0, found = 0; kind < GFF_WARNING_KINDS; kind++) {
        if (all[kind].count == 0) continue;
        lua_newtable(L);
        gff_put_string(L, "kind", KINDS[kind]);
        gff_put_integer(L, "count", (lua_Integer)all[kind].count);
        gff_put_string(L, "first", all[kind].first.text);
        lua_rawseti(L, -2, ++found);
    }
    return 1;
}

gff_reader *gff_push_reader(lua_State *L, int settings)
{
    static const luaL_Reg methods[] = {
        {"contents", contents}, {"fill", fill},      {"choose_shard", choose_shard},
        {"warnings", warnings}, {"close", finalise}, {NULL, NULL}};
    settings = lua_absindex(L, settings);
    luaL_checktype(L, settings, LUA_TTABLE);
    gff_read_options options = {.unit = number_or(L, settings, "unit", 0),
                                .columns = string_or_null(L, settings, "columns"),
                                .weight_name = string_or_null(L, settings, "weight"),
                                .weight_number = (size_t)number_or(L, settings, "weight", 0),
                                .skip_bad = flag(L, settings, "skip_bad"),
                                .any_scale = flag(L, settings, "any_scale"),
                                .as_events = flag(L, settings, "as_events")};
    gff_reader *reader = gff_push_object(L, TYPE, sizeof *reader, finalise, methods);
    lua_pushvalue(L, settings);
    lua_setiuservalue(L, -2, 1);
    reader->input.options = options, reader->input.task = *gff_task_defaults(L);
    return reader;
}

/* open(path, the fields of gff_read_options) -> reader; the options must not change afterwards */
static int open_reader(lua_State *L)
{
    const char *path = luaL_checkstring(L, 1);
    gff_reader *reader = gff_push_reader(L, 2);
    if (gff_reader_open(reader, path, reader->input.options, reader->input.task)) return 1;
    return close_and_raise(L, reader);
}

int gff_open_reader(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"open", open_reader}, {"select", select_jets}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
