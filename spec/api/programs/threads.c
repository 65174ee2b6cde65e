/* Runtimes on two threads must give exactly what each gives alone. Run under ThreadSanitizer. */
#include "check.h"

#include <pthread.h>

/* One thread to a runtime: ThreadSanitizer cannot see the locks of GCC's OpenMP library. */
static const char JOB[] =
    "gff.configure{threads = 1}\n"
    "local obs = gff.observable(function(z, x1, x2)\n"
    "  return math.exp(kappa * math.log(z)) * x1 + math.exp(kappa * math.log(1 - z)) * x2 end)\n"
    "local low = obs:extract(gff.jets 'jets.csv', {mu = 100, bins = 20, range = {0, 1}})\n"
    "low:save(kappa .. '.tsv')\n"
    "result = gff.load(kappa .. '.tsv'):evolve(200, {accuracy = 0.1}):mean 'g'\n"
    "  + low:evolve(200, {method = 'shower', jets = 200, replicas = 2}):mean 'g'\n"
    "  + obs:evolve_moments{from = 100, to = 200, g = {0.1}, quark = {0.2}}.g[1]";

typedef struct {
    const char *setting;
    double result;
} job;

static void *run_job(void *context)
{
    job *work = context;
    gff_runtime *runtime = gff_open();
    gff_observable *observable;
    OK(gff_run(runtime, work->setting));
    OK(gff_run(runtime, JOB));
    FAILS(gff_run(runtime, "error('kappa = ' .. kappa)"), work->setting);
    OK(gff_observable_load(runtime, "jet_charge(kappa=0.5)", &observable));
    OK(gff_number_from_lua(runtime, "result", &work->result));
    gff_close(runtime);
    return NULL;
}

int main(void)
{
    const gff_runtime *runtime = NULL;
    job together[] = {{"kappa = 2", 0}, {"kappa = 3", 0}};
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        CHECK(pthread_create(&threads[i], NULL, run_job, &together[i]) == 0);
    for (int i = 0; i < 2; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
    for (int i = 0; i < 2; i++) {
        job alone = {together[i].setting, 0};
        run_job(&alone);
        CHECK(alone.result == together[i].result);
    }
    CHECK(together[0].result > together[1].result);
    return EXIT_SUCCESS;
}
