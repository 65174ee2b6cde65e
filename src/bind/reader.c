/* gff.core.reader: an open file of jets or events. */
#include "io/reader.h"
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
    gff_put_flag(L, "events", known->events);
    gff_put_flag(L, "ambiguous", known->ambiguous);
    gff_put_flag(L, "pdgids", known->pdgids);
    gff_put_flag(L, "partons", known->partons);
    gff_put_flag(L, "hadronic_columns", known->hadronic_columns);
    gff_put_flag(L, "once", !input->source.regular);
    if (known->metric_known)
        gff_put_string(L, "metric", known->metric == GFF_METRIC_PP ? "pp" : "ee");
    if (known->mu > 0) gff_put_number(L, "mu", known->mu);
    return 1;
}

static gff_selection to_selection(lua_State *L, int index)
{
    return (gff_selection){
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

/* reader:oddities() -> a list of {kind, count, first}; lua/gff/jets/stream.lua words them */
static int oddities(lua_State *L)
{
    static const char *const KINDS[GFF_ODDITY_KINDS] = {
        [GFF_SKIPPED] = "skipped",
        [GFF_SPACELIKE] = "spacelike",
        [GFF_UNTERMINATED] = "unterminated",
        [GFF_RENUMBERED] = "renumbered",
        [GFF_UNMARKED_GAPS] = "unmarked_gaps",
        [GFF_WRONG_UNITS] = "wrong_units",
        [GFF_NO_FINAL_STATE] = "no_final_state",
        [GFF_NOT_NOMINAL] = "not_nominal",
        [GFF_TOO_FEW] = "too_few",
        [GFF_ALL_PADDING] = "all_padding",
    };
    const gff_oddity *all = check_open(L)->input.oddities;
    lua_newtable(L);
    for (int kind = 0, found = 0; kind < GFF_ODDITY_KINDS; kind++) {
        if (all[kind].count == 0) continue;
        lua_newtable(L);
        gff_put_string(L, "kind", KINDS[kind]);
        gff_put_integer(L, "count", (lua_Integer)all[kind].count);
        gff_put_string(L, "first", all[kind].first.text);
        lua_rawseti(L, -2, ++found);
    }
    return 1;
}

/* open(path, the fields of gff_read_options) -> reader; the options must not change afterwards */
static int open_reader(lua_State *L)
{
    static const luaL_Reg methods[] = {{"contents", contents},
                                       {"fill", fill},
                                       {"oddities", oddities},
                                       {"close", finalise},
                                       {NULL, NULL}};
    const char *path = luaL_checkstring(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    gff_read_options options = {.unit = number_or(L, 2, "unit", 0),
                                .columns = string_or_null(L, 2, "columns"),
                                .weight_name = string_or_null(L, 2, "weight"),
                                .weight_number = (size_t)number_or(L, 2, "weight", 0),
                                .skip_bad = flag(L, 2, "skip_bad"),
                                .any_scale = flag(L, 2, "any_scale"),
                                .as_events = flag(L, 2, "as_events")};
    gff_reader *reader = gff_push_object(L, TYPE, sizeof *reader, finalise, methods);
    lua_pushvalue(L, 2);
    lua_setiuservalue(L, -2, 1);
    if (gff_reader_open(reader, path, options, *gff_task_defaults(L))) return 1;
    return close_and_raise(L, reader);
}

int gff_open_reader(lua_State *L)
{
    static const luaL_Reg functions[] = {{"open", open_reader}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
