/* Exercises gff.h. usage: interface NAME, in an empty folder. */
#include "check.h"

#include <fenv.h>
#include <gsl/gsl_errno.h>
#include <locale.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static gff_runtime *runtime;
static gff_observable *ptd;

/* Energy fractions 0.5, 0.3 and 0.2; transverse momenta 50, 30 and 16. */
static const double PX[] = {50, 24, 16}, PY[] = {0, 18, 0}, PZ[] = {0, 0, 12}, E[] = {50, 30, 20};
static const int PDGID[] = {211, -211, 22};
static const gff_jet_arrays JET = {3, PX, PY, PZ, E, PDGID, NULL};

static gff_set *small_set(const gff_observable *observable)
{
    const double edges[] = {0, 0.25, 0.5, 0.75, 1};
    const double gluon[] = {0.4, 0.3, 0.2, 0.1}, quark[] = {0.1, 0.2, 0.3, 0.4};
    gff_set *set;
    OK(gff_set_from_arrays(runtime, observable, 100, 4, edges, gluon, quark, &set));
    return set;
}

static double mean(const gff_set *set, const char *parton)
{
    double value;
    OK(gff_set_moment(runtime, set, parton, 1, &value));
    return value;
}

static void measure(void)
{
    gff_observable *charge;
    gff_jet_arrays jet = JET;
    double value;
    OK(gff_observable_measure(runtime, ptd, &jet, &value));
    NEAR(0.38, value, 1e-14);
    OK(gff_observable_from_lua(runtime, "gff.wef{kappa = 1, weight = 'charge'}", &charge));
    OK(gff_observable_measure(runtime, charge, &jet, &value));
    NEAR(0.2, value, 1e-14);

    jet.metric = "pp";
    jet.pdgid = NULL;
    OK(gff_observable_measure(runtime, ptd, &jet, &value));
    NEAR((50.0 * 50 + 30 * 30 + 16 * 16) / (96 * 96), value, 1e-14);
    FAILS(gff_observable_measure(runtime, charge, &jet, &value), "PDG");
    CHECK(isnan(value));
}

static void files(void)
{
    gff_observable *observable;
    double value;
    FILE *file = fopen("cube.lua", "w");
    CHECK(file != NULL);
    fputs("xhat = function(z, x1, x2) return z^3 * x1 + (1 - z)^3 * x2 end", file);
    fclose(file);
    OK(gff_observable_load(runtime, "cube.lua", &observable));
    OK(gff_observable_measure(runtime, observable, &JET, &value));
    NEAR(0.16, value, 1e-14);

    gff_set *high, *loaded;
    OK(gff_set_evolve(runtime, small_set(observable), 500, NULL, &high));
    OK(gff_set_save(runtime, high, "high.tsv"));
    OK(gff_set_load(runtime, "high.tsv", NULL, &loaded));
    CHECK(mean(high, "u") == mean(loaded, "u"));
    OK(gff_set_load(runtime, "high.tsv", observable, &loaded));
    FAILS(gff_set_load(runtime, "none.tsv", NULL, &loaded), "none.tsv");
    CHECK(loaded == NULL);
    FAILS(gff_set_save(runtime, high, "no/folder.tsv"), "no/folder.tsv");
}

static void fill(void)
{
    gff_filler *filler;
    gff_set *set;
    gff_jet_arrays single = JET;
    double value, probabilities[2];
    single.count = 1;
    FAILS(gff_filler_new(runtime, ptd, 100, "binz = 2", &filler), "'bins'");
    OK(gff_filler_new(runtime, ptd, 100, "edges = {0, 0.5, 1.5}", &filler));
    FAILS(gff_filler_set(runtime, filler, &set), "jets");
    OK(gff_filler_add(runtime, filler, &JET, 21, 4, &value));
    NEAR(0.38, value, 1e-14);
    OK(gff_filler_add(runtime, filler, &single, 21, 1, NULL));
    OK(gff_filler_add(runtime, filler, &single, 2, 1, NULL));
    FAILS(gff_filler_add(runtime, filler, &JET, 21, NAN, NULL), "weight");
    FAILS(gff_filler_add(runtime, filler, &JET, 211, 1, NULL), "parton");
    OK(gff_filler_set(runtime, filler, &set));
    CHECK(strstr(gff_last_messages(runtime), "warning: ") != NULL); /* flavours without jets */
    OK(gff_set_probabilities(runtime, set, "g", probabilities, 2));
    CHECK(gff_last_messages(runtime)[0] == '\0');
    NEAR(0.8, probabilities[0], 1e-14);

    OK(gff_filler_add(runtime, filler, &JET, 21, -1, NULL));
    OK(gff_filler_set(runtime, filler, &set));
    NEAR((3 * 0.38 + 1) / 4, mean(set, "g"), 1e-12);
}

