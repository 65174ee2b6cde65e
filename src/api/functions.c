/* gff_NAME is the function NAME of lua/gff/api/functions.lua, which checks the arguments. */
#include "api/call.h"

#include <math.h>
#include <string.h>

#define TEXT(value) ((gff_value){.kind = GFF_TEXT, .text = (value)})
#define NUMBER(value) ((gff_value){.kind = GFF_NUMBER, .number = (value)})
#define INTEGER(value) ((gff_value){.kind = GFF_INTEGER, .integer = (int64_t)(value)})
#define NUMBERS(items, n) ((gff_value){.kind = GFF_NUMBERS, .data = (items), .count = (n)})
#define TABLE(items, n) ((gff_value){.kind = GFF_TABLE, .data = (items), .count = (n)})
#define OBJECT(pointer) ((gff_value){.kind = GFF_OBJECT, .object = (pointer)})
#define ARRAYS(flat) ((gff_value){.kind = GFF_ARRAYS, .data = (flat)})

typedef struct {
    gff_runtime *runtime;
    const char *name;
    const gff_value *arguments;
    size_t count;
} request;

#define REQUEST(...)                                                                               \
    ((request){runtime, &__func__ [sizeof "gff_" - 1], (gff_value[]) { __VA_ARGS__ },              \
               sizeof((gff_value[]){__VA_ARGS__}) / sizeof(gff_value)})

static gff_status run(request call)
{
    return gff_call_api(call.runtime, call.name, call.arguments, call.count, NULL);
}

/* Fails at once if the caller's `place` for the result is NULL. */
static gff_status run_for_all(const void *place, gff_value *results, request call)
{
    if (!place) return gff_call_api(call.runtime, "refuse_null", &TEXT(call.name), 1, results);
    return gff_call_api(call.runtime, call.name, call.arguments, call.count, results);
}

/* The same, for the first result. */
static gff_status run_for(const void *place, gff_value *result, request call)
{
    gff_value all;
    gff_status status = run_for_all(place, &all, call);
    if (result) *result = all.count > 0 ? *(const gff_value *)all.data : (gff_value){0};
    return status;
}

static gff_status into_value(gff_value *place, request call)
{
    return run_for(place, place, call);
}

static gff_status into_number(double *place, request call)
{
    gff_value result;
    gff_status status = run_for(place, &result, call);
    if (place) *place = status == GFF_OK ? result.number : NAN;
    return status;
}

/* `place` holds a pointer to any type of object. */
static gff_status into_object(void *place, request call)
{
    gff_value result;
    gff_status status = run_for(place, &result, call);
    if (place) memcpy(place, &result.object, sizeof result.object);
    return status;
}

/* The Lua half has checked that there is room. */
static gff_status into_numbers(double *place, request call)
{
    gff_value result;
    gff_status status = run_for(place, &result, call);
    if (place && result.count > 0) memcpy(place, result.data, result.count * sizeof *place);
    return status;
}

typedef struct {
    int64_t offsets[2];
    gff_flat_jets arrays;
} one_jet;

static gff_value as_arrays(const gff_jet_arrays *jet, one_jet *one)
{
    if (!jet) return ARRAYS(NULL);
    _Static_assert(sizeof(int) == sizeof(int32_t), "PDG ids are read as GFF_INT32");
    one->offsets[0] = 0, one->offsets[1] = (int64_t)jet->count;
    one->arrays = (gff_flat_jets){.count = 1,
                                  .offsets = one->offsets,
                                  .px.data = jet->px,
                                  .py.data = jet->py,
                                  .pz.data = jet->pz,
                                  .e.data = jet->e,
                                  .pdgid = {.data = jet->pdgid, .type = GFF_INT32},
                                  .metric = jet->metric};
    return ARRAYS(&one->arrays);
}

/* What is wrong with a single jet, of which nothing may be left out; nil if nothing is. */
static gff_value fault_of(const gff_jet_arrays *jet)
{
    if (!jet) return TEXT("the jet is NULL");
    if (jet->count == 0) return TEXT("the jet has no particles");
    return TEXT(!jet->px   ? "the jet's px is NULL"
                : !jet->py ? "the jet's py is NULL"
                : !jet->pz ? "the jet's pz is NULL"
                : !jet->e  ? "the jet's e is NULL"
                           : NULL);
}

gff_status gff_free(gff_runtime *runtime, const void *object)
{
    return run(REQUEST(INTEGER((intptr_t)object)));
}

gff_status gff_run(gff_runtime *runtime, const char *code)
{
    return run(REQUEST(TEXT(code)));
}

gff_status gff_to_lua(gff_runtime *runtime, const void *object, const char *name)
{
    return run(REQUEST(OBJECT(object), TEXT(name)));
}

gff_status gff_number_from_lua(gff_runtime *runtime, const char *expression, double *number)
{
    return into_number(number, REQUEST(TEXT(expression)));
}

gff_status gff_observable_from_lua(gff_runtime *runtime, const char *expression,
                                   gff_observable **observable)
{
    return into_object(observable, REQUEST(TEXT(expression)));
}

gff_status gff_set_from_lua(gff_runtime *runtime, const char *expression, gff_set **set)
{
    return into_object(set, REQUEST(TEXT(expression)));
}

gff_status gff_observable_load(gff_runtime *runtime, const char *text, gff_observable **observable)
{
    return into_object(observable, REQUEST(TEXT(text)));
}

