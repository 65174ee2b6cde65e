/* gff_NAME is the function NAME of lua/gff/api.lua, which checks the arguments. */
#include "api/call.h"

#define TEXT(text) ((gff_argument){.kind = GFF_VALUE_TEXT, .pointer = (text)})
#define NUMBER(value) ((gff_argument){.kind = GFF_VALUE_NUMBER, .number = (value)})
#define ARRAY(items, n) ((gff_argument){.kind = GFF_VALUE_ARRAY, .pointer = (items), .count = (n)})
#define OBJECT(object) ((gff_argument){.kind = GFF_VALUE_OBJECT, .pointer = (object)})
#define JET(jet) ((gff_argument){.kind = GFF_VALUE_JET, .pointer = (jet)})

#define NO_RESULT ((gff_result){.kind = GFF_VALUE_NONE})
#define INTO(kind, place) ((gff_result){GFF_VALUE_##kind, (place), 0})
#define INTO_ARRAY(place, room) ((gff_result){GFF_VALUE_ARRAY, (place), (room)})

#define END ((gff_argument){.kind = GFF_VALUE_NONE})
#define NAME (&__func__[sizeof "gff_" - 1])
#define CALL(runtime, result, ...)                                                                 \
    gff_call_api(runtime, NAME, result, ((gff_argument[]){__VA_ARGS__, END}))

gff_status gff_free(gff_runtime *runtime, const void *object)
{
    return CALL(runtime, NO_RESULT, OBJECT(object));
}

gff_status gff_run(gff_runtime *runtime, const char *code)
{
    return CALL(runtime, NO_RESULT, TEXT(code));
}

gff_status gff_to_lua(gff_runtime *runtime, const void *object, const char *name)
{
    return CALL(runtime, NO_RESULT, OBJECT(object), TEXT(name));
}

gff_status gff_number_from_lua(gff_runtime *runtime, const char *expression, double *number)
{
    return CALL(runtime, INTO(NUMBER, number), TEXT(expression));
}

gff_status gff_observable_from_lua(gff_runtime *runtime, const char *expression,
                                   gff_observable **observable)
{
    return CALL(runtime, INTO(OBJECT, observable), TEXT(expression));
}

gff_status gff_set_from_lua(gff_runtime *runtime, const char *expression, gff_set **set)
{
    return CALL(runtime, INTO(OBJECT, set), TEXT(expression));
}

gff_status gff_observable_load(gff_runtime *runtime, const char *text, gff_observable **observable)
{
    return CALL(runtime, INTO(OBJECT, observable), TEXT(text));
}

gff_status gff_observable_measure(gff_runtime *runtime, const gff_observable *observable,
                                  const gff_jet_arrays *jet, double *value)
{
    return CALL(runtime, INTO(NUMBER, value), OBJECT(observable), JET(jet));
}

gff_status gff_filler_new(gff_runtime *runtime, const gff_observable *observable, double mu,
                          const char *options, gff_filler **filler)
{
    return CALL(runtime, INTO(OBJECT, filler), OBJECT(observable), NUMBER(mu), TEXT(options));
}

gff_status gff_filler_add(gff_runtime *runtime, gff_filler *filler, const gff_jet_arrays *jet,
                          int parton, double weight, double *value)
{
    return CALL(runtime, value ? INTO(NUMBER, value) : NO_RESULT, OBJECT(filler), JET(jet),
                NUMBER(parton), NUMBER(weight));
}

gff_status gff_filler_set(gff_runtime *runtime, const gff_filler *filler, gff_set **set)
{
    return CALL(runtime, INTO(OBJECT, set), OBJECT(filler));
}

gff_status gff_set_from_arrays(gff_runtime *runtime, const gff_observable *observable, double mu,
                               size_t bins, const double *edges, const double *gluon,
                               const double *quark, gff_set **set)
{
    return CALL(runtime, INTO(OBJECT, set), OBJECT(observable), NUMBER(mu), ARRAY(edges, bins + 1),
                ARRAY(gluon, bins), ARRAY(quark, bins));
}

gff_status gff_set_evolve(gff_runtime *runtime, const gff_set *set, double mu, const char *options,
                          gff_set **evolved)
{
    return CALL(runtime, INTO(OBJECT, evolved), OBJECT(set), NUMBER(mu), TEXT(options));
}

gff_status gff_set_load(gff_runtime *runtime, const char *path, const gff_observable *observable,
                        gff_set **set)
{
    return CALL(runtime, INTO(OBJECT, set), TEXT(path), OBJECT(observable));
}

gff_status gff_set_save(gff_runtime *runtime, const gff_set *set, const char *path)
{
    return CALL(runtime, NO_RESULT, OBJECT(set), TEXT(path));
}

gff_status gff_set_mu(gff_runtime *runtime, const gff_set *set, double *mu)
{
    return CALL(runtime, INTO(NUMBER, mu), OBJECT(set));
}

gff_status gff_set_bins(gff_runtime *runtime, const gff_set *set, size_t *bins)
{
    return CALL(runtime, INTO(SIZE, bins), OBJECT(set));
}

gff_status gff_set_edges(gff_runtime *runtime, const gff_set *set, double *edges, size_t room)
{
    return CALL(runtime, INTO_ARRAY(edges, room), OBJECT(set));
}

gff_status gff_set_probabilities(gff_runtime *runtime, const gff_set *set, const char *parton,
                                 double *probabilities, size_t room)
{
    return CALL(runtime, INTO_ARRAY(probabilities, room), OBJECT(set), TEXT(parton));
}

gff_status gff_set_moment(gff_runtime *runtime, const gff_set *set, const char *parton, int order,
                          double *moment)
{
    return CALL(runtime, INTO(NUMBER, moment), OBJECT(set), TEXT(parton), NUMBER(order));
}