static double bytes_in_use(void)
{
    double bytes;
    OK(gff_run(runtime, "collectgarbage() collectgarbage()"));
    OK(gff_number_from_lua(runtime, "1024 * collectgarbage 'count'", &bytes));
    return bytes;
}

static void fill_many(void)
{
    enum { JETS = 6000 };
    gff_filler *filler;
    gff_set *set;
    gff_jet_arrays single = JET;
    single.count = 1;
    OK(gff_filler_new(runtime, ptd, 100, NULL, &filler));
    OK(gff_filler_add(runtime, filler, &JET, 1, 1, NULL));
    const double before = bytes_in_use();
    for (int i = 0; i < JETS; i++)
        OK(gff_filler_add(runtime, filler, i % 3 ? &JET : &single, 21, 1, NULL));
    CHECK(bytes_in_use() - before < 64 * JETS);
    OK(gff_filler_set(runtime, filler, &set));
    NEAR((2 * 0.38 + 1) / 3, mean(set, "g"), 1e-12);
}

static void read_sets(void)
{
    gff_set *set = small_set(ptd);
    size_t bins;
    double mu, numbers[5] = {-1};
    OK(gff_set_mu(runtime, set, &mu));
    OK(gff_set_bins(runtime, set, &bins));
    CHECK(mu == 100 && bins == 4);
    FAILS(gff_set_edges(runtime, set, numbers, 4), "room for 4");
    CHECK(numbers[0] == -1);
    OK(gff_set_edges(runtime, set, numbers, 5));
    CHECK(numbers[0] == 0 && numbers[4] == 1);
    OK(gff_set_probabilities(runtime, set, "u-g", numbers, 5));
    NEAR(0.3, numbers[3], 1e-14);
    NEAR(0.375, mean(set, "g"), 1e-14);
    FAILS(gff_set_probabilities(runtime, set, "gloun", numbers, 5), "gloun");
}

static void evolve(void)
{
    const double edges[] = {0, 0.5, 1}, flat[] = {0.5, 0.5};
    gff_set *low, *high;
    double expected;
    OK(gff_set_from_arrays(runtime, ptd, 100, 2, edges, flat, flat, &low));
    OK(gff_set_evolve(runtime, low, 1000, "coupling = gff.coupling{loops = 1}", &high));
    OK(gff_to_lua(runtime, ptd, "ptd"));
    OK(gff_number_from_lua(runtime,
                           "ptd:evolve_moments{from = 100, to = 1000, g = {0.5}, quark = {0.5},"
                           "coupling = gff.coupling{loops = 1}}.g[1]",
                           &expected));
    NEAR(expected, mean(high, "g"), 1e-3 * expected);
    FAILS(gff_set_evolve(runtime, low, 0.01, NULL, &high), "Landau");
    FAILS(gff_set_evolve(runtime, low, 1000, "method = ", &high), "options");
}

static void bad_lua(void)
{
    gff_set *set;
    gff_observable *observable;
    double value;
    FAILS(gff_run(runtime, "x = = 1"), "unexpected symbol");
    FAILS(gff_run(runtime, "error{}"), "table");
    FAILS(gff_run(runtime, "error(setmetatable({}, {__tostring = error}))"), "");
    FAILS(gff_run(runtime, "local function f() return 1 + f() end f()"), "stack overflow");
    FAILS(gff_run(runtime, "coroutine.yield()"), "yield");
    FAILS(gff_run(runtime, "os.exit(3)"), "os.exit");
    FAILS(gff_run(runtime, "os.setlocale 'C.UTF-8'"), "locale");
    OK(gff_run(runtime, "warn '@on' warn 'silent' kept = 4"));
    OK(gff_number_from_lua(runtime, "kept / 2", &value));
    CHECK(value == 2);
    FAILS(gff_number_from_lua(runtime, "'text'", &value), "number");
    FAILS(gff_set_from_lua(runtime, "gff.wef{kappa = 1}", &set), "set");
    FAILS(gff_observable_load(runtime, "z*x1 + (1-z)*x3", &observable), "x3");
}