gff_status gff_observable_measure(gff_runtime *runtime, const gff_observable *observable,
                                  const gff_jet_arrays *jet, double *value)
{
    one_jet one;
    return into_number(value, REQUEST(OBJECT(observable), as_arrays(jet, &one), fault_of(jet)));
}

gff_status gff_jets_from_arrays(gff_runtime *runtime, const gff_flat_jets *arrays,
                                const char *options, gff_jets **jets)
{
    return into_object(jets, REQUEST(ARRAYS(arrays), TEXT(options)));
}

gff_status gff_jets_measure(gff_runtime *runtime, const gff_observable *observable,
                            const gff_jets *jets, const double **values, size_t *count)
{
    gff_value result;
    gff_status status =
        run_for(count ? values : NULL, &result, REQUEST(OBJECT(observable), OBJECT(jets)));
    if (values) *values = result.data;
    if (count) *count = result.count;
    return status;
}

gff_status gff_jets_to_arrays(gff_runtime *runtime, const gff_jets *jets, gff_flat_jets *arrays)
{
    gff_value result;
    gff_status status = run_for(arrays, &result, REQUEST(OBJECT(jets)));
    if (arrays) *arrays = result.data ? *(const gff_flat_jets *)result.data : (gff_flat_jets){0};
    return status;
}

gff_status gff_filler_new(gff_runtime *runtime, const gff_observable *observable, double mu,
                          const char *options, gff_filler **filler)
{
    return into_object(filler, REQUEST(OBJECT(observable), NUMBER(mu), TEXT(options)));
}

gff_status gff_filler_add(gff_runtime *runtime, gff_filler *filler, const gff_jet_arrays *jet,
                          int parton, double weight, double *value)
{
    one_jet one;
    double unwanted;
    return into_number(value ? value : &unwanted,
                       REQUEST(OBJECT(filler), as_arrays(jet, &one), fault_of(jet), INTEGER(parton),
                               NUMBER(weight)));
}

gff_status gff_filler_add_jets(gff_runtime *runtime, gff_filler *filler, const gff_jets *jets)
{
    return run(REQUEST(OBJECT(filler), OBJECT(jets)));
}

gff_status gff_filler_set(gff_runtime *runtime, const gff_filler *filler, gff_set **set)
{
    return into_object(set, REQUEST(OBJECT(filler)));
}

gff_status gff_set_from_arrays(gff_runtime *runtime, const gff_observable *observable, double mu,
                               size_t bins, const double *edges, const double *gluon,
                               const double *quark, gff_set **set)
{
    return into_object(set, REQUEST(OBJECT(observable), NUMBER(mu), NUMBERS(edges, bins + 1),
                                    NUMBERS(gluon, bins), NUMBERS(quark, bins)));
}

gff_status gff_set_evolve(gff_runtime *runtime, const gff_set *set, double mu, const char *options,
                          gff_set **evolved)
{
    return into_object(evolved, REQUEST(OBJECT(set), NUMBER(mu), TEXT(options)));
}

gff_status gff_set_load(gff_runtime *runtime, const char *path, const gff_observable *observable,
                        gff_set **set)
{
    return into_object(set, REQUEST(TEXT(path), OBJECT(observable)));
}

gff_status gff_set_save(gff_runtime *runtime, const gff_set *set, const char *path)
{
    return run(REQUEST(OBJECT(set), TEXT(path)));
}

gff_status gff_set_mu(gff_runtime *runtime, const gff_set *set, double *mu)
{
    return into_number(mu, REQUEST(OBJECT(set)));
}

gff_status gff_set_bins(gff_runtime *runtime, const gff_set *set, size_t *bins)
{
    gff_value result;
    gff_status status = run_for(bins, &result, REQUEST(OBJECT(set)));
    if (bins) *bins = (size_t)result.integer;
    return status;
}

gff_status gff_set_edges(gff_runtime *runtime, const gff_set *set, double *edges, size_t room)
{
    return into_numbers(edges, REQUEST(OBJECT(set), NUMBER((double)room)));
}

gff_status gff_set_probabilities(gff_runtime *runtime, const gff_set *set, const char *parton,
                                 double *probabilities, size_t room)
{
    return into_numbers(probabilities, REQUEST(OBJECT(set), TEXT(parton), NUMBER((double)room)));
}

gff_status gff_set_moment(gff_runtime *runtime, const gff_set *set, const char *parton, int order,
                          double *moment)
{
    return into_number(moment, REQUEST(OBJECT(set), TEXT(parton), INTEGER(order)));
}

gff_status gff_call(gff_runtime *runtime, const void *object, const char *name,
                    const gff_value *arguments, size_t count, gff_value *results)
{
    return run_for_all(
        results, results,
        REQUEST(OBJECT(object), TEXT(name), TABLE(arguments, count), INTEGER(count)));
}

gff_status gff_get(gff_runtime *runtime, const void *object, const char *name, gff_value *value)
{
    return into_value(value, REQUEST(OBJECT(object), TEXT(name)));
}

gff_status gff_summary(gff_runtime *runtime, const void *object, gff_value *text)
{
    return into_value(text, REQUEST(OBJECT(object)));
}

gff_status gff_stream_new(gff_runtime *runtime, const char *name, const gff_value *start,
                          gff_value *stream)
{
    return into_value(stream, REQUEST(TEXT(name), start ? *start : (gff_value){0}));
}
