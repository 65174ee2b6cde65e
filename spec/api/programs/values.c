/* Exercises the batch and the general parts of gff.h. usage: values NAME */
#include "check.h"

static gff_runtime *runtime;
static gff_observable *ptd;

#define NUMBER(value) ((gff_value){.kind = GFF_NUMBER, .number = (value)})
#define ITEM(table, i) (((const gff_value *)(table).data)[i])

/* Three jets, with the energy fractions (0.5, 0.3, 0.2), (1) and (0.5, 0.5). */
static const float PX[] = {50, 24, 16, 7, -5, -4}, PY[] = {0, 18, 0, 0, 0, 3};
static const float PZ[] = {0, 0, 12, 0, 0, 0}, E[] = {50, 30, 20, 7, 5, 5};
static const int64_t OFFSETS[] = {0, 3, 4, 6};
static const int32_t PARTONS[] = {21, GFF_ANY_QUARK, 21};
static const double WEIGHTS[] = {3, 1, 1};
static const gff_flat_jets THREE = {.count = 3,
                                    .offsets = OFFSETS,
                                    .px = {PX, GFF_FLOAT32, 0},
                                    .py = {PY, GFF_FLOAT32, 0},
                                    .pz = {PZ, GFF_FLOAT32, 0},
                                    .e = {E, GFF_FLOAT32, 0},
                                    .parton = {PARTONS, GFF_INT32, 0},
                                    .weight = {WEIGHTS, GFF_FLOAT64, 0}};

static void many(void)
{
    gff_jets *jets;
    gff_filler *filler;
    gff_set *set;
    const double *values;
    size_t count;
    double mean;
    OK(gff_jets_from_arrays(runtime, &THREE, NULL, &jets));
    OK(gff_jets_measure(runtime, ptd, jets, &values, &count));
    CHECK(count == 3 && values[1] == 1 && values[2] == 0.5);
    NEAR(0.38, values[0], 1e-14);
    OK(gff_filler_new(runtime, ptd, 100, "bins = 4", &filler));
    OK(gff_filler_add_jets(runtime, filler, jets));
    OK(gff_filler_set(runtime, filler, &set));
    OK(gff_set_moment(runtime, set, "g", 1, &mean));
    NEAR((3 * 0.38 + 0.5) / 4, mean, 1e-14);
}

static void find(void)
{
    const int64_t whole[] = {0, 6};
    gff_flat_jets event = THREE, found;
    gff_jets *jets;
    event.count = 1, event.offsets = whole, event.events = 1, event.metric = "ee";
    OK(gff_jets_from_arrays(runtime, &event, "algorithm = 'antikt', radius = 1", &jets));
    OK(gff_jets_to_arrays(runtime, jets, &found));
    CHECK(found.count == 2 && found.offsets[1] == 4 && found.offsets[2] == 6);
    CHECK(*(const double *)((const char *)found.px.data + 4 * found.px.stride) == -5);
}

static void bad_arrays(void)
{
    const int64_t falling[] = {0, 3, 2, 6};
    gff_flat_jets arrays = THREE;
    gff_jets *jets;
    const double *values;
    size_t count;
    FAILS(gff_jets_from_arrays(runtime, NULL, NULL, &jets), "NULL");
    arrays.pz.data = NULL;
    FAILS(gff_jets_from_arrays(runtime, &arrays, NULL, &jets), "pz, eta or rapidity");
    arrays = THREE, arrays.metric = "eeee";
    FAILS(gff_jets_from_arrays(runtime, &arrays, NULL, &jets), "metric");
    arrays = THREE, arrays.offsets = falling;
    OK(gff_jets_from_arrays(runtime, &arrays, NULL, &jets));
    FAILS(gff_jets_measure(runtime, ptd, jets, &values, &count), "entry 1: offsets");
    CHECK(values == NULL && count == 0);
}