static void bad_arguments(void)
{
    gff_jet_arrays jet = JET;
    const double broken[] = {1, NAN, 1};
    double value;
    jet.py = broken;
    FAILS(gff_observable_measure(runtime, ptd, &jet, &value), "particle");
    jet.py = NULL;
    FAILS(gff_observable_measure(runtime, ptd, &jet, &value), "py is NULL");
    jet.count = 0;
    FAILS(gff_observable_measure(runtime, ptd, &jet, &value), "particle");
    FAILS(gff_observable_measure(runtime, ptd, NULL, &value), "jet is NULL");
    FAILS(gff_observable_measure(runtime, NULL, &JET, &value), "observable is NULL");
    FAILS(gff_observable_measure(runtime, ptd, &JET, NULL), "NULL");
    FAILS(gff_run(runtime, NULL), "NULL");
    CHECK(gff_run(NULL, "") == GFF_FAILED);
    FAILS(gff_set_mu(runtime, (const gff_set *)ptd, &value), "set");
}

static void ownership(void)
{
    gff_runtime *other = gff_open();
    gff_set *set = small_set(ptd), *high, *same;
    double value;
    CHECK(gff_set_mu(other, set, &value) == GFF_FAILED);
    gff_close(other);
    gff_close(NULL);

    OK(gff_to_lua(runtime, set, "set"));
    OK(gff_set_from_lua(runtime, "set", &same));
    OK(gff_free(runtime, ptd));
    OK(gff_free(runtime, same));
    FAILS(gff_free(runtime, same), "freed");
    OK(gff_free(runtime, NULL));
    OK(gff_run(runtime, "set = nil collectgarbage()"));
    OK(gff_set_evolve(runtime, set, 200, NULL, &high));
}

static void on_signal(int number)
{
    (void)number;
}

/* In the locale of the environment, which the spec sets to one with a decimal comma. */
static void host(void)
{
    const int signals[] = {SIGINT, SIGPIPE, SIGFPE, SIGALRM, SIGCHLD, SIGTERM};
    const struct sigaction ours = {.sa_handler = on_signal};
    for (int i = 0; i < 6; i++)
        sigaction(signals[i], &ours, NULL);
    CHECK(setlocale(LC_ALL, "") && *localeconv()->decimal_point == ',');
    gff_close(runtime);
    runtime = gff_open();
    OK(gff_observable_load(runtime, "z^2.0*x1 + (1-z)^(0.5*4)*x2", &ptd));
    measure(), files(), fill(), evolve();

    CHECK(*localeconv()->decimal_point == ',');
    CHECK(gsl_set_error_handler(NULL) == NULL);
    for (int i = 0; i < 6; i++) {
        struct sigaction now;
        CHECK(sigaction(signals[i], NULL, &now) == 0 && now.sa_handler == on_signal);
    }
}

static double evolved_on_threads(void)
{
    gff_set *low, *high;
    OK(gff_run(runtime, "gff.configure{threads = 2}"));
    OK(gff_set_from_lua(runtime, "gff.wef{kappa = 2}:extract(gff.sample(100), {bins = 30})", &low));
    OK(gff_set_evolve(runtime, low, 200, NULL, &high));
    return mean(high, "g");
}

/* Experiments' frameworks and Fortran generators often trap, and have OpenMP threads that do. */
static void float_modes(void)
{
#pragma omp parallel num_threads(2)
    {
        feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        fesetround(FE_UPWARD);
    }
    const int traps = fegetexcept();
    const double trapping = evolved_on_threads();
    OK(gff_run(runtime, "local zero = 0 assert(zero / zero ~= 1 / zero)"));
#pragma omp parallel num_threads(2)
    {
        CHECK(fegetexcept() == traps && fegetround() == FE_UPWARD);
        fesetenv(FE_DFL_ENV);
    }
    CHECK(trapping == evolved_on_threads());
}

/* As Python's multiprocessing does. */
static void forked(void)
{
    const double expected = evolved_on_threads();
    int status;
    if (fork() == 0) {
        alarm(600); /* turns a hang into a failure */
        CHECK(evolved_on_threads() == expected);
        _Exit(EXIT_SUCCESS);
    }
    CHECK(wait(&status) > 0 && status == 0);
}

int main(int count, char **arguments)
{
    static const test_case cases[] = {{"measure", measure},
                                      {"files", files},
                                      {"fill", fill},
                                      {"read_sets", read_sets},
                                      {"evolve", evolve},
                                      {"bad_lua", bad_lua},
                                      {"ownership", ownership},
                                      {"bad_arguments", bad_arguments},
                                      {"host", host},
                                      {"float_modes", float_modes},
                                      {"forked", forked},
                                      {"fill_many", fill_many},
                                      {NULL, NULL}};
    const test_case *chosen = named_case(cases, count, arguments);
    runtime = gff_open();
    OK(gff_observable_load(runtime, "z^2*x1 + (1-z)^2*x2", &ptd));
    chosen->run();
    gff_close(runtime);
    return EXIT_SUCCESS;
}