static void calls(void)
{
    gff_value results, field;
    const gff_value options[] = {{.kind = GFF_NUMBER, .key = "kappa", .number = 3},
                                 {.kind = GFF_TEXT, .key = "name", .text = "cube"}};
    OK(gff_call(runtime, NULL, "wef", &(gff_value){.kind = GFF_TABLE, .data = options, .count = 2},
                1, &results));
    CHECK(results.count == 1 && strcmp(ITEM(results, 0).text, "observable") == 0);
    const void *cube = ITEM(results, 0).object;
    OK(gff_call(runtime, cube, "xhat", (gff_value[]){NUMBER(0.5), NUMBER(1), NUMBER(3)}, 3,
                &results));
    CHECK(ITEM(results, 0).number == 0.5);
    OK(gff_get(runtime, cube, "name", &field));
    CHECK(field.kind == GFF_TEXT && strcmp(field.text, "cube") == 0);
    OK(gff_summary(runtime, cube, &field));
    CHECK(strstr(field.text, "observable cube") != NULL);
    FAILS(gff_call(runtime, cube, "xhta", NULL, 0, &results), "did you mean 'xhat'");
    CHECK(results.kind == GFF_NIL);

    OK(gff_run(runtime, "function several() return nil, {1, 2.5}, {[21] = true} end "
                        "ring = {} ring.next = ring"));
    OK(gff_call(runtime, NULL, "several", NULL, 0, &results));
    CHECK(results.count == 3 && ITEM(results, 0).kind == GFF_NIL);
    CHECK(ITEM(results, 1).kind == GFF_NUMBERS &&
          ((const double *)ITEM(results, 1).data)[1] == 2.5);
    CHECK(strcmp(ITEM(ITEM(results, 2), 0).key, "21") == 0);
    FAILS(gff_get(runtime, NULL, "ring", &field), "nest");
}

static int released;

static void count_release(void *context)
{
    (void)context;
    released++;
}

/* Gives THREE as often as its context says. */
static gff_status next_chunk(void *context, const gff_value *arguments, size_t count,
                             gff_value *result)
{
    (void)arguments, (void)count;
    if ((*(int *)context)-- > 0)
        *result = (gff_value){.kind = GFF_ARRAYS, .data = &THREE, .release = count_release};
    return GFF_OK;
}

static gff_status start_pass(void *context, const gff_value *arguments, size_t count,
                             gff_value *result)
{
    double chunks;
    (void)arguments, (void)count;
    if (gff_number_from_lua(runtime, "chunks", &chunks) != GFF_OK) {
        *result = (gff_value){.kind = GFF_TEXT, .text = "no more chunks"};
        return GFF_FAILED;
    }
    *(int *)context = (int)chunks;
    *result = (gff_value){
        .kind = GFF_FUNCTION, .function = next_chunk, .context = context, .release = count_release};
    return GFF_OK;
}

static gff_status stop(void *context, const char *stage, double fraction)
{
    (void)context, (void)stage, (void)fraction;
    return GFF_FAILED;
}

static void callbacks(void)
{
    int left;
    gff_value stream, results;
    const double *values;
    size_t count;
    const gff_value start = {.kind = GFF_FUNCTION, .function = start_pass, .context = &left};
    OK(gff_run(runtime, "chunks = 4"));
    OK(gff_stream_new(runtime, "mine", &start, &stream));
    OK(gff_call(runtime, NULL, "jets", &stream, 1, &results));
    const gff_jets *jets = ITEM(results, 0).object;
    released = 0;
    OK(gff_jets_measure(runtime, ptd, jets, &values, &count));
    CHECK(count == 12 && values[11] == 0.5 && released == 5);

    OK(gff_watch(runtime, stop, NULL));
    FAILS(gff_jets_measure(runtime, ptd, jets, &values, &count), "interrupted");
    OK(gff_watch(runtime, NULL, NULL));
    OK(gff_run(runtime, "chunks = nil"));
    FAILS(gff_jets_measure(runtime, ptd, jets, &values, &count), "no more chunks");
}

/* Lua gives the memory of a freed object to the next one, and so might a new runtime. */
static void stale(void)
{
    enum { ROUNDS = 200 };
    gff_observable *freed[ROUNDS], *fresh;
    gff_value name;
    for (int i = 0; i < ROUNDS; i++) {
        OK(gff_observable_load(runtime, "track", &freed[i]));
        OK(gff_free(runtime, freed[i]));
        OK(gff_run(runtime, "collectgarbage()"));
    }
    for (int reopened = 0; reopened < 2; reopened++) {
        for (int i = 0; i < ROUNDS; i++)
            OK(gff_observable_load(runtime, "ptd", &fresh));
        for (int i = 0; i < ROUNDS; i++) {
            FAILS(gff_get(runtime, freed[i], "name", &name), "freed");
            FAILS(gff_free(runtime, freed[i]), "freed");
        }
        gff_close(runtime);
        runtime = gff_open();
    }
}

int main(int count, char **arguments)
{
    static const test_case cases[] = {{"many", many},
                                      {"find", find},
                                      {"bad_arrays", bad_arrays},
                                      {"callbacks", callbacks},
                                      {"calls", calls},
                                      {"stale", stale},
                                      {NULL, NULL}};
    const test_case *chosen = named_case(cases, count, arguments);
    runtime = gff_open();
    OK(gff_observable_load(runtime, "ptd", &ptd));
    chosen->run();
    gff_close(runtime);
    return EXIT_SUCCESS;
}
